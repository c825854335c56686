//! A block's information from its sequences of answers, which all share one set of nodes.
//!
//! With `t` the sum of the chosen contrasts, a sequence has the likelihood `exp(t'bₙ - Aₙ)` at a node
//! with coefficients `bₙ` and log total `Aₙ`, and the score `t - gₙ` for the expected sum `gₙ`. So
//! all sums over the nodes are two matrix products, with an exponential between them.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::crowd::{Crowd, Odds};
use crate::error::Result;
use crate::lanes::slices::exp_in_place;
use crate::monitor::Monitor;
use crate::tastes::population::{Loading, Tastes};
use crate::vector::{add_multiple, add_products, dot};

/// Sequences are taken so that about this many likelihoods are in the cache.
const CACHED: usize = 1 << 14;
/// Simulated sequences no longer stand for a design once their weights make them worth under this
/// share of their number.
const EFFECTIVE: f64 = 0.3;

pub struct Sequences {
    /// For each in a row, 1 for the contrasts that it chooses.
    pub picks: Mat<f64>,
    /// Empty for a whole list. For simulated ones, one over their probabilities where they were made.
    pub rarities: Vec<f64>,
}

/// What the nodes make of a block.
struct Table {
    odds: Odds,
    /// Each node's coefficients, and then `ln weight - A`.
    exponents: Mat<f64>,
    /// Each node's 1, its factors, and for each parameter the part of the score that `t` is not in.
    columns: Mat<f64>,
}

/// Some of the sequences, in a row each.
struct Batch {
    /// `t`, and then 1.
    totals: Mat<f64>,
    /// The table's columns, summed with the likelihoods.
    sums: Mat<f64>,
    scores: Mat<f64>,
    rarities: Vec<f64>,
}

/// A block under one draw.
pub struct Block<'a> {
    pub tastes: &'a Tastes,
    pub crowd: &'a Crowd,
    pub contrasts: &'a Mat<f64>,
    pub rank: usize,
    pub monitor: &'a Monitor,
}

