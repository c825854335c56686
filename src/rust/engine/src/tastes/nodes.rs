//! Quadrature nodes for an integral over the population's tastes.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{ColRef, Mat, Par, Side};
use statrs::distribution::{ContinuousCDF, Normal};

use super::population::Tastes;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::prior::halton::Sequence;

/// Nodes come in multiples of this, so that they fill the lanes.
pub const MULTIPLE: usize = 8;

/// `factors` has a row for each node. The nodes of a class are adjacent and have equal weights.
pub struct Nodes {
    pub factors: Mat<f64>,
    pub per_class: usize,
}

impl Nodes {
    /// Makes one node for each class, or at least `n` if there are deviates. The deviates are
    /// quasi-random, come in pairs of opposite sign and have exactly the identity as their
    /// covariance, so that polynomials up to the third degree are integrated exactly.
    pub fn new(tastes: &Tastes, n: usize, seed: u64, monitor: &Monitor) -> Result<Self> {
        let (k, n_classes) = (tastes.n_deviates, tastes.n_classes);
        if k == 0 {
            return Ok(Self { factors: Mat::identity(n_classes, n_classes), per_class: 1 });
        }
        let n = n.max(4 * k).next_multiple_of(MULTIPLE);
        // The points are shifted a quarter of a cell from the midpoints, so that they and their
        // opposites are the midpoints of `n` equal cells.
        let cells = Sequence::Scrambled { seed }.points(k, n / 2, monitor)?;
        let quantile = |p: f64| Normal::standard().inverse_cdf(p - 0.5 / n as f64);
        let mut half = Mat::from_fn(k, n / 2, |deviate, node| quantile(cells[(deviate, node)]));
        let covariance = &half * half.transpose() * (2.0 / n as f64);
        let llt = covariance.llt(Side::Lower).map_err(|_| Error::Indefinite)?;
        solve_lower_triangular_in_place(llt.L(), half.as_mut(), Par::Seq);
        let factors = Mat::from_fn(n, 1 + k, |node, factor| match factor {
            0 => 1.0,
            _ if node % 2 == 0 => half[(factor - 1, node / 2)],
            _ => -half[(factor - 1, node / 2)],
        });
        Ok(Self { factors, per_class: n })
    }

    pub fn count(&self) -> usize {
        self.factors.nrows()
    }

    pub fn weights(&self, tastes: &Tastes, theta: ColRef<'_, f64>) -> Vec<f64> {
        let shares = tastes.shares(theta);
        (0..self.count())
            .map(|node| shares[node / self.per_class] / self.per_class as f64)
            .collect()
    }
}
