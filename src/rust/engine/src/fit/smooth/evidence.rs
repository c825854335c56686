//! What the data say about a surface's values, as normal observations of them.
//!
//! That is exact for measurements. For choices it is the likelihood's quadratic approximation at the
//! posterior mode, as in Laplace's method.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Col, Mat, Par, Side};

use super::working::Working;

/// `data = rows * values + error`, with independent errors of equal variance.
pub struct Observations {
    pub rows: Mat<f64>,
    pub data: Col<f64>,
}

pub struct Evidence<'a> {
    pub working: &'a Working<'a>,
    /// One for each group or segment. Their surfaces share the hyperparameters alone.
    pub classes: Vec<Observations>,
    /// For measurements, a sum of squares that only the error explains, and its degrees of freedom.
    /// For choices the errors have variance one.
    pub rest: Option<(f64, f64)>,
}

/// One class's observations under one prior.
pub struct Solved {
    /// The Cholesky factor of the data's covariance.
    pub lower: Mat<f64>,
    /// Its inverse times the data less their mean.
    pub surprise: Col<f64>,
}

impl Observations {
    /// None if rounding error has made the covariance indefinite.
    pub fn solve(&self, mean: &Col<f64>, covariance: &Mat<f64>, noise: f64) -> Option<Solved> {
        let n = self.data.nrows();
        let mut total = Mat::<f64>::identity(n, n) * noise.powi(2);
        let whole = BlockStructure::Rectangular;
        matmul(
            total.as_mut(),
            BlockStructure::TriangularLower,
            Accum::Add,
            &self.rows * covariance,
            whole,
            self.rows.transpose(),
            whole,
            1.0,
            Par::Seq,
        );
        let lower = total.llt(Side::Lower).ok()?.L().to_owned();
        let mut surprise = &self.data - &self.rows * mean;
        solve_lower_triangular_in_place(lower.as_ref(), surprise.as_mat_mut(), Par::Seq);
        Some(Solved { lower, surprise })
    }
}

impl Evidence<'_> {
    pub fn noise(&self, deviates: &[f64]) -> f64 {
        self.rest.map_or(1.0, |_| self.working.hyperprior.noise(deviates))
    }

    /// The log marginal likelihood of some hyperparameters, but for a constant.
    pub fn log_likelihood(&self, deviates: &[f64]) -> f64 {
        let (mean, covariance) = self.working.prior(deviates, &self.working.anchors);
        let (noise, (squares, df)) = (self.noise(deviates), self.rest.unwrap_or_default());
        let mut total = -0.5 * squares / noise.powi(2) - df * noise.ln();
        for class in &self.classes {
            let Some(Solved { lower, surprise }) = class.solve(&mean, &covariance, noise) else {
                return f64::NEG_INFINITY;
            };
            let log_root: f64 = (0..lower.nrows()).map(|k| lower[(k, k)].ln()).sum();
            total -= 0.5 * surprise.squared_norm_l2() + log_root;
        }
        if total.is_nan() { f64::NEG_INFINITY } else { total }
    }

    /// About the multiplications that this takes.
    pub fn cost(&self) -> f64 {
        let m = self.working.n_anchors() as f64;
        let sizes = self.classes.iter().map(|class| class.data.nrows() as f64);
        let solving: f64 = sizes.map(|n| n * m * m + 0.5 * n * n * m + n.powi(3) / 3.0).sum();
        solving + 20.0 * m * m * (self.working.frame.inputs.len() + 4) as f64
    }
}
