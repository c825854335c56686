//! The loss of a whole design, from scratch.

use std::ops::Range;

use super::per_block::PerBlock;
use super::state::State;
use super::workspace::{CHUNK, Room, Sets, Workspace, batch_len};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::lanes::tiles::{self, COLUMNS, ROWS, Shared, packed_rows, tile};
use crate::lanes::{Lanes, packed, vectorised};
use crate::monitor::in_rooms;
use crate::response::kind::{Kernels, WeighedSet};

impl<L: Lanes> Workspace<L> {
    /// Not inlined, so that it is compiled once for all its callers.
    #[inline(never)]
    pub fn factorise<R: Kernels>(
        &mut self,
        state: &mut State<'_, L>,
        design: &Design,
        weights: &[f64],
    ) -> Result<f64> {
        let (sets, rooms) = self.prepare(state, design)?;
        let mut matrices = std::mem::replace(&mut state.matrices, PerBlock::empty());
        let mut phi = std::mem::take(&mut state.phi);
        let len = state.summary.n_matrices() * packed::size(state.n_terms);
        let chunks = phi.chunks_mut(CHUNK).zip(matrices.chunks_mut(CHUNK)).enumerate();
        let ending = in_rooms(rooms, chunks, |room, (chunk, (phi, matrices))| {
            vectorised!(state.zero, {
                let pairs = sets.pairs();
                if let Some(pairs) = pairs {
                    let blocks = chunk * CHUNK..chunk * CHUNK + phi.len();
                    pairs.assemble::<L, R>(state, blocks, weights, &mut room.chunk)?;
                }
                for (k, phi) in phi.iter_mut().enumerate() {
                    let (block, own) = (chunk * CHUNK + k, &mut matrices[k * len..][..len]);
                    let information = &mut own[..packed::size(state.n_terms)];
                    if pairs.is_some() {
                        for (entry, own) in information.iter_mut().enumerate() {
                            let column = room.chunk.entries.col_as_slice(entry);
                            *own = state.zero.load(&column[k * L::WIDTH..]);
                        }
                    } else {
                        room.assemble::<R>(state, sets, block, weights, information)?;
                    }
                    for (entry, &known) in information.iter_mut().zip(&sets.known) {
                        *entry = *entry + known;
                    }
                    if !room.inverter.invert(information, state.monitor)? {
                        return Err(Error::Singular);
                    }
                    let inverter = &mut room.inverter;
                    *phi = sets.root.phi(block, state.n_terms, inverter, own, state.monitor)?;
                }
                Ok(())
            })
        });
        (state.matrices, state.phi) = (matrices, phi);
        match ending {
            Err(Error::Singular) => Ok(f64::INFINITY),
            ending => ending.map(|()| vectorised!(state.zero, state.settle())),
        }
    }
}

impl<L: Lanes> Room<L> {
    #[inline(always)]
    fn assemble<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        sets: &Sets<L>,
        block: usize,
        weights: &[f64],
        information: &mut [L],
    ) -> Result<()> {
        let (zero, n_sets, rank) = (state.zero, sets.contrasts.n_sets(), sets.contrasts.rank());
        information.fill(zero);
        for first in (0..n_sets).step_by(batch_len(state.n_terms)) {
            let batch = first..n_sets.min(first + batch_len(state.n_terms));
            R::weigh(zero, &sets.contrasts, batch.clone(), state.beta.get(block), &mut self.p);
            if let Some(by_term) = sets.by_term() {
                self.add_dense::<R>(state, sets, by_term, batch, weights, information)?;
                continue;
            }
            for (k, p) in batch.zip(self.p.chunks_exact(rank + 1)) {
                let (contrasts, scratch) = (sets.contrasts.set(k), &mut self.scratch);
                let weight = zero.splat(weights.get(k).copied().unwrap_or(1.0));
                R::add_information(WeighedSet { contrasts, p, scratch }, weight, information);
                state.monitor.check()?;
            }
        }
        Ok(())
    }

    /// Adds `(D Ω) D'`, where `D` has a column for each contrast of the batch.
    #[inline(always)]
    fn add_dense<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        sets: &Sets<L>,
        by_term: &[Shared<L::Number>],
        batch: Range<usize>,
        weights: &[f64],
        information: &mut [L],
    ) -> Result<()> {
        let (zero, r, rank) = (state.zero, state.n_terms, sets.contrasts.rank());
        let (stride, len) = (sets.contrasts.n_sets() * rank, batch.len() * rank);
        let by_term = &by_term[batch.start * rank..];
        let (omega, panel) = self.products.split_at_mut(len * rank);
        for (k, set) in batch.enumerate() {
            let weight = zero.splat(weights.get(set).copied().unwrap_or(1.0));
            if rank == 1 {
                R::omega(&self.p[2 * k..][..2], 0, weight, &mut omega[k..=k]);
                continue;
            }
            for j in 0..rank {
                let row = &mut omega[(k * rank + j) * rank..][..rank];
                R::omega(&self.p[k * (rank + 1)..], j, weight, row);
            }
        }
        for i in (0..r).step_by(ROWS) {
            state.monitor.check()?;
            let end = r.min(i + ROWS);
            for term in i..end {
                let (d, row) = (&by_term[term * stride..][..len], &mut panel[(term - i) * len..]);
                if rank == 1 {
                    for ((entry, &weight), d) in row.iter_mut().zip(&*omega).zip(d) {
                        *entry = weight * zero.splat(d.0);
                    }
                    continue;
                }
                for first in (0..len).step_by(rank) {
                    for c in first..first + rank {
                        let mut sum = zero;
                        for (&weight, d) in omega[c * rank..][..rank].iter().zip(&d[first..]) {
                            sum = sum.plus_scaled(weight, d.0);
                        }
                        row[c] = sum;
                    }
                }
            }
            let mut rows = packed_rows(information, r, i);
            for j in (0..end).step_by(COLUMNS) {
                let y = (&by_term[j * stride..], stride);
                tiles::put::<L, true>(tile(zero, (panel, len), y, len), &mut rows, j);
            }
        }
        Ok(())
    }
}
