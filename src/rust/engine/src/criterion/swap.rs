//! Replacing one alternative, as a low-rank update of each draw's inverse information.
//!
//! Let the other alternatives of the set have mean `m` and covariance `Σ vₖ cₖ cₖ'` under their
//! own choice probabilities. If the lifted one has terms `f` and is chosen with probability `p`,
//! the set's information is `(1 - p) Σ vₖ cₖ cₖ' + p (1 - p) d d'`, where `d = f - m`.
//! For pairs there are no `cₖ`. For a measured response also `m = 0`, and the weight of `d` is 1.
//!
//! The new information is always added before the old is taken away. The design without the set
//! may be singular, and so it is never formed.

use super::state::{Blocks, State};
use super::tracker::Slot;
use crate::information::contrasts::softmax;
use crate::lanes::{Lanes, packed};
use crate::model::Sparse;
use crate::{Design, Result};

/// What a block needs to know about the set, apart from vectors.
#[derive(Clone, Copy)]
pub(super) struct Odds<L> {
    /// `ln Σ exp(utility)` over the other alternatives.
    pub rivals: L,
    /// `1 - p` and `p (1 - p)` before the move.
    pub rest: L,
    pub weight: L,
}

pub(super) struct Lifted<L> {
    /// The number of `cₖ`.
    pub n_deviations: usize,
    /// The number of equal sets that move together.
    pub copies: f64,
    /// The terms of the other alternatives, and last of the lifted one.
    terms: Vec<Sparse>,
    /// The vectors `m`, `c₁`, `c₂`, ... and the old `d`; each as `v`, `A v` and, if kept, `B v`.
    pub vectors: Blocks<L>,
    /// For each matrix, the packed inner products of those vectors.
    pub gram: Blocks<L>,
    /// The `vₖ`.
    pub variances: Blocks<L>,
    pub odds: Vec<Odds<L>>,
    scratch: Vec<L>,
}

