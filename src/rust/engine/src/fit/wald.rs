//! Wald's test that some estimates are zero.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{ColRef, MatRef, Par};

/// `b' (R R')⁻¹ b`, without forming the covariance `R R'`.
pub fn wald_statistic(estimates: ColRef<'_, f64>, root: MatRef<'_, f64>) -> f64 {
    let mut whitened = estimates.as_mat().to_owned();
    let factors = root.transpose().qr();
    solve_lower_triangular_in_place(factors.thin_R().transpose(), whitened.as_mut(), Par::Seq);
    whitened.squared_norm_l2()
}
