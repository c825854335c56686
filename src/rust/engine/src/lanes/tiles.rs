//! Matrix products with an entry for each draw, a tile at a time.
//!
//! The sums of a tile stay in registers, share their loads and do not wait for each other.

use super::Lanes;

/// A tile's six sums take twelve of AVX2's sixteen registers.
pub const ROWS: usize = 3;
pub const COLUMNS: usize = 2;

/// A matrix entry, which either differs between the draws or is shared by all of them.
pub trait Entry<L>: Copy {
    fn widen(self, zero: L) -> L;
}

#[derive(Clone, Copy, Debug)]
pub struct Shared<N>(pub N);

impl<L: Lanes> Entry<L> for Shared<L::Number> {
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

/// A tile of `X Y'`: the dot products of the first rows of `x` with those of `y`, over `len`
/// entries. Each comes with the distance between its rows. Where `y` has too few rows, the first
/// stands in for the others.
#[inline(always)]
pub fn tile<L: Lanes>(
    zero: L,
    (x, x_stride): (&[L], usize),
    (y, y_stride): (&[impl Entry<L>], usize),
    len: usize,
) -> [[L; COLUMNS]; ROWS] {
    let (a, b, c) = (&x[..len], &x[x_stride..][..len], &x[2 * x_stride..][..len]);
    let (u, v) = (&y[..len], &y[if y_stride + len <= y.len() { y_stride } else { 0 }..][..len]);
    let mut sums = [[zero; COLUMNS]; ROWS];
    for k in 0..len {
        let (u, v) = (u[k].widen(zero), v[k].widen(zero));
        sums[0] = [sums[0][0].plus(a[k], u), sums[0][1].plus(a[k], v)];
        sums[1] = [sums[1][0].plus(b[k], u), sums[1][1].plus(b[k], v)];
        sums[2] = [sums[2][0].plus(c[k], u), sums[2][1].plus(c[k], v)];
    }
    sums
}

/// The rows of a packed matrix of size `n` that the tiles at row `i` cover. Any beyond its end are
/// empty.
#[inline(always)]
pub fn packed_rows<L>(matrix: &mut [L], n: usize, i: usize) -> [&mut [L]; ROWS] {
    let len = |row: usize| if row < n { row + 1 } else { 0 };
    let (a, rest) = matrix[super::packed::size(i)..].split_at_mut(len(i));
    let (b, rest) = rest.split_at_mut(len(i + 1));
    [a, b, &mut rest[..len(i + 2)]]
}

/// Writes a tile into rows from column `j`, as far as each reaches, or `ADDS` it to what is there.
#[inline(always)]
pub fn put<L: Lanes, const ADDS: bool>(
    tile: [[L; COLUMNS]; ROWS],
    rows: &mut [&mut [L]; ROWS],
    j: usize,
) {
    for a in 0..ROWS {
        for (b, &sum) in tile[a].iter().enumerate() {
            if let Some(entry) = rows[a].get_mut(j + b) {
                *entry = if ADDS { *entry + sum } else { sum };
            }
        }
    }
}
