//! Draws from prior distributions, made from quasi-random points. A draw is a column.

pub mod halton;

use faer::{Mat, MatRef, Side};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use halton::Sequence;

/// Eigenvalues and squared pivots of a correlation matrix below this count as zero.
const NEGLIGIBLE: f64 = 1e-12;

/// `mean + R z` for standard normal `z` and `R R' = covariance`, which may be singular.
pub fn normal_draws(
    mean: &[f64],
    covariance: MatRef<'_, f64>,
    n: usize,
    sequence: Sequence,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let spread = normal_errors(covariance_root(covariance)?.as_ref(), n, sequence, monitor)?;
    Ok(Mat::from_fn(mean.len(), n, |k, i| mean[k] + spread[(k, i)]))
}

/// `root z` for standard normal `z`.
pub fn normal_errors(
    root: MatRef<'_, f64>,
    n: usize,
    sequence: Sequence,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let quantile = |p: f64| Normal::standard().inverse_cdf(p);
    Ok(root * sequence.quantiles(root.ncols(), n, &quantile, monitor)?)
}

/// Independent uniform coefficients.
pub fn uniform_draws(
    min: &[f64],
    max: &[f64],
    n: usize,
    sequence: Sequence,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let points = sequence.points(min.len(), n, monitor)?;
    Ok(Mat::from_fn(min.len(), n, |k, i| min[k] + (max[k] - min[k]) * points[(k, i)]))
}

/// A matrix `R` with `R R' = covariance`. It is the Cholesky factor where there is one, and
/// otherwise has a column for each positive eigenvalue.
///
/// It factorises the correlations, so that small variances are not mistaken for zero.
pub(crate) fn covariance_root(covariance: MatRef<'_, f64>) -> Result<Mat<f64>> {
    let varying: Vec<(usize, f64)> = (0..covariance.nrows())
        .map(|k| (k, covariance[(k, k)].sqrt()))
        .filter(|&(_, sd)| sd > 0.0)
        .collect();
    let n = varying.len();
    if n == 0 {
        return Ok(Mat::zeros(covariance.nrows(), 0));
    }
    let correlation = Mat::from_fn(n, n, |i, j| {
        covariance[(varying[i].0, varying[j].0)] / varying[i].1 / varying[j].1
    });
    let factor = match correlation.llt(Side::Lower) {
        Ok(llt) if (0..n).all(|k| llt.L()[(k, k)].powi(2) > NEGLIGIBLE) => llt.L().to_owned(),
        _ => principal_axes(&correlation, 0.5, NEGLIGIBLE)?,
    };
    let mut root = Mat::zeros(covariance.nrows(), factor.ncols());
    for (i, &(k, sd)) in varying.iter().enumerate() {
        for j in 0..factor.ncols() {
            root[(k, j)] = sd * factor[(i, j)];
        }
    }
    Ok(root)
}

/// The eigenvectors whose eigenvalues exceed `least`, each times a `power` of its eigenvalue. The
/// largest come first, so that they are paired with the first coordinates of a quasi-random
/// sequence, which are the most even.
pub(crate) fn principal_axes(matrix: &Mat<f64>, power: f64, least: f64) -> Result<Mat<f64>> {
    let eigen = matrix.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Indefinite)?;
    let values = eigen.S().column_vector();
    let kept: Vec<usize> = (0..matrix.nrows()).rev().filter(|&k| values[k] > least).collect();
    Ok(Mat::from_fn(matrix.nrows(), kept.len(), |i, j| {
        eigen.U()[(i, kept[j])] * values[kept[j]].sqrt().powf(2.0 * power)
    }))
}
