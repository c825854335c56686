//! The exact information of a block for segments, by the missing information principle: what known
//! classes would give, less what not knowing a person's class takes away.
//!
//! A sequence of answers has the probability `Lₑ` together with class `e`, and `P = Σ Lₑ` in all.
//! Let `t` be 1 and then the sum of the chosen contrasts, and `gₑ` be 0 and then that sum's mean in
//! the class. The class's log weight and coefficients then have the score `t - gₑ`. Each pair of
//! classes takes away the sum of `(L_c L_d / P) v v'`, where `v` is one's score less the other's.
//! That needs only the second moments of the answers, which [`sums`] finds quickly.

use super::sums;
use crate::error::Result;
use crate::lanes::{Double, packed};
use crate::model::sparse::Sparse;
use crate::monitor::Monitor;
use crate::response::contrasts::Contrasts;
use crate::response::kind::{Kernels, WeighedSet};
use crate::response::logit::{Logit, softmax};
use crate::tastes::population::Tastes;

/// Added to each `P`, so that a sequence that no class gives counts for nothing.
const TINY: f64 = 1e-280;

pub struct Segments<L> {
    pub zero: L,
    pub n_classes: usize,
    pub r: usize,
    pub per_set: usize,
    /// For each class, the positions of its log weight and coefficients among the parameters. The
    /// first class's log weight is none of them.
    pub places: Vec<Option<usize>>,
    /// The rows and the columns of the matrix `E` for which `t = E z`.
    rows: Vec<Sparse>,
    pub columns: Vec<Sparse>,
    /// For each class: its share, its choice probabilities, its `g`, and its table of `L`.
    pub shares: Vec<L>,
    pub p: Vec<L>,
    pub means: Vec<L>,
    pub likelihoods: Vec<L>,
    /// The tables of `1 / P`, and of one pair of classes.
    pub reciprocals: Vec<L>,
    pub table: Vec<L>,
    /// For one pair: the moments `Q` of `z`, the rows of `E Q`, and the moments of `t`.
    pub of_answers: Vec<L>,
    pub mixed: Vec<L>,
    pub of_sums: Vec<L>,
    /// Room for one class's packed matrix, and for the kernels of the logit.
    pub own: Vec<L>,
    pub scratch: Vec<L>,
}

impl<L: Double> Segments<L> {
    pub fn new(zero: L, tastes: &Tastes, per_set: usize) -> Self {
        let (n_classes, r) = (tastes.n_classes, tastes.n_terms());
        let place = |k: usize| match (k / (r + 1), k % (r + 1)) {
            (0, 0) => None,
            (class, 0) => Some(tastes.first_share() + class - 1),
            (class, a) => Some(class * r + a - 1),
        };
        Self {
            zero,
            n_classes,
            r,
            per_set,
            places: (0..n_classes * (r + 1)).map(place).collect(),
            rows: vec![Sparse::default(); r + 1],
            columns: Vec::new(),
            shares: vec![zero; n_classes],
            p: Vec::new(),
            means: vec![zero; n_classes * (r + 1)],
            likelihoods: Vec::new(),
            reciprocals: Vec::new(),
            table: Vec::new(),
            of_answers: Vec::new(),
            mixed: Vec::new(),
            of_sums: vec![zero; packed::size(r + 1)],
            own: vec![zero; packed::size(r)],
            scratch: vec![zero; 2 * per_set],
        }
    }

    /// Lays out `E` and makes room for a block, before any work on it under any draws.
    pub fn prepare(&mut self, contrasts: &Contrasts) {
        let (zero, n_sets, rank) = (self.zero, contrasts.n_sets(), self.per_set - 1);
        let (n, len) = (self.per_set.pow(n_sets as u32), 1 + n_sets * rank);
        self.columns.resize_with(len, Sparse::default);
        self.rows.iter_mut().chain(&mut self.columns).for_each(Sparse::clear);
        self.rows[0].push(0, 1.0);
        self.columns[0].push(0, 1.0);
        for c in 0..n_sets * rank {
            let set = contrasts.set(c / rank);
            for (&a, &value) in set.support.iter().zip(set.contrast(c % rank)) {
                self.rows[1 + a].push(1 + c, value);
                self.columns[1 + c].push(1 + a, value);
            }
        }
        self.p.resize(self.n_classes * n_sets * self.per_set, zero);
        self.likelihoods.resize(self.n_classes * n, zero);
        self.reciprocals.resize(n, zero);
        self.table.resize(n, zero);
        self.of_answers.resize(packed::size(len), zero);
        self.mixed.resize((self.r + 1) * len, zero);
    }

