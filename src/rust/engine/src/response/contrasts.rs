//! A set's information for a block of draws, as `Σⱼₖ Ωⱼₖ dⱼ dₖ'`.
//!
//! The contrasts `dⱼ` are sparse and shared by all draws. Only the small matrix `Ω`, which the
//! response defines, differs between draws.

use crate::design::Design;
use crate::lanes::{Lanes, Number, packed};
use crate::model::Model;

/// The contrasts of every set of a design.
#[derive(Default)]
pub struct Contrasts<N = f64> {
    rank: usize,
    starts: Vec<usize>,
    support: Vec<usize>,
    values: Vec<N>,
    /// Working memory.
    terms: Vec<f64>,
    spare: Vec<N>,
}

/// The contrasts of one set.
#[derive(Clone, Copy)]
pub struct SetContrasts<'a, N> {
    /// The terms in which any contrast is not zero.
    pub support: &'a [usize],
    values: &'a [N],
    pub rank: usize,
}

impl<N: Number> Contrasts<N> {
    /// Computes `rank` contrasts for each set: the terms of each of its first `rank` alternatives,
    /// minus those of the next alternative if there is one.
    pub fn fill(&mut self, model: &Model, design: &Design, rank: usize) {
        let r = model.n_terms();
        self.rank = rank;
        self.support.clear();
        self.values.clear();
        self.starts.clear();
        self.starts.push(0);
        for set in design.sets() {
            self.terms.clear();
            // The last terms stay zero for a run, and for the option of choosing none.
            self.terms.resize((self.rank + 1) * r, 0.0);
            for (point, terms) in set.chunks(design.n_coordinates()).zip(self.terms.chunks_mut(r)) {
                model.expand_into(point, terms);
            }
            let (terms, baseline) = self.terms.split_at(self.rank * r);
            let start = self.support.len();
            // Written without a branch, which could not be predicted.
            self.support.resize(start + r, 0);
            let mut end = start;
            for (k, &last) in baseline.iter().enumerate() {
                self.support[end] = k;
                end += usize::from(
                    (0..self.rank).fold(false, |any, j| any | (terms[j * r + k] != last)),
                );
            }
            self.support.truncate(end);
            for f in terms.chunks_exact(r) {
                let support = self.support[start..].iter();
                self.values.extend(support.map(|&k| N::new(f[k] - baseline[k])));
            }
            self.starts.push(self.support.len());
        }
    }

    /// The share of the entries of their outer products that are not zero. Each vector counts as two
    /// longer, for the cost of its loops.
    pub fn density(&self, n_terms: usize) -> f64 {
        let squares = self.starts.windows(2).map(|ends| (ends[1] - ends[0] + 2).pow(2));
        squares.sum::<usize>() as f64 / (self.n_sets() * (n_terms + 2).pow(2)) as f64
    }

    /// Gives every set all terms as its support, and returns the contrasts one after the other.
    pub fn spread(&mut self, n_terms: usize) -> &[N] {
        let n_sets = self.n_sets();
        let mut values = std::mem::take(&mut self.spare);
        values.clear();
        values.resize(n_sets * self.rank * n_terms, N::default());
        for (k, own) in values.chunks_exact_mut(self.rank * n_terms).enumerate() {
            let set = self.set(k);
            for (j, own) in own.chunks_exact_mut(n_terms).enumerate() {
                set.support.iter().zip(set.contrast(j)).for_each(|(&i, &value)| own[i] = value);
            }
        }
        self.spare = std::mem::replace(&mut self.values, values);
        self.support.clear();
        (0..n_sets).for_each(|_| self.support.extend(0..n_terms));
        self.starts.iter_mut().enumerate().for_each(|(set, start)| *start = set * n_terms);
        &self.values
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn n_sets(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn set(&self, set: usize) -> SetContrasts<'_, N> {
        let (start, end) = (self.starts[set], self.starts[set + 1]);
        SetContrasts {
            support: &self.support[start..end],
            values: &self.values[start * self.rank..end * self.rank],
            rank: self.rank,
        }
    }
}

impl<N: Number> SetContrasts<'_, N> {
    /// The entries of contrast `j` on the support.
    #[inline(always)]
    pub fn contrast(&self, j: usize) -> &[N] {
        &self.values[j * self.support.len()..][..self.support.len()]
    }

    /// `dⱼ' vector`
    #[inline(always)]
    pub fn dot<L: Lanes>(&self, zero: L, j: usize, vector: &[L]) -> L {
        let values = self.contrast(j);
        if values.len() < vector.len() || values.len() < 2 {
            return packed::dot_sparse(zero, self.support, values, vector);
        }
        // With every term in the support, two sums need neither places nor to wait for each other.
        let (mut even, mut odd) = (zero, zero);
        for (x, values) in vector.chunks_exact(2).zip(values.chunks_exact(2)) {
            (even, odd) = (even.plus_scaled(x[0], values[0]), odd.plus_scaled(x[1], values[1]));
        }
        if values.len() % 2 == 1 {
            even = even.plus_scaled(vector[values.len() - 1], values[values.len() - 1]);
        }
        even + odd
    }

    /// `matrix += dⱼ y'` on the support, lower triangle only, where `y = Σₖ weights[k] dₖ`.
    #[inline(always)]
    pub fn add_outer<L: Lanes>(&self, j: usize, weights: &[L], matrix: &mut [L]) {
        let contrast = self.contrast(j);
        for (a, &i) in self.support.iter().enumerate() {
            let mut y = weights[0] * weights[0].splat(self.values[a]);
            for (k, &weight) in weights.iter().enumerate().skip(1) {
                y = y.plus_scaled(weight, self.contrast(k)[a]);
            }
            let row = &mut matrix[packed::size(i)..];
            for (&column, &value) in self.support[..=a].iter().zip(contrast) {
                row[column] = row[column].plus_scaled(y, value);
            }
        }
    }
}
