//! A smooth model's terms, and the prior of its kernel.

use mixchoice_engine::error::Result;
use mixchoice_engine::kernel::frame::Frame;
use mixchoice_engine::kernel::hyperprior::{Hyperprior, N_KINDS};
use mixchoice_engine::kernel::parameters::Kernel;
use mixchoice_engine::model::smooth::{Mixing, Smooth};
use mixchoice_engine::region::Region;

use super::region::Alternatives;
use crate::read::{arguments, invalid, matrix};
use crate::value::Value;

arguments! {
    /// As [`describe`] gives them.
    #[derive(Clone, PartialEq)]
    pub struct SmoothArgs {
        frame: Vec<f64>,
        kernel: Vec<f64>,
        anchors: Vec<f64>,
        /// A column for each term. Without it the terms are the features, with or without a constant.
        mixing: Option<Vec<f64>>,
        constant: bool,
    }
}

impl SmoothArgs {
    pub fn build(&self, region: &Region) -> Result<Smooth> {
        let len = region.n_coordinates();
        let (frame, kernel) =
            (Frame::from_numbers(&self.frame, len), Kernel::from_numbers(&self.kernel, len));
        let Some((frame, kernel)) = frame.zip(kernel) else { return invalid("smooth") };
        let n_anchors = matrix(&self.anchors, len, "anchors")?.ncols();
        let mixing = match &self.mixing {
            Some(weights) => Mixing::Weights(matrix(weights, n_anchors + 1, "mixing")?.to_owned()),
            None => Mixing::None { constant: self.constant },
        };
        Ok(Smooth::new(frame, kernel, self.anchors.clone(), mixing))
    }
}

/// The anchors are in the engine's coordinates.
pub fn describe(smooth: Smooth) -> Value {
    let mixing = match smooth.mixing {
        Mixing::Weights(weights) => weights.into(),
        Mixing::None { .. } => Value::NULL,
    };
    Value::record([
        ("frame", smooth.covariances.frame.to_numbers().into()),
        ("kernel", smooth.covariances.kernel.to_numbers().into()),
        ("anchors", smooth.anchors.into()),
        ("mixing", mixing),
    ])
}

arguments! {
    pub struct HyperpriorArgs {
        medians: Vec<f64>,
        sds: Vec<f64>,
        level: f64,
        dome: f64,
        dome_sd: f64,
        current: f64,
        best: Option<Alternatives>,
        /// 1 for each coordinate of `best` that was given.
        stated: Option<Vec<usize>>,
    }
}

impl HyperpriorArgs {
    pub fn build(self, region: &Region) -> Result<Hyperprior> {
        let Self { medians, sds, level, dome, dome_sd, current, best, stated } = self;
        let each = |values: Vec<f64>| <[f64; N_KINDS]>::try_from(values).or(invalid("hyperprior"));
        let peak = best.zip(stated).map(|(best, stated)| {
            (best.points(region), stated.into_iter().map(|flag| flag == 1).collect())
        });
        Ok(Hyperprior {
            medians: each(medians)?,
            sds: each(sds)?,
            level,
            dome_sd,
            dome,
            current,
            peak,
        })
    }
}
