//! One goal's tracker, compiled for its response and its lanes.

use std::marker::PhantomData;

use super::line::Aim;
use super::refresh::Workspace;
use super::state::State;
use super::swap::Lifted;
use super::tracked::{Sensitivity, Slot, Tracked};
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::Lanes;
use crate::lanes::wide::{Instructions, WithLanes};
use crate::monitor::Monitor;
use crate::region::lines::Line;
use crate::response::WithResponse;
use crate::response::kind::Kernels;

struct Updater<'a, L, R> {
    state: State<'a, L>,
    workspace: Workspace<L>,
    lifted: Lifted<L>,
    aim: Aim<L>,
    /// A line along which the terms are no polynomials, so that each point is reduced anew.
    curve: Option<Line>,
    response: PhantomData<R>,
}

pub fn build<'a>(
    goal: &'a Goal,
    instructions: Instructions,
    monitor: &'a Monitor,
) -> Result<Box<dyn Tracked + 'a>> {
    goal.problem.response.dispatch(Build { goal, instructions, monitor })
}

struct Build<'a> {
    goal: &'a Goal,
    instructions: Instructions,
    monitor: &'a Monitor,
}

impl<'a> WithResponse for Build<'a> {
    type Output = Result<Box<dyn Tracked + 'a>>;

    fn with_response<R: Kernels>(self) -> Self::Output {
        let (instructions, n_draws) = (self.instructions, self.goal.problem.draws.ncols());
        let build = (self, PhantomData::<R>);
        // The condition is a constant, so vector kernels are compiled only where they can be used.
        if R::USES_DRAWS { instructions.dispatch(n_draws, build) } else { build.with_lanes(0.0) }
    }
}

impl<'a, R: Kernels> WithLanes for (Build<'a>, PhantomData<R>) {
    type Output = Result<Box<dyn Tracked + 'a>>;

    fn with_lanes<L: Lanes>(self, zero: L) -> Self::Output {
        let (Build { goal, monitor, .. }, response) = self;
        let state = State::new(zero, goal, monitor)?;
        Ok(Box::new(Updater {
            workspace: Workspace::new(zero, state.n_terms, monitor)?,
            lifted: Lifted::new(),
            aim: Aim::new(zero, state.n_blocks),
            curve: None,
            state,
            response,
        }))
    }
}

/// Runs a kernel with the instructions of the updater's lanes switched on.
macro_rules! vectorised {
    ($updater:ident, $kernel:expr) => {
        $updater.state.zero.vectorised(
            #[inline(always)]
            || $kernel,
        )
    };
}

impl<L: Lanes, R: Kernels> Tracked for Updater<'_, L, R> {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        vectorised!(self, self.workspace.factorise::<R>(&mut self.state, design, weights))
    }

    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        vectorised!(self, self.workspace.differentiate::<R>(&self.state, sets, factor, out))
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        vectorised!(self, self.lifted.lift::<R>(&self.state, design, slot))
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        if line.from != line.to && !self.state.goal.problem.model.is_polynomial() {
            self.curve = Some(line.clone());
            return self.state.monitor.check();
        }
        self.curve = None;
        vectorised!(self, self.aim.reduce(&self.state, &self.lifted, line))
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
        vectorised!(self, self.aim.evaluate::<R>(&self.state, &self.lifted, s))
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        vectorised!(self, self.lifted.place::<R>(&mut self.state, mixture))
    }
}
