//! The exact loss for segments whose sequences of answers can be listed, with a draw in each lane.

mod information;
mod slopes;
mod sums;

use faer::Mat;

use super::evaluator::{Evaluator, RELATIVE_PIVOT};
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::{Instructions, WithLanes};
use crate::lanes::inverter::Inverter;
use crate::lanes::{Double, packed, vectorised};
use crate::monitor::Monitor;
use crate::response::contrasts::Contrasts;
use crate::tastes::panel::Panel;
use crate::tracker::per_block::PerBlock;
use crate::tracker::state::State;
use crate::tracker::summary::Root;
use information::Segments;

/// An evaluator for sets that have `per_set` options.
pub fn build<'a>(
    goal: &'a Goal,
    panel: &'a Panel,
    per_set: usize,
    instructions: Instructions,
    monitor: &'a Monitor,
) -> Result<Box<dyn Evaluator + 'a>> {
    instructions.for_draws(goal.problem.draws.ncols(), Build { goal, panel, per_set, monitor })
}

struct Build<'a> {
    goal: &'a Goal,
    panel: &'a Panel,
    per_set: usize,
    monitor: &'a Monitor,
}

impl<'a> WithLanes for Build<'a> {
    type Output = Result<Box<dyn Evaluator + 'a>>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let Self { goal, panel, per_set, monitor } = self;
        let state = State::new(zero, goal, monitor)?;
        let (size, mut blocks) = (state.n_terms, Vec::new());
        for _ in &panel.blocks {
            let mut informations = PerBlock::empty();
            informations.reshape(zero, state.n_blocks, packed::size(size), monitor)?;
            blocks.push((Contrasts::default(), informations));
        }
        let roots = Vec::from_iter(goal.roots.iter().map(|root| padded(root, size)));
        Ok(Box::new(InLanes {
            root: Root::new(zero, &roots, state.n_blocks, monitor)?,
            inverter: Inverter::new(zero, size, monitor)?,
            room: vec![zero; packed::size(size)],
            state,
            kernel: Segments::new(zero, &panel.tastes, per_set),
            blocks,
        }))
    }
}

/// A trace's root covers only the leading parameters. This fills it up with zeros.
fn padded(root: &[f64], size: usize) -> Vec<f64> {
    let (mut whole, own) = (vec![0.0; size * size], root.len().isqrt());
    for (to, row) in whole.chunks_exact_mut(size).zip(root.chunks_exact(own)) {
        to[..own].copy_from_slice(row);
    }
    whole
}

struct InLanes<'a, L: Double> {
    state: State<'a, L>,
    kernel: Segments<L>,
    /// For each block of sets: its contrasts, and its information under every draw.
    blocks: Vec<(Contrasts, PerBlock<L>)>,
    root: Root<L>,
    inverter: Inverter<L>,
    /// Room for a packed matrix.
    room: Vec<L>,
}

impl<L: Double> InLanes<'_, L> {
    #[inline(always)]
    fn inform(&mut self, block: usize) -> Result<()> {
        let (state, (contrasts, informations)) = (&self.state, &mut self.blocks[block]);
        self.kernel.prepare(contrasts);
        for draws in 0..state.n_blocks {
            let (theta, information) = (state.beta.get(draws), informations.get_mut(draws));
            self.kernel.information(theta, contrasts, information, state.monitor)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn summarise(&mut self) -> Result<f64> {
        let State { zero, n_terms: size, monitor, .. } = self.state;
        for draws in 0..self.state.n_blocks {
            self.room.fill(zero);
            for (_, informations) in &self.blocks {
                for (total, &entry) in self.room.iter_mut().zip(informations.get(draws)) {
                    *total += entry;
                }
            }
            let matrices = self.state.matrices.get_mut(draws);
            let inverse = &mut matrices[..packed::size(size)];
            inverse.copy_from_slice(&self.room);
            if !self.inverter.invert(inverse, monitor)? {
                return Ok(f64::INFINITY);
            }
            // One over a diagonal entry of the inverse is the pivot of a parameter that comes last.
            let mut margin = zero.splat(1.0);
            for k in (0..size).map(|p| packed::index(p, p)) {
                margin =
                    zero.splat(1.0).minus(inverse[k] * RELATIVE_PIVOT, self.room[k]).min(margin);
            }
            if !margin.all_positive() {
                return Ok(f64::INFINITY);
            }
            self.state.phi[draws] =
                self.root.phi(draws, size, &mut self.inverter, matrices, monitor)?;
        }
        Ok(self.state.settle())
    }

    #[inline(always)]
    fn add_slopes(&mut self, sums: &mut [Vec<L>]) -> Result<()> {
        let state = &self.state;
        for draws in 0..state.n_blocks {
            let (own, scale) = state.slope(draws, 1.0);
            for (g, &entry) in self.room.iter_mut().zip(own) {
                *g = scale * entry;
            }
            for ((contrasts, _), sums) in self.blocks.iter().zip(&mut *sums) {
                self.kernel.prepare(contrasts);
                let theta = state.beta.get(draws);
                self.kernel.add_slopes(theta, contrasts, &self.room, sums, state.monitor)?;
            }
        }
        Ok(())
    }
}

impl<L: Double> Evaluator for InLanes<'_, L> {
    fn update(&mut self, block: usize, sets: &Design) -> Result<()> {
        self.blocks[block].0.fill(&self.state.goal.problem.model, sets, self.kernel.per_set - 1);
        vectorised!(self.state.zero, self.inform(block))
    }

    fn loss(&mut self) -> Result<f64> {
        vectorised!(self.state.zero, self.summarise())
    }

    fn phi(&self) -> Vec<f64> {
        self.state.phi_by_draw()
    }

    fn slopes(&mut self) -> Result<Vec<Mat<f64>>> {
        let (zero, r) = (self.state.zero, self.state.goal.problem.model.n_terms());
        let room = |(sets, _): &(Contrasts, _)| vec![zero; r * sets.rank() * sets.n_sets()];
        let mut sums = Vec::from_iter(self.blocks.iter().map(room));
        vectorised!(zero, self.add_slopes(&mut sums))?;
        let total = |sums: &Vec<L>| Mat::from_fn(r, sums.len() / r, |a, c| sums[c * r + a].sum());
        Ok(sums.iter().map(total).collect())
    }
}
