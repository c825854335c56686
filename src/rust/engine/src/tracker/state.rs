//! What is kept for each draw of one goal during a search.

use super::per_block::PerBlock;
use super::summary::Summary;
use crate::criterion::{Average, Goal};
use crate::error::Result;
use crate::lanes::{Double, Lanes, Number, packed};
use crate::monitor::Monitor;

pub struct State<'a, L> {
    pub zero: L,
    pub goal: &'a Goal,
    pub monitor: &'a Monitor,
    pub n_terms: usize,
    pub n_blocks: usize,
    pub summary: Summary,
    pub beta: PerBlock<L>,
    /// The summary's matrices, packed.
    pub matrices: PerBlock<L>,
    /// Each draw's share. The lanes that only fill the last block have 0.
    pub share: Vec<L>,
    /// Each draw's `φ`.
    pub phi: Vec<L>,
    /// The mean of `φ`, or of its logarithm.
    pub mean: f64,
}

impl<'a, L: Lanes> State<'a, L> {
    pub fn new(zero: L, goal: &'a Goal, monitor: &'a Monitor) -> Result<Self> {
        Self::on_first(zero, goal, usize::MAX, monitor)
    }

    /// A state for only the first `most` draws, whose shares may then sum to less than one.
    pub fn on_first(zero: L, goal: &'a Goal, most: usize, monitor: &'a Monitor) -> Result<Self> {
        let draws = &goal.problem.draws;
        let (n_terms, n_draws) = (draws.nrows(), draws.ncols().min(most));
        let n_blocks = n_draws.div_ceil(L::WIDTH);
        let summary = Summary::new(goal);
        let (draw, terms) = (|draw| draws.col_as_slice(draw), Vec::from_iter(0..n_terms));
        let beta = PerBlock::from_draws(zero, n_draws, &draw, &terms, monitor)?;
        let mut share = vec![zero; n_blocks];
        for draw in 0..n_draws {
            share[draw / L::WIDTH].set_lane(draw % L::WIDTH, goal.share(draw));
        }
        let mut matrices = PerBlock::empty();
        matrices.reshape(zero, n_blocks, summary.n_matrices() * packed::size(n_terms), monitor)?;
        Ok(Self {
            zero,
            goal,
            monitor,
            n_terms,
            n_blocks,
            summary,
            beta,
            matrices,
            share,
            phi: vec![zero; n_blocks],
            mean: 0.0,
        })
    }

    pub fn phi_by_draw(&self) -> Vec<f64> {
        let lanes = self.phi.iter().flat_map(|block| block.lanes()).map(|phi| phi.double());
        lanes.take(self.goal.problem.draws.ncols()).collect()
    }

    /// The length of one vector with its product by each matrix.
    #[inline(always)]
    pub fn vector_len(&self) -> usize {
        (1 + self.summary.n_matrices()) * self.n_terms
    }

    /// Brings `mean` up to date with `phi`, and returns the loss.
    #[inline(always)]
    pub fn settle(&mut self) -> f64 {
        let mut total = self.zero;
        for (&share, &phi) in self.share.iter().zip(&self.phi) {
            let value = if self.goal.average == Average::Mean { phi } else { checked_ln(phi) };
            total = total.plus(share, value);
        }
        self.mean = total.sum();
        if self.goal.average == Average::Mean { self.mean.ln() } else { self.mean }
    }

    /// With `d loss = -Σ tr(G dM)` over the draws, `factor` times a block's `G` is this packed
    /// matrix times this scale.
    #[inline(always)]
    pub fn slope(&self, block: usize, factor: f64) -> (&[L], L) {
        let (matrices, share) = (self.matrices.get(block), self.share[block] * factor);
        let scale =
            self.summary.slope(self.n_terms, self.goal.average, share, self.phi[block], self.mean);
        (&matrices[matrices.len() - packed::size(self.n_terms)..], scale)
    }

    /// The loss after these changes to `φ`. The changes are summed on their own, so that small ones
    /// are not lost in rounding.
    #[inline(always)]
    pub fn loss_after(&self, changes: &[L]) -> f64 {
        if self.goal.average == Average::Mean {
            return (self.mean + packed::dot(self.zero, &self.share, changes).sum()).ln();
        }
        let mut total = self.zero;
        for ((&share, &phi), &change) in self.share.iter().zip(&self.phi).zip(changes) {
            total = total.plus(share, checked_ln(change / phi + 1.0));
        }
        self.mean + total.sum()
    }
}

/// `ln x`, plus `0 x` to carry over a NaN or an overflow that `ln` would hide.
#[inline(always)]
fn checked_ln<L: Lanes>(x: L) -> L {
    x.ln().plus(x.splat(0.0), x)
}

impl<'a, L: Double> State<'a, L> {
    /// Rounds the state to single precision, two blocks into one of `single`. An odd last block
    /// fills both halves.
    #[inline(always)]
    pub fn round_into(&self, single: &mut State<'_, L::Single>) {
        for block in 0..single.n_blocks {
            let (low, high) = (2 * block, (2 * block + 1).min(self.n_blocks - 1));
            let pairs = self.matrices.get(low).iter().zip(self.matrices.get(high));
            for (to, (low, high)) in single.matrices.get_mut(block).iter_mut().zip(pairs) {
                join(low, high, to);
            }
            join(&self.phi[low], &self.phi[high], &mut single.phi[block]);
        }
        single.mean = self.mean;
    }

    /// Allocates a single-precision state for [`round_into`](Self::round_into), with the draws
    /// already in their lanes.
    pub fn to_single(&self) -> Result<State<'a, L::Single>> {
        let mut single = State::new(self.zero.single(), self.goal, self.monitor)?;
        if self.n_blocks % 2 == 1 {
            let last = single.beta.get_mut(single.n_blocks - 1);
            for (to, from) in last.iter_mut().zip(self.beta.get(self.n_blocks - 1)) {
                join(from, from, to);
            }
        }
        Ok(single)
    }
}

#[inline(always)]
fn join<L: Double>(low: &L, high: &L, to: &mut L::Single) {
    for k in 0..L::WIDTH {
        to.set_lane(k, low.lanes()[k]);
        to.set_lane(L::WIDTH + k, high.lanes()[k]);
    }
}
