//! The terms of a smooth model: combinations of a surface's covariances with some anchors.

use std::sync::OnceLock;

use faer::linalg::matmul::matmul;
use faer::{Accum, ColMut, ColRef, Mat, Par, Side};

use crate::error::{Error, Result};
use crate::kernel::anchors::{Anchors, spread_points};
use crate::kernel::covariance::Covariances;
use crate::kernel::frame::Frame;
use crate::kernel::hyperprior::Hyperprior;
use crate::kernel::parameters::Kernel;
use crate::monitor::Monitor;
use crate::region::Region;
use crate::vector::{add_multiple, add_products, mix, scale};

/// The points over which the principal components are found.
const SAMPLE: usize = 1500;
/// A component with less than this share of the first one's variance is left out.
const NEGLIGIBLE: f64 = 1e-7;

#[derive(Clone, Debug)]
pub struct Smooth {
    pub covariances: Covariances,
    /// One after the other.
    pub anchors: Vec<f64>,
    pub mixing: Mixing,
    whitener: OnceLock<Mat<f64>>,
}

/// How the terms are made from the *features*: the covariance with each anchor, and last a one.
#[derive(Clone, Debug)]
pub enum Mixing {
    /// The terms are the features, with or without the one.
    None { constant: bool },
    /// A column of weights for each term.
    Weights(Mat<f64>),
}

impl Smooth {
    pub fn new(frame: Frame, kernel: Kernel, anchors: Vec<f64>, mixing: Mixing) -> Self {
        let covariances = Covariances::new(frame, kernel, &anchors);
        Self { covariances, anchors, mixing, whitener: OnceLock::new() }
    }

    /// Up to `n` principal components of the surface over a region, from the largest, and then its
    /// level. Under the kernel their coefficients are independent and standard normal.
    pub fn principal(region: &Region, kernel: Kernel, n: usize, monitor: &Monitor) -> Result<Self> {
        let (frame, points) = (Frame::new(region, &[]), spread_points(region, SAMPLE));
        let (level, kernel) = (kernel.level, Kernel { level: 1.0, ..kernel });
        let among = Covariances::new(frame.clone(), kernel.clone(), &points);
        let mut anchors = Anchors::new(&among);
        anchors.add(0..SAMPLE, 2 * n + 8, monitor)?;
        let (mut whitened, m) = (anchors.whitened(), anchors.chosen.len());
        let means = Vec::from_iter(whitened.col_iter().map(|column| column.sum() / SAMPLE as f64));
        for (column, mean) in whitened.col_iter_mut().zip(&means) {
            column.iter_mut().for_each(|value| *value -= mean);
        }
        let eigen = (whitened.transpose() * &whitened).self_adjoint_eigen(Side::Lower);
        let eigen = eigen.map_err(|_| Error::Indefinite)?;
        let (variances, whitener) = (eigen.S().column_vector(), anchors.whitener());
        let kept = (0..m).rev().take(n).filter(|&k| variances[k] > NEGLIGIBLE * variances[m - 1]);
        let kept = Vec::from_iter(kept);
        let mut weights = Mat::zeros(m + 1, kept.len() + 1);
        for (term, &k) in kept.iter().enumerate() {
            let axis = eigen.U().col(k);
            let mut own = Vec::from_iter((whitener.transpose() * axis).iter().copied());
            own.push(-axis.iter().zip(&means).map(|(a, b)| a * b).sum::<f64>());
            // An eigenvector's sign is arbitrary, and must not depend on the machine.
            let largest = axis.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
            scale(&mut own, largest.map_or(1.0, |x| x.signum()));
            weights.col_as_slice_mut(term).copy_from_slice(&own);
        }
        weights[(m, kept.len())] = level;
        let anchors = anchors.points(&points, region.n_coordinates());
        Ok(Self::new(frame, kernel, anchors, Mixing::Weights(weights)))
    }

    /// The coefficients of principal components that match the prior's mean, less its average. They
    /// are uncorrelated over the points that gave them, so each is a regression of its own.
    pub fn dome(&self, region: &Region, hyperprior: &Hyperprior) -> Vec<f64> {
        let (points, r) = (spread_points(region, SAMPLE), self.n_terms());
        let Covariances { frame, kernel, .. } = &self.covariances;
        let (mut products, mut squares, mut terms) = (vec![0.0; r], vec![0.0; r], vec![0.0; r]);
        let means = hyperprior.means(frame, kernel, &points);
        for (point, mean) in points.chunks(region.n_coordinates()).zip(means) {
            self.expand_into(point, &mut terms);
            add_multiple(&mut products, mean, &terms);
            add_products(&mut squares, &terms, &terms);
        }
        products[r - 1] = 0.0;
        products.iter().zip(squares).map(|(product, square)| product / square).collect()
    }

    pub fn n_terms(&self) -> usize {
        match &self.mixing {
            Mixing::None { constant } => self.covariances.n_points() + usize::from(*constant),
            Mixing::Weights(weights) => weights.ncols(),
        }
    }

    /// Fills the first [`Smooth::n_terms`] of the `values`.
    pub fn expand_into(&self, point: &[f64], values: &mut [f64]) {
        let m = self.covariances.n_points();
        match &self.mixing {
            Mixing::None { constant } => {
                self.covariances.averaged(point, &mut values[..m]);
                if *constant {
                    values[m] = 1.0;
                }
            }
            Mixing::Weights(weights) => {
                let mut features = vec![1.0; m + 1];
                self.covariances.averaged(point, &mut features[..m]);
                mix(weights, &features, values);
            }
        }
    }

    /// The weights of the features in a combination of the terms.
    pub fn feature_weights(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.covariances.n_points() + 1];
        match &self.mixing {
            Mixing::None { .. } => add_multiple(&mut sum, 1.0, &coefficients[..self.n_terms()]),
            Mixing::Weights(weights) => {
                let own = ColRef::from_slice(&coefficients[..weights.ncols()]);
                let sum = ColMut::from_slice_mut(&mut sum);
                matmul(sum, Accum::Replace, weights, own, 1.0, Par::Seq);
            }
        }
        sum
    }

    /// Whether these are a fit's terms, of which only the means are ever integrated.
    pub fn is_fitted(&self) -> bool {
        matches!(self.mixing, Mixing::None { .. })
    }

    /// The variance of the surface at a point, before any data.
    pub fn prior_variance(&self, point: &[f64]) -> f64 {
        let Covariances { frame, kernel, .. } = &self.covariances;
        kernel.variance(&kernel.inputs(frame, point))
    }

    /// `W` for which the anchors explain the variance `|W k|²` at a point with the covariances `k`.
    /// Computed on first use.
    pub fn whitener(&self, monitor: &Monitor) -> Result<&Mat<f64>> {
        if let Some(whitener) = self.whitener.get() {
            return Ok(whitener);
        }
        let (m, mut anchors) = (self.covariances.n_points(), Anchors::new(&self.covariances));
        anchors.add(0..m, m, monitor)?;
        let (own, mut whitener) = (anchors.whitener(), Mat::zeros(anchors.chosen.len(), m));
        for (k, &place) in anchors.chosen.iter().enumerate() {
            whitener.col_mut(place).copy_from(own.col(k));
        }
        Ok(self.whitener.get_or_init(|| whitener))
    }
}
