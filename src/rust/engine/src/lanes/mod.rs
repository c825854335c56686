//! Arithmetic on several prior draws at once.
//!
//! Every kernel is written once, for any [`Lanes`]. `Wide` holds a block of draws in vector
//! registers, `Narrow` holds twice as many in single precision, and `f64` serves one draw. A block
//! has the same width on every set of vector instructions, so sums are always taken in the same
//! order.

pub mod instructions;
pub(crate) mod inverter;
mod math;
pub(crate) mod packed;
pub(crate) mod slices;
pub(crate) mod tiles;
mod wide;

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// For `|x|` within this limit, `exp(x)` neither overflows nor becomes subnormal.
const EXP_LIMIT: f64 = 708.0;

/// A number that all draws share.
pub trait Number: Copy + Default + PartialOrd + Send + Sync + 'static {
    fn new(value: f64) -> Self;
    fn double(self) -> f64;
    fn single(self) -> f32;
}

macro_rules! number {
    ($($type:ty),*) => {$(
        impl Number for $type {
            #[inline(always)]
            fn new(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn double(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn single(self) -> f32 {
                self as f32
            }
        }
    )*};
}

number!(f32, f64);

/// One number for each draw of a block.
///
/// Constructors take `self`, because an existing value proves that the processor has the
/// instructions for its type. Functions on lanes must be `#[inline(always)]` and be called within
/// [`Lanes::vectorised`]; anywhere else they are right but slow.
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
    /// A determinant that shrinks by more than this factor is lost in rounding error.
    const SMALLEST_RATIO: f64;
    type Number: Number;

    fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T;
    fn splat(self, value: impl Number) -> Self;
    fn lanes(&self) -> &[Self::Number];
    fn lanes_mut(&mut self) -> &mut [Self::Number];
    /// `self + a * b`
    fn plus(self, a: Self, b: Self) -> Self;
    /// `self - a * b`
    fn minus(self, a: Self, b: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    /// The argument may be clamped where the result would overflow or become subnormal.
    fn exp(self) -> Self;
    /// The result is meaningful only for positive, finite arguments that are not subnormal.
    fn ln(self) -> Self;

    /// `self + a * b` for a `b` that all draws share.
    #[inline(always)]
    fn plus_scaled(self, a: Self, b: impl Number) -> Self {
        self.plus(a, self.splat(b))
    }

    #[inline(always)]
    fn recip(self) -> Self {
        self.splat(1.0) / self
    }

    /// The sum over the lanes. It adds one half to the other repeatedly, so that the additions need
    /// not wait for each other.
    #[inline(always)]
    fn sum(self) -> f64 {
        let (lanes, mut sums) = (self.lanes(), [0.0; 8]);
        if Self::WIDTH == 1 {
            return lanes[0].double();
        }
        for (k, sum) in sums.iter_mut().enumerate() {
            *sum = lanes[k].double();
            if Self::WIDTH > 8 {
                *sum += lanes[k + 8].double();
            }
        }
        let quarters = [sums[0] + sums[4], sums[1] + sums[5], sums[2] + sums[6], sums[3] + sums[7]];
        (quarters[0] + quarters[2]) + (quarters[1] + quarters[3])
    }

    /// The first of some `values`, one in each lane.
    #[inline(always)]
    fn load(mut self, values: &[f64]) -> Self {
        let values = &values[..Self::WIDTH];
        for (k, lane) in self.lanes_mut().iter_mut().enumerate() {
            *lane = Number::new(values[k]);
        }
        self
    }

    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        for (k, value) in values[..Self::WIDTH].iter_mut().enumerate() {
            *value = self.lanes()[k].double();
        }
    }

    #[inline(always)]
    fn set_lane(&mut self, lane: usize, value: f64) {
        self.lanes_mut()[lane] = Number::new(value);
    }

    /// Whether every lane is above zero, which a NaN is not.
    #[inline(always)]
    fn all_positive(self) -> bool {
        self.lanes().iter().fold(true, |all, &x| all & (x > Self::Number::default()))
    }
}

/// Lanes in double precision, which may have a faster counterpart in single precision.
pub trait Double: Lanes<Number = f64> {
    type Single: Lanes;
    /// Whether `Single` has twice as many lanes. The single-precision code is compiled only if it
    /// has.
    const HALVES: bool;

    fn single(self) -> Self::Single;
}

impl Double for f64 {
    type Single = f64;
    const HALVES: bool = false;

    fn single(self) -> f64 {
        self
    }
}

impl Lanes for f64 {
    const WIDTH: usize = 1;
    const SMALLEST_RATIO: f64 = 1e-9;
    type Number = f64;

    #[inline(always)]
    fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
    #[inline(always)]
    fn splat(self, value: impl Number) -> Self {
        value.double()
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
    fn sqrt(self) -> Self {
        f64::sqrt(self)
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

/// Runs a kernel with the instructions of some lanes switched on.
macro_rules! vectorised {
    ($lanes:expr, $kernel:expr) => {
        $crate::lanes::Lanes::vectorised(
            $lanes,
            #[inline(always)]
            || $kernel,
        )
    };
}
pub(crate) use vectorised;
