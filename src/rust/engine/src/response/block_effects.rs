//! Measured runs in blocks, each of which shifts the response by an unknown amount.
//!
//! That leaves the information `X' K X` about the coefficients, with `K = P P` for a symmetric `P`.
//!
//! Fixed shifts sum to zero, as in a fit. `P` is then the projection that subtracts each block's mean
//! from its runs and adds back the mean of those means, because that is the only information left about
//! the level of the response.
//!
//! Random shifts with `η` times a run's variance give generalised least squares, with `K` the inverse of
//! the runs' covariance. `P` then subtracts the share `1 - 1 / √(1 + n η)` of the mean of `n` runs.

use faer::Mat;

use crate::vector::{add_multiple, scale};

#[derive(Clone, Debug)]
pub struct BlockEffects {
    /// The block of each run, from zero.
    pub labels: Vec<usize>,
    sizes: Vec<f64>,
    /// `η`, if the shifts are random.
    variance: Option<f64>,
}

impl BlockEffects {
    /// No block may be empty. Random shifts have a standard deviation `sd`, relative to a run's.
    pub fn new(labels: Vec<usize>, sd: Option<f64>) -> Self {
        let mut sizes = vec![0.0; labels.iter().max().map_or(0, |last| last + 1)];
        labels.iter().for_each(|&block| sizes[block] += 1.0);
        Self { labels, sizes, variance: sd.map(|sd| sd * sd) }
    }

    /// `X' P` for a matrix `X'` with a column for each run.
    pub fn project(&self, runs: &Mat<f64>) -> Mat<f64> {
        let mut means = Mat::<f64>::zeros(runs.nrows(), self.sizes.len());
        for (run, &block) in self.labels.iter().enumerate() {
            let share = 1.0 / self.sizes[block];
            add_multiple(means.col_as_slice_mut(block), share, runs.col_as_slice(run));
        }
        let total: f64 = self.sizes.iter().map(|size| 1.0 / size).sum();
        let level = Vec::from_iter(means.row_iter().map(|row| row.sum() / total));
        for (block, size) in self.sizes.iter().enumerate() {
            let removed = means.col_as_slice_mut(block);
            match self.variance {
                Some(variance) => scale(removed, 1.0 - 1.0 / (1.0 + size * variance).sqrt()),
                None => add_multiple(removed, -1.0 / size, &level),
            }
        }
        let mut projected = runs.clone();
        for (run, &block) in self.labels.iter().enumerate() {
            add_multiple(projected.col_as_slice_mut(run), -1.0, means.col_as_slice(block));
        }
        projected
    }

    /// `X' K` from `X' P`.
    pub fn weigh(&self, projected: &Mat<f64>) -> Mat<f64> {
        if self.variance.is_some() { self.project(projected) } else { projected.clone() }
    }

    /// `e' K e`, where `e` is one for these runs and zero for the others.
    pub fn weight(&self, runs: &[usize]) -> f64 {
        let marked = Mat::from_fn(1, self.labels.len(), |_, run| f64::from(runs.contains(&run)));
        self.project(&marked).squared_norm_l2()
    }
}
