//! Arithmetic on several prior draws at once.
//!
//! Every kernel is written once, for any [`Lanes`]. [`Wide`](wide::Wide) holds a block of draws in vector
//! registers, and `f64` serves a single draw. A block has the same width on every instruction
//! set, so sums are always taken in the same order.

pub(crate) mod inverter;
mod math;
pub(crate) mod packed;
pub mod wide;

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// `exp` of anything within this limit is a normal number.
const EXP_LIMIT: f64 = 708.0;

/// One number for each draw of a block.
///
/// Constructors take `self`, because a value is the proof that the processor has its instructions.
/// Functions on lanes must be `#[inline(always)]` and be called within [`Lanes::vectorised`];
/// anywhere else they are right but slow.
pub trait Lanes:
    Copy
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
    + AddAssign
{
    const WIDTH: usize;

    fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T;
    fn splat(self, value: f64) -> Self;
    fn lanes(&self) -> &[f64];
    fn lanes_mut(&mut self) -> &mut [f64];
    /// `self + a * b`
    fn plus(self, a: Self, b: Self) -> Self;
    /// `self - a * b`
    fn minus(self, a: Self, b: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// Arguments beyond ±708 may be clamped.
    fn exp(self) -> Self;
    /// Meaningful for positive normal numbers only.
    fn ln(self) -> Self;

    /// `self + a * b` for a `b` that all draws share.
    #[inline(always)]
    fn plus_scaled(self, a: Self, b: f64) -> Self {
        self.plus(a, self.splat(b))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }

    #[inline(always)]
    fn sum(self) -> f64 {
        self.lanes().iter().sum()
    }

    /// False if any lane is NaN.
    #[inline(always)]
    fn all_positive(self) -> bool {
        self.lanes().iter().fold(true, |all, &x| all & (x > 0.0))
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        value
    }
    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        std::slice::from_ref(self)
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        std::slice::from_mut(self)
    }
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        self + a * b
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        self - a * b
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        f64::min(self, other)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        f64::max(self, other)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }
    #[inline(always)]
    fn exp(self) -> Self {
        f64::exp(self.clamp(-EXP_LIMIT, EXP_LIMIT))
    }
    #[inline(always)]
    fn ln(self) -> Self {
        f64::ln(self)
    }
}

/// The polynomial with these coefficients, lowest power first, by Horner's rule.
#[inline(always)]
pub fn polynomial<L: Lanes>(coefficients: &[L], x: L) -> L {
    let last = coefficients.len() - 1;
    let mut value = coefficients[last];
    for &coefficient in coefficients[..last].iter().rev() {
        value = coefficient.plus(value, x);
    }
    value
}
