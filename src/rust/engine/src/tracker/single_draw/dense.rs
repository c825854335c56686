//! Lifting and placing an alternative for a single draw. The lanes hold the entries of a vector,
//! and a scalar is repeated in all lanes.

use crate::design::Design;
use crate::lanes::{Double, packed};
use crate::model::sparse::Sparse;
use crate::problem::Problem;
use crate::response::kind::{Kernels, LiftedSet, Weights};
use crate::tracker::elimination::Reweighing;
use crate::tracker::state::State;
use crate::tracker::tracked::Slot;

/// A *slot* is a vector `v`, `A v` and `B v`, each `width` lanes long. Without a trace, `B` is
/// zero.
pub struct Dense<'a, L> {
    pub zero: L,
    pub problem: &'a Problem,
    pub width: usize,
    pub has_trace: bool,
    pub beta: Vec<L>,
    /// The slot of each unit vector.
    pub rows: Vec<L>,
    /// `φ` for a trace criterion, and otherwise the loss.
    pub value: f64,
    /// The slots of `m`, `c₁`, `c₂`, ... and the old `d`.
    pub vectors: Vec<L>,
    /// For `A` and then `B`, the packed inner products of those vectors, except the products with
    /// `m`.
    pub gram: Vec<L>,
    pub variances: Vec<L>,
    pub rivals: L,
    pub before: Weights<L>,
    pub copies: f64,
    terms: Vec<Sparse>,
    scratch: Vec<L>,
}

