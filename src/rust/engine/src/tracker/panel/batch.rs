//! Some of a block's sequences of answers, with their likelihoods and scores.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};

use super::block::Block;
use super::table::Table;
use crate::lanes::slices::{exp_in_place, with_widest};
use crate::tastes::population::Loading;
use crate::vector::{add_multiple, add_products, multiply, put_product};

/// A row for each sequence. Its memory serves one batch after another.
pub struct Batch {
    pub importance_weights: Vec<f64>,
    /// A column for each node, times that node's weight.
    pub likelihoods: Mat<f64>,
    /// `t`, and then 1.
    totals: Mat<f64>,
    /// The likelihood-weighted sums of the table's columns. The first is the sequence's
    /// probability.
    pub sums: Mat<f64>,
    /// The scores, without the product of `α Λ't` and the features' mean `e`. The next two fields
    /// hold those two factors.
    pub scores: Mat<f64>,
    leads: Mat<f64>,
    means: Mat<f64>,
}

impl Default for Batch {
    fn default() -> Self {
        let [likelihoods, totals, sums, scores, leads, means] = [(); 6].map(|()| Mat::new());
        Self { importance_weights: Vec::new(), likelihoods, totals, sums, scores, leads, means }
    }
}

/// What the likelihoods of a batch are found from.
#[derive(Clone, Copy)]
pub enum Likelihoods<'a> {
    /// The number of its first sequence among all that there are.
    Listed(usize),
    /// The table's [exponents](Table::exponents).
    Simulated(&'a Mat<f64>),
}

impl Batch {
    /// For the sequences with these `picks`.
    pub fn fill(
        &mut self,
        block: &Block<'_>,
        table: &Table,
        picks: MatRef<'_, f64>,
        from: Likelihoods<'_>,
    ) {
        let Self { likelihoods, totals, sums, scores, leads, means, .. } = self;
        let (tastes, len, m) = (block.tastes, picks.nrows(), block.tastes.n_features());
        totals.resize_with(len, m + 1, |_, _| 1.0);
        let contrasts = block.contrasts.transpose();
        matmul(totals.subcols_mut(0, m), Accum::Replace, picks, contrasts, 1.0, Par::Seq);
        match from {
            Likelihoods::Listed(first) => {
                table.odds.listed_likelihoods(&block.quadrature.weights, first, len, likelihoods);
            }
            Likelihoods::Simulated(exponents) => {
                put_product(likelihoods, totals.as_ref(), exponents.transpose());
                (0..likelihoods.ncols())
                    .for_each(|node| exp_in_place(likelihoods.col_as_slice_mut(node)));
            }
        }
        put_product(sums, likelihoods.as_ref(), table.columns.as_ref());
        let inverses: Vec<f64> = sums.col_as_slice(0).iter().map(|sum| sum.recip()).collect();
        scores.resize_with(len, tastes.n_parameters(), |_, _| 0.0);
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
        if tastes.n_deviates > 0 {
            put_product(leads, totals.subcols(0, m), table.blended.as_ref());
            put_product(means, scores.subcols(0, tastes.n_terms()), tastes.features.as_ref());
        }
    }

    /// Adds to the `scores` what they leave out.
    pub fn complete_scores(&mut self, block: &Block<'_>) {
        for (p, a, j) in block.spreads() {
            add_products(
                self.scores.col_as_slice_mut(p),
                self.leads.col_as_slice(j),
                self.means.col_as_slice(a),
            );
        }
    }

    /// The derivatives of `Σ weight (s'Gs - trace) / total` with respect to `sums` and `totals`.
    pub fn pull_back(
        &mut self,
        block: &Block<'_>,
        table: &Table,
        g: &Mat<f64>,
        trace: f64,
        total: f64,
    ) -> (Mat<f64>, Mat<f64>) {
        let (tastes, len, partial) = (block.tastes, self.scores.nrows(), self.scores.clone());
        self.complete_scores(block);
        let scores = &self.scores;
        let scales: Vec<f64> =
            self.importance_weights.iter().map(|rarity| 2.0 * rarity / total).collect();
        // The derivative with respect to each score, divided by the sequence's probability.
        let (mut by_score, mut by_probability) = (scores * g, vec![-trace; len]);
        for p in 0..scores.ncols() {
            add_products(&mut by_probability, by_score.col_as_slice(p), scores.col_as_slice(p));
            multiply(by_score.col_as_slice_mut(p), &scales);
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
            add_products(&mut lost, slopes, partial.col_as_slice(p));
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
