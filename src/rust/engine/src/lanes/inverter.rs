//! Inverting packed matrices, one for each draw.

use super::Lanes;
use super::packed::{by_tiles, dot, index, size};
use crate::error::Result;
use crate::monitor::Monitor;

/// A pivot below this share of its diagonal entry is rounding noise.
const RELATIVE_PIVOT: f64 = 1e-13;
/// The smallest pivot that is accepted. Above it, neither a product of four pivots nor a squared
/// inverse leaves the range of `f64`.
const ABSOLUTE_PIVOT: f64 = 1e-70;

/// A matrix entry, which either differs between the draws or is shared by all of them.
pub trait Entry<L>: Copy {
    fn widen(self, zero: L) -> L;
}

#[derive(Clone, Copy, Debug)]
pub struct Shared(pub f64);

impl<L: Lanes> Entry<L> for Shared {
    #[inline(always)]
    fn widen(self, zero: L) -> L {
        zero.splat(self.0)
    }
}

impl<L: Lanes> Entry<L> for L {
    #[inline(always)]
    fn widen(self, _: L) -> L {
        self
    }
}

/// Inverts matrices of one size, and holds the working memory for that.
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
        root: &[impl Entry<L>],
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
                trace = trace.plus(entry, c.widen(zero));
            }
            let entries = &mut sandwich[size(i)..=size(i) + i];
            by_tiles!(entries, dot_tile(zero, &self.square[product.clone()], &self.square, n));
        }
        Ok(trace)
    }

    /// Copies a packed matrix into a full square one, which is kept in the inverter's working
    /// memory.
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
fn root_tile<L: Lanes, const N: usize>(
    first: usize,
    zero: L,
    x: &[L],
    root: &[impl Entry<L>],
) -> [L; N] {
    let mut sums = [zero; N];
    for j in first..x.len() {
        let at = j * x.len() + first;
        for (sum, &entry) in sums.iter_mut().zip(&root[at..at + N]) {
            *sum = sum.plus(x[j], entry.widen(zero));
        }
    }
    sums
}
