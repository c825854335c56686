//! Symmetric matrices, one for each draw, stored as the rows of their lower triangle.

use super::{Lanes, Number};

/// The number of entries in the first `n` rows, which is also where row `n` starts.
#[inline(always)]
pub const fn size(n: usize) -> usize {
    n * (n + 1) / 2
}

#[inline(always)]
pub const fn index(i: usize, j: usize) -> usize {
    let (below, above) = (size(i) + j, size(j) + i);
    if below > above { below } else { above }
}

#[inline(always)]
pub fn dot<L: Lanes>(zero: L, a: &[L], b: &[L]) -> L {
    let mut sum = zero;
    for (&a, &b) in a.iter().zip(b) {
        sum = sum.plus(a, b);
    }
    sum
}

/// The dot product with the vector that has `values` at `support` and is zero elsewhere.
#[inline(always)]
pub fn dot_sparse<L: Lanes>(zero: L, support: &[usize], values: &[impl Number], vector: &[L]) -> L {
    let mut sum = zero;
    for (&k, &value) in support.iter().zip(values) {
        sum = sum.plus_scaled(vector[k], value);
    }
    sum
}

/// `y += factor * x`
#[inline(always)]
pub fn add_multiple<L: Lanes>(y: &mut [L], factor: L, x: &[L]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y = y.plus(factor, x);
    }
}

/// Calls `kernel::<N>(first, arguments...)` to fill `out` in tiles of `N` entries.
macro_rules! by_tiles {
    ($out:expr, $kernel:ident($($argument:expr),*)) => {{
        let (out, mut first): (&mut [_], usize) = ($out, 0);
        while first + 4 <= out.len() {
            out[first..first + 4].copy_from_slice(&$kernel::<_, 4>(first, $($argument),*));
            first += 4;
        }
        if first + 2 <= out.len() {
            out[first..first + 2].copy_from_slice(&$kernel::<_, 2>(first, $($argument),*));
            first += 2;
        }
        if first < out.len() {
            out[first] = $kernel::<_, 1>(first, $($argument),*)[0];
        }
    }};
}
pub(crate) use by_tiles;

/// `product = matrix * v` for the vector `v` that has `values` at `support` and is zero elsewhere.
#[inline(always)]
pub fn times_sparse<L: Lanes>(
    zero: L,
    matrix: &[L],
    support: &[usize],
    values: &[impl Number],
    product: &mut [L],
) {
    by_tiles!(product, sparse_tile(zero, matrix, support, values));
}

#[inline(always)]
fn sparse_tile<L: Lanes, const N: usize>(
    first: usize,
    zero: L,
    matrix: &[L],
    support: &[usize],
    values: &[impl Number],
) -> [L; N] {
    let mut sums = [zero; N];
    for (&j, &value) in support.iter().zip(values) {
        for (k, sum) in sums.iter_mut().enumerate() {
            *sum = sum.plus_scaled(matrix[index(first + k, j)], value);
        }
    }
    sums
}