impl<'a, L: Double> Dense<'a, L> {
    pub fn new(zero: L, state: &State<'a, f64>) -> Self {
        let width = state.n_terms.div_ceil(L::WIDTH);
        let mut rows = vec![zero; state.n_terms * 3 * width];
        for (k, row) in rows.chunks_exact_mut(3 * width).enumerate() {
            row[k / L::WIDTH].set_lane(k % L::WIDTH, 1.0);
        }
        Self {
            zero,
            problem: &state.goal.problem,
            width,
            has_trace: state.summary.n_matrices() == 2,
            beta: state.beta.get(0).iter().map(|&beta| zero.splat(beta)).collect(),
            rows,
            value: 0.0,
            vectors: Vec::new(),
            gram: Vec::new(),
            variances: Vec::new(),
            rivals: zero,
            before: Weights { rest: zero, weight: zero },
            copies: 1.0,
            terms: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn copy(&mut self, state: &State<'_, f64>) {
        let (r, width) = (state.n_terms, self.width);
        for (matrix, entries) in state.matrices.get(0).chunks(packed::size(r)).enumerate() {
            for (i, row) in self.rows.chunks_exact_mut(3 * width).enumerate() {
                for j in 0..r {
                    let chunk = &mut row[(matrix + 1) * width + j / L::WIDTH];
                    chunk.set_lane(j % L::WIDTH, entries[packed::index(i, j)]);
                }
            }
        }
        self.value = if self.has_trace { state.phi[0] } else { state.phi[0].ln() };
    }

    /// Makes room for sets with this many options.
    fn reshape(&mut self, n_options: usize) {
        let (n, r) = (n_options.max(2), self.beta.len());
        self.terms = vec![Sparse { support: (0..r).collect(), values: vec![0.0; r] }; n_options];
        self.vectors.resize(n * 3 * self.width, self.zero);
        self.gram.resize(2 * packed::size(n), self.zero);
        self.variances.resize(n - 2, self.zero);
        self.scratch.resize(n.max(3 * self.width), self.zero);
    }

    #[inline(always)]
    pub fn lift<R: Kernels>(&mut self, design: &Design, slot: Slot) {
        let n_options = self.problem.response.n_options(design.n_alts());
        if self.terms.len() != n_options {
            self.reshape(n_options);
        }
        self.copies = slot.copies as f64;
        match (self.width, self.variances.len()) {
            (1, 0) => self.lift_sized::<R>(design, slot, 1, 2),
            (width, n) => self.lift_sized::<R>(design, slot, width, n + 2),
        }
    }

    #[inline(always)]
    fn lift_sized<R: Kernels>(&mut self, design: &Design, slot: Slot, width: usize, n: usize) {
        let (zero, len, n_options) = (self.zero, 3 * width, self.terms.len());
        let vectors = &mut self.vectors[..n * len];
        for (k, terms) in self.terms.iter_mut().enumerate() {
            let alt = if k + 1 == n_options { slot.alt } else { k + usize::from(k >= slot.alt) };
            if alt < design.n_alts() {
                self.problem.model.expand_into(design.mixture(slot.set, alt), &mut terms.values);
            } else {
                terms.values.fill(0.0);
            }
            multiply(&self.rows, &terms.values, width, &mut vectors[(k + n - n_options) * len..]);
        }
        let (terms, variances, scratch) =
            (&self.terms, &mut self.variances[..n - 2], &mut self.scratch);
        self.rivals =
            R::lift(zero, LiftedSet { terms, vectors, len, variances, scratch }, &self.beta);
        self.before = R::weights(self.utility(n_options - 1) - self.rivals);
        for (matrix, gram) in self.gram.chunks_exact_mut(packed::size(n)).enumerate() {
            for i in 1..n {
                let product = &self.vectors[i * len + (matrix + 1) * width..][..width];
                for j in 1..=i {
                    gram[packed::size(i) + j] = inner(zero, product, &self.vectors[j * len..]);
                }
            }
        }
    }

    #[inline(always)]
    fn utility(&self, option: usize) -> L {
        let mut sum = self.zero;
        for (&beta, &term) in self.beta.iter().zip(&self.terms[option].values) {
            sum = sum.plus_scaled(beta, term);
        }
        sum
    }

    /// Moves the lifted alternative, and returns the wear as
    /// [`Tracker::place`](crate::tracker::Tracker::place) does.
    #[inline(always)]
    pub fn place<R: Kernels>(&mut self, mixture: &[f64]) -> f64 {
        self.problem.model.expand_into(mixture, &mut self.terms[0].values);
        match (self.width, self.variances.len()) {
            (1, 0) => self.place_sized::<R>(1, 2),
            (width, n) => self.place_sized::<R>(width, n + 2),
        }
    }

    /// The formulas are those of `add_outer` in [`swap`](crate::tracker::swap).
    #[inline(always)]
    fn place_sized<R: Kernels>(&mut self, width: usize, n: usize) -> f64 {
        let (zero, len) = (self.zero, 3 * width);
        let after = R::weights(self.utility(0) - self.rivals);
        let vectors = &mut self.vectors[..n * len];
        multiply(&self.rows, &self.terms[0].values, width, &mut self.scratch);
        for (entry, &term) in vectors[..len].iter_mut().zip(&self.scratch) {
            *entry = term - *entry;
        }
        let weights = Reweighing {
            before: self.before,
            after,
            variances: &self.variances,
            copies: self.copies,
        };
        let (mut ratio, mut fall, mut strain) = (1.0, 0.0, 1.0_f64);
        for k in 0..n {
            let (vector, later) = vectors[k * len..].split_at_mut(len);
            let (v, products) = vector.split_at_mut(width);
            let ((z, u), change) = (products.split_at_mut(width), weights.change(k, n));
            let pivot = zero.splat(1.0).plus(change, inner(zero, v, z));
            let gamma = change / pivot;
            let (loss, pivot) = (gamma * inner(zero, v, u), pivot.lanes()[0]);
            (ratio, fall) = (ratio * pivot, fall + loss.lanes()[0]);
            strain = strain.max(pivot.max(pivot.recip().abs()));
            for (u, &z) in u.iter_mut().zip(&*z) {
                *u = gamma * u.minus(loss * 0.5, z);
            }
            for slot in later.chunks_exact_mut(len) {
                let (by_z, by_u) = (inner(zero, z, slot), inner(zero, u, slot));
                update(slot, gamma, z, u, by_z, by_u);
            }
            for (i, row) in self.rows.chunks_exact_mut(len).enumerate() {
                update(row, gamma, z, u, zero.splat(entry(z, i)), zero.splat(entry(u, i)));
            }
        }
        self.value -= if self.has_trace { fall } else { ratio.ln() / self.beta.len() as f64 };
        strain - 1.0
    }
}

#[inline(always)]
pub fn entry<L: Double>(vector: &[L], k: usize) -> f64 {
    vector[k / L::WIDTH].lanes()[k % L::WIDTH]
}

#[inline(always)]
fn inner<L: Double>(zero: L, a: &[L], b: &[L]) -> L {
    zero.splat(packed::dot(zero, a, b).sum())
}

/// Sets `slot` to that of the vector `f`.
#[inline(always)]
fn multiply<L: Double>(rows: &[L], f: &[f64], width: usize, slot: &mut [L]) {
    for chunk in 0..width {
        let mut sums = [rows[0].splat(0.0); 3];
        for (row, &value) in rows.chunks_exact(3 * width).zip(f) {
            for (part, sum) in sums.iter_mut().enumerate() {
                *sum = sum.plus_scaled(row[part * width + chunk], value);
            }
        }
        for (part, sum) in sums.into_iter().enumerate() {
            slot[part * width + chunk] = sum;
        }
    }
}

/// Updates a slot after `γ z z'` has been subtracted from `A`, and `z u' + u z'` from `B`. `by_z`
/// and `by_u` are the inner products of the slot's vector with `z` and `u`.
#[inline(always)]
fn update<L: Double>(slot: &mut [L], gamma: L, z: &[L], u: &[L], by_z: L, by_u: L) {
    let width = z.len();
    for chunk in 0..width {
        slot[width + chunk] = slot[width + chunk].minus(gamma * by_z, z[chunk]);
        slot[2 * width + chunk] =
            slot[2 * width + chunk].minus(by_z, u[chunk]).minus(by_u, z[chunk]);
    }
}
