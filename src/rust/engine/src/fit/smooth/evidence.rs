//! What the data say about a surface's values, as normal observations of them.
//!
//! That is exact for measurements. For choices it is the likelihood's quadratic approximation at the
//! posterior mode, as in Laplace's method.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Col, Mat, Par, Side};

use super::working::{Terms, Working};
use crate::error::Result;
use crate::prior::principal_axes;

/// Information below this, against a prior precision of about one, is rounding error.
const NO_INFORMATION: f64 = 1e-7;

/// `data = rows * coefficients + error` for some terms, with independent errors of equal variance.
pub struct Seen {
    pub rows: Mat<f64>,
    pub data: Col<f64>,
}

impl Seen {
    /// With errors of variance one, for the log-likelihood `pull' b - b' information b / 2`. The
    /// second result takes a gradient to the scale of the data.
    pub fn of_quadratic(information: &Mat<f64>, pull: &Col<f64>) -> Result<(Self, Mat<f64>)> {
        let least = NO_INFORMATION.max(1e-14 * information.norm_max());
        let rows = principal_axes(information, 0.5, least)?.transpose().to_owned();
        let squares = Vec::from_iter(rows.row_iter().map(|row| row.squared_norm_l2()));
        let whitener = Mat::from_fn(rows.nrows(), rows.ncols(), |i, k| rows[(i, k)] / squares[i]);
        Ok((Self { rows, data: &whitener * pull }, whitener))
    }
}

/// The same in the unknowns: `rows` multiplies the values, and each of `loadings` the errors of a
/// grouping.
pub struct Observations {
    pub rows: Mat<f64>,
    pub loadings: Vec<Mat<f64>>,
    /// Each of those times its transpose.
    squares: Vec<Mat<f64>>,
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
    pub fn new(seen: Seen, terms: &Terms, working: &Working<'_>) -> Self {
        let (all, mut first) = (seen.rows * &terms.from_unknowns, working.n_values());
        let rows = all.subcols(0, first).to_owned();
        let loadings = Vec::from_iter(working.groupings.iter().map(|grouping| {
            first += grouping.n_levels();
            all.subcols(first - grouping.n_levels(), grouping.n_levels()).to_owned()
        }));
        let squares = loadings.iter().map(|own| own * own.transpose()).collect();
        Self { rows, loadings, squares, data: seen.data }
    }

    /// None if rounding error has made the covariance indefinite.
    pub fn solve(
        &self,
        mean: &Col<f64>,
        covariance: &Mat<f64>,
        noise: f64,
        sds: &[f64],
    ) -> Option<Solved> {
        let n = self.data.nrows();
        let mut total = Mat::<f64>::identity(n, n) * noise.powi(2);
        self.squares.iter().zip(sds).for_each(|(square, sd)| total += square * (sd * sd));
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
        let sds = self.working.error_sds(deviates);
        for class in &self.classes {
            let Some(Solved { lower, surprise }) = class.solve(&mean, &covariance, noise, &sds)
            else {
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
