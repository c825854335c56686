//! What is kept for each draw of one goal during a search.

use super::line::Aim;
use super::refresh::Workspace;
use super::swap::Lifted;
use super::tracker::{Sensitivity, Slot, Tracked};
use super::{Average, Goal};
use crate::lanes::{Lanes, packed};
use crate::region::Line;
use crate::{Design, Monitor, Result};

/// Equally long arrays, one for each block of draws, in one allocation.
pub(super) struct Blocks<L> {
    len: usize,
    values: Vec<L>,
}

impl<L: Lanes> Blocks<L> {
    pub fn empty() -> Self {
        Self { len: 0, values: Vec::new() }
    }

    /// Makes room, and leaves the contents arbitrary.
    pub fn reshape(
        &mut self,
        zero: L,
        n_blocks: usize,
        len: usize,
        monitor: &Monitor,
    ) -> Result<()> {
        self.len = len;
        if self.values.len() < n_blocks * len {
            self.values = monitor.allocate(zero, n_blocks * len)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn get(&self, block: usize) -> &[L] {
        &self.values[block * self.len..][..self.len]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, block: usize) -> &mut [L] {
        &mut self.values[block * self.len..][..self.len]
    }
}

pub(super) struct State<'a, L> {
    pub zero: L,
    pub goal: &'a Goal,
    pub monitor: &'a Monitor,
    pub n_terms: usize,
    pub n_blocks: usize,
    /// 1 for the D-criterion, which needs `A = M⁻¹`; 2 for traces, which also need `B = A W A`.
    pub n_matrices: usize,
    pub beta: Blocks<L>,
    /// `A` and then `B`, packed.
    pub matrices: Blocks<L>,
    /// `1 / n` for each of `n` draws. Copies of the first draw fill the last block, with share 0.
    pub share: Vec<L>,
    /// Each draw's `φ`.
    pub phi: Vec<L>,
    pub workspace: Workspace<L>,
    pub lifted: Lifted<L>,
    pub aim: Aim<L>,
    /// A line along which the terms are no polynomials, so that each point is reduced anew.
    curve: Option<Line>,
}

impl<'a, L: Lanes> State<'a, L> {
    pub fn new(zero: L, goal: &'a Goal, monitor: &'a Monitor) -> Result<Self> {
        let draws = &goal.problem.draws;
        let (n_terms, n_draws) = draws.shape();
        let n_blocks = n_draws.div_ceil(L::WIDTH);
        let n_matrices = 1 + usize::from(goal.root.is_some());
        let (mut beta, mut matrices) = (Blocks::empty(), Blocks::empty());
        beta.reshape(zero, n_blocks, n_terms, monitor)?;
        let mut share = vec![zero; n_blocks];
        for slot in 0..n_blocks * L::WIDTH {
            let (block, lane) = (slot / L::WIDTH, slot % L::WIDTH);
            let (draw, weight) = if slot < n_draws { (slot, 1.0) } else { (0, 0.0) };
            share[block].lanes_mut()[lane] = weight / n_draws as f64;
            for (k, coefficient) in beta.get_mut(block).iter_mut().enumerate() {
                coefficient.lanes_mut()[lane] = draws[(k, draw)];
            }
        }
        matrices.reshape(zero, n_blocks, n_matrices * packed::size(n_terms), monitor)?;
        Ok(Self {
            zero,
            goal,
            monitor,
            n_terms,
            n_blocks,
            n_matrices,
            beta,
            matrices,
            share,
            phi: vec![zero; n_blocks],
            workspace: Workspace::new(zero, n_terms, monitor)?,
            lifted: Lifted::new(),
            aim: Aim::new(zero, n_blocks),
            curve: None,
        })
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

/// Runs a kernel with the instructions of the state's lanes switched on.
macro_rules! vectorised {
    ($state:ident . $kernel:ident ($($argument:expr),*)) => {
        $state.zero.vectorised(
            #[inline(always)]
            || $state.$kernel($($argument),*),
        )
    };
}

impl<L: Lanes> Tracked for State<'_, L> {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        vectorised!(self.factorise(design, weights))
    }

    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        vectorised!(self.differentiate(sets, factor, out))
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        vectorised!(self.lift_alternative(design, slot))
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        if line.from != line.to && !self.goal.problem.model.is_polynomial() {
            self.curve = Some(line.clone());
            return self.monitor.check();
        }
        self.curve = None;
        vectorised!(self.reduce_line(line))
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        if let Some(curve) = self.curve.take() {
            let mut here = curve.clone();
            curve.point(s, &mut here.from);
            curve.point(s, &mut here.to);
            let aimed = self.aim(&here);
            self.curve = Some(curve);
            if aimed.is_err() {
                return f64::INFINITY;
            }
        }
        vectorised!(self.evaluate_line(s))
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        vectorised!(self.place_alternative(mixture))
    }
}
