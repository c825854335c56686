//! The derivatives of the loss with respect to a set's weight and to its coordinates.

use std::ops::Range;

use super::pairs::Pairs;
use super::state::State;
use super::tracked::Sensitivity;
use super::workspace::{CHUNK, PANEL, Room, Sets, Workspace, batch_len};
use crate::design::Design;
use crate::error::Result;
use crate::lanes::{Lanes, packed, vectorised};
use crate::monitor::in_rooms;
use crate::problem::Problem;
use crate::response::contrasts::Contrasts;
use crate::response::kind::{Kernels, WeighedSet};
use crate::vector::add_multiple;

/// Chunks of draws are summed side by side while their sums are no more numbers than this.
const MOST_SUMS: usize = 1 << 18;

impl<L: Lanes> Workspace<L> {
    /// With `d loss = -Σ tr(G dM)` over the draws, `ψ = Σ tr(G M_set)`.
    #[inline(never)]
    pub fn differentiate<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        design: &Design,
        factor: f64,
        out: &mut Sensitivity,
    ) -> Result<()> {
        let (sets, rooms) = self.prepare(state, design)?;
        let n_sets = design.n_sets();
        // For each chunk of draws and each set: its totals, or the sums that those follow from.
        let stride = sets.pairs().map_or(sets.n_totals(state.n_terms), Pairs::n_sums);
        let (size, n_chunks) = ((n_sets * stride).max(1), state.n_blocks.div_ceil(CHUNK));
        let at_once = (MOST_SUMS / size).max(2).min(n_chunks);
        let mut all = state.monitor.allocate(0.0, (1 + at_once) * size)?;
        let (totals, parts) = all.split_at_mut(size);
        for first in (0..n_chunks).step_by(at_once) {
            let parts = &mut parts[..at_once.min(n_chunks - first) * size];
            in_rooms(rooms, parts.chunks_mut(size).enumerate(), |room, (k, part)| {
                let blocks = (first + k) * CHUNK..state.n_blocks.min((first + k + 1) * CHUNK);
                let part = &mut part[..n_sets * stride];
                vectorised!(state.zero, room.sum::<R>(state, sets, blocks, factor, part))
            })?;
            parts.chunks(size).for_each(|part| add_multiple(totals, 1.0, part));
        }
        let totals = &totals[..n_sets * stride];
        let of_pairs = sets.pairs().map(|pairs| pairs.totals(totals));
        add_totals(&state.goal.problem, design, of_pairs.as_deref().unwrap_or(totals), out);
        Ok(())
    }
}

/// Adds the `totals` of every set to `out`.
fn add_totals(problem: &Problem, design: &Design, totals: &[f64], out: &mut Sensitivity) {
    let (r, rank) = (problem.model.n_terms(), problem.response.rank(design.n_alts()));
    for (set, totals) in totals.chunks_exact(1 + rank * r).enumerate() {
        out.by_set[set] += totals[0];
        for (contrast, by_term) in totals[1..].chunks_exact(r).enumerate() {
            pull_back(problem, design, (set, contrast), 1.0, by_term, &mut out.gradient);
        }
    }
}

/// Turns `factor` times the derivatives in one contrast of a set into those in its points.
pub(super) fn pull_back(
    problem: &Problem,
    design: &Design,
    (set, contrast): (usize, usize),
    factor: f64,
    by_term: &[f64],
    gradient: &mut [f64],
) {
    let (q, last) = (design.n_coordinates(), problem.response.rank(design.n_alts()));
    let gradient = &mut gradient[set * design.set_len()..][..design.set_len()];
    // A contrast rises with its own alternative and falls with the last one.
    for (alt, sign) in [(contrast, factor), (last, -factor)] {
        if let Some(slope) = gradient.get_mut(alt * q..(alt + 1) * q) {
            problem.model.pull_back(design.mixture(set, alt), sign, by_term, slope);
        }
    }
}

impl<L: Lanes> Room<L> {
    /// Sets every set's `totals` over some `blocks` of draws.
    #[inline(always)]
    fn sum<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        sets: &Sets<L>,
        blocks: Range<usize>,
        factor: f64,
        totals: &mut [f64],
    ) -> Result<()> {
        if let Some(pairs) = sets.pairs() {
            return pairs.differentiate::<L, R>(state, blocks, factor, &mut self.chunk, totals);
        }
        let (len, stride) = (batch_len(state.n_terms), sets.n_totals(state.n_terms));
        for (k, totals) in totals.chunks_mut(len * stride).enumerate() {
            let batch = k * len..sets.contrasts.n_sets().min((k + 1) * len);
            self.sums.fill(state.zero);
            for block in blocks.clone() {
                state.monitor.check()?;
                self.add_batch::<R>(state, sets, block, batch.clone(), factor);
            }
            for (total, sum) in totals.iter_mut().zip(&self.sums) {
                *total = sum.sum();
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_batch<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        sets: &Sets<L>,
        block: usize,
        batch: Range<usize>,
        factor: f64,
    ) {
        let (zero, r, rank) = (state.zero, state.n_terms, sets.contrasts.rank());
        let (beta, (g, scale), mut first) = (state.beta.get(block), state.slope(block, factor), 0);
        R::weigh(zero, &sets.contrasts, batch.clone(), beta, &mut self.p);
        while first + PANEL / 2 < r {
            self.multiply::<PANEL>(state, g, first, &sets.contrasts, batch.clone());
            first += PANEL;
        }
        if first < r {
            self.multiply::<{ PANEL / 2 }>(state, g, first, &sets.contrasts, batch.clone());
        }
        let len = rank * r;
        for (place, k) in batch.enumerate() {
            let p = &self.p[place * (rank + 1)..][..rank + 1];
            let products = &self.products[place * len..][..len];
            let sums = &mut self.sums[place * (1 + len)..][..1 + len];
            let set =
                WeighedSet { contrasts: sets.contrasts.set(k), p, scratch: &mut self.scratch };
            R::add_sensitivity(set, beta, products, scale, sums);
        }
    }

    /// `N` entries of `G d` for each contrast `d` of a batch. Those columns of the packed `G` are
    /// laid out side by side first, and then stay in the cache.
    #[inline(always)]
    fn multiply<const N: usize>(
        &mut self,
        state: &State<'_, L>,
        g: &[L],
        first: usize,
        contrasts: &Contrasts<L::Number>,
        batch: Range<usize>,
    ) {
        let (r, panel) = (state.n_terms, &mut self.scratch[..N * state.n_terms]);
        for (j, row) in panel.chunks_exact_mut(N).enumerate() {
            for (a, entry) in row.iter_mut().enumerate() {
                *entry = g[packed::index((first + a).min(r - 1), j)];
            }
        }
        let mut at = first;
        for set in batch {
            let set = contrasts.set(set);
            for j in 0..set.rank {
                let mut sums = [state.zero; N];
                for (&term, &value) in set.support.iter().zip(set.contrast(j)) {
                    let (row, value) = (&panel[term * N..][..N], state.zero.splat(value));
                    for a in 0..N {
                        sums[a] = sums[a].plus(row[a], value);
                    }
                }
                let products = &mut self.products[at..at + r - first];
                for (a, &sum) in sums.iter().enumerate() {
                    if let Some(product) = products.get_mut(a) {
                        *product = sum;
                    }
                }
                at += r;
            }
        }
    }
}
