//! The prior of a smooth surface's amplitudes and length scales.
//!
//! Each hyperparameter is normal on the log or the logit scale. A vector of standard normal
//! *deviates* stands for one choice of them all.

use super::frame::Frame;
use super::parameters::Kernel;
use crate::vector::dot;

/// The places of the hyperparameters. Each coordinate's strength has one of its own from the last on.
const LINEAR: usize = 0;
const QUADRATIC: usize = 1;
const BUMPS: usize = 2;
pub const LENGTH: usize = 3;
const SINGLE: usize = 4;
const SINGLE_LENGTH: usize = 5;
const WARP: usize = 6;
const ROUNDNESS: usize = 7;
pub const NOISE: usize = 8;
/// It multiplies all amplitudes, since strong slopes suggest high bumps too.
const SIZE: usize = 9;
const STRENGTH: usize = 10;
pub const N_KINDS: usize = 11;

/// The least standard deviation of a measurement's error, over that of the measurements.
const LEAST_NOISE: f64 = 1e-4;

#[derive(Clone, Debug)]
pub struct Hyperprior {
    /// The medians, and the standard deviations on the log or logit scale. Zero fixes a value.
    pub medians: [f64; N_KINDS],
    pub sds: [f64; N_KINDS],
    /// The standard deviations of the surface's level and of the height of its dome.
    pub level: f64,
    pub dome_sd: f64,
    /// The mean is minus this times the squared distance from the expected peak.
    pub dome: f64,
    /// The standard deviation of a current product's own term.
    pub current: f64,
    /// The point at which the peak is expected, and which of its coordinates are stated.
    pub peak: Option<(Vec<f64>, Vec<bool>)>,
}

impl Hyperprior {
    pub fn n_deviates(n_coordinates: usize) -> usize {
        STRENGTH + n_coordinates
    }

    /// The places of the deviates that matter.
    pub fn free(&self, n_coordinates: usize) -> Vec<usize> {
        (0..Self::n_deviates(n_coordinates)).filter(|&k| self.sds[k.min(STRENGTH)] > 0.0).collect()
    }

    fn positive(&self, k: usize, deviates: &[f64]) -> f64 {
        self.medians[k.min(STRENGTH)] * (self.sds[k.min(STRENGTH)] * deviates[k]).exp()
    }

    fn share(&self, k: usize, deviates: &[f64]) -> f64 {
        let raised = self.positive(k, deviates);
        raised / (raised + 1.0 - self.medians[k])
    }

    pub fn kernel(&self, deviates: &[f64]) -> Kernel {
        let size = self.positive(SIZE, deviates);
        let (bumps, roundness) =
            (size * self.positive(BUMPS, deviates), self.share(ROUNDNESS, deviates));
        Kernel {
            level: self.level,
            linear: size * self.positive(LINEAR, deviates),
            quadratic: size * self.positive(QUADRATIC, deviates),
            dome: size * self.dome_sd,
            rough: bumps * (1.0 - roundness).sqrt(),
            round: bumps * roundness.sqrt(),
            length: self.positive(LENGTH, deviates),
            single: size * self.positive(SINGLE, deviates),
            single_length: self.positive(SINGLE_LENGTH, deviates),
            warp: self.share(WARP, deviates),
            strengths: (STRENGTH..deviates.len()).map(|k| self.positive(k, deviates)).collect(),
        }
    }

    /// The kernel at the medians.
    pub fn typical(&self, n_coordinates: usize) -> Kernel {
        self.kernel(&vec![0.0; Self::n_deviates(n_coordinates)])
    }

    /// The standard deviation of a measurement's error.
    pub fn noise(&self, deviates: &[f64]) -> f64 {
        self.positive(NOISE, deviates).hypot(LEAST_NOISE)
    }

    /// The prior mean of the surface at some points.
    pub fn means(&self, frame: &Frame, kernel: &Kernel, points: &[f64]) -> Vec<f64> {
        // The dome's mean grows with the surface's size, as its standard deviation does.
        let height = self.dome * kernel.dome / self.dome_sd;
        let centred = self.peak.as_ref().map(|(point, stated)| frame.centred_at(point, stated));
        let mean = |point: &[f64]| {
            let y = kernel.inputs(centred.as_ref().unwrap_or(frame), point);
            -height * dot(&y, &y)
        };
        points.chunks_exact(kernel.strengths.len()).map(mean).collect()
    }
}
