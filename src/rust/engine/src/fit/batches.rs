//! Errors that several answers share: those of batches, and of whole plots.

use std::collections::HashMap;
use std::ops::Range;

use faer::{Col, Mat, Side};

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// A standard deviation is integrated out on this many nodes, within so many widths of its prior.
const GRID: (usize, f64) = (321, 8.0);

/// A standard deviation whose logarithm is normal.
#[derive(Clone, Copy, Debug)]
pub struct LogNormal {
    pub median: f64,
    /// The standard deviation of the logarithm.
    pub width: f64,
}

impl LogNormal {
    pub fn at(self, deviate: f64) -> f64 {
        self.median * (self.width * deviate).exp()
    }

    /// The same family with the mean and the variance of some weighted deviates.
    pub(super) fn matched(self, nodes: &[(f64, f64)]) -> Self {
        let mean: f64 = nodes.iter().map(|(z, weight)| weight * z).sum();
        let variance: f64 = nodes.iter().map(|(z, weight)| weight * (z - mean).powi(2)).sum();
        Self { median: self.at(mean), width: self.width * variance.sqrt() }
    }
}

/// Each level adds its own normal error to all its alternatives or runs.
#[derive(Clone)]
pub struct Grouping {
    /// From zero.
    pub levels: Vec<usize>,
    pub sd: LogNormal,
}

impl Grouping {
    pub fn n_levels(&self) -> usize {
        self.levels.iter().max().map_or(0, |last| last + 1)
    }
}

/// The different samples of a study. Two are the same if they have the same point, and the same level
/// of every grouping.
pub struct Samples {
    pub points: Vec<f64>,
    /// The first alternative or run of each.
    pub firsts: Vec<usize>,
    /// The sample of each alternative or run.
    pub of: Vec<usize>,
}

impl Samples {
    pub fn new(all: &[f64], len: usize, groupings: &[Grouping], monitor: &Monitor) -> Result<Self> {
        let (mut known, mut samples) =
            (HashMap::new(), Self { points: Vec::new(), firsts: Vec::new(), of: Vec::new() });
        for (k, point) in all.chunks_exact(len).enumerate() {
            monitor.check()?;
            let levels = groupings.iter().map(|grouping| grouping.levels[k] as u64);
            let key = Vec::from_iter(point.iter().map(|x| x.to_bits()).chain(levels));
            let number = *known.entry(key).or_insert(samples.firsts.len());
            if number == samples.firsts.len() {
                samples.points.extend(point);
                samples.firsts.push(k);
            }
            samples.of.push(number);
        }
        Ok(samples)
    }
}

/// What averaging over a standard deviation does to a normal posterior.
pub(super) struct Averaged {
    pub sd: LogNormal,
    pub mean_change: Col<f64>,
    pub covariance_change: Mat<f64>,
}

/// In the posterior with this `mean` and `covariance`, the `errors` had the standard deviation
/// `assumed`. Given the errors, the other parameters do not depend on it. So only the errors' own
/// posterior is worked out again at each node, along its principal axes.
pub(super) fn average_over_sd(
    mean: &Col<f64>,
    covariance: &Mat<f64>,
    errors: Range<usize>,
    assumed: f64,
    prior: LogNormal,
) -> Result<Averaged> {
    let (first, m) = (errors.start, errors.len());
    let own = covariance.submatrix(first, first, m, m).self_adjoint_eigen(Side::Lower);
    let own = own.map_err(|_| Error::Indefinite)?;
    let least = 1e-14 * assumed * assumed;
    let variances = Col::from_fn(m, |k| own.S().column_vector()[k].max(least));
    let along: Col<f64> = own.U().transpose() * mean.subrows(first, m);
    let information = |k: usize| (variances[k].recip() - assumed.powi(-2)).max(0.0);
    // Where the data say nothing, rounding error must not pull.
    let is_shown = |k: usize| information(k) * assumed * assumed > 1e-7;
    let pull = Col::from_fn(m, |k| if is_shown(k) { along[k] / variances[k] } else { 0.0 });
    let left = |k: usize, z: f64| (information(k) + prior.at(z).powi(-2)).recip();
    let log_density = |z: f64| {
        let each =
            |k: usize| pull[k].powi(2) * left(k, z) + (left(k, z) / prior.at(z).powi(2)).ln();
        0.5 * ((0..m).map(each).sum::<f64>() - z * z)
    };
    let deviates = (0..GRID.0).map(|k| GRID.1 * (2.0 * k as f64 / (GRID.0 - 1) as f64 - 1.0));
    let mut nodes = Vec::from_iter(deviates.map(|z| (z, log_density(z))));
    let top = nodes.iter().map(|node| node.1).fold(f64::MIN, f64::max);
    let total: f64 = nodes.iter().map(|node| (node.1 - top).exp()).sum();
    nodes.iter_mut().for_each(|node| node.1 = (node.1 - top).exp() / total);

    let within = Col::from_fn(m, |k| nodes.iter().map(|&(z, w)| w * left(k, z)).sum::<f64>());
    let between = Mat::from_fn(m, nodes.len(), |k, node| {
        pull[k] * (left(k, nodes[node].0) - within[k]) * nodes[node].1.sqrt()
    });
    let mut change = &between * between.transpose();
    (0..m).for_each(|k| change[(k, k)] += within[k] - variances[k]);
    let mut slopes = covariance.subcols(first, m) * own.U();
    slopes.col_iter_mut().zip(variances.iter()).for_each(|(mut slope, &own)| slope /= own);
    Ok(Averaged {
        sd: prior.matched(&nodes),
        mean_change: &slopes * Col::from_fn(m, |k| pull[k] * within[k] - along[k]),
        covariance_change: &slopes * change * slopes.transpose(),
    })
}
