//! One draw's quadrature nodes, and their choice probabilities in the sets of one block.
//!
//! A block is a matrix of *contrasts*. It has a column for each option but the last of each set,
//! which holds that option's features minus those of the last one. Derivatives with respect to the
//! contrasts have the same shape.

use std::ops::Range;

use faer::{ColRef, Mat};

use crate::lanes::slices::{LEAST, exp_in_place, with_widest};
use crate::tastes::nodes::Nodes;
use crate::tastes::panel::listed_picks;
use crate::tastes::population::Tastes;
use crate::vector::{add_multiple, add_products};

/// The logit denominators of this many sets can be multiplied without overflow.
const SETS_AT_ONCE: usize = 64;

pub struct Quadrature {
    pub nodes: Nodes,
    pub weights: Vec<f64>,
    pub shares: Vec<f64>,
    /// The features' coefficients, with a column for a unit of each factor. The next field has them
    /// with a row for each node.
    pub by_factor: Mat<f64>,
    pub by_node: Mat<f64>,
    /// For each deviate, about the share of its variance that a person's answers leave unknown.
    pub blend: Vec<f64>,
}

/// The choice probabilities in a block, with a row for each node.
pub struct Odds {
    /// The probability of each contrast's option.
    pub p: Mat<f64>,
    /// That of each set's last option.
    last: Mat<f64>,
    /// The sum over the sets of `ln Σ exp(utility)`.
    pub log_totals: Vec<f64>,
    pub rank: usize,
}

impl Odds {
    /// Multiplies each node's entry by its probability of one option of a set.
    #[inline(always)]
    fn weigh(&self, entries: &mut [f64], set: usize, option: usize) {
        let p = match option < self.rank {
            true => self.p.col_as_slice(set * self.rank + option),
            false => self.last.col_as_slice(set),
        };
        for (entry, p) in entries.iter_mut().zip(p) {
            *entry = (*entry * p).max(LEAST);
        }
    }

    /// For every sequence of answers to some `sets` in turn: each node's entry times its likelihood.
    #[inline(always)]
    fn branch(&self, mut entries: Vec<f64>, sets: Range<usize>) -> Vec<f64> {
        for set in sets {
            let len = entries.len();
            (0..self.rank).for_each(|_| entries.extend_from_within(..len));
            for (option, part) in entries.chunks_exact_mut(len).enumerate() {
                for own in part.chunks_exact_mut(self.p.nrows()) {
                    self.weigh(own, set, option);
                }
            }
        }
        entries
    }

    /// Each node's weight times the likelihood of `len` listed sequences, from the `first`. They must
    /// run through all answers to some of the first sets, and agree in the others. Each likelihood
    /// is then the product of two from short tables, which is far quicker than an exponential.
    pub fn listed_likelihoods(
        &self,
        weights: &[f64],
        first: usize,
        len: usize,
        out: &mut Mat<f64>,
    ) {
        let (n, per_set) = (weights.len(), self.rank + 1);
        let n_free = len.ilog(per_set) as usize;
        let (half, mut shared) = (n_free.min(n_free / 2 + 1), weights.to_vec());
        out.resize_with(len, n, |_, _| 0.0);
        with_widest(
            #[inline(always)]
            || {
                for (set, pick) in
                    (0..self.last.ncols()).zip(listed_picks(first, per_set)).skip(n_free)
                {
                    self.weigh(&mut shared, set, pick);
                }
                let (early, late) =
                    (self.branch(vec![1.0; n], 0..half), self.branch(shared, half..n_free));
                let mut own = vec![0.0; early.len() / n];
                for node in 0..n {
                    for (to, &from) in own.iter_mut().zip(early[node..].iter().step_by(n)) {
                        *to = from;
                    }
                    let parts = out.col_as_slice_mut(node).chunks_exact_mut(own.len());
                    for (part, &late) in parts.zip(late[node..].iter().step_by(n)) {
                        for (to, early) in part.iter_mut().zip(&own) {
                            *to = (early * late).max(LEAST);
                        }
                    }
                }
            },
        );
    }

    /// The covariance of the choices of each pair of a block's contrasts: `diag(p) - p p'`.
    pub fn omega(&self) -> Mat<f64> {
        let (mut omega, rank) = (Mat::zeros(self.p.nrows(), self.p.ncols() * self.rank), self.rank);
        for (c, l) in (0..self.p.ncols()).flat_map(|c| (0..rank).map(move |l| (c, l))) {
            let pairs = self.p.col_as_slice(c).iter().zip(self.p.col_as_slice(c - c % rank + l));
            let (column, own) = (omega.col_as_slice_mut(c * rank + l), f64::from(c % rank == l));
            column.iter_mut().zip(pairs).for_each(|(entry, (p, other))| *entry = p * (own - other));
        }
        omega
    }

