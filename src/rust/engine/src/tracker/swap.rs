//! Replacing one alternative, as a low-rank update of each draw's inverse information.
//!
//! The response writes the set's information as `rest Σ vₖ cₖ cₖ' + weight d d'`, with `d = f - m`
//! for the terms `f` of the lifted alternative; see [`LiftedSet`].
//!
//! The new information is always added before the old is taken away. The design without the set
//! may be singular, and so it is never formed.

use super::elimination::Reweighing;
use super::per_block::PerBlock;
use super::state::State;
use super::tracked::Slot;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::{Lanes, Number, packed};
use crate::model::sparse::Sparse;
use crate::response::kind::{Kernels, LiftedSet, Weights};

pub struct Lifted<L: Lanes> {
    /// The number of `cₖ`.
    pub n_deviations: usize,
    /// The number of equal sets that move together.
    pub copies: f64,
    /// The terms of the other alternatives, and last of the lifted one.
    terms: Vec<Sparse<L::Number>>,
    expansion: Sparse,
    /// The vectors `m`, `c₁`, `c₂`, ... and the old `d`; each as `v`, `A v` and, if kept, `B v`.
    pub vectors: PerBlock<L>,
    /// For each matrix, the packed inner products of those vectors.
    pub gram: PerBlock<L>,
    /// The `vₖ`.
    pub variances: PerBlock<L>,
    /// For each block, the joint utility of the other options. The next field has the lifted
    /// alternative's old weights.
    pub rivals: Vec<L>,
    pub before: Vec<Weights<L>>,
    /// For each block, after a move: the factor on the determinant, and the change in `φ`.
    ratios: Vec<L>,
    changes: Vec<L>,
    scratch: Vec<L>,
}

