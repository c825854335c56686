//! A set's information for a block of draws, as `Σⱼₖ Ωⱼₖ dⱼ dₖ'`.
//!
//! The contrasts `dⱼ` are sparse and shared by all draws. Only the small matrix `Ω`, which the
//! response defines, differs between draws.

use crate::design::Design;
use crate::lanes::{Lanes, packed};
use crate::model::Model;

/// The contrasts of every set of a design.
#[derive(Default)]
pub struct Contrasts {
    rank: usize,
    starts: Vec<usize>,
    support: Vec<usize>,
    values: Vec<f64>,
    terms: Vec<f64>,
}

/// The contrasts of one set.
#[derive(Clone, Copy)]
pub struct SetContrasts<'a> {
    /// The terms in which any contrast is not zero.
    pub support: &'a [usize],
    values: &'a [f64],
    pub rank: usize,
}

impl Contrasts {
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
                self.values.extend(support.map(|&k| f[k] - baseline[k]));
            }
            self.starts.push(self.support.len());
        }
    }

    pub fn rank(&self) -> usize {
        self.rank
    }

    pub fn n_sets(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn set(&self, set: usize) -> SetContrasts<'_> {
        let (start, end) = (self.starts[set], self.starts[set + 1]);
        SetContrasts {
            support: &self.support[start..end],
            values: &self.values[start * self.rank..end * self.rank],
            rank: self.rank,
        }
    }
}

impl SetContrasts<'_> {
    /// The entries of contrast `j` on the support.
    #[inline(always)]
    pub fn contrast(&self, j: usize) -> &[f64] {
        &self.values[j * self.support.len()..][..self.support.len()]
    }

    /// `dⱼ' vector`
    #[inline(always)]
    pub fn dot<L: Lanes>(&self, zero: L, j: usize, vector: &[L]) -> L {
        packed::dot_sparse(zero, self.support, self.contrast(j), vector)
    }

    /// `matrix += dⱼ y'` on the support, lower triangle only, where `y = Σₖ weights[k] dₖ`.
    #[inline(always)]
    pub fn add_outer<L: Lanes>(&self, j: usize, weights: &[L], matrix: &mut [L]) {
        let contrast = self.contrast(j);
        for (a, &i) in self.support.iter().enumerate() {
            let mut y = weights[0] * self.values[a];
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
