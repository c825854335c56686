//! The information of sets with one contrast each, and its derivatives, for a small model.
//!
//! A draw's information is `Σ w d d'`, where only the weights `w` depend on the draw. With the
//! entries of each `d d'` in a row of `Q`, every sum over sets, entries or draws is then a product
//! of matrices. That is faster than the short loops of one set at a time.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use super::state::State;
use crate::error::Result;
use crate::lanes::{Lanes, Number, packed};
use crate::response::kind::Kernels;
use crate::vector::put_product;

/// Larger models have too many entries that are zero in most sets.
const MOST_TERMS: usize = 16;
/// Sets are taken this many at a time, so that their weights stay in the cache.
const BATCH: usize = 192;

pub struct Pairs {
    /// A column for each set: its `d`, and its packed `d d'`.
    contrasts: Mat<f64>,
    squares: Mat<f64>,
}

/// Working memory, with a row for each draw of a chunk.
pub struct Chunk {
    beta: Mat<f64>,
    /// A packed matrix: the information, or `G` with twice its entries off the diagonal.
    pub entries: Mat<f64>,
    /// A column for each set of a batch.
    weights: Mat<f64>,
    forms: Mat<f64>,
}

impl Chunk {
    pub fn new() -> Self {
        Self { beta: Mat::new(), entries: Mat::new(), weights: Mat::new(), forms: Mat::new() }
    }

    #[inline(always)]
    fn prepare<L: Lanes>(&mut self, state: &State<'_, L>, blocks: Range<usize>) {
        let (r, n) = (state.n_terms, blocks.len() * L::WIDTH);
        reshape(&mut self.beta, n, r);
        reshape(&mut self.entries, n, packed::size(r));
        for (k, block) in blocks.enumerate() {
            for (term, &beta) in state.beta.get(block).iter().enumerate() {
                beta.store(&mut self.beta.col_as_slice_mut(term)[k * L::WIDTH..]);
            }
        }
    }
}

#[inline(never)]
fn reshape(matrix: &mut Mat<f64>, n_rows: usize, n_columns: usize) {
    matrix.resize_with(n_rows, n_columns, |_, _| 0.0);
}

#[inline(never)]
fn product(to: MatMut<'_, f64>, earlier: Accum, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    matmul(to, earlier, a, b, 1.0, Par::Seq);
}

impl Pairs {
    /// Whether it serves a model of `r` terms, in sets of `rank` contrasts.
    pub fn suits(r: usize, rank: usize) -> bool {
        r <= MOST_TERMS && rank == 1
    }

    /// From contrasts of `r` terms, one after the other.
    pub fn new(contrasts: &[impl Number], r: usize) -> Self {
        let contrasts = Mat::from_fn(r, contrasts.len() / r, |i, k| contrasts[k * r + i].double());
        let mut squares = Mat::zeros(packed::size(r), contrasts.ncols());
        for set in 0..contrasts.ncols() {
            let (d, square) = (contrasts.col_as_slice(set), squares.col_as_slice_mut(set));
            for (i, a) in d.iter().enumerate() {
                square[packed::size(i)..][..=i].iter_mut().zip(d).for_each(|(to, b)| *to = a * b);
            }
        }
        Self { contrasts, squares }
    }

    fn batches(&self) -> impl Iterator<Item = (usize, usize)> {
        let n = self.contrasts.ncols();
        (0..n).step_by(BATCH).map(move |first| (first, BATCH.min(n - first)))
    }

    /// Leaves the information of some `blocks` of draws in `room.entries`. The first sets count
    /// `counts` times each.
    #[inline(always)]
    pub fn assemble<L: Lanes, R: Kernels>(
        &self,
        state: &State<'_, L>,
        blocks: Range<usize>,
        counts: &[f64],
        room: &mut Chunk,
    ) -> Result<()> {
        room.prepare(state, blocks);
        for (first, len) in self.batches() {
            state.monitor.check()?;
            put_product(&mut room.weights, room.beta.as_ref(), self.contrasts.subcols(first, len));
            for set in 0..len {
                let count = counts.get(first + set).copied().unwrap_or(1.0);
                for own in room.weights.col_as_slice_mut(set).chunks_exact_mut(L::WIDTH) {
                    (R::weights(state.zero.load(own)).weight * count).store(own);
                }
            }
            let (weights, squares) = (room.weights.as_ref(), self.squares.subcols(first, len));
            let earlier = if first == 0 { Accum::Replace } else { Accum::Add };
            product(room.entries.as_mut(), earlier, weights, squares.transpose());
        }
        Ok(())
    }

