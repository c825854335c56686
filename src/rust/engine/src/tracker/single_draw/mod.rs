//! The tracker for one draw of a small model, in the notation of [`swap`](super::swap).
//!
//! With one draw the lanes are free for other things: they hold terms while an alternative is
//! lifted or placed, and trial points along a line. Dense arithmetic then costs less than reducing
//! the line to polynomials would.

mod batch_loss;
mod dense;

use std::marker::PhantomData;

use super::state::State;
use super::tracked::{LINE_BATCH, Places, Precision, Sensitivity, Slot, Tracked};
use super::workspace::Workspace;
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::WithLanes;
use crate::lanes::{Double, vectorised};
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::response::kind::Kernels;
use batch_loss::BatchLoss;
use dense::Dense;

/// The most terms that this tracker takes. In larger models most terms are zero at any one point,
/// so the general tracker's sparse polynomials are faster.
pub const MOST_TERMS: usize = 24;

/// Computes the loss and its derivatives from scratch, which needs no lanes.
pub(super) struct Scalar<'a, R> {
    state: State<'a, f64>,
    workspace: Workspace<f64>,
    response: PhantomData<R>,
}

impl<'a, R: Kernels> Scalar<'a, R> {
    pub fn new(goal: &'a Goal, monitor: &'a Monitor) -> Result<Self> {
        let state = State::new(0.0, goal, monitor)?;
        Ok(Self { workspace: Workspace::new(&state)?, state, response: PhantomData })
    }
}

impl<'a, R: Kernels> WithLanes for Scalar<'a, R> {
    type Output = Box<dyn Tracked + 'a>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (dense, batch_loss) =
            (Dense::new(zero, &self.state), BatchLoss::new(zero, &self.state));
        Box::new(SingleDraw { scalar: self, dense, batch_loss, is_copied: false })
    }
}

struct SingleDraw<'a, L, R> {
    scalar: Scalar<'a, R>,
    dense: Dense<'a, L>,
    batch_loss: BatchLoss<L>,
    /// Whether the state of the last refresh has been copied to `dense`. Moves then update only
    /// `dense`, and `scalar` goes out of date.
    is_copied: bool,
}

impl<L: Double, R: Kernels> Tracked for SingleDraw<'_, L, R> {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        self.is_copied = false;
        self.scalar.workspace.factorise::<R>(&mut self.scalar.state, design, weights)
    }

    fn phi(&self) -> Vec<f64> {
        self.scalar.state.phi.clone()
    }

    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        self.scalar.workspace.differentiate::<R>(&self.scalar.state, sets, factor, out)
    }

    fn set_precision(&mut self, _: Precision) -> Result<Precision> {
        Ok(Precision::Double)
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        if !std::mem::replace(&mut self.is_copied, true) {
            self.dense.copy(&self.scalar.state);
        }
        vectorised!(self.dense.zero, self.dense.lift::<R>(design, slot));
        self.scalar.state.monitor.check()
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        self.batch_loss.aim(line);
        self.scalar.state.monitor.check()
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        self.losses_at(&[s; LINE_BATCH])[0]
    }

    fn has_batches(&self) -> bool {
        true
    }

    #[inline(never)]
    fn losses_at(&mut self, places: &Places) -> Places {
        vectorised!(self.dense.zero, self.batch_loss.evaluate::<R>(&self.dense, places))
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        Ok(vectorised!(self.dense.zero, self.dense.place::<R>(mixture)))
    }
}
