//! Measured runs in blocks, each of which shifts the response by an unknown amount.
//!
//! The shifts sum to zero, as in a fit. Estimating them leaves the information `X' K X` about the
//! coefficients. The projection `K` subtracts each block's mean from its runs and adds back the
//! mean of those means, because that is the only information left about the level of the response.

use faer::Mat;

#[derive(Clone, Debug)]
pub struct BlockEffects {
    /// The block of each run, from zero.
    pub labels: Vec<usize>,
    sizes: Vec<f64>,
}

impl BlockEffects {
    /// No block may be empty.
    pub fn new(labels: Vec<usize>) -> Self {
        let mut sizes = vec![0.0; labels.iter().max().map_or(0, |last| last + 1)];
        labels.iter().for_each(|&block| sizes[block] += 1.0);
        Self { labels, sizes }
    }

    /// `X' K` for a matrix `X'` with a column for each run.
    pub fn project(&self, runs: &Mat<f64>) -> Mat<f64> {
        let mut means = Mat::<f64>::zeros(runs.nrows(), self.sizes.len());
        for (run, &block) in runs.col_iter().zip(&self.labels) {
            let mut mean = means.col_mut(block);
            mean += run / self.sizes[block];
        }
        let total: f64 = self.sizes.iter().map(|size| 1.0 / size).sum();
        let level = Vec::from_iter(means.row_iter().map(|row| row.sum() / total));
        Mat::from_fn(runs.nrows(), runs.ncols(), |term, run| {
            let block = self.labels[run];
            runs[(term, run)] - means[(term, block)] + level[term] / self.sizes[block]
        })
    }

    /// `e' K e`, where `e` is one for these runs and zero for the others.
    pub fn weight(&self, runs: &[usize]) -> f64 {
        let marked = Mat::from_fn(1, self.labels.len(), |_, run| f64::from(runs.contains(&run)));
        self.project(&marked).squared_norm_l2()
    }
}
