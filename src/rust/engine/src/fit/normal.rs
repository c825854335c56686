//! A normal prior on the parameters of a fit.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Mat, Side};

use crate::error::{Error, Result};

/// Each variance grows by this share, so that a singular prior has a precision.
const JITTER: f64 = 1e-10;

#[derive(Clone, Debug)]
pub struct Normal {
    pub mean: Col<f64>,
    pub precision: Mat<f64>,
}

impl Normal {
    pub fn new(mean: Col<f64>, covariance: &Mat<f64>) -> Result<Self> {
        let (mut lifted, least) = (covariance.clone(), JITTER.powi(2) * covariance.norm_max());
        for k in 0..mean.nrows() {
            lifted[(k, k)] += JITTER * covariance[(k, k)].max(least);
        }
        Ok(Self { mean, precision: inverse(&lifted)? })
    }

    /// Independent parameters of mean zero. With a precision of zero it is flat.
    pub fn centred(size: usize, precision: f64) -> Self {
        Self { mean: Col::zeros(size), precision: Mat::<f64>::identity(size, size) * precision }
    }

    /// The same for each of several classes, and then independent parameters of mean zero with the
    /// `further` precisions.
    pub fn repeated(&self, copies: usize, further: &[f64]) -> Self {
        let r = self.mean.nrows();
        let (first, size) = (copies * r, copies * r + further.len());
        let mut precision = Mat::zeros(size, size);
        for k in 0..copies {
            precision.submatrix_mut(k * r, k * r, r, r).copy_from(&self.precision);
        }
        further.iter().enumerate().for_each(|(k, &own)| precision[(first + k, first + k)] = own);
        Self {
            mean: Col::from_fn(size, |k| if k < first { self.mean[k % r] } else { 0.0 }),
            precision,
        }
    }

    /// The log density, but for a constant, and its gradient.
    pub fn log_density(&self, parameters: &Col<f64>) -> (f64, Col<f64>) {
        let gap = &self.mean - parameters;
        let gradient = &self.precision * &gap;
        (-0.5 * (gap.transpose() * &gradient), gradient)
    }
}

/// Of a positive definite matrix.
pub(crate) fn inverse(matrix: &Mat<f64>) -> Result<Mat<f64>> {
    Ok(matrix.llt(Side::Lower).map_err(|_| Error::Indefinite)?.inverse())
}