impl Block<'_> {
    fn table(&self) -> Table {
        let (Self { tastes, crowd, .. }, m) = (self, self.tastes.n_features());
        let (odds, factors) = (crowd.odds(self.contrasts, self.rank), &crowd.nodes.factors);
        let (n, n_factors) = factors.shape();
        let expected = &odds.p * self.contrasts.transpose();
        let mut exponents = Mat::zeros(n, m + 1);
        exponents.subcols_mut(0, m).copy_from(&crowd.by_node);
        for (node, entry) in exponents.col_as_slice_mut(m).iter_mut().enumerate() {
            *entry = crowd.weights[node].ln() - odds.log_totals[node];
        }
        let mut columns = Mat::zeros(n, 1 + n_factors + tastes.n_parameters());
        columns.col_mut(0).fill(1.0);
        columns.subcols_mut(1, n_factors).copy_from(factors);
        for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
            let column = columns.col_as_slice_mut(1 + n_factors + p);
            if feature < m {
                add_products(column, expected.col_as_slice(feature), factors.col_as_slice(factor));
            } else {
                column.fill(crowd.shares[factor]);
            }
        }
        Table { odds, exponents, columns }
    }

    /// Calls `each` with a batch, its picks and its likelihoods at the nodes.
    fn by_batches(
        &self,
        table: &Table,
        sequences: &Sequences,
        room: &mut Vec<f64>,
        mut each: impl FnMut(&Batch, MatRef<'_, f64>, MatMut<'_, f64>),
    ) -> Result<()> {
        let (tastes, n, all) = (self.tastes, table.columns.nrows(), sequences.picks.nrows());
        let (m, step) = (tastes.n_features(), (CACHED / n).clamp(32, 512).next_multiple_of(8));
        for first in (0..all).step_by(step) {
            self.monitor.check()?;
            let picks = sequences.picks.subrows(first, step.min(all - first));
            let len = picks.nrows();
            let mut totals = Mat::ones(len, m + 1);
            multiply(totals.subcols_mut(0, m), picks, self.contrasts.transpose());
            room.resize(room.len().max(len * n), 0.0);
            let room = &mut room[..len * n];
            let exponents = table.exponents.transpose();
            multiply(MatMut::from_column_major_slice_mut(room, len, n), totals.as_ref(), exponents);
            exp_in_place(room);
            let likelihoods = MatMut::from_column_major_slice_mut(room, len, n);
            let sums = &likelihoods * &table.columns;
            let inverses: Vec<f64> = sums.col_as_slice(0).iter().map(|sum| sum.recip()).collect();
            let mut scores = Mat::zeros(len, tastes.n_parameters());
            for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
                let own = totals.col_as_slice(feature).iter().zip(sums.col_as_slice(1 + factor));
                let rest = sums.col_as_slice(1 + tastes.n_factors() + p).iter().zip(&inverses);
                for (score, ((t, z), (rest, inverse))) in
                    scores.col_as_slice_mut(p).iter_mut().zip(own.zip(rest))
                {
                    *score = (t * z - rest) * inverse;
                }
            }
            let rarities =
                sequences.rarities.get(first..first + len).map_or(vec![1.0; len], Vec::from);
            each(&Batch { totals, sums, scores, rarities }, picks, likelihoods);
        }
        Ok(())
    }

    /// The probability of each sequence.
    pub fn probabilities(&self, sequences: &Sequences) -> Result<Vec<f64>> {
        let mut probabilities = Vec::new();
        self.by_batches(&self.table(), sequences, &mut Vec::new(), |batch, _, _| {
            probabilities.extend(batch.sums.col_as_slice(0));
        })?;
        Ok(probabilities)
    }

    /// The information and the sum of the sequences' weights; none if they do not stand for the block.
    pub fn information(
        &self,
        sequences: &Sequences,
        room: &mut Vec<f64>,
    ) -> Result<Option<(Mat<f64>, f64)>> {
        let size = self.tastes.n_parameters();
        let (mut information, mut total, mut squares) = (Mat::zeros(size, size), 0.0, 0.0);
        self.by_batches(&self.table(), sequences, room, |batch, _, _| {
            let mut weights = vec![0.0; batch.rarities.len()];
            add_products(&mut weights, &batch.rarities, batch.sums.col_as_slice(0));
            let mut weighted = Mat::zeros(weights.len(), size);
            for p in 0..size {
                add_products(weighted.col_as_slice_mut(p), &weights, batch.scores.col_as_slice(p));
            }
            matmul(
                &mut information,
                Accum::Add,
                weighted.transpose(),
                &batch.scores,
                1.0,
                Par::Seq,
            );
            (total, squares) =
                (total + weights.iter().sum::<f64>(), squares + dot(&weights, &weights));
        })?;
        let holds = total * total > EFFECTIVE * sequences.rarities.len() as f64 * squares;
        Ok(holds.then(|| (information / total, total)))
    }

    /// The derivative of `tr(G information)`, whose value is `trace`, in the contrasts. `total` is the
    /// sum of the weights.
    pub fn slopes(
        &self,
        sequences: &Sequences,
        g: &Mat<f64>,
        (trace, total): (f64, f64),
        room: &mut Vec<f64>,
    ) -> Result<Mat<f64>> {
        let (tastes, table, m) = (self.tastes, self.table(), self.tastes.n_features());
        let (n, first_part) = (table.columns.nrows(), 1 + tastes.n_factors());
        let mut slopes = Mat::zeros(m, self.contrasts.ncols());
        let (mut by_column, mut by_log_total) =
            (Mat::zeros(n, tastes.n_parameters()), vec![0.0; n]);
        self.by_batches(&table, sequences, room, |batch, picks, mut likelihoods| {
            let (len, products) = (picks.nrows(), &batch.scores * g);
            let (mut by_sum, mut by_total) =
                (Mat::zeros(len, table.columns.ncols()), Mat::zeros(len, m + 1));
            let scales: Vec<f64> = batch.rarities.iter().map(|rarity| rarity / total).collect();
            let (mut forms, mut by_part) = (vec![trace; len], vec![0.0; len]);
            for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
                add_products(&mut forms, products.col_as_slice(p), batch.scores.col_as_slice(p));
                let pairs = products.col_as_slice(p).iter().zip(&scales);
                by_part.iter_mut().zip(pairs).for_each(|(to, (v, scale))| *to = 2.0 * v * scale);
                add_products(
                    by_sum.col_as_slice_mut(1 + factor),
                    &by_part,
                    batch.totals.col_as_slice(feature),
                );
                add_products(
                    by_total.col_as_slice_mut(feature),
                    &by_part,
                    batch.sums.col_as_slice(1 + factor),
                );
                add_multiple(by_sum.col_as_slice_mut(first_part + p), -1.0, &by_part);
            }
            let pairs = forms.iter().zip(&scales);
            by_sum.col_as_slice_mut(0).iter_mut().zip(pairs).for_each(|(to, (f, s))| *to = -f * s);
            let parts = by_sum.subcols(first_part, tastes.n_parameters());
            matmul(
                &mut by_column,
                Accum::Add,
                likelihoods.as_ref().transpose(),
                parts,
                1.0,
                Par::Seq,
            );
            // The likelihoods give way to the derivatives in their exponents.
            let by_likelihood = &by_sum * table.columns.transpose();
            for (node, column) in likelihoods.as_mut().col_iter_mut().enumerate() {
                let Some(column) = column.try_as_col_major_mut() else { continue };
                let (column, slopes) = (column.as_slice_mut(), by_likelihood.col_as_slice(node));
                by_log_total[node] -= dot(column, slopes);
                column.iter_mut().zip(slopes).for_each(|(likelihood, slope)| *likelihood *= slope);
            }
            let mut by_total = by_total.subcols_mut(0, m);
            matmul(&mut by_total, Accum::Add, &likelihoods, &self.crowd.by_node, 1.0, Par::Seq);
            matmul(&mut slopes, Accum::Add, by_total.as_ref().transpose(), picks, 1.0, Par::Seq);
        })?;
        let mut by_expected = Mat::zeros(n, m);
        for (p, loading) in tastes.loadings[..tastes.first_share()].iter().enumerate() {
            let factors = self.crowd.nodes.factors.col_as_slice(loading.factor);
            add_products(
                by_expected.col_as_slice_mut(loading.feature),
                by_column.col_as_slice(p),
                factors,
            );
        }
        slopes += by_expected.transpose() * &table.odds.p;
        Ok(slopes + self.crowd.pull_back(&table.odds, by_expected * self.contrasts, &by_log_total))
    }
}

fn multiply(product: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    matmul(product, Accum::Replace, left, right, 1.0, Par::Seq);
}
