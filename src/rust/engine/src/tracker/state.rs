//! What is kept for each draw of one goal during a search.

use super::per_block::PerBlock;
use super::summary::Summary;
use crate::criterion::{Average, Goal};
use crate::error::Result;
use crate::lanes::{Lanes, packed};
use crate::monitor::Monitor;

pub struct State<'a, L> {
    pub zero: L,
    pub goal: &'a Goal,
    pub monitor: &'a Monitor,
    pub n_terms: usize,
    pub n_blocks: usize,
    pub summary: Summary<L>,
    pub beta: PerBlock<L>,
    /// The summary's matrices, packed.
    pub matrices: PerBlock<L>,
    /// `1 / n` for each of `n` draws. The lanes that only fill the last block have 0.
    pub share: Vec<L>,
    /// Each draw's `φ`.
    pub phi: Vec<L>,
}

impl<'a, L: Lanes> State<'a, L> {
    pub fn new(zero: L, goal: &'a Goal, monitor: &'a Monitor) -> Result<Self> {
        let draws = &goal.problem.draws;
        let (n_terms, n_draws) = draws.shape();
        let n_blocks = n_draws.div_ceil(L::WIDTH);
        let summary = Summary::new(zero, goal, monitor)?;
        let beta = PerBlock::from_draws(zero, n_draws, |draw| draws.col_as_slice(draw), monitor)?;
        let mut share = vec![zero; n_blocks];
        for draw in 0..n_draws {
            share[draw / L::WIDTH].lanes_mut()[draw % L::WIDTH] = 1.0 / n_draws as f64;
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
        })
    }

    /// The length of one vector with its product by each matrix.
    #[inline(always)]
    pub fn vector_len(&self) -> usize {
        (1 + self.summary.n_matrices()) * self.n_terms
    }

    /// The loss for these values of `φ`.
    #[inline(always)]
    pub fn loss(&self, phi: &[L]) -> f64 {
        match self.goal.average {
            Average::Mean => packed::dot(self.zero, &self.share, phi).sum().ln(),
            Average::Log => {
                let mut total = self.zero;
                for (&share, &phi) in self.share.iter().zip(phi) {
                    // Adding 0 φ keeps a NaN or an overflow, which `ln` would not.
                    total = total.plus(share, phi.ln().plus(self.zero, phi));
                }
                total.sum()
            }
        }
    }
}