    /// Converts a derivative with respect to [`omega`](Self::omega) into one with respect to the
    /// probabilities.
    pub fn omega_pull_back(&self, by_omega: &Mat<f64>) -> Mat<f64> {
        let (mut less, rank) = (Mat::zeros(self.p.nrows(), self.p.ncols()), self.rank);
        for (c, l) in (0..self.p.ncols()).flat_map(|c| (0..rank).map(move |l| (c, l))) {
            let (slopes, other) = (by_omega.col_as_slice(c * rank + l), c - c % rank + l);
            add_multiple(less.col_as_slice_mut(c), -f64::from(c == other), slopes);
            add_products(less.col_as_slice_mut(c), slopes, self.p.col_as_slice(other));
            add_products(less.col_as_slice_mut(other), slopes, self.p.col_as_slice(c));
        }
        -less
    }
}

impl Quadrature {
    /// `typical` is roughly the features' information from the answers to a block.
    pub fn new(tastes: &Tastes, theta: ColRef<'_, f64>, nodes: Nodes, typical: &Mat<f64>) -> Self {
        let by_factor = tastes.coefficients(theta);
        let weights = nodes.weights(tastes, theta);
        let by_node = &nodes.factors * by_factor.transpose();
        let deviates = by_factor.col_iter().skip(tastes.n_classes);
        let blend =
            deviates.map(|lambda| 1.0 / (1.0 + lambda.transpose() * typical * lambda)).collect();
        Self { nodes, weights, shares: tastes.shares(theta), by_factor, by_node, blend }
    }

    /// The choice probabilities at every node, for sets of `rank` contrasts each.
    pub fn odds(&self, contrasts: &Mat<f64>, rank: usize) -> Odds {
        let (mut p, n) = (&self.by_node * contrasts, self.nodes.count());
        let (mut log_totals, mut products) = (vec![0.0; n], vec![1.0; n]);
        // For each set in turn: its utilities minus their largest, with that of the last option at
        // the end.
        let mut odds = vec![0.0; (p.ncols() + p.ncols() / rank) * n];
        for (set, odds) in odds.chunks_exact_mut((rank + 1) * n).enumerate() {
            let (odds, last) = odds.split_at_mut(rank * n);
            for j in set * rank..(set + 1) * rank {
                last.iter_mut()
                    .zip(p.col_as_slice(j))
                    .for_each(|(last, u)| *last = f64::min(*last, -u));
            }
            for (j, odds) in odds.chunks_exact_mut(n).enumerate() {
                let shifted = p.col_as_slice(set * rank + j).iter().zip(&*last);
                odds.iter_mut().zip(shifted).for_each(|(odds, (u, last))| *odds = u + last);
            }
            log_totals.iter_mut().zip(&*last).for_each(|(log, last)| *log -= last);
        }
        exp_in_place(&mut odds);
        let n_sets = p.ncols() / rank;
        let mut last = Mat::zeros(n, n_sets);
        for (set, odds) in odds.chunks_exact_mut((rank + 1) * n).enumerate() {
            let (odds, totals) = odds.split_at_mut(rank * n);
            last.col_as_slice_mut(set).copy_from_slice(totals);
            for odds in odds.chunks_exact(n) {
                totals.iter_mut().zip(odds).for_each(|(total, odds)| *total += odds);
            }
            for (j, odds) in odds.chunks_exact(n).enumerate() {
                let p = p.col_as_slice_mut(set * rank + j).iter_mut();
                p.zip(odds.iter().zip(&*totals)).for_each(|(p, (odds, total))| *p = odds / total);
            }
            last.col_as_slice_mut(set).iter_mut().zip(&*totals).for_each(|(p, total)| *p /= total);
            products.iter_mut().zip(&*totals).for_each(|(product, total)| *product *= total);
            if (set + 1) % SETS_AT_ONCE == 0 || set + 1 == n_sets {
                for (log, product) in log_totals.iter_mut().zip(&mut products) {
                    *log += std::mem::replace(product, 1.0).ln();
                }
            }
        }
        Odds { p, last, log_totals, rank }
    }

    /// The chain rule: converts derivatives with respect to the probabilities and the log totals
    /// into one with respect to the contrasts.
    pub fn pull_back(&self, odds: &Odds, mut by_p: Mat<f64>, by_log_total: &[f64]) -> Mat<f64> {
        for first in (0..by_p.ncols()).step_by(odds.rank) {
            let mut common = by_log_total.to_vec();
            for j in first..first + odds.rank {
                let pairs = odds.p.col_as_slice(j).iter().zip(by_p.col_as_slice(j));
                common.iter_mut().zip(pairs).for_each(|(common, (p, slope))| *common -= p * slope);
            }
            for j in first..first + odds.rank {
                let pairs = odds.p.col_as_slice(j).iter().zip(&common);
                let slopes = by_p.col_as_slice_mut(j).iter_mut();
                slopes.zip(pairs).for_each(|(slope, (p, common))| *slope = p * (*slope + common));
            }
        }
        self.by_node.transpose() * by_p
    }
}
