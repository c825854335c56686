//! The derivatives of the loss: in the weight of a set, and in its coordinates.

use super::Average;
use super::refresh::BATCH;
use super::state::State;
use super::tracker::Sensitivity;
use crate::information::contrasts::{SetContrasts, logit_weights};
use crate::lanes::{Lanes, packed};
use crate::{Design, Result};

impl<L: Lanes> State<'_, L> {
    /// With `d loss = -Σ tr(G dM)` over the draws, `ψ = Σ tr(G M_set)`. `G` is a multiple of `A`
    /// for the D-criterion and of `B` for a trace.
    #[inline(always)]
    pub fn differentiate(
        &mut self,
        sets: &Design,
        factor: f64,
        out: &mut Sensitivity,
    ) -> Result<()> {
        self.expand(sets);
        let (r, rank) = (self.n_terms, self.workspace.contrasts.rank());
        let stride = 1 + rank * r;
        let mean = packed::dot(self.zero, &self.share, &self.phi).sum();
        for first in (0..sets.n_sets()).step_by(BATCH) {
            let batch = first..sets.n_sets().min(first + BATCH);
            self.workspace.sums.clear();
            self.workspace.sums.resize(batch.len() * stride, self.zero);
            for block in 0..self.n_blocks {
                self.monitor.check()?;
                self.batch_probabilities(block, batch.clone());
                let (share, phi) = (self.share[block] * factor, self.phi[block]);
                let scale = match (self.goal.average, self.n_matrices) {
                    (Average::Mean, 1) => share * phi * (1.0 / (mean * r as f64)),
                    (Average::Log, 1) => share * (1.0 / r as f64),
                    (Average::Mean, _) => share * (1.0 / mean),
                    (Average::Log, _) => share / phi,
                };
                self.add_batch(block, batch.clone(), scale);
            }
            let (problem, work) = (&self.goal.problem, &mut self.workspace);
            for (k, sums) in batch.zip(work.sums.chunks_exact(stride)) {
                out.by_set[k] += sums[0].sum();
                let q = sets.n_coordinates();
                let gradient = &mut out.gradient[k * sets.set_len()..][..sets.set_len()];
                for (j, sums) in sums[1..].chunks_exact(r).enumerate() {
                    for (total, sum) in work.by_term.iter_mut().zip(sums) {
                        *total = sum.sum();
                    }
                    // A contrast rises with its own alternative and falls with the last one.
                    for (alt, sign) in [(j, 1.0), (rank, -1.0)] {
                        if let Some(slope) = gradient.get_mut(alt * q..(alt + 1) * q) {
                            let mixture = sets.mixture(k, alt);
                            problem.model.pull_back(mixture, sign, &work.by_term, slope);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_batch(&mut self, block: usize, batch: std::ops::Range<usize>, scale: L) {
        let (zero, r, work) = (self.zero, self.n_terms, &mut self.workspace);
        let rank = work.contrasts.rank();
        let matrix = &self.matrices.get(block)[(self.n_matrices - 1) * packed::size(r)..];
        let (square, beta) = (work.inverter.unpack(matrix), self.beta.get(block));
        let rows = work.p.chunks_exact(rank + 1);
        for ((k, p), sums) in batch.zip(rows).zip(work.sums.chunks_exact_mut(1 + rank * r)) {
            let set = work.contrasts.set(k);
            for (j, product) in work.products.chunks_exact_mut(r).enumerate() {
                packed::square_times_sparse(zero, square, set.support, set.contrast(j), product);
            }
            let (psi, slopes) = sums.split_at_mut(1);
            if rank == 1 {
                // ψ = w d'Gd, and w = p₁ p₂ changes with the utility at the rate w (p₂ - p₁).
                let (weight, rate) = match self.goal.problem.response.is_logit() {
                    true => (scale * p[0] * p[1], p[1] - p[0]),
                    false => (scale, zero),
                };
                let value = weight * set.dot(zero, 0, &work.products);
                psi[0] += value;
                let (twice, rate) = (weight + weight, value * rate);
                for ((slope, &z), &beta) in slopes.iter_mut().zip(&work.products).zip(beta) {
                    *slope = slope.plus(twice, z).plus(rate, beta);
                }
                continue;
            }
            let value = spreads(zero, set, p, &work.products, &mut work.spread);
            psi[0] = psi[0].plus(scale, value);
            for (j, slope) in slopes.chunks_exact_mut(r).enumerate() {
                // ∂ψ/∂dⱼ = 2 Σₖ Ωⱼₖ G dₖ + pⱼ (gⱼ' G gⱼ - ψ) β
                logit_weights(p, j, scale + scale, &mut work.weights);
                for (&weight, product) in work.weights.iter().zip(work.products.chunks_exact(r)) {
                    packed::add_multiple(slope, weight, product);
                }
                packed::add_multiple(slope, scale * p[j] * (work.spread[j] - value), beta);
            }
        }
    }
}

/// Sets `spread[j] = gⱼ' G gⱼ` for `gⱼ = dⱼ - Σ pₖ dₖ`, and returns `tr(G M_set) = Σ pⱼ spread[j]`.
#[inline(always)]
fn spreads<L: Lanes>(
    zero: L,
    set: SetContrasts<'_>,
    p: &[L],
    products: &[L],
    spread: &mut [L],
) -> L {
    let mut centre = zero;
    for (j, product) in products.chunks_exact(products.len() / set.rank).enumerate() {
        let mut cross = zero;
        for (k, &probability) in p[..set.rank].iter().enumerate() {
            let entry = set.dot(zero, k, product);
            cross = cross.plus(probability, entry);
            if k == j {
                spread[j] = entry;
            }
        }
        spread[j] = spread[j].plus_scaled(cross, -2.0);
        centre = centre.plus(p[j], cross);
    }
    spread[set.rank] = zero;
    for spread in spread.iter_mut() {
        *spread += centre;
    }
    packed::dot(zero, p, spread)
}
