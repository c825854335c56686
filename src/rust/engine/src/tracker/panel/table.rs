//! The quantities at each node that depend on a block's sets, but not on the sequence of answers.
//!
//! With `t` the sum of the chosen contrasts, a sequence has the likelihood `exp(t'bₙ - Aₙ)` at a
//! node with coefficients `bₙ` and log total `Aₙ`. Its score there is `e = t - gₙ`, for the
//! expected sum `gₙ`, whose derivative is the information `Mₙ`.
//!
//! The score of a spread is the posterior mean of `z e`. With few nodes, the noise in that mean
//! swamps a small spread. By Stein's lemma the score is also the mean of `(e e' - M) Λ`, which is
//! noisy for a large spread instead. So the two are combined, with the weight `α` (the quadrature's
//! `blend`) on the second and `1 - α` on the first.

use faer::{Mat, MatRef};

use super::block::Block;
use super::quadrature::{Odds, Quadrature};
use crate::tastes::population::Loading;
use crate::vector::{add_multiple, add_products};

/// A row for each node.
pub struct Table {
    pub odds: Odds,
    /// A column of ones; the factors, with `(1 - α) z - α Λ'g` for the deviates; and for each
    /// parameter, the part of the score that does not depend on `t`.
    pub columns: Mat<f64>,
    expected: Mat<f64>,
    /// The spreads' entries of `α M Λ` are `omega * products`, over the pairs of contrasts.
    omega: Mat<f64>,
    products: Mat<f64>,
    /// `α Λ`
    pub blended: Mat<f64>,
}

impl Table {
    pub fn new(block: &Block<'_>) -> Self {
        let (Block { tastes, quadrature, contrasts, .. }, m) = (block, block.tastes.n_features());
        let (odds, factors) = (quadrature.odds(contrasts, block.rank), &quadrature.nodes.factors);
        let ((n, n_factors), lambda) = (factors.shape(), block.lambda());
        let expected = &odds.p * contrasts.transpose();
        let blended = Mat::from_fn(m, lambda.ncols(), |a, j| quadrature.blend[j] * lambda[(a, j)]);
        let mut own = factors.clone();
        let shifts = &expected * &blended;
        for (j, blend) in quadrature.blend.iter().enumerate() {
            let pairs = own.col_as_slice_mut(1 + j).iter_mut().zip(shifts.col_as_slice(j));
            pairs.for_each(|(z, shift)| *z = (1.0 - blend) * *z - shift);
        }
        let mut columns = Mat::zeros(n, 1 + n_factors + tastes.n_parameters());
        columns.col_mut(0).fill(1.0);
        columns.subcols_mut(1, n_factors).copy_from(&own);
        let (mut omega, mut products) = (Mat::new(), Mat::new());
        if tastes.n_deviates > 0 {
            let slopes = contrasts.transpose() * &blended;
            (omega, products) =
                (odds.omega(), Mat::zeros(contrasts.ncols() * block.rank, block.spreads().count()));
            for (column, (_, a, j)) in block.spreads().enumerate() {
                block.pairs().for_each(|(k, c, l)| {
                    products[(k, column)] = contrasts[(a, c)] * slopes[(l, j)]
                });
            }
            let first = 1 + n_factors + tastes.n_means();
            columns.subcols_mut(first, products.ncols()).copy_from(&omega * &products);
        }
        for (p, &Loading { feature, factor }) in tastes.loadings.iter().enumerate() {
            let column = columns.col_as_slice_mut(1 + n_factors + p);
            if feature < m {
                add_products(column, expected.col_as_slice(feature), own.col_as_slice(factor));
            } else {
                column.fill(quadrature.shares[factor]);
            }
        }
        Self { odds, columns, expected, omega, products, blended }
    }

    /// Each node's coefficients, and then its `ln weight - A`.
    pub fn exponents(&self, block: &Block<'_>) -> Mat<f64> {
        let Quadrature { by_node, weights, .. } = block.quadrature;
        let last = |node: usize, _| weights[node].ln() - self.odds.log_totals[node];
        let mut exponents = by_node.clone();
        exponents.resize_with(by_node.nrows(), by_node.ncols() + 1, last);
        exponents
    }

    /// The chain rule: converts derivatives with respect to the columns and the log totals into one
    /// with respect to the contrasts.
    pub fn pull_back(
        &self,
        block: &Block<'_>,
        by_column: MatRef<'_, f64>,
        by_log_total: &[f64],
    ) -> Mat<f64> {
        let (Block { tastes, contrasts, .. }, (n, m)) = (block, self.expected.shape());
        let by_part = by_column.subcols(1 + tastes.n_factors(), tastes.n_parameters()).to_owned();
        let (mut by_expected, mut slopes) = (Mat::zeros(n, m), Mat::zeros(m, contrasts.ncols()));
        for (p, &Loading { feature, factor }) in
            tastes.loadings[..tastes.first_share()].iter().enumerate()
        {
            let own = self.columns.col_as_slice(1 + factor);
            add_products(by_expected.col_as_slice_mut(feature), by_part.col_as_slice(p), own);
        }
        let mut by_p = Mat::zeros(n, contrasts.ncols());
        if tastes.n_deviates > 0 {
            let mut by_own = by_column.subcols(2, tastes.n_deviates).to_owned();
            let by_spread = by_part.subcols(tastes.n_means(), self.products.ncols());
            let (by_product, along) =
                (self.omega.transpose() * by_spread, contrasts.transpose() * &self.blended);
            for (column, (p, a, j)) in block.spreads().enumerate() {
                add_products(
                    by_own.col_as_slice_mut(j),
                    by_part.col_as_slice(p),
                    self.expected.col_as_slice(a),
                );
                for (k, c, l) in block.pairs() {
                    slopes[(a, c)] += by_product[(k, column)] * along[(l, j)];
                    let factor = by_product[(k, column)] * contrasts[(a, c)];
                    add_multiple(slopes.col_as_slice_mut(l), factor, self.blended.col_as_slice(j));
                }
            }
            by_expected -= by_own * self.blended.transpose();
            by_p = self.odds.omega_pull_back(&(by_spread * self.products.transpose()));
        }
        slopes += by_expected.transpose() * &self.odds.p;
        slopes
            + block.quadrature.pull_back(&self.odds, by_p + by_expected * *contrasts, by_log_total)
    }
}
