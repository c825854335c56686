//! Symmetric matrices, one for each draw, stored as the rows of their lower triangle.

use super::Lanes;
use crate::{Monitor, Result};

/// A pivot below this share of its diagonal entry is rounding noise.
const RELATIVE_PIVOT: f64 = 1e-13;
/// Above this, neither a product of four pivots nor a squared inverse leaves the range of `f64`.
const ABSOLUTE_PIVOT: f64 = 1e-70;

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
pub fn dot_sparse<L: Lanes>(zero: L, support: &[usize], values: &[f64], vector: &[L]) -> L {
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
///
/// The sums of a tile stay in registers, share their loads and do not wait for each other.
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

/// `product = matrix * v` for the vector `v` that has `values` at `support` and is zero elsewhere.
#[inline(always)]
pub fn times_sparse<L: Lanes>(
    zero: L,
    matrix: &[L],
    support: &[usize],
    values: &[f64],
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
    values: &[f64],
) -> [L; N] {
    let mut sums = [zero; N];
    for (&j, &value) in support.iter().zip(values) {
        for (k, sum) in sums.iter_mut().enumerate() {
            *sum = sum.plus_scaled(matrix[index(first + k, j)], value);
        }
    }
    sums
}

/// As [`times_sparse`] for a matrix that [`Inverter::unpack`] has laid out in full.
#[inline(always)]
pub fn square_times_sparse<L: Lanes>(
    zero: L,
    square: &[L],
    support: &[usize],
    values: &[f64],
    product: &mut [L],
) {
    let n = product.len();
    by_tiles!(product, square_tile(zero, square, n, support, values));
}

#[inline(always)]
fn square_tile<L: Lanes, const N: usize>(
    first: usize,
    zero: L,
    square: &[L],
    n: usize,
    support: &[usize],
    values: &[f64],
) -> [L; N] {
    let mut sums = [zero; N];
    for (&j, &value) in support.iter().zip(values) {
        let at = j * n + first;
        add_multiple(&mut sums, zero.splat(value), &square[at..at + N]);
    }
    sums
}

/// The dot products of `x` with `N` rows that start `stride` apart.
#[inline(always)]
fn dot_tile<L: Lanes, const N: usize>(
    first: usize,
    zero: L,
    x: &[L],
    rows: &[L],
    stride: usize,
) -> [L; N] {
    let rows: [&[L]; N] = std::array::from_fn(|k| &rows[(first + k) * stride..][..x.len()]);
    let mut sums = [zero; N];
    for (j, &x) in x.iter().enumerate() {
        for (sum, row) in sums.iter_mut().zip(rows) {
            *sum = sum.plus(x, row[j]);
        }
    }
    sums
}

/// `N` entries of `x' C` for a lower triangular `C`, stored row by row with its zeros.
#[inline(always)]
fn root_tile<L: Lanes, const N: usize>(first: usize, zero: L, x: &[L], root: &[f64]) -> [L; N] {
    let mut sums = [zero; N];
    for j in first..x.len() {
        let at = j * x.len() + first;
        for (sum, &entry) in sums.iter_mut().zip(&root[at..at + N]) {
            *sum = sum.plus_scaled(x[j], entry);
        }
    }
    sums
}

/// Inverts matrices of one size, with room for the intermediate results.
pub struct Inverter<L> {
    zero: L,
    n: usize,
    square: Vec<L>,
    row: Vec<L>,
    reciprocals: Vec<L>,
}

impl<L: Lanes> Inverter<L> {
    pub fn new(zero: L, n: usize, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            zero,
            n,
            square: monitor.allocate(zero, n * n)?,
            row: vec![zero; n],
            reciprocals: vec![zero; n],
        })
    }

    /// Replaces `matrix` by its inverse, through `L D L'`. False if it is singular for any draw.
    #[inline(always)]
    pub fn invert(&mut self, matrix: &mut [L], monitor: &Monitor) -> Result<bool> {
        let (zero, n) = (self.zero, self.n);
        let mut margin = zero.splat(1.0);
        for i in 0..n {
            monitor.check()?;
            let (done, rest) = matrix.split_at_mut(size(i));
            let mut pivot = rest[i];
            for j in 0..i {
                let scaled = rest[j] - dot(zero, &self.row[..j], &done[size(j)..]);
                self.row[j] = scaled;
                rest[j] = scaled * self.reciprocals[j];
                pivot = pivot.minus(scaled, rest[j]);
            }
            margin = (pivot.plus_scaled(rest[i], -RELATIVE_PIVOT) + -ABSOLUTE_PIVOT).min(margin);
            self.reciprocals[i] = pivot.recip();
        }
        if !margin.all_positive() {
            return Ok(false);
        }
        // Row j of `square` becomes column j of the inverse of L.
        for i in 0..n {
            monitor.check()?;
            let factor = &matrix[size(i)..][..i];
            for (j, column) in self.square.chunks_exact_mut(n).take(i).enumerate() {
                column[i] = -dot(zero, &factor[j..], &column[j..]);
            }
            self.square[i * n + i] = zero.splat(1.0);
        }
        for i in 0..n {
            monitor.check()?;
            for k in i..n {
                self.row[k] = self.square[i * n + k] * self.reciprocals[k];
            }
            let entries = &mut matrix[size(i)..=size(i) + i];
            by_tiles!(entries, dot_tile(zero, &self.row[i..], &self.square[i..], n));
        }
        Ok(true)
    }

    /// The log determinant of the inverse that was computed last.
    #[inline(always)]
    pub fn log_determinant(&self) -> L {
        let mut sum = self.zero;
        for group in self.reciprocals.chunks(4) {
            let mut product = group[0];
            for &reciprocal in &group[1..] {
                product = product * reciprocal;
            }
            sum += product.ln();
        }
        sum
    }

    /// Sets `sandwich = A C C' A` and returns `tr(A C C')`. `root` holds the lower triangular `C`
    /// row by row, zeros included.
    #[inline(always)]
    pub fn sandwich(
        &mut self,
        inverse: &[L],
        root: &[f64],
        sandwich: &mut [L],
        monitor: &Monitor,
    ) -> Result<L> {
        let (zero, n) = (self.zero, self.n);
        let mut trace = zero;
        for i in 0..n {
            monitor.check()?;
            for (j, entry) in self.row.iter_mut().enumerate() {
                *entry = inverse[index(i, j)];
            }
            let product = i * n..(i + 1) * n;
            by_tiles!(&mut self.square[product.clone()], root_tile(zero, &self.row, root));
            for (&entry, &c) in self.square[product.clone()].iter().zip(&root[i * n..=i * n + i]) {
                trace = trace.plus_scaled(entry, c);
            }
            let entries = &mut sandwich[size(i)..=size(i) + i];
            by_tiles!(entries, dot_tile(zero, &self.square[product.clone()], &self.square, n));
        }
        Ok(trace)
    }

    /// Lays a matrix out in full, in this inverter's spare room.
    #[inline(always)]
    pub fn unpack(&mut self, matrix: &[L]) -> &[L] {
        for i in 0..self.n {
            for (j, &entry) in matrix[size(i)..=size(i) + i].iter().enumerate() {
                self.square[i * self.n + j] = entry;
                self.square[j * self.n + i] = entry;
            }
        }
        &self.square
    }
}
