//! The posterior of a measured response's coefficients under a normal prior.
//!
//! The error's standard deviation is unknown, and is integrated out on a grid.

use faer::{Col, ColRef, Mat, MatRef};

use super::least_squares::{Reduced, Within};
use crate::error::{Error, Result};
use crate::prior::covariance_root;

/// The grid of the error's log standard deviation reaches this far below and above a guess at it.
const REACH: (f64, f64) = (25.0, 25.0);
/// Its prior is Student's on these degrees of freedom, so that many runs can overrule the guess.
const TAILS: f64 = 4.0;
const N_NODES: usize = 1000;

/// A measured response, fitted with a prior.
pub struct Posterior {
    pub coefficients: Col<f64>,
    /// `R` with the covariance `R R'`.
    pub root: Mat<f64>,
    pub sigma: f64,
    /// The effective number of coefficients, and the degrees of freedom that the effects leave.
    pub edf: f64,
    pub df: f64,
    pub residuals: Vec<f64>,
}

/// The prior has the covariance `root root'`. The log of the error's standard deviation
/// has a prior about the log of `guess`, on the scale `width`.
pub fn fit_with_prior(
    within: &Within<'_>,
    mean: ColRef<'_, f64>,
    root: MatRef<'_, f64>,
    guess: f64,
    width: f64,
) -> Result<Posterior> {
    let Reduced { rows, data, rest, df } = within.reduced();
    let (gap, k) = (data - &rows * mean, root.ncols());
    // Rows of zeros give the decomposition an axis for each of the prior's directions.
    let mut seen = &rows * root;
    seen.resize_with(rows.nrows().max(k), k, |_, _| 0.0);
    let svd = seen.thin_svd().map_err(|_| Error::Indefinite)?;
    let (gains, axes) = (svd.S().column_vector(), svd.U().subrows(0, gap.nrows()));
    let along = axes.transpose() * &gap;
    let (rest, df_rest) = (rest + (&gap - axes * &along).squared_norm_l2(), df - k as f64);

    let log_density = |log_sigma: f64| {
        let variance = (2.0 * log_sigma).exp();
        let totals = (0..k).map(|j| (gains[j].powi(2) + variance, along[j]));
        let deviance: f64 = totals.map(|(total, x)| total.ln() + x * x / total).sum();
        let prior = (TAILS + 1.0) * (((log_sigma - guess.ln()) / width).powi(2) / TAILS).ln_1p();
        -0.5 * (deviance + rest / variance + prior) - df_rest * log_sigma
    };
    // A second grid covers the part of the first that has any weight.
    let mut nodes = grid(guess.ln() - REACH.0, guess.ln() + REACH.1, log_density);
    let step = nodes[1].0 - nodes[0].0;
    nodes.retain(|node| node.1 > 1e-12);
    let (Some(low), Some(high)) = (nodes.first(), nodes.last()) else {
        return Err(Error::Unconverged);
    };
    let nodes = grid(low.0 - step, high.0 + step, log_density);

    // The estimate is the root of the mean variance, were its logarithm normal.
    let mean_log: f64 = nodes.iter().map(|(log, weight)| weight * log).sum();
    let spread: f64 = nodes.iter().map(|(log, weight)| weight * (log - mean_log).powi(2)).sum();
    let (mut centre, mut second, mut edf) = (Col::<f64>::zeros(k), Mat::<f64>::zeros(k, k), 0.0);
    let own_mean =
        |variance: f64| Col::from_fn(k, |j| gains[j] * along[j] / (gains[j].powi(2) + variance));
    nodes.iter().for_each(|&(log, weight)| centre += own_mean((2.0 * log).exp()) * weight);
    let mut deviations = Mat::zeros(k, nodes.len());
    for (node, &(log_sigma, weight)) in nodes.iter().enumerate() {
        let variance = (2.0 * log_sigma).exp();
        deviations.col_mut(node).copy_from((own_mean(variance) - &centre) * weight.sqrt());
        for j in 0..k {
            let left = variance / (gains[j].powi(2) + variance);
            second[(j, j)] += weight * left;
            edf += weight * (1.0 - left);
        }
    }
    let covariance = second + &deviations * deviations.transpose();
    let back = root * svd.V();
    let coefficients = mean + &back * centre;
    Ok(Posterior {
        root: back * covariance_root(covariance.as_ref())?,
        sigma: (mean_log + spread.min(1.0)).exp(),
        residuals: within.residuals_at(coefficients.as_ref()),
        coefficients,
        edf,
        df,
    })
}

/// Evenly spaced nodes with weights that sum to one.
fn grid(low: f64, high: f64, log_density: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    let at = |k: usize| low + (high - low) * k as f64 / (N_NODES - 1) as f64;
    let logs = Vec::from_iter((0..N_NODES).map(|k| log_density(at(k))));
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    let total: f64 = logs.iter().map(|log| (log - top).exp()).sum();
    logs.iter().enumerate().map(|(k, log)| (at(k), (log - top).exp() / total)).collect()
}
