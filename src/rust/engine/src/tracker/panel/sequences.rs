//! A block's information from its sequences of answers, which all share one [`Table`] of nodes. All
//! sums over the nodes are then two matrix products, with an exponential between them.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::block::Block;
use super::table::Table;
use crate::error::Result;
use crate::lanes::slices::{exp_in_place, with_widest};
use crate::tastes::population::Loading;
use crate::vector::{add_multiple, add_products, dot};

/// Sequences are processed in batches of about this many likelihoods, which fit in the cache.
const CACHED: usize = 1 << 14;
/// Simulated sequences no longer represent a design once their effective sample size falls below
/// this share of their number.
const EFFECTIVE: f64 = 0.3;

pub struct Sequences {
    /// A row for each sequence, with 1 for the contrasts that it chooses.
    pub picks: Mat<f64>,
    /// For simulated sequences, one over their probabilities under the design that they were
    /// simulated from. Empty if all sequences are listed.
    pub importance_weights: Vec<f64>,
}

/// Some of the sequences, in a row each.
struct Batch<'a> {
    picks: MatRef<'a, f64>,
    importance_weights: Vec<f64>,
    /// `t`, and then 1.
    totals: Mat<f64>,
    /// The likelihood-weighted sums of the table's columns. The first is the sequence's
    /// probability.
    sums: Mat<f64>,
    /// The scores, without the product of `α Λ't` and the features' mean `e`. The next two fields
    /// hold those two factors.
    scores: Mat<f64>,
    leads: Mat<f64>,
    means: Mat<f64>,
}

impl<'a> Batch<'a> {
    /// Also leaves the likelihoods at the nodes in `room`, node by node.
    fn new(
        block: &Block<'_>,
        table: &Table,
        picks: MatRef<'a, f64>,
        importance_weights: Vec<f64>,
        room: &mut [f64],
    ) -> Self {
        let (tastes, len, n) = (block.tastes, picks.nrows(), table.columns.nrows());
        let (mut totals, m) = (Mat::ones(len, tastes.n_features() + 1), tastes.n_features());
        matmul(
            totals.subcols_mut(0, m),
            Accum::Replace,
            picks,
            block.contrasts.transpose(),
            1.0,
            Par::Seq,
        );
        let exponents = MatMut::from_column_major_slice_mut(room, len, n);
        matmul(exponents, Accum::Replace, &totals, table.exponents.transpose(), 1.0, Par::Seq);
        exp_in_place(room);
        let sums = MatRef::from_column_major_slice(room, len, n) * &table.columns;
        let inverses: Vec<f64> = sums.col_as_slice(0).iter().map(|sum| sum.recip()).collect();
        let mut scores = Mat::zeros(len, tastes.n_parameters());
        for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
            let own = totals.col_as_slice(feature).iter().zip(sums.col_as_slice(1 + factor));
            let rest = sums.col_as_slice(1 + tastes.n_factors() + p).iter().zip(&inverses);
            let each = scores.col_as_slice_mut(p).iter_mut().zip(own.zip(rest));
            with_widest(
                #[inline(always)]
                || {
                    for (score, ((t, z), (rest, inverse))) in each {
                        *score = (t * z - rest) * inverse;
                    }
                },
            );
        }
        let (mut leads, mut means) = (Mat::new(), Mat::new());
        if tastes.n_deviates > 0 {
            leads = totals.subcols(0, m) * &table.blended;
            means = scores.subcols(0, tastes.n_terms()) * &tastes.features;
        }
        Self { picks, importance_weights, totals, sums, scores, leads, means }
    }

    fn whole_scores(&self, block: &Block<'_>) -> Mat<f64> {
        let mut scores = self.scores.clone();
        for (p, a, j) in block.spreads() {
            add_products(
                scores.col_as_slice_mut(p),
                self.leads.col_as_slice(j),
                self.means.col_as_slice(a),
            );
        }
        scores
    }

    /// The derivatives of `Σ weight (s'Gs - trace) / total` with respect to `sums` and `totals`.
    fn pull_back(
        &self,
        block: &Block<'_>,
        table: &Table,
        g: &Mat<f64>,
        trace: f64,
        total: f64,
    ) -> (Mat<f64>, Mat<f64>) {
        let (tastes, len, scores) = (block.tastes, self.picks.nrows(), self.whole_scores(block));
        let scales: Vec<f64> =
            self.importance_weights.iter().map(|rarity| 2.0 * rarity / total).collect();
        // The derivative with respect to each score, divided by the sequence's probability.
        let (mut by_score, mut by_probability) = (&scores * g, vec![-trace; len]);
        for p in 0..scores.ncols() {
            add_products(&mut by_probability, by_score.col_as_slice(p), scores.col_as_slice(p));
            by_score
                .col_as_slice_mut(p)
                .iter_mut()
                .zip(&scales)
                .for_each(|(slope, scale)| *slope *= scale);
        }
        by_probability.iter_mut().zip(&scales).for_each(|(slope, scale)| *slope *= 0.5 * scale);
        let (mut by_sum, mut by_total) =
            (Mat::zeros(len, self.sums.ncols()), Mat::zeros(len, self.totals.ncols()));
        if tastes.n_deviates > 0 {
            let (mut by_lead, mut by_mean) =
                (Mat::zeros(len, self.leads.ncols()), Mat::zeros(len, self.means.ncols()));
            for (p, a, j) in block.spreads() {
                add_products(
                    by_lead.col_as_slice_mut(j),
                    by_score.col_as_slice(p),
                    self.means.col_as_slice(a),
                );
                add_products(
                    by_mean.col_as_slice_mut(a),
                    by_score.col_as_slice(p),
                    self.leads.col_as_slice(j),
                );
            }
            let (by_own, back) =
                (by_score.subcols_mut(0, tastes.n_terms()), by_lead * table.blended.transpose());
            matmul(by_own, Accum::Add, by_mean, tastes.features.transpose(), 1.0, Par::Seq);
            for a in 0..back.ncols() {
                add_products(
                    by_total.col_as_slice_mut(a),
                    back.col_as_slice(a),
                    self.sums.col_as_slice(0),
                );
            }
        }
        let mut lost = vec![0.0; len];
        for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
            let slopes = by_score.col_as_slice(p);
            add_products(&mut lost, slopes, self.scores.col_as_slice(p));
            add_products(
                by_sum.col_as_slice_mut(1 + factor),
                slopes,
                self.totals.col_as_slice(feature),
            );
            add_products(
                by_total.col_as_slice_mut(feature),
                slopes,
                self.sums.col_as_slice(1 + factor),
            );
            add_multiple(by_sum.col_as_slice_mut(1 + tastes.n_factors() + p), -1.0, slopes);
        }
        add_multiple(&mut by_probability, -1.0, &lost);
        by_sum.col_as_slice_mut(0).copy_from_slice(&by_probability);
        (by_sum, by_total)
    }
}