impl<L: Lanes> Lifted<L> {
    pub fn new() -> Self {
        Self {
            n_deviations: 0,
            copies: 1.0,
            terms: Vec::new(),
            expansion: Sparse::default(),
            vectors: PerBlock::empty(),
            gram: PerBlock::empty(),
            variances: PerBlock::empty(),
            rivals: Vec::new(),
            before: Vec::new(),
            ratios: Vec::new(),
            changes: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The inner product of vectors `i` and `j <= i` under one of the matrices.
    #[inline(always)]
    pub fn gram(&self, block: usize, matrix: usize, i: usize, j: usize) -> L {
        self.gram.get(block)[matrix * packed::size(self.n_deviations + 2) + packed::size(i) + j]
    }

    /// Finds the terms of the set's options, and makes room for the rest.
    fn prepare(&mut self, state: &State<'_, L>, design: &Design, slot: Slot) -> Result<()> {
        let State { zero, n_blocks, monitor, .. } = *state;
        let (problem, len) = (&state.goal.problem, state.vector_len());
        let n_options = problem.response.n_options(design.n_alts());
        self.copies = slot.copies as f64;
        self.terms.resize_with(n_options, Sparse::default);
        let order = (0..n_options).filter(|&other| other != slot.alt).chain([slot.alt]);
        for (terms, alt) in self.terms.iter_mut().zip(order) {
            terms.clear();
            if alt < design.n_alts() {
                problem.model.expand_sparse(design.mixture(slot.set, alt), &mut self.expansion);
                terms.assign(&self.expansion);
            }
        }
        let n = n_options.saturating_sub(2);
        self.n_deviations = n;
        self.scratch.resize(len.max(n_options), zero);
        self.ratios.resize(n_blocks, zero);
        self.changes.resize(n_blocks, zero);
        self.rivals.clear();
        self.before.clear();
        self.vectors.reshape(zero, n_blocks, (n + 2) * len, monitor)?;
        self.variances.reshape(zero, n_blocks, n, monitor)?;
        self.gram.reshape(zero, n_blocks, state.summary.n_matrices() * packed::size(n + 2), monitor)
    }

    #[inline(always)]
    pub fn lift<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        design: &Design,
        slot: Slot,
    ) -> Result<()> {
        self.prepare(state, design, slot)?;
        let (zero, r, len) = (state.zero, state.n_terms, state.vector_len());
        let (n, terms) = (self.n_deviations, &self.terms);
        let own = &terms[terms.len() - 1];
        for block in 0..state.n_blocks {
            state.monitor.check()?;
            let (matrices, beta) = (state.matrices.get(block), state.beta.get(block));
            let vectors = self.vectors.get_mut(block);
            for (k, f) in terms.iter().enumerate() {
                let vector = &mut vectors[(k + n + 2 - terms.len()) * len..][..len];
                multiply(zero, f, matrices, r, vector);
            }
            let (variances, scratch) = (self.variances.get_mut(block), &mut self.scratch);
            let rivals = R::lift(zero, LiftedSet { terms, vectors, len, variances, scratch }, beta);
            let utility = packed::dot_sparse(zero, &own.support, &own.values, beta);
            self.rivals.push(rivals);
            self.before.push(R::weights(utility - rivals));
            let grams = self.gram.get_mut(block).chunks_exact_mut(packed::size(n + 2));
            for (matrix, gram) in grams.enumerate() {
                for i in 0..n + 2 {
                    let product = &vectors[i * len + (matrix + 1) * r..][..r];
                    for j in 0..=i {
                        gram[packed::size(i) + j] = packed::dot(zero, product, &vectors[j * len..]);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn place<R: Kernels>(&mut self, state: &mut State<'_, L>, mixture: &[f64]) -> Result<f64> {
        let (zero, r, len) = (state.zero, state.n_terms, state.vector_len());
        state.goal.problem.model.expand_sparse(mixture, &mut self.expansion);
        self.terms[0].assign(&self.expansion);
        let f = &self.terms[0];
        let mut strain = zero.splat(1.0);
        for block in 0..state.n_blocks {
            state.monitor.check()?;
            let matrices = state.matrices.get_mut(block);
            // The new d takes the place of m.
            multiply(zero, f, matrices, r, &mut self.scratch[..len]);
            for (entry, &term) in self.vectors.get_mut(block)[..len].iter_mut().zip(&self.scratch) {
                *entry = term - *entry;
            }
            let utility = packed::dot_sparse(zero, &f.support, &f.values, state.beta.get(block));
            let after = R::weights(utility - self.rivals[block]);
            let (mut ratio, mut fall) = (zero.splat(1.0), zero);
            let (before, variances) = (self.before[block], self.variances.get(block));
            let weights = Reweighing { before, after, variances, copies: self.copies };
            for k in 0..self.n_deviations + 2 {
                let change = weights.change(k, self.n_deviations + 2);
                let (vector, later) = self.vectors.get_mut(block)[k * len..].split_at_mut(len);
                let pivot = add_outer(zero, change, r, vector, later, &mut fall);
                ratio = ratio * pivot;
                strain = strain.max(pivot.max(pivot.recip().abs()));
            }
            update_matrices(r, self.vectors.get(block), len, matrices);
            (self.ratios[block], self.changes[block]) = (ratio, -fall);
        }
        state.summary.complete(r, &state.phi, &mut self.ratios, &mut self.changes);
        state.phi.iter_mut().zip(&self.changes).for_each(|(phi, &change)| *phi += change);
        state.settle();
        Ok(strain.lanes().iter().fold(1.0, |a: f64, &b| a.max(b.double())) - 1.0)
    }
}

/// Sets `vector` to `f`, `A f` and, if there is room, `B f`.
#[inline(always)]
fn multiply<L: Lanes>(zero: L, f: &Sparse<L::Number>, matrices: &[L], r: usize, vector: &mut [L]) {
    let (dense, products) = vector.split_at_mut(r);
    dense.fill(zero);
    for (k, value) in f.entries() {
        dense[k] = zero.splat(value);
    }
    for (k, product) in products.chunks_exact_mut(r).enumerate() {
        let matrix = &matrices[k * packed::size(r)..];
        packed::times_sparse(zero, matrix, &f.support, &f.values, product);
    }
}

/// Adds `change v v'` to the information, and returns the factor by which its determinant grows.
///
/// With `z = A v`, `y = B v` and `γ = change / (1 + change v'z)`, `A` loses `γ z z'`, the trace
/// loses `γ v'y`, and `B` loses `z u' + u z'` for `u = γ y - γ² (v'y) z / 2`. The products of the
/// `later` vectors are brought up to date, and `vector` is left as `γ z`, `z` and `u`.
#[inline(always)]
fn add_outer<L: Lanes>(
    zero: L,
    change: L,
    r: usize,
    vector: &mut [L],
    later: &mut [L],
    fall: &mut L,
) -> L {
    let len = vector.len();
    let (v, products) = vector.split_at_mut(r);
    let (z, u) = products.split_at_mut(r);
    let pivot = zero.splat(1.0).plus(change, packed::dot(zero, v, z));
    let gamma = change / pivot;
    let loss = gamma * packed::dot(zero, v, u);
    *fall += loss;
    for (u, &z) in u.iter_mut().zip(&*z) {
        *u = gamma * u.minus(loss * 0.5, z);
    }
    for other in later.chunks_exact_mut(len) {
        let (other, products) = other.split_at_mut(r);
        let (by_a, by_b) = products.split_at_mut(r);
        let overlap = packed::dot(zero, z, other);
        packed::add_multiple(by_a, -(gamma * overlap), z);
        packed::add_multiple(by_b, -overlap, u);
        packed::add_multiple(by_b, -packed::dot(zero, u, other), z);
    }
    for (v, &z) in v.iter_mut().zip(&*z) {
        *v = gamma * z;
    }
    pivot
}

/// Applies the updates that `add_outer` left in `vectors`. They are taken two at a time and row by
/// row, so that large matrices pass through the cache once.
#[inline(always)]
fn update_matrices<L: Lanes>(r: usize, vectors: &[L], len: usize, matrices: &mut [L]) {
    let (inverse, sandwich) = matrices.split_at_mut(packed::size(r));
    for i in 0..r {
        let row = packed::size(i)..packed::size(i + 1);
        let pairs = vectors.chunks_exact(2 * len);
        if let [_, ..] = pairs.remainder() {
            let last = [pairs.remainder()];
            update_rows(i, r, last, &mut inverse[row.clone()], sandwich.get_mut(row.clone()));
        }
        for pair in pairs {
            let pair = pair.split_at(len).into();
            update_rows::<L, 2>(
                i,
                r,
                pair,
                &mut inverse[row.clone()],
                sandwich.get_mut(row.clone()),
            );
        }
    }
}

#[inline(always)]
fn update_rows<L: Lanes, const N: usize>(
    i: usize,
    r: usize,
    vectors: [&[L]; N],
    inverse: &mut [L],
    sandwich: Option<&mut [L]>,
) {
    let n = inverse.len();
    let z: [&[L]; N] = std::array::from_fn(|k| &vectors[k][r..][..n]);
    let scaled: [L; N] = std::array::from_fn(|k| vectors[k][i]);
    for (j, entry) in inverse.iter_mut().enumerate() {
        for k in 0..N {
            *entry = entry.minus(scaled[k], z[k][j]);
        }
    }
    let Some(sandwich) = sandwich else { return };
    let u: [&[L]; N] = std::array::from_fn(|k| &vectors[k][2 * r..][..n]);
    let own: [(L, L); N] = std::array::from_fn(|k| (z[k][i], u[k][i]));
    for (j, entry) in sandwich[..n].iter_mut().enumerate() {
        for k in 0..N {
            *entry = entry.minus(own[k].0, u[k][j]).minus(own[k].1, z[k][j]);
        }
    }
}