impl<L: Lanes> Lifted<L> {
    pub fn new() -> Self {
        Self {
            n_deviations: 0,
            copies: 1.0,
            terms: Vec::new(),
            vectors: Blocks::empty(),
            gram: Blocks::empty(),
            variances: Blocks::empty(),
            odds: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The change in the weight of vector `k`, with the new `d` in the place of `m`.
    #[inline(always)]
    pub fn change(&self, block: usize, k: usize, (rest, weight): (L, L)) -> L {
        let before = &self.odds[block];
        let change = match k.checked_sub(1).map(|k| self.variances.get(block).get(k)) {
            None => weight,
            Some(Some(&variance)) => (rest - before.rest) * variance,
            Some(None) => -before.weight,
        };
        change * self.copies
    }
}

/// `1 - p` and `p (1 - p)` for an alternative with these log odds.
#[inline(always)]
pub(super) fn logit_weight<L: Lanes>(log_odds: L) -> (L, L) {
    let odds = log_odds.exp();
    let rest = (odds + 1.0).recip();
    (rest, odds * rest * rest)
}

/// Sets `vector` to `f`, `A f` and, if there is room, `B f`.
#[inline(always)]
fn multiply<L: Lanes>(zero: L, f: &Sparse, matrices: &[L], r: usize, vector: &mut [L]) {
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

#[inline(always)]
fn subtract<L: Lanes>(from: &mut [L], other: &[L]) {
    for (value, &other) in from.iter_mut().zip(other) {
        *value = *value - other;
    }
}

impl<L: Lanes> State<'_, L> {
    /// The length of one vector with its products.
    #[inline(always)]
    pub fn vector_len(&self) -> usize {
        (1 + self.n_matrices) * self.n_terms
    }

    #[inline(always)]
    pub fn lift_alternative(&mut self, design: &Design, slot: Slot) -> Result<()> {
        let (zero, r, len) = (self.zero, self.n_terms, self.vector_len());
        let (problem, lifted) = (&self.goal.problem, &mut self.lifted);
        let n_options = problem.response.n_options(design.n_alts());
        lifted.copies = slot.copies as f64;
        lifted.terms.resize_with(n_options, Sparse::default);
        let order = (0..n_options).filter(|&other| other != slot.alt).chain([slot.alt]);
        for (terms, alt) in lifted.terms.iter_mut().zip(order) {
            terms.clear();
            if alt < design.n_alts() {
                problem.model.expand_sparse(design.mixture(slot.set, alt), terms);
            }
        }
        let n = n_options.saturating_sub(2);
        let gram_size = packed::size(n + 2);
        lifted.n_deviations = n;
        lifted.vectors.reshape(zero, self.n_blocks, (n + 2) * len, self.monitor)?;
        lifted.variances.reshape(zero, self.n_blocks, n, self.monitor)?;
        lifted.gram.reshape(zero, self.n_blocks, self.n_matrices * gram_size, self.monitor)?;
        lifted.scratch.resize(len.max(n_options), zero);
        lifted.odds.clear();

        for block in 0..self.n_blocks {
            self.monitor.check()?;
            let (matrices, beta) = (self.matrices.get(block), self.beta.get(block));
            let (others, own) = lifted.terms.split_at(n_options - 1);
            let vectors = lifted.vectors.get_mut(block);
            let (mean, rest) = vectors.split_at_mut(len);
            let (deviations, old) = rest.split_at_mut(n * len);
            multiply(zero, &own[0], matrices, r, old);
            if !problem.response.is_logit() {
                mean.fill(zero);
                lifted.odds.push(Odds { rivals: zero, rest: zero, weight: zero.splat(1.0) });
            } else {
                let p = &mut lifted.scratch[..others.len()];
                for (utility, f) in p.iter_mut().zip(others) {
                    *utility = packed::dot_sparse(zero, &f.support, &f.values, beta);
                }
                let rivals = if n == 0 { p[0] } else { softmax(p) };
                multiply(zero, &others[0], matrices, r, mean);
                let mut total = p[0];
                for (k, deviation) in deviations.chunks_exact_mut(len).enumerate() {
                    multiply(zero, &others[k + 1], matrices, r, deviation);
                    subtract(deviation, mean);
                    let step = p[k + 1] / (total + p[k + 1]);
                    packed::add_multiple(mean, step, deviation);
                    lifted.variances.get_mut(block)[k] = total * step;
                    total += p[k + 1];
                }
                subtract(old, mean);
                let utility = packed::dot_sparse(zero, &own[0].support, &own[0].values, beta);
                let (rest, weight) = logit_weight(utility - rivals);
                lifted.odds.push(Odds { rivals, rest, weight });
            }
            let gram = lifted.gram.get_mut(block);
            for matrix in 0..self.n_matrices {
                for i in 0..n + 2 {
                    let product = &vectors[i * len + (matrix + 1) * r..][..r];
                    for j in 0..=i {
                        gram[matrix * gram_size + packed::size(i) + j] =
                            packed::dot(zero, product, &vectors[j * len..]);
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn place_alternative(&mut self, mixture: &[f64]) -> Result<f64> {
        let (zero, r, len) = (self.zero, self.n_terms, self.vector_len());
        let (problem, lifted) = (&self.goal.problem, &mut self.lifted);
        let n = lifted.n_deviations;
        problem.model.expand_sparse(mixture, &mut lifted.terms[0]);
        let f = &lifted.terms[0];
        let mut strain = zero.splat(1.0);
        for block in 0..self.n_blocks {
            self.monitor.check()?;
            let matrices = self.matrices.get_mut(block);
            let (vectors, before) = (lifted.vectors.get_mut(block), lifted.odds[block]);
            // The new d takes the place of m.
            multiply(zero, f, matrices, r, &mut lifted.scratch[..len]);
            for (entry, &term) in vectors[..len].iter_mut().zip(&lifted.scratch) {
                *entry = term - *entry;
            }
            let after = match problem.response.is_logit() {
                false => (before.rest, before.weight),
                true => {
                    let beta = self.beta.get(block);
                    let utility = packed::dot_sparse(zero, &f.support, &f.values, beta);
                    logit_weight(utility - before.rivals)
                }
            };
            let (mut ratio, mut fall) = (zero.splat(1.0), zero);
            for k in 0..n + 2 {
                let change = lifted.change(block, k, after);
                let vectors = lifted.vectors.get_mut(block);
                let (vector, later) = vectors[k * len..].split_at_mut(len);
                let pivot = add_outer(zero, change, r, vector, later, matrices, &mut fall);
                ratio = ratio * pivot;
                strain = strain.max(pivot.max(pivot.recip().abs()));
            }
            self.phi[block] = match self.n_matrices {
                1 => self.phi[block] * (ratio.ln() * (-1.0 / r as f64)).exp(),
                _ => self.phi[block] - fall,
            };
        }
        Ok(strain.lanes().iter().fold(1.0, |a: f64, &b| a.max(b)) - 1.0)
    }
}

/// Adds `change v v'` to the information, and returns the factor by which its determinant grows.
///
/// With `z = A v`, `y = B v` and `γ = change / (1 + change v'z)`, `A` loses `γ z z'`, the trace
/// loses `γ v'y`, and `B` loses `z u' + u z'` for `u = γ y - γ² (v'y) z / 2`. The products of the
/// `later` vectors are brought up to date.
#[inline(always)]
fn add_outer<L: Lanes>(
    zero: L,
    change: L,
    r: usize,
    vector: &mut [L],
    later: &mut [L],
    matrices: &mut [L],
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
    let (inverse, sandwich) = matrices.split_at_mut(packed::size(r));
    for i in 0..r {
        let row = packed::size(i)..packed::size(i + 1);
        packed::add_multiple(&mut inverse[row.clone()], -(gamma * z[i]), z);
        if let Some(row) = sandwich.get_mut(row) {
            let (z_i, u_i) = (z[i], u[i]);
            for ((entry, &z), &u) in row.iter_mut().zip(&*z).zip(&*u) {
                *entry = entry.minus(z_i, u).minus(u_i, z);
            }
        }
    }
    pivot
}
