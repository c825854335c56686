//! A block's information from its sequences of answers, which all share one [`Table`] of nodes. All
//! sums over the nodes are then one matrix product with the sequences' likelihoods.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use super::batch::{Batch, Likelihoods};
use super::block::Block;
use super::table::Table;
use crate::error::Result;
use crate::vector::{dot, multiply};

/// Sequences are processed in batches of about this many likelihoods, which fit in the cache.
const CACHED: usize = 1 << 14;
/// Simulated sequences no longer represent a design once their effective sample size falls below
/// this share of their number.
const EFFECTIVE: f64 = 0.3;

pub struct Sequences {
    /// A row for each sequence, with 1 for the contrasts that it chooses.
    pub picks: Mat<f64>,
    /// Whether they are all that there are, in the order of `listed_picks`.
    pub is_listed: bool,
    /// For simulated sequences, one over their probabilities under the design that they were
    /// simulated from.
    pub importance_weights: Vec<f64>,
}

impl Sequences {
    /// Calls `each` with a batch and its picks.
    fn by_batches(
        &self,
        block: &Block<'_>,
        table: &Table,
        room: &mut Batch,
        mut each: impl FnMut(&mut Batch, MatRef<'_, f64>),
    ) -> Result<()> {
        let (n, all) = (table.columns.nrows(), self.picks.nrows());
        let (mut step, per_set) = ((CACHED / n).clamp(32, 512).next_multiple_of(8), block.rank + 1);
        if self.is_listed {
            step = per_set.pow((step + step / 2).ilog(per_set).max(1));
        }
        let exponents = (!self.is_listed).then(|| table.exponents(block));
        for first in (0..all).step_by(step) {
            block.monitor.check()?;
            let picks = self.picks.subrows(first, step.min(all - first));
            room.importance_weights.clear();
            room.importance_weights.extend(self.importance_weights.iter().skip(first).take(step));
            room.importance_weights.resize(picks.nrows(), 1.0);
            let from =
                exponents.as_ref().map_or(Likelihoods::Listed(first), Likelihoods::Simulated);
            room.fill(block, table, picks, from);
            each(room, picks);
        }
        Ok(())
    }

    pub fn probabilities(&self, block: &Block<'_>) -> Result<Vec<f64>> {
        let mut probabilities = Vec::new();
        self.by_batches(block, &Table::new(block), &mut Batch::default(), |batch, _| {
            probabilities.extend(batch.sums.col_as_slice(0));
        })?;
        Ok(probabilities)
    }

    /// The information and the sum of the sequences' weights; none if simulated sequences no longer
    /// represent the block.
    pub fn information(
        &self,
        block: &Block<'_>,
        room: &mut Batch,
    ) -> Result<Option<(Mat<f64>, f64)>> {
        let size = block.tastes.n_parameters();
        let (mut information, mut total, mut squares) = (Mat::zeros(size, size), 0.0, 0.0);
        self.by_batches(block, &Table::new(block), room, |batch, _| {
            batch.complete_scores(block);
            let Batch { scores, importance_weights: weights, sums, .. } = batch;
            multiply(weights, sums.col_as_slice(0));
            let roots = Vec::from_iter(weights.iter().map(|weight| weight.sqrt()));
            (0..size).for_each(|p| multiply(scores.col_as_slice_mut(p), &roots));
            matmul(&mut information, Accum::Add, scores.transpose(), &*scores, 1.0, Par::Seq);
            (total, squares) =
                (total + weights.iter().sum::<f64>(), squares + dot(weights, weights));
        })?;
        let holds = total * total > EFFECTIVE * self.importance_weights.len() as f64 * squares;
        Ok(holds.then(|| (information / total, total)))
    }

    /// The derivative of `tr(G information)` with respect to the contrasts. It takes that
    /// `trace`, and the `total` of the weights.
    pub fn slopes(
        &self,
        block: &Block<'_>,
        g: &Mat<f64>,
        trace: f64,
        total: f64,
        room: &mut Batch,
    ) -> Result<Mat<f64>> {
        let (table, m) = (Table::new(block), block.tastes.n_features());
        let (n, mut slopes) = (table.columns.nrows(), Mat::zeros(m, block.contrasts.ncols()));
        let (mut by_column, mut by_log_total) =
            (Mat::zeros(n, table.columns.ncols()), vec![0.0; n]);
        self.by_batches(block, &table, room, |batch, picks| {
            let (by_sum, mut by_total) = batch.pull_back(block, &table, g, trace, total);
            let likelihoods = &mut batch.likelihoods;
            matmul(&mut by_column, Accum::Add, likelihoods.transpose(), &by_sum, 1.0, Par::Seq);
            // The likelihoods are overwritten by the derivatives with respect to their exponents.
            let by_likelihood = by_sum * table.columns.transpose();
            for (node, by_log_total) in by_log_total.iter_mut().enumerate() {
                let (column, slopes) =
                    (likelihoods.col_as_slice_mut(node), by_likelihood.col_as_slice(node));
                *by_log_total -= dot(column, slopes);
                multiply(column, slopes);
            }
            let (mut by_total, by_node) = (by_total.subcols_mut(0, m), &block.quadrature.by_node);
            matmul(&mut by_total, Accum::Add, &*likelihoods, by_node, 1.0, Par::Seq);
            matmul(&mut slopes, Accum::Add, by_total.as_ref().transpose(), picks, 1.0, Par::Seq);
        })?;
        Ok(slopes + table.pull_back(block, by_column.as_ref(), &by_log_total))
    }
}
