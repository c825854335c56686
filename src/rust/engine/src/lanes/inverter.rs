//! Inverting packed matrices, one for each draw.

use super::Lanes;
use super::packed::{by_tiles, index, size};
use super::tiles::{self, COLUMNS, Entry, ROWS, packed_rows, tile};
use crate::error::Result;
use crate::monitor::Monitor;

/// A pivot below this share of its diagonal entry is rounding noise.
const RELATIVE_PIVOT: f64 = 1e-13;
/// The smallest pivot that is accepted. Above it, neither a product of four pivots nor a squared
/// inverse leaves the range of `f64`.
const ABSOLUTE_PIVOT: f64 = 1e-70;

/// Inverts matrices of one size, and holds the working memory for that.
pub struct Inverter<L> {
    zero: L,
    n: usize,
    /// Row by row, with spare rows so that the last tile is whole.
    square: Vec<L>,
    /// The rows of one tile.
    panel: Vec<L>,
    reciprocals: Vec<L>,
}

impl<L: Lanes> Inverter<L> {
    pub fn new(zero: L, n: usize, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            zero,
            n,
            square: monitor.allocate(zero, n.next_multiple_of(ROWS) * n)?,
            panel: vec![zero; ROWS * n],
            reciprocals: vec![zero; n],
        })
    }

    /// Replaces `matrix` by its inverse, through `L D L'`. False if it is singular for any draw.
    #[inline(always)]
    pub fn invert(&mut self, matrix: &mut [L], monitor: &Monitor) -> Result<bool> {
        let (zero, n) = (self.zero, self.n);
        if !self.factorise(matrix, monitor)? {
            return Ok(false);
        }
        // Row j of `square` becomes column j of the inverse of L. A tile also reads a few entries
        // before the diagonal.
        for i in 0..n {
            monitor.check()?;
            let (factor, row) = (&matrix[size(i)..][..i], &mut self.panel[..i]);
            by_tiles!(&mut *row, inverse_tile(zero, factor, &self.square, n));
            for (j, &entry) in row.iter().enumerate() {
                self.square[j * n + i] = entry;
            }
            self.square[i * n + i.saturating_sub(3)..i * n + i].fill(zero);
            self.square[i * n + i] = zero.splat(1.0);
        }
        for i in (0..n).step_by(ROWS) {
            monitor.check()?;
            for a in 0..ROWS {
                for k in i..n {
                    self.panel[a * n + k] = self.square[(i + a) * n + k] * self.reciprocals[k];
                }
            }
            let mut rows = packed_rows(matrix, n, i);
            for j in (0..n.min(i + ROWS)).step_by(COLUMNS) {
                let (x, y) = ((&self.panel[i..], n), (&self.square[j * n + i..], n));
                tiles::put::<L, false>(tile(zero, x, y, n - i), &mut rows, j);
            }
        }
        Ok(true)
    }

    /// Puts `L` below the diagonal, a column at a time. A row holds `L D` until its own turn.
    #[inline(always)]
    fn factorise(&mut self, matrix: &mut [L], monitor: &Monitor) -> Result<bool> {
        let (zero, n) = (self.zero, self.n);
        let mut margin = zero.splat(1.0);
        for j in 0..n {
            monitor.check()?;
            let (row, column) = self.panel.split_at_mut(n);
            let (row, column) = (&mut row[..j], &mut column[..n - j]);
            for (k, entry) in row.iter_mut().enumerate() {
                *entry = matrix[size(j) + k] * self.reciprocals[k];
            }
            by_tiles!(&mut *column, column_tile(row, matrix));
            let pivot = column[0];
            let diagonal = matrix[size(j) + j];
            margin = (pivot.plus_scaled(diagonal, -RELATIVE_PIVOT) + -ABSOLUTE_PIVOT).min(margin);
            self.reciprocals[j] = pivot.recip();
            for (i, &entry) in column.iter().enumerate() {
                matrix[size(j + i) + j] = entry;
            }
            for (k, &entry) in row.iter().enumerate() {
                matrix[size(j) + k] = entry;
            }
        }
        Ok(margin.all_positive())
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
    /// column by column, zeros included.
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
        for i in (0..n).step_by(ROWS) {
            monitor.check()?;
            let end = n.min(i + ROWS);
            for row in i..end {
                for (j, entry) in self.panel[(row - i) * n..][..n].iter_mut().enumerate() {
                    *entry = inverse[index(row, j)];
                }
            }
            // These rows of `square` become those of `A C`.
            let (a, rest) = self.square[i * n..].split_at_mut(n);
            let (b, rest) = rest.split_at_mut(n);
            let mut rows = [a, b, &mut rest[..n]];
            for j in (0..n).step_by(COLUMNS) {
                let (x, y) = ((&self.panel[j..], n), (&root[j * n + j..], n));
                tiles::put::<L, false>(tile(zero, x, y, n - j), &mut rows, j);
            }
            for row in i..end {
                let mut sum = zero;
                for (j, &entry) in self.square[row * n..][..=row].iter().enumerate() {
                    sum = sum.plus(entry, root[j * n + row].widen(zero));
                }
                trace += sum;
            }
            let mut rows = packed_rows(sandwich, n, i);
            for j in (0..end).step_by(COLUMNS) {
                let (x, y) = ((&self.square[i * n..], n), (&self.square[j * n..], n));
                tiles::put::<L, false>(tile(zero, x, y, n), &mut rows, j);
            }
        }
        Ok(trace)
    }
}

/// `N` entries of the column of `L D` whose own row of `L` is `row`, from the diagonal down.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "`k` indexes every row of the tile alike")]
fn column_tile<L: Lanes, const N: usize>(first: usize, row: &[L], matrix: &[L]) -> [L; N] {
    let (j, mut rows, mut sums) = (row.len(), [row; N], [matrix[0]; N]);
    for a in 0..N {
        let at = size(j + first + a);
        (rows[a], sums[a]) = (&matrix[at..][..j], matrix[at + j]);
    }
    for k in 0..j {
        for a in 0..N {
            sums[a] = sums[a].minus(row[k], rows[a][k]);
        }
    }
    sums
}

/// `N` entries of a row of `L⁻¹`, from that row of `L` and the `columns` of `L⁻¹` so far.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "`k` indexes every row of the tile alike")]
fn inverse_tile<L: Lanes, const N: usize>(
    first: usize,
    zero: L,
    factor: &[L],
    columns: &[L],
    stride: usize,
) -> [L; N] {
    let factor = &factor[first..];
    let (mut own, mut sums) = ([factor; N], [zero; N]);
    for (a, own) in own.iter_mut().enumerate() {
        *own = &columns[(first + a) * stride + first..][..factor.len()];
    }
    for k in 0..factor.len() {
        for a in 0..N {
            sums[a] = sums[a].minus(factor[k], own[a][k]);
        }
    }
    sums
}
