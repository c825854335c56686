//! The covariance between the values of a smooth surface at two points.
//!
//! For inputs `y` and `z` at the distance `d`, it is the sum of
//! - a level, a plane and a quadratic: `level² + linear² y'z + quadratic² (y'z)²`;
//! - a dome of unknown height: `dome² |y|² |z|²`;
//! - bumps: `rough² M₃(d / length) + round² exp(-d² / (2 length²))`;
//! - a curve in each input alone: `single² Σ M₅(|yⱼ - zⱼ| / single_length)`.
//!
//! `M₃` and `M₅` are Matérn's functions of order 3/2 and 5/2.

use super::frame::Frame;
use crate::vector::dot;

#[derive(Clone, Debug)]
pub struct Kernel {
    pub level: f64,
    pub linear: f64,
    pub quadratic: f64,
    pub dome: f64,
    pub rough: f64,
    pub round: f64,
    pub length: f64,
    pub single: f64,
    pub single_length: f64,
    /// From 0 for amounts as they are, to 1 for their square roots.
    pub warp: f64,
    /// What each coordinate's inputs are multiplied by.
    pub strengths: Vec<f64>,
}

impl Kernel {
    const N_SHARED: usize = 10;

    /// The layout in which R stores a kernel; see docs/formats.md.
    pub fn to_numbers(&self) -> Vec<f64> {
        let polynomial = [self.level, self.linear, self.quadratic, self.dome];
        let bumps = [self.rough, self.round, self.length, self.single, self.single_length];
        [&polynomial[..], &bumps, &[self.warp], &self.strengths].concat()
    }

    /// None unless the numbers are for so many coordinates.
    pub fn from_numbers(x: &[f64], n_coordinates: usize) -> Option<Self> {
        (x.len() == Self::N_SHARED + n_coordinates).then(|| Self {
            level: x[0],
            linear: x[1],
            quadratic: x[2],
            dome: x[3],
            rough: x[4],
            round: x[5],
            length: x[6],
            single: x[7],
            single_length: x[8],
            warp: x[9],
            strengths: x[Self::N_SHARED..].to_vec(),
        })
    }

    pub fn inputs(&self, frame: &Frame, point: &[f64]) -> Vec<f64> {
        self.each_input(frame, point).collect()
    }

    pub(super) fn each_input(&self, frame: &Frame, point: &[f64]) -> impl Iterator<Item = f64> {
        let inputs = frame.inputs.iter();
        inputs.map(move |input| self.strengths[input.coordinate] * input.value(point, self.warp))
    }

    pub(super) fn single_rate(&self) -> f64 {
        5.0_f64.sqrt() / self.single_length
    }

    /// The exponential in a single curve is the smaller ratio of this at its two inputs, so it needs no
    /// `exp` for each pair. No kernel that a fit can reach comes near the limit.
    pub(super) fn growth(&self, input: f64) -> f64 {
        (self.single_rate() * input).clamp(-350.0, 350.0).exp()
    }

    /// The variance at a point with these inputs.
    pub fn variance(&self, y: &[f64]) -> f64 {
        let square = dot(y, y);
        let polynomial = self.level.powi(2)
            + self.linear.powi(2) * square
            + (self.quadratic.powi(2) + self.dome.powi(2)) * square * square;
        polynomial + self.rough.powi(2) + self.round.powi(2) + self.single.powi(2) * y.len() as f64
    }
}
