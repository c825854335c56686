//! One goal's tracker, compiled for its response and its lanes.

use std::marker::PhantomData;

use super::exchanger::Exchanger;
use super::pairs::Pairs;
use super::single_draw::{MOST_TERMS, Scalar};
use super::state::State;
use super::tracked::{Precision, Sensitivity, Slot, Tracked};
use super::workspace::Workspace;
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::{Instructions, WithLanes};
use crate::lanes::{Double, vectorised};
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::response::WithResponse;
use crate::response::kind::Kernels;

/// A state with more numbers than this gets no copy in single precision, which would take too much
/// memory. `search_threads()` in R relies on this limit.
const MOST_COPIED: usize = 30_000_000;

struct Updater<'a, L: Double, R> {
    workspace: Workspace<L>,
    double: Exchanger<'a, L>,
    /// While this is in use, `double` goes out of date.
    single: Option<Exchanger<'a, L::Single>>,
    single_workspace: Option<Workspace<L::Single>>,
    in_single: bool,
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
        let model = &self.goal.problem.model;
        if n_draws == 1 && model.n_terms() <= MOST_TERMS && model.has_listed_terms() {
            return Ok(instructions.dispatch(Scalar::<R>::new(self.goal, self.monitor)?));
        }
        let build = (self, PhantomData::<R>);
        // The condition is a constant, so vector kernels are compiled only where they can be used.
        if R::USES_DRAWS { instructions.for_draws(n_draws, build) } else { build.with_lanes(0.0) }
    }
}

impl<'a, R: Kernels> WithLanes for (Build<'a>, PhantomData<R>) {
    type Output = Result<Box<dyn Tracked + 'a>>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (Build { goal, monitor, .. }, response) = self;
        let state = State::new(zero, goal, monitor)?;
        let (workspace, double) = (Workspace::new(&state)?, Exchanger::new(state));
        Ok(Box::new(Updater {
            workspace,
            double,
            single: None,
            single_workspace: None,
            in_single: false,
            response,
        }))
    }
}

/// Calls a method of the exchanger that is in use.
macro_rules! exchange {
    ($updater:ident . $($call:tt)*) => {
        match &mut $updater.single {
            Some(single) if L::HALVES && $updater.in_single => single.$($call)*,
            _ => $updater.double.$($call)*,
        }
    };
}

/// The exchanger in single precision, which is made on its first use.
fn in_single<'a, 'b, L: Double>(
    single: &'b mut Option<Exchanger<'a, L::Single>>,
    double: &State<'a, L>,
) -> Result<&'b mut Exchanger<'a, L::Single>> {
    Ok(match single {
        Some(single) => single,
        empty => empty.insert(Exchanger::new(double.to_single()?)),
    })
}

impl<L: Double, R> Updater<'_, L, R> {
    fn gains_by_single(&self) -> bool {
        let State { n_blocks, n_terms, goal, .. } = self.double.state;
        L::HALVES && n_blocks > 1 && goal.problem.draws.ncols() * n_terms.pow(2) <= MOST_COPIED
    }
}

impl<L: Double, R: Kernels> Tracked for Updater<'_, L, R> {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        self.in_single = false;
        self.workspace.factorise::<R>(&mut self.double.state, design, weights)
    }

    fn is_quicker_in_single(&self, design: &Design) -> bool {
        let State { n_terms, goal, .. } = self.double.state;
        self.gains_by_single()
            && !Pairs::suits(n_terms, goal.problem.response.rank(design.n_alts()))
    }

    fn refresh_in_single(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        if !L::HALVES {
            return self.refresh(design, weights);
        }
        let single = in_single(&mut self.single, &self.double.state)?;
        let workspace = match &mut self.single_workspace {
            Some(workspace) => workspace,
            empty => empty.insert(Workspace::new(&single.state)?),
        };
        (self.in_single, workspace.threads) = (true, self.workspace.threads);
        workspace.factorise::<R>(&mut single.state, design, weights)
    }

    fn use_threads(&mut self, threads: usize) {
        self.workspace.threads = threads;
    }

    fn phi(&self) -> Vec<f64> {
        match &self.single {
            Some(single) if L::HALVES && self.in_single => single.state.phi_by_draw(),
            _ => self.double.state.phi_by_draw(),
        }
    }

    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        match (&self.single, &mut self.single_workspace) {
            (Some(single), Some(workspace)) if L::HALVES && self.in_single => {
                workspace.differentiate::<R>(&single.state, sets, factor, out)
            }
            _ => self.workspace.differentiate::<R>(&self.double.state, sets, factor, out),
        }
    }

    fn set_precision(&mut self, precision: Precision) -> Result<Precision> {
        let state = &self.double.state;
        self.in_single = precision == Precision::Single && self.gains_by_single();
        if !(L::HALVES && self.in_single) {
            return Ok(Precision::Double);
        }
        let single = in_single(&mut self.single, state)?;
        vectorised!(state.zero, state.round_into(&mut single.state));
        Ok(Precision::Single)
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        exchange!(self.lift::<R>(design, slot))
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        exchange!(self.aim(line))
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        exchange!(self.loss_at::<R>(s))
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        exchange!(self.place::<R>(mixture))
    }
}
