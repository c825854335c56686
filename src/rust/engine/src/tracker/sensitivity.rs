//! The derivatives of the loss with respect to a set's weight and to its coordinates.

use std::ops::Range;

use super::refresh::{BATCH, Workspace};
use super::state::State;
use super::tracked::Sensitivity;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::{Lanes, packed};
use crate::response::kind::{Kernels, WeighedSet};

impl<L: Lanes> Workspace<L> {
    /// With `d loss = -Σ tr(G dM)` over the draws, `ψ = Σ tr(G M_set)`.
    #[inline(always)]
    pub fn differentiate<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        sets: &Design,
        factor: f64,
        out: &mut Sensitivity,
    ) -> Result<()> {
        self.expand(state, sets);
        let (r, rank) = (state.n_terms, self.contrasts.rank());
        let stride = 1 + rank * r;
        for first in (0..sets.n_sets()).step_by(BATCH) {
            let batch = first..sets.n_sets().min(first + BATCH);
            self.sums.clear();
            self.sums.resize(batch.len() * stride, state.zero);
            for block in 0..state.n_blocks {
                state.monitor.check()?;
                self.weigh::<R>(state, block, batch.clone());
                let (share, phi) = (state.share[block] * factor, state.phi[block]);
                let scale = state.summary.slope(r, state.goal.average, share, phi, state.mean);
                self.add_batch::<R>(state, block, batch.clone(), scale);
            }
            for (k, sums) in batch.zip(self.sums.chunks_exact(stride)) {
                out.by_set[k] += sums[0].sum();
                let q = sets.n_coordinates();
                let gradient = &mut out.gradient[k * sets.set_len()..][..sets.set_len()];
                for (j, sums) in sums[1..].chunks_exact(r).enumerate() {
                    for (total, sum) in self.by_term.iter_mut().zip(sums) {
                        *total = sum.sum();
                    }
                    // A contrast rises with its own alternative and falls with the last one.
                    for (alt, sign) in [(j, 1.0), (rank, -1.0)] {
                        if let Some(slope) = gradient.get_mut(alt * q..(alt + 1) * q) {
                            let mixture = sets.mixture(k, alt);
                            state.goal.problem.model.pull_back(mixture, sign, &self.by_term, slope);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn add_batch<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        block: usize,
        batch: Range<usize>,
        scale: L,
    ) {
        let (zero, r, rank) = (state.zero, state.n_terms, self.contrasts.rank());
        let matrices = state.matrices.get(block);
        let square = self.inverter.unpack(&matrices[matrices.len() - packed::size(r)..]);
        let rows = self.p.chunks_exact(rank + 1);
        for ((k, p), sums) in batch.zip(rows).zip(self.sums.chunks_exact_mut(1 + rank * r)) {
            let contrasts = self.contrasts.set(k);
            for (j, product) in self.products.chunks_exact_mut(r).enumerate() {
                let values = contrasts.contrast(j);
                packed::square_times_sparse(zero, square, contrasts.support, values, product);
            }
            let set = WeighedSet { contrasts, p, scratch: &mut self.scratch };
            R::add_sensitivity(set, state.beta.get(block), &self.products, scale, sums);
        }
    }
}