impl Sequences {
    /// Calls `each` with a batch and its likelihoods at the nodes.
    fn by_batches(
        &self,
        block: &Block<'_>,
        table: &Table,
        room: &mut Vec<f64>,
        mut each: impl FnMut(&Batch<'_>, &mut [f64]),
    ) -> Result<()> {
        let (n, all) = (table.columns.nrows(), self.picks.nrows());
        let step = (CACHED / n).clamp(32, 512).next_multiple_of(8);
        room.resize(room.len().max(step * n), 0.0);
        for first in (0..all).step_by(step) {
            block.monitor.check()?;
            let (len, room) = (step.min(all - first), &mut room[..step.min(all - first) * n]);
            let importance_weights =
                self.importance_weights.get(first..first + len).map_or(vec![1.0; len], Vec::from);
            each(
                &Batch::new(block, table, self.picks.subrows(first, len), importance_weights, room),
                room,
            );
        }
        Ok(())
    }

    pub fn probabilities(&self, block: &Block<'_>) -> Result<Vec<f64>> {
        let mut probabilities = Vec::new();
        self.by_batches(block, &Table::new(block), &mut Vec::new(), |batch, _| {
            probabilities.extend(batch.sums.col_as_slice(0));
        })?;
        Ok(probabilities)
    }

    /// The information and the sum of the sequences' weights; none if simulated sequences no longer
    /// represent the block.
    pub fn information(
        &self,
        block: &Block<'_>,
        room: &mut Vec<f64>,
    ) -> Result<Option<(Mat<f64>, f64)>> {
        let size = block.tastes.n_parameters();
        let (mut information, mut total, mut squares) = (Mat::zeros(size, size), 0.0, 0.0);
        self.by_batches(block, &Table::new(block), room, |batch, _| {
            let (scores, mut weights) =
                (batch.whole_scores(block), vec![0.0; batch.importance_weights.len()]);
            add_products(&mut weights, &batch.importance_weights, batch.sums.col_as_slice(0));
            let mut weighted = Mat::zeros(weights.len(), size);
            for p in 0..size {
                add_products(weighted.col_as_slice_mut(p), &weights, scores.col_as_slice(p));
            }
            matmul(&mut information, Accum::Add, weighted.transpose(), &scores, 1.0, Par::Seq);
            (total, squares) =
                (total + weights.iter().sum::<f64>(), squares + dot(&weights, &weights));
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
        room: &mut Vec<f64>,
    ) -> Result<Mat<f64>> {
        let (table, m) = (Table::new(block), block.tastes.n_features());
        let (n, mut slopes) = (table.columns.nrows(), Mat::zeros(m, block.contrasts.ncols()));
        let (mut by_column, mut by_log_total) =
            (Mat::zeros(n, table.columns.ncols()), vec![0.0; n]);
        self.by_batches(block, &table, room, |batch, room| {
            let ((by_sum, mut by_total), len) =
                (batch.pull_back(block, &table, g, trace, total), batch.picks.nrows());
            let likelihoods = MatRef::from_column_major_slice(room, len, n);
            matmul(&mut by_column, Accum::Add, likelihoods.transpose(), &by_sum, 1.0, Par::Seq);
            // The likelihoods are overwritten by the derivatives with respect to their exponents.
            let by_likelihood = by_sum * table.columns.transpose();
            for (node, column) in room.chunks_exact_mut(len).enumerate() {
                let slopes = by_likelihood.col_as_slice(node);
                by_log_total[node] -= dot(column, slopes);
                column.iter_mut().zip(slopes).for_each(|(likelihood, slope)| *likelihood *= slope);
            }
            let (by_exponent, mut by_total) =
                (MatRef::from_column_major_slice(room, len, n), by_total.subcols_mut(0, m));
            matmul(
                &mut by_total,
                Accum::Add,
                by_exponent,
                &block.quadrature.by_node,
                1.0,
                Par::Seq,
            );
            matmul(
                &mut slopes,
                Accum::Add,
                by_total.as_ref().transpose(),
                batch.picks,
                1.0,
                Par::Seq,
            );
        })?;
        Ok(slopes + table.pull_back(block, by_column.as_ref(), &by_log_total))
    }
}
