//! Tasks on a smooth model, without any data.

use mixchoice_engine::error::Result;
use mixchoice_engine::model::projection::projection;
use mixchoice_engine::model::smooth::Smooth;
use mixchoice_engine::model::unexplained::unexplained;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::model::ModelArgs;
use crate::args::region::{Alternatives, RegionArgs};
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::read::{arguments, invalid};
use crate::value::Value;

arguments! {
    /// At most `n` principal components under the typical kernel, and a level.
    pub struct Terms {
        region: RegionArgs,
        hyperprior: HyperpriorArgs,
        n: usize,
    }
}

impl Task for Terms {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        let kernel = self.hyperprior.build(&region)?.typical(region.n_coordinates());
        Smooth::principal(&region, kernel, self.n, monitor).map(describe)
    }
}

arguments! {
    /// The coefficients of the prior's dome, with an average of zero.
    pub struct Mean {
        model: ModelArgs,
        hyperprior: HyperpriorArgs,
    }
}

impl Task for Mean {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let Some(smooth) = model.smooth() else { return invalid("model") };
        Ok(smooth.dome(model.region(), &self.hyperprior.build(model.region())?).into())
    }
}

arguments! {
    /// The variance that the terms leave out. Each alternative has a group and a weight, as in
    /// [`unexplained`].
    pub struct Unexplained {
        model: ModelArgs,
        at: Alternatives,
        groups: Vec<usize>,
        weights: Vec<f64>,
    }
}

impl Task for Unexplained {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let Some(smooth) = model.smooth() else { return invalid("model") };
        let points = self.at.points(model.region());
        let each = points.chunks(model.region().n_coordinates());
        let points = Vec::from_iter(each.map(|point| model.like(point)));
        Ok(unexplained(smooth, &points, &self.groups, &self.weights, monitor)?.into())
    }
}

arguments! {
    /// The matrix that takes the coefficients of one model to the nearest ones of another.
    pub struct Projection {
        from: ModelArgs,
        onto: ModelArgs,
    }
}

impl Task for Projection {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (from, onto) = (self.from.build(monitor)?, self.onto.build(monitor)?);
        Ok(projection(&from, &onto, self.onto.response.form()).into())
    }
}