    /// Computes what each class has, and `1 / P`.
    #[inline(always)]
    pub fn weigh(&mut self, theta: &[L], contrasts: &Contrasts) {
        let Self { zero, r, per_set, .. } = *self;
        let n = self.table.len();
        self.shares[0] = zero;
        self.shares[1..].copy_from_slice(&theta[self.n_classes * r..]);
        softmax(&mut self.shares);
        self.means.fill(zero);
        for (class, p) in self.p.chunks_exact_mut(contrasts.n_sets() * per_set).enumerate() {
            let mean = &mut self.means[class * (r + 1)..][..=r];
            Logit::weigh(zero, contrasts, 0..contrasts.n_sets(), &theta[class * r..][..r], p);
            for (set, p) in p.chunks_exact(per_set).enumerate() {
                for (column, &p) in
                    self.columns[1 + set * (per_set - 1)..].iter().zip(&p[..per_set - 1])
                {
                    for (a, value) in column.entries() {
                        mean[a] = mean[a].plus_scaled(p, value);
                    }
                }
            }
            sums::products(self.shares[class], p, per_set, &mut self.likelihoods[class * n..][..n]);
        }
        for (k, reciprocal) in self.reciprocals.iter_mut().enumerate() {
            let mut total = zero.splat(TINY);
            for class in 0..self.n_classes {
                total += self.likelihoods[class * n + k];
            }
            *reciprocal = total.recip();
        }
    }

    /// Computes the moments of a pair of classes.
    #[inline(always)]
    pub fn sum_pair(&mut self, pair: [usize; 2], n_sets: usize) {
        let (zero, n) = (self.zero, self.table.len());
        let [first, second] = pair.map(|class| &self.likelihoods[class * n..][..n]);
        let factors = first.iter().zip(second).zip(&self.reciprocals);
        for (entry, ((&first, &second), &reciprocal)) in self.table.iter_mut().zip(factors) {
            *entry = first * reciprocal * second;
        }
        sums::moments(zero, &mut self.table, self.per_set, n_sets, &mut self.of_answers);
        congruence(zero, &self.of_answers, &self.rows, &mut self.mixed, &mut self.of_sums);
    }

    /// Sets the packed `information` of a block's sets under the parameters `theta`.
    #[inline(always)]
    pub fn information(
        &mut self,
        theta: &[L],
        contrasts: &Contrasts,
        information: &mut [L],
        monitor: &Monitor,
    ) -> Result<()> {
        self.weigh(theta, contrasts);
        let Self { zero, n_classes, r, per_set, .. } = *self;
        let len = self.r + 1;
        information.fill(zero);
        for (class, p) in self.p.chunks_exact(contrasts.n_sets() * per_set).enumerate() {
            self.own.fill(zero);
            for (set, p) in p.chunks_exact(per_set).enumerate() {
                let set =
                    WeighedSet { contrasts: contrasts.set(set), p, scratch: &mut self.scratch };
                Logit::add_information(set, self.shares[class], &mut self.own);
            }
            for a in 0..r {
                let row = &mut information[packed::size(class * r + a) + class * r..][..=a];
                row.copy_from_slice(&self.own[packed::size(a)..][..=a]);
            }
            for other in 1..=class {
                let (i, j) = (n_classes * r + class - 1, n_classes * r + other - 1);
                let same = zero.splat(f64::from(other == class));
                information[packed::index(i, j)] = self.shares[class] * (same - self.shares[other]);
            }
        }
        for [c, d] in pairs(n_classes) {
            monitor.check()?;
            self.sum_pair([c, d], contrasts.n_sets());
            let moments = &self.of_sums;
            for (e, f, sign) in [(c, c, -1.0), (d, d, -1.0), (c, d, 1.0)] {
                let (own, other) = (&self.means[e * len..][..len], &self.means[f * len..][..len]);
                for a in 0..len {
                    let Some(i) = self.places[e * len + a] else { continue };
                    let centred = moments[packed::size(a)].minus(own[a], moments[0]);
                    for b in 0..if e == f { a + 1 } else { len } {
                        let Some(j) = self.places[f * len + b] else { continue };
                        let half =
                            moments[packed::index(a, b)].minus(own[a], moments[packed::size(b)]);
                        let entry = &mut information[packed::index(i, j)];
                        *entry = entry.plus_scaled(half.minus(centred, other[b]), sign);
                    }
                }
            }
        }
        Ok(())
    }
}

/// Every pair of classes, once.
pub fn pairs(n_classes: usize) -> impl Iterator<Item = [usize; 2]> {
    (1..n_classes).flat_map(|c| (0..c).map(move |d| [c, d]))
}

/// Sets the packed `result` to the inner products of `vectors` under a packed `matrix`, and
/// `products` to the matrix times each of them.
#[inline(always)]
pub fn congruence<L: Double>(
    zero: L,
    matrix: &[L],
    vectors: &[Sparse],
    products: &mut [L],
    result: &mut [L],
) {
    let len = products.len() / vectors.len();
    for (i, (vector, product)) in vectors.iter().zip(products.chunks_exact_mut(len)).enumerate() {
        packed::times_sparse(zero, matrix, &vector.support, &vector.values, product);
        for (entry, other) in result[packed::size(i)..].iter_mut().zip(&vectors[..=i]) {
            *entry = packed::dot_sparse(zero, &other.support, &other.values, product);
        }
    }
}
