//! A block of draws in vector registers, and the run-time choice of instructions.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use pulp::Simd;

use super::{Lanes, math};

const WIDTH: usize = 8;

/// One cache line of draws: one AVX-512 register, two of AVX2 or four of NEON.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub struct Wide<S: Simd> {
    values: [f64; WIDTH],
    simd: S,
}

impl<S: Simd> Wide<S> {
    const REGISTERS: usize = WIDTH / S::F64_LANES;

    pub fn zero(simd: S) -> Self {
        Self { values: [0.0; WIDTH], simd }
    }

    #[inline(always)]
    fn register(&self, k: usize) -> S::f64s {
        S::as_simd_f64s(&self.values).0[k]
    }
}

/// Applies one of pulp's operations register by register.
macro_rules! by_register {
    ($operation:ident($first:expr $(, $rest:expr)*)) => {{
        let mut result = $first;
        for k in 0..Self::REGISTERS {
            let value = result.simd.$operation($first.register(k) $(, $rest.register(k))*);
            S::as_mut_simd_f64s(&mut result.values).0[k] = value;
        }
        result
    }};
}

macro_rules! operator {
    ($name:ident, $method:ident, $operation:ident) => {
        impl<S: Simd> $name for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                by_register!($operation(self, other))
            }
        }

        impl<S: Simd> $name<f64> for Wide<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.splat(other))
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> Neg for Wide<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        by_register!(neg_f64s(self))
    }
}

impl<S: Simd> AddAssign for Wide<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<S: Simd> Lanes for Wide<S> {
    const WIDTH: usize = WIDTH;

    #[inline(always)]
    fn vectorised<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.simd.vectorize(kernel)
    }
    #[inline(always)]
    fn splat(mut self, value: f64) -> Self {
        let register = self.simd.splat_f64s(value);
        for k in 0..Self::REGISTERS {
            S::as_mut_simd_f64s(&mut self.values).0[k] = register;
        }
        self
    }
    #[inline(always)]
    fn lanes(&self) -> &[f64] {
        &self.values
    }
    #[inline(always)]
    fn lanes_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        by_register!(mul_add_e_f64s(a, b, self))
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        by_register!(negate_mul_add_e_f64s(a, b, self))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        by_register!(min_f64s(self, other))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        by_register!(max_f64s(self, other))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        by_register!(abs_f64s(self))
    }
    #[inline(always)]
    fn exp(self) -> Self {
        math::exp(self)
    }
    #[inline(always)]
    fn ln(self) -> Self {
        math::ln(self)
    }
}

/// Something to build for whichever kind of lanes is chosen at run time.
pub trait WithLanes {
    type Output;
    fn with_lanes<L: Lanes>(self, zero: L) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl Instructions {
    /// All that this processor has, from the portable one to the fastest.
    pub fn available() -> Vec<Self> {
        let candidates = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
        ];
        candidates.into_iter().flatten().collect()
    }

    pub fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "NEON",
        }
    }

    /// Builds `job` on the lanes that suit `n_draws` draws.
    pub(crate) fn dispatch<J: WithLanes>(self, n_draws: usize, job: J) -> J::Output {
        match self {
            _ if n_draws == 1 => job.with_lanes(0.0),
            Self::Portable => job.with_lanes(Wide::zero(pulp::Scalar)),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => job.with_lanes(Wide::zero(simd)),
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            Self::Avx512(simd) => job.with_lanes(Wide::zero(simd)),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => job.with_lanes(Wide::zero(simd)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::math::{exp, ln};
    use super::*;

    struct LargestErrors;

    impl WithLanes for LargestErrors {
        type Output = (f64, f64);

        fn with_lanes<L: Lanes>(self, zero: L) -> (f64, f64) {
            let (mut exp_error, mut ln_error) = (0.0_f64, 0.0_f64);
            for step in -7000..7000 {
                let mut x = zero;
                for (k, lane) in x.lanes_mut().iter_mut().enumerate() {
                    *lane = 0.1 * f64::from(step) + 0.013 * k as f64;
                }
                let y = exp(x);
                for k in 0..L::WIDTH {
                    let (x, value) = (x.lanes()[k], y.lanes()[k]);
                    let size = 1.0 + 0.1 * x.abs();
                    exp_error = exp_error.max((value / x.exp() - 1.0).abs() / size);
                    ln_error = ln_error.max((ln(y).lanes()[k] - value.ln()).abs() / size);
                }
            }
            (exp_error, ln_error)
        }
    }

    #[test]
    fn exp_and_ln_match_the_standard_library_on_every_instruction_set() {
        for instructions in Instructions::available() {
            let (exp_error, ln_error) = instructions.dispatch(8, LargestErrors);
            assert!(exp_error < 2e-14, "{instructions:?}: {exp_error}");
            assert!(ln_error < 2e-14, "{instructions:?}: {ln_error}");
        }
    }

    #[test]
    fn exp_stays_positive_and_finite_for_any_argument() {
        assert!(exp(-1e300).is_normal() && exp(1e300).is_normal());
    }
}