    /// The number of sums that [`differentiate`](Self::differentiate) gives for each set.
    pub fn n_sums(&self) -> usize {
        self.squares.nrows() + self.contrasts.nrows()
    }

    /// For `ψ = w d'Gd` the derivative in `d` is `2 w G d + w' d'Gd β`. This sets `sums` to `factor`
    /// times each set's `w G` and its second term, summed over some `blocks` of draws.
    #[inline(always)]
    pub fn differentiate<L: Lanes, R: Kernels>(
        &self,
        state: &State<'_, L>,
        blocks: Range<usize>,
        factor: f64,
        room: &mut Chunk,
        sums: &mut [f64],
    ) -> Result<()> {
        let (zero, r) = (state.zero, state.n_terms);
        room.prepare(state, blocks.clone());
        for (k, block) in blocks.enumerate() {
            let (g, scale) = state.slope(block, factor);
            for i in 0..r {
                for (j, &entry) in g[packed::size(i)..][..=i].iter().enumerate() {
                    let column = room.entries.col_as_slice_mut(packed::size(i) + j);
                    let scale = if j < i { scale + scale } else { scale };
                    (entry * scale).store(&mut column[k * L::WIDTH..]);
                }
            }
        }
        for (first, len) in self.batches() {
            state.monitor.check()?;
            put_product(&mut room.weights, room.beta.as_ref(), self.contrasts.subcols(first, len));
            put_product(&mut room.forms, room.entries.as_ref(), self.squares.subcols(first, len));
            for set in 0..len {
                let forms = room.forms.col_as_slice_mut(set).chunks_exact_mut(L::WIDTH);
                let weights = room.weights.col_as_slice_mut(set).chunks_exact_mut(L::WIDTH);
                for (own, form) in weights.zip(forms) {
                    let weights = R::weights(zero.load(own));
                    weights.weight.store(own);
                    (zero.load(form) * R::weight_slope(weights)).store(form);
                }
            }
            let own = &mut sums[first * self.n_sums()..][..len * self.n_sums()];
            let own = MatMut::from_column_major_slice_mut(own, self.n_sums(), len);
            let (by_entry, by_term) = own.split_at_row_mut(packed::size(r));
            let (weights, forms) = (room.weights.as_ref(), room.forms.as_ref());
            product(by_entry, Accum::Replace, room.entries.transpose(), weights);
            product(by_term, Accum::Replace, room.beta.transpose(), forms);
        }
        Ok(())
    }

    /// Each set's `ψ` and its derivative in `d`, from its `sums` over all draws.
    pub fn totals(&self, sums: &[f64]) -> Vec<f64> {
        let r = self.contrasts.nrows();
        let mut totals = vec![0.0; self.contrasts.ncols() * (1 + r)];
        let each = totals.chunks_exact_mut(1 + r).zip(sums.chunks_exact(self.n_sums()));
        for (set, (totals, sums)) in each.enumerate() {
            let (d, (psi, slopes)) = (self.contrasts.col_as_slice(set), totals.split_at_mut(1));
            slopes.copy_from_slice(&sums[packed::size(r)..]);
            for (i, &own) in d.iter().enumerate() {
                let (row, mut sum) = (&sums[packed::size(i)..][..=i], 0.0);
                for ((slope, entry), other) in slopes.iter_mut().zip(row).zip(d) {
                    *slope += entry * own;
                    sum += entry * other;
                }
                slopes[i] += sum;
                psi[0] += sum * own;
            }
        }
        totals
    }
}
