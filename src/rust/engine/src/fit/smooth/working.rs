//! The anchors of a fit, and terms that interpolate between them.

use std::collections::HashSet;
use std::sync::Arc;

use faer::{Col, Mat};

use crate::error::{Error, Result};
use crate::fit::batches::{Grouping, Samples};
use crate::fit::normal::Normal;
use crate::kernel::anchors::Anchors;
use crate::kernel::covariance::Covariances;
use crate::kernel::frame::Frame;
use crate::kernel::hyperprior::Hyperprior;
use crate::model::Model;
use crate::model::smooth::{Mixing, Smooth};
use crate::monitor::Monitor;
use crate::prior::principal_axes;
use crate::tastes::population::Tastes;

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
    /// The errors of their levels are further unknowns, after the values.
    pub groupings: &'a [Grouping],
    pub samples: Samples,
}

/// Terms that the usual fits can use.
pub struct Terms {
    /// A column for each sample.
    pub table: Mat<f64>,
    /// Their coefficients are this times the unknowns.
    pub from_unknowns: Mat<f64>,
}

impl Terms {
    /// At most so many combinations, along which the columns of `seen` are largest.
    pub fn best_shown(self, seen: &Mat<f64>, most: usize) -> Result<Self> {
        let information = seen * seen.transpose();
        let axes = principal_axes(&information, 0.0, 1e-12 * information.norm_max())?;
        if axes.ncols() == 0 {
            return Ok(self);
        }
        let turn = axes.subcols(0, axes.ncols().min(most)).transpose();
        Ok(Self { table: turn * self.table, from_unknowns: turn * self.from_unknowns })
    }
}

impl<'a> Working<'a> {
    pub fn new(
        model: &'a Model,
        hyperprior: &'a Hyperprior,
        tested: &[f64],
        groupings: &'a [Grouping],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (region, len) = (model.region(), model.region().n_coordinates());
        let (mut seen, mut points) = (HashSet::new(), Vec::new());
        let samples = Samples::new(tested, len, groupings, monitor)?;
        for point in samples.points.chunks_exact(len) {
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
        Ok(Self { model, hyperprior, frame, anchors, whitener, groupings, samples })
    }

    pub fn n_anchors(&self) -> usize {
        self.whitener.nrows()
    }

    pub fn n_coordinates(&self) -> usize {
        self.model.region().n_coordinates()
    }

    pub fn n_values(&self) -> usize {
        self.n_anchors() + usize::from(self.model.has_current())
    }

    /// A term for each unknown. Their coefficients are about standard normal under the typical prior.
    pub fn terms(&self) -> Terms {
        let m = self.n_anchors();
        let weights =
            Mat::from_fn(m + 1, m, |i, k| if i < m { self.whitener[(k, i)] } else { 0.0 });
        let kernel = self.hyperprior.typical(self.n_coordinates());
        let (frame, anchors) = (self.frame.clone(), self.anchors.clone());
        let smooth = Smooth::new(frame, kernel, anchors, Mixing::Weights(weights));
        let mut table = self.model.with_terms(Arc::new(smooth)).expand(&self.samples.points);
        let mut from_unknowns = self.with_current(self.whitener.clone(), 1.0);
        for grouping in self.groupings {
            let (first, sd) = (table.nrows(), grouping.sd.median);
            let size = first + grouping.n_levels();
            let level = |sample: usize| first + grouping.levels[self.samples.firsts[sample]];
            table.resize_with(size, table.ncols(), |i, k| sd * f64::from(i == level(k)));
            from_unknowns.resize_with(size, size, |i, k| f64::from(i == k) / sd);
        }
        Terms { table, from_unknowns }
    }

    /// The same tastes for terms whose coefficients are `from_values` times the values at `points`.
    /// Any further columns of it are for errors, in which people do not differ.
    pub fn tastes_in(&self, tastes: &Tastes, points: &[f64], from_values: &Mat<f64>) -> Tastes {
        if tastes.n_deviates == 0 {
            return Tastes::segments(from_values.nrows(), tastes.n_classes);
        }
        let own = self.model.n_terms() - usize::from(self.model.has_current());
        let at_points = self.model.expand(points).subrows(0, own).transpose().to_owned();
        let (directions, deviates) = tastes.spreads();
        let of_values = self.with_current(at_points, 1.0) * directions;
        Tastes::normal((from_values.subcols(0, of_values.nrows()) * of_values).as_ref(), &deviates)
    }

    /// The hyperparameters are those of the kernel, and then a standard deviation for each grouping.
    pub fn n_deviates(&self) -> usize {
        Hyperprior::n_deviates(self.n_coordinates()) + self.groupings.len()
    }

    pub fn of_kernel<'b>(&self, deviates: &'b [f64]) -> &'b [f64] {
        &deviates[..deviates.len() - self.groupings.len()]
    }

    pub fn error_sds(&self, deviates: &[f64]) -> Vec<f64> {
        let own = &deviates[deviates.len() - self.groupings.len()..];
        self.groupings.iter().zip(own).map(|(grouping, &z)| grouping.sd.at(z)).collect()
    }

    /// The prior of the coefficients of some terms, under some hyperparameters.
    pub fn prior_of(&self, terms: &Terms, deviates: &[f64]) -> Result<Normal> {
        let (mean, mut covariance) = self.prior(deviates, &self.anchors);
        for (grouping, sd) in self.groupings.iter().zip(self.error_sds(deviates)) {
            let size = covariance.nrows() + grouping.n_levels();
            covariance.resize_with(size, size, |i, k| sd * sd * f64::from(i == k));
        }
        let from = &terms.from_unknowns;
        Normal::new(from.subcols(0, mean.nrows()) * mean, &(from * covariance * from.transpose()))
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
        let kernel = self.hyperprior.kernel(self.of_kernel(deviates));
        let mut mean = self.hyperprior.means(&self.frame, &kernel, points);
        mean.extend(self.model.has_current().then_some(0.0));
        let covariance = Covariances::new(self.frame.clone(), kernel, points).matrix();
        (mean.into_iter().collect(), self.with_current(covariance, self.hyperprior.current.powi(2)))
    }
}
