//! `exp` and `ln` without branches or tables, accurate to about 1e-14, or 2e-7 in single precision.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::{EXP_LIMIT, Lanes};

/// Adding this constant rounds a number to a whole one, which the lowest bits of the sum then hold.
const ROUNDING_SHIFT: f64 = (3_u64 << 51) as f64;
const EXPONENT_BIAS: f64 = 1023.0;
const MANTISSA_BITS: u32 = 52;

#[inline(always)]
fn map_bits<L: Lanes<Number = f64>>(mut x: L, operation: impl Fn(u64) -> u64) -> L {
    for lane in x.lanes_mut() {
        *lane = f64::from_bits(operation(lane.to_bits()));
    }
    x
}

/// Evaluates a polynomial with an even number of coefficients as a polynomial in `x²` whose
/// coefficients are linear in `x`. That halves the chain of dependent operations in Horner's rule.
#[inline(always)]
fn series<L: Lanes, const N: usize>(coefficients: [f64; N], x: L) -> L {
    let square = x * x;
    let mut value = x.splat(coefficients[N - 2]).plus_scaled(x, coefficients[N - 1]);
    for k in (0..N / 2 - 1).rev() {
        let piece = x.splat(coefficients[2 * k]).plus_scaled(x, coefficients[2 * k + 1]);
        value = piece.plus(value, square);
    }
    value
}

const fn taylor<const N: usize>() -> [f64; N] {
    let (mut coefficients, mut k) = ([1.0; N], 1);
    while k < N {
        coefficients[k] = coefficients[k - 1] / k as f64;
        k += 1;
    }
    coefficients
}

/// The series of `2 atanh(z) / z` in `z²`.
const fn atanh<const N: usize>() -> [f64; N] {
    let (mut coefficients, mut k) = ([0.0; N], 0);
    while k < N {
        coefficients[k] = 2.0 / (2 * k + 1) as f64;
        k += 1;
    }
    coefficients
}

/// `exp(x) = 2^k exp(x - k ln 2)`, with the Taylor series on `|x - k ln 2| <= ln(2) / 2`.
#[inline(always)]
pub fn exp<L: Lanes<Number = f64>>(x: L) -> L {
    let x = x.splat(EXP_LIMIT).min(x.splat(-EXP_LIMIT).max(x));
    let biased = x.splat(ROUNDING_SHIFT + EXPONENT_BIAS).plus_scaled(x, LOG2_E);
    let k = biased + -(ROUNDING_SHIFT + EXPONENT_BIAS);
    series(const { taylor::<12>() }, x.plus_scaled(k, -LN_2))
        * map_bits(biased, |bits| bits << MANTISSA_BITS)
}

/// `ln(2^k m) = k ln 2 + 2 atanh((m - 1) / (m + 1))`, with `m` between `1 / √2` and `√2`.
#[inline(always)]
pub fn ln<L: Lanes<Number = f64>>(x: L) -> L {
    const LOWEST: u64 = FRAC_1_SQRT_2.to_bits();
    const CARRY: u64 = 1.0_f64.to_bits() - LOWEST;
    const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;

    let shifted = map_bits(x, |bits| bits.wrapping_add(CARRY));
    let m = map_bits(shifted, |bits| (bits & MANTISSA) + LOWEST);
    let biased = map_bits(shifted, |bits| (bits >> MANTISSA_BITS) | ROUNDING_SHIFT.to_bits());
    let k = biased + -(ROUNDING_SHIFT + EXPONENT_BIAS);
    let z = (m + -1.0) / (m + 1.0);
    (k * LN_2).plus(z, series(const { atanh::<8>() }, z * z))
}

/// The same two functions in single precision.
pub mod single {
    use super::{FRAC_1_SQRT_2, LN_2, LOG2_E, Lanes, atanh, series, taylor};

    /// For `|x|` within this limit, `exp(x)²` neither overflows nor becomes subnormal.
    const EXP_LIMIT: f64 = 40.0;
    const ROUNDING_SHIFT: f32 = (3 << 22) as f32;
    const BIASED: f64 = ROUNDING_SHIFT as f64 + 127.0;
    const MANTISSA_BITS: u32 = 23;

    #[inline(always)]
    fn map_bits<L: Lanes<Number = f32>>(mut x: L, operation: impl Fn(u32) -> u32) -> L {
        for lane in x.lanes_mut() {
            *lane = f32::from_bits(operation(lane.to_bits()));
        }
        x
    }

    #[inline(always)]
    pub fn exp<L: Lanes<Number = f32>>(x: L) -> L {
        let x = x.splat(EXP_LIMIT).min(x.splat(-EXP_LIMIT).max(x));
        let biased = x.splat(BIASED).plus_scaled(x, LOG2_E);
        let rest = x.plus_scaled(biased + -BIASED, -LN_2);
        series(const { taylor::<8>() }, rest) * map_bits(biased, |bits| bits << MANTISSA_BITS)
    }

    #[inline(always)]
    pub fn ln<L: Lanes<Number = f32>>(x: L) -> L {
        const LOWEST: u32 = (FRAC_1_SQRT_2 as f32).to_bits();
        let shifted = map_bits(x, |bits| bits.wrapping_add(1.0_f32.to_bits() - LOWEST));
        let m = map_bits(shifted, |bits| (bits & ((1 << MANTISSA_BITS) - 1)) + LOWEST);
        let k =
            map_bits(shifted, |bits| (bits >> MANTISSA_BITS) | ROUNDING_SHIFT.to_bits()) + -BIASED;
        let z = (m + -1.0) / (m + 1.0);
        (k * LN_2).plus(z, series(const { atanh::<4>() }, z * z))
    }
}
