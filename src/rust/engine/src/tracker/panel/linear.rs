//! A surrogate for the information of a long block, whose sequences are too many to list.
//!
//! It treats a person's answers as a normal measurement of their coefficients, with the precision
//! `M` that the class has on average, and their class as known. For tastes of covariance
//! `V = Λ Λ'`, the means then have the information `K = M (I + V M)⁻¹` and the spreads
//! `tr(K ∂V K ∂V) / 2`.

use faer::linalg::solvers::Solve;
use faer::{Mat, Side};

use super::block::Block;
use crate::vector::{add_multiple, dot};

struct Class {
    /// `X Ω`, with `M = X Ω X'` for the contrasts `X`.
    weighted: Mat<f64>,
    /// `K`, `K Λ` and `Λ' K Λ`.
    k: Mat<f64>,
    half: Mat<f64>,
    both: Mat<f64>,
}

impl Block<'_> {
    fn class(&self, omega: &Mat<f64>, class: usize) -> Option<Class> {
        let (x, n, lambda) = (self.contrasts, self.quadrature.nodes.per_class, self.lambda());
        let mut weighted = Mat::zeros(x.nrows(), x.ncols());
        for (k, c, l) in self.pairs() {
            let mean = omega.col_as_slice(k)[class * n..][..n].iter().sum::<f64>() / n as f64;
            add_multiple(weighted.col_as_slice_mut(c), mean, x.col_as_slice(l));
        }
        let mut k = &weighted * x.transpose();
        if lambda.ncols() > 0 {
            let half = &k * lambda;
            let inner =
                lambda.transpose() * &half + Mat::<f64>::identity(half.ncols(), half.ncols());
            k -= &half * inner.llt(Side::Lower).ok()?.solve(half.transpose());
        }
        let half = &k * lambda;
        Some(Class { weighted, both: lambda.transpose() * &half, half, k })
    }

    pub fn linear_information(&self) -> Option<Mat<f64>> {
        let (tastes, omega) =
            (self.tastes, self.quadrature.odds(self.contrasts, self.rank).omega());
        let (r, size, shares) = (tastes.n_terms(), tastes.n_parameters(), &self.quadrature.shares);
        let mut information = Mat::zeros(size, size);
        for (c, &share) in shares.iter().enumerate() {
            let Class { k, half, both, .. } = self.class(&omega, c)?;
            information
                .submatrix_mut(c * r, c * r, r, r)
                .copy_from(k.submatrix(0, 0, r, r) * share);
            for (p, a, i) in self.spreads() {
                for (q, b, j) in self.spreads() {
                    information[(p, q)] = k[(a, b)] * both[(i, j)] + half[(a, j)] * half[(b, i)];
                }
            }
            for other in (1..shares.len()).filter(|_| c > 0) {
                let at = (tastes.first_share() + c - 1, tastes.first_share() + other - 1);
                information[at] = share * (f64::from(other == c) - shares[other]);
            }
        }
        Some(information)
    }

    /// The derivative of `tr(G information)` in the contrasts.
    pub fn linear_slopes(&self, g: &Mat<f64>) -> Option<Mat<f64>> {
        let (x, odds, lambda) =
            (self.contrasts, self.quadrature.odds(self.contrasts, self.rank), self.lambda());
        let (r, (m, n_deviates), n) =
            (self.tastes.n_terms(), lambda.shape(), self.quadrature.nodes.per_class);
        let (mut slopes, omega) = (Mat::zeros(m, x.ncols()), odds.omega());
        let mut by_omega = Mat::zeros(omega.nrows(), omega.ncols());
        for (c, &share) in self.quadrature.shares.iter().enumerate() {
            let Class { weighted, k, half, both } = self.class(&omega, c)?;
            let mut by_k = Mat::<f64>::zeros(m, m);
            let (mut by_half, mut by_both) =
                (Mat::<f64>::zeros(m, n_deviates), Mat::<f64>::zeros(n_deviates, n_deviates));
            by_k.submatrix_mut(0, 0, r, r).copy_from(g.submatrix(c * r, c * r, r, r) * share);
            for (p, a, i) in self.spreads() {
                for (q, b, j) in self.spreads() {
                    by_k[(a, b)] += g[(p, q)] * both[(i, j)];
                    by_both[(i, j)] += g[(p, q)] * k[(a, b)];
                    by_half[(a, j)] += 2.0 * g[(p, q)] * half[(b, i)];
                }
            }
            by_k += (lambda * by_both + by_half) * lambda.transpose();
            // dK = Q' dM Q
            let q = Mat::<f64>::identity(m, m) - lambda * half.transpose();
            let twice = &q * (&by_k + by_k.transpose()) * q.transpose();
            slopes += &twice * weighted;
            let products = twice * x;
            for (k, j, l) in self.pairs() {
                let form = 0.5 * dot(products.col_as_slice(j), x.col_as_slice(l)) / n as f64;
                by_omega.col_as_slice_mut(k)[c * n..][..n].fill(form);
            }
        }
        let by_p = odds.omega_pull_back(&by_omega);
        Some(slopes + self.quadrature.pull_back(&odds, by_p, &vec![0.0; omega.nrows()]))
    }
}
