//! The derivative of a block's [`information`](super::information) for segments.

use super::information::{Segments, congruence, pairs};
use super::sums;
use crate::error::Result;
use crate::lanes::{Double, packed};
use crate::monitor::Monitor;
use crate::response::contrasts::Contrasts;
use crate::response::kind::{Kernels, WeighedSet};
use crate::response::logit::Logit;

impl<L: Double> Segments<L> {
    /// Adds the derivative of `tr(G information)` to `slopes`, which has the terms of each contrast
    /// in turn. `g` is packed.
    #[inline(always)]
    pub fn add_slopes(
        &mut self,
        theta: &[L],
        contrasts: &Contrasts,
        g: &[L],
        slopes: &mut [L],
        monitor: &Monitor,
    ) -> Result<()> {
        self.weigh(theta, contrasts);
        self.add_known_slopes(theta, contrasts, g, slopes);
        let Self { zero, n_classes, r, per_set, .. } = *self;
        let len = self.r + 1;
        let (n, n_columns) = (self.table.len(), self.columns.len());
        let (mut halves, mut form) = (vec![zero; 2 * len * len], vec![zero; packed::size(len)]);
        let mut products = vec![zero; n_columns * len];
        // The slopes in each class's `g` and log likelihoods, and what all pairs take away.
        let (mut by_mean, mut by_log) = (vec![zero; n_classes * len], vec![zero; n_classes * n]);
        let mut missing = vec![zero; n];
        for [c, d] in pairs(n_classes) {
            monitor.check()?;
            self.sum_pair([c, d], contrasts.n_sets());
            self.project([c, d], g, &mut halves, &mut form);
            for (k, half) in halves.chunks_exact(len).enumerate() {
                let (at, factor) =
                    if k < len { (c * len + k, 2.0) } else { (d * len + k - len, -2.0) };
                for (b, &half) in half.iter().enumerate() {
                    by_mean[at] = by_mean[at].plus(half * factor, self.of_sums[packed::size(b)]);
                }
            }
            for (a, b) in (1..len).flat_map(|a| (0..len).map(move |b| (a, b))) {
                let (factor, row) =
                    (form[packed::index(a, b)] * -2.0, &self.mixed[b * n_columns + 1..]);
                for (slope, &entry) in slopes[a - 1..].iter_mut().step_by(r).zip(row) {
                    *slope = slope.plus(factor, entry);
                }
            }
            congruence(zero, &form, &self.columns, &mut products, &mut self.of_answers);
            sums::forms(&self.of_answers, per_set, contrasts.n_sets(), &mut self.table);
            for (k, missing) in missing.iter_mut().enumerate() {
                let weight = self.likelihoods[c * n + k] * self.reciprocals[k];
                let lost = weight * self.likelihoods[d * n + k] * self.table[k];
                by_log[c * n + k] += -lost;
                by_log[d * n + k] += -lost;
                *missing += lost;
            }
        }
        for (class, by_log) in by_log.chunks_exact_mut(n).enumerate() {
            for (k, slope) in by_log.iter_mut().enumerate() {
                *slope =
                    slope.plus(self.likelihoods[class * n + k] * self.reciprocals[k], missing[k]);
            }
            let by_mean = &by_mean[class * len..][..len];
            self.pull_back(class, &theta[class * r..][..r], by_mean, by_log, slopes);
        }
        Ok(())
    }

    /// Sets `halves` to the rows of `G A` that belong to the pair, and the packed `form` to `A'G A`,
    /// where `v = A t`.
    #[inline(always)]
    fn project(&self, pair: [usize; 2], g: &[L], halves: &mut [L], form: &mut [L]) {
        let (zero, len) = (self.zero, self.r + 1);
        let entry = |i: usize, j: usize| match (self.places[i], self.places[j]) {
            (Some(i), Some(j)) => g[packed::index(i, j)],
            _ => zero,
        };
        let [c, d] = pair.map(|class| class * len);
        for (half, i) in halves.chunks_exact_mut(len).zip((c..c + len).chain(d..d + len)) {
            let mut shift = zero;
            for (b, half) in half.iter_mut().enumerate() {
                let (first, second) = (entry(i, c + b), entry(i, d + b));
                *half = first - second;
                shift = shift.minus(first, self.means[c + b]).plus(second, self.means[d + b]);
            }
            half[0] += shift;
        }
        let (first, second) = halves.split_at(len * len);
        let mut shift = zero;
        for a in 0..len {
            for b in 0..=a {
                form[packed::size(a) + b] = first[a * len + b] - second[a * len + b];
            }
            shift = shift
                .minus(first[a * len], self.means[c + a])
                .plus(second[a * len], self.means[d + a]);
        }
        form[0] += shift;
    }

    /// Adds the slopes of what known classes would give.
    #[inline(always)]
    fn add_known_slopes(&mut self, theta: &[L], contrasts: &Contrasts, g: &[L], slopes: &mut [L]) {
        let Self { zero, r, per_set, .. } = *self;
        let rank = self.per_set - 1;
        let (mut products, mut sums) = (vec![zero; rank * r], vec![zero; 1 + rank * r]);
        for (class, p) in self.p.chunks_exact(contrasts.n_sets() * per_set).enumerate() {
            for a in 0..r {
                let row = &g[packed::size(class * r + a) + class * r..][..=a];
                self.own[packed::size(a)..][..=a].copy_from_slice(row);
            }
            for (k, (p, slopes)) in
                p.chunks_exact(per_set).zip(slopes.chunks_exact_mut(rank * r)).enumerate()
            {
                let contrasts = contrasts.set(k);
                for (j, product) in products.chunks_exact_mut(r).enumerate() {
                    packed::times_sparse(
                        zero,
                        &self.own,
                        contrasts.support,
                        contrasts.contrast(j),
                        product,
                    );
                }
                sums[1..].copy_from_slice(slopes);
                let set = WeighedSet { contrasts, p, scratch: &mut self.scratch[..=2 * rank] };
                Logit::add_sensitivity(
                    set,
                    &theta[class * r..][..r],
                    &products,
                    self.shares[class],
                    &mut sums,
                );
                slopes.copy_from_slice(&sums[1..]);
            }
        }
    }

    /// The chain rule for one class, from the slopes in its `g` and in the logarithms of its table
    /// of `L`, which is overwritten.
    #[inline(always)]
    fn pull_back(
        &self,
        class: usize,
        beta: &[L],
        by_mean: &[L],
        by_log: &mut [L],
        slopes: &mut [L],
    ) {
        let Self { zero, r, per_set, .. } = *self;
        let rank = self.per_set - 1;
        let (mut margins, mut by_p) = (vec![zero; self.columns.len() - 1], vec![zero; rank]);
        let total = sums::margins(zero, by_log, per_set, &mut margins);
        let p = self.p[class * self.p.len() / self.n_classes..].chunks_exact(per_set);
        for (set, (slopes, p)) in slopes.chunks_exact_mut(rank * r).zip(p).enumerate() {
            for (by_p, column) in by_p.iter_mut().zip(&self.columns[1 + set * rank..]) {
                *by_p = packed::dot_sparse(zero, &column.support, &column.values, by_mean);
            }
            let common = total + packed::dot(zero, &by_p, p);
            for (j, slope) in slopes.chunks_exact_mut(r).enumerate() {
                packed::add_multiple(slope, p[j], &by_mean[1..]);
                packed::add_multiple(
                    slope,
                    margins[set * rank + j].plus(p[j], by_p[j] - common),
                    beta,
                );
            }
        }
    }
}
