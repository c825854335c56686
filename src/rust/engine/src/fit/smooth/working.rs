//! The anchors of a fit, and a model whose terms interpolate between them.

use std::collections::HashSet;
use std::sync::Arc;

use faer::{Col, Mat};

use crate::error::{Error, Result};
use crate::kernel::anchors::Anchors;
use crate::kernel::covariance::Covariances;
use crate::kernel::frame::Frame;
use crate::kernel::hyperprior::Hyperprior;
use crate::model::Model;
use crate::model::smooth::{Mixing, Smooth};
use crate::monitor::Monitor;

/// Where more blends were tested, the others are interpolated between this many.
const MOST_ANCHORS: usize = 400;
/// Choosing the anchors takes time and memory in proportion to the different blends.
pub const MOST_BLENDS: usize = 20_000;

pub struct Working<'a> {
    /// The user's model, which has the region and any current product.
    pub model: &'a Model,
    pub hyperprior: &'a Hyperprior,
    pub frame: Frame,
    pub anchors: Vec<f64>,
    /// Makes the values at the anchors independent under the typical kernel.
    pub whitener: Mat<f64>,
}

/// Terms that the usual fits can use.
pub struct Terms {
    pub model: Model,
    /// Their coefficients are this times the values.
    pub from_values: Mat<f64>,
}

impl<'a> Working<'a> {
    pub fn new(
        model: &'a Model,
        hyperprior: &'a Hyperprior,
        tested: &[f64],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (region, len) = (model.region(), model.region().n_coordinates());
        let (mut seen, mut points) = (HashSet::new(), Vec::new());
        for point in tested.chunks_exact(len) {
            monitor.check()?;
            let point = model.like(point);
            if seen.insert(Vec::from_iter(point.iter().map(|x| x.to_bits()))) {
                points.extend(point);
            }
        }
        if seen.len() > MOST_BLENDS {
            return Err(Error::TooManyBlends);
        }
        let frame = Frame::new(region, &points);
        let among = Covariances::new(frame.clone(), hyperprior.typical(len), &points);
        let mut chosen = Anchors::new(&among);
        chosen.add(0..seen.len(), MOST_ANCHORS, monitor)?;
        let (anchors, whitener) = (chosen.points(&points, len), chosen.whitener());
        Ok(Self { model, hyperprior, frame, anchors, whitener })
    }

    pub fn n_anchors(&self) -> usize {
        self.whitener.nrows()
    }

    pub fn n_coordinates(&self) -> usize {
        self.model.region().n_coordinates()
    }

    /// The user's region and current product, with other terms.
    pub fn model_of(&self, smooth: Smooth) -> Model {
        self.model.with_terms(Arc::new(smooth))
    }

    /// A term for each row of `whitener`, which must be a rotation of the rows of this one's.
    pub fn terms(&self, whitener: Mat<f64>) -> Terms {
        let (r, m) = whitener.shape();
        let weights = Mat::from_fn(m + 1, r, |i, k| if i < m { whitener[(k, i)] } else { 0.0 });
        let kernel = self.hyperprior.typical(self.n_coordinates());
        let (frame, anchors) = (self.frame.clone(), self.anchors.clone());
        let model = self.model_of(Smooth::new(frame, kernel, anchors, Mixing::Weights(weights)));
        Terms { model, from_values: self.with_current(whitener, 1.0) }
    }

    /// Adds a row and a column for any current product's own term.
    pub fn with_current(&self, mut matrix: Mat<f64>, corner: f64) -> Mat<f64> {
        if self.model.has_current() {
            let (n, k) = matrix.shape();
            matrix.resize_with(n + 1, k + 1, |i, j| if (i, j) == (n, k) { corner } else { 0.0 });
        }
        matrix
    }

    /// The prior mean and covariance of the values at some points, under some hyperparameters.
    pub fn prior(&self, deviates: &[f64], points: &[f64]) -> (Col<f64>, Mat<f64>) {
        let kernel = self.hyperprior.kernel(deviates);
        let mut mean = self.hyperprior.means(&self.frame, &kernel, points);
        mean.extend(self.model.has_current().then_some(0.0));
        let covariance = Covariances::new(self.frame.clone(), kernel, points).matrix();
        (mean.into_iter().collect(), self.with_current(covariance, self.hyperprior.current.powi(2)))
    }
}
