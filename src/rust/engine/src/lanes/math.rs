//! `exp` and `ln` without branches or tables, accurate to about 1e-14.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::{EXP_LIMIT, Lanes};

/// Adding this rounds to a whole number, which is left in the lowest bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const EXPONENT_BIAS: f64 = 1023.0;
const MANTISSA_BITS: u32 = 52;

#[inline(always)]
fn map_bits<L: Lanes>(mut x: L, operation: impl Fn(u64) -> u64) -> L {
    for lane in x.lanes_mut() {
        *lane = f64::from_bits(operation(lane.to_bits()));
    }
    x
}

/// A polynomial with an even number of coefficients, as a polynomial in `x²` of linear pieces.
/// That halves the chain of dependent operations in Horner's rule.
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

/// `exp(x) = 2^k exp(x - k ln 2)`, with the Taylor series on `|x - k ln 2| <= ln(2) / 2`.
#[inline(always)]
pub fn exp<L: Lanes>(x: L) -> L {
    const TAYLOR: [f64; 12] = {
        let mut coefficients = [1.0; 12];
        let mut k = 1;
        while k < 12 {
            coefficients[k] = coefficients[k - 1] / k as f64;
            k += 1;
        }
        coefficients
    };
    let x = x.splat(EXP_LIMIT).min(x.splat(-EXP_LIMIT).max(x));
    let biased = x.splat(ROUNDER + EXPONENT_BIAS).plus_scaled(x, LOG2_E);
    let k = biased + -(ROUNDER + EXPONENT_BIAS);
    series(TAYLOR, x.plus_scaled(k, -LN_2)) * map_bits(biased, |bits| bits << MANTISSA_BITS)
}

/// `ln(2^k m) = k ln 2 + 2 atanh((m - 1) / (m + 1))`, with `m` between `1 / √2` and `√2`.
#[inline(always)]
pub fn ln<L: Lanes>(x: L) -> L {
    const ATANH: [f64; 8] = {
        let mut coefficients = [0.0; 8];
        let mut k = 0;
        while k < 8 {
            coefficients[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        coefficients
    };
    const LOWEST: u64 = FRAC_1_SQRT_2.to_bits();
    const CARRY: u64 = 1.0_f64.to_bits() - LOWEST;
    const MANTISSA: u64 = (1 << MANTISSA_BITS) - 1;

    let shifted = map_bits(x, |bits| bits.wrapping_add(CARRY));
    let m = map_bits(shifted, |bits| (bits & MANTISSA) + LOWEST);
    let biased = map_bits(shifted, |bits| (bits >> MANTISSA_BITS) | ROUNDER.to_bits());
    let k = biased + -(ROUNDER + EXPONENT_BIAS);
    let z = (m + -1.0) / (m + 1.0);
    (k * LN_2).plus(z, series(ATANH, z * z))
}
