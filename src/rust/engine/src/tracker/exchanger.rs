//! Moving one alternative after another, in one precision.

use super::line::Aim;
use super::state::State;
use super::swap::Lifted;
use super::tracked::Slot;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::{Lanes, vectorised};
use crate::region::lines::Line;
use crate::response::kind::Kernels;

/// [`Tracker`](super::Tracker) explains the methods.
pub struct Exchanger<'a, L: Lanes> {
    pub state: State<'a, L>,
    pub lifted: Lifted<L>,
    aim: Aim<L>,
    /// A line along which the terms are no polynomials, so that each point is reduced anew.
    curve: Option<Line>,
    spot: Line,
}

impl<'a, L: Lanes> Exchanger<'a, L> {
    pub fn new(state: State<'a, L>) -> Self {
        let aim = Aim::new(state.zero, state.n_blocks);
        Self { state, lifted: Lifted::new(), aim, curve: None, spot: Line::default() }
    }

    pub fn lift<R: Kernels>(&mut self, design: &Design, slot: Slot) -> Result<()> {
        vectorised!(self.state.zero, self.lifted.lift::<R>(&self.state, design, slot))
    }

    pub fn aim(&mut self, line: &Line) -> Result<()> {
        if line.from != line.to && !self.state.goal.problem.model.is_polynomial() {
            self.curve = Some(line.clone());
            return self.state.monitor.check();
        }
        self.curve = None;
        reduce(&mut self.aim, &self.state, &self.lifted, line)
    }

    pub fn loss_at<R: Kernels>(&mut self, s: f64) -> f64 {
        if let Some(curve) = &self.curve {
            self.spot.stay_at(&curve.from);
            curve.point(s, &mut self.spot.from);
            curve.point(s, &mut self.spot.to);
            if reduce(&mut self.aim, &self.state, &self.lifted, &self.spot).is_err() {
                return f64::INFINITY;
            }
        }
        vectorised!(self.state.zero, self.aim.evaluate::<R>(&self.state, &self.lifted, s))
    }

    pub fn place<R: Kernels>(&mut self, mixture: &[f64]) -> Result<f64> {
        vectorised!(self.state.zero, self.lifted.place::<R>(&mut self.state, mixture))
    }
}

fn reduce<L: Lanes>(
    aim: &mut Aim<L>,
    state: &State<'_, L>,
    lifted: &Lifted<L>,
    line: &Line,
) -> Result<()> {
    vectorised!(state.zero, aim.reduce(state, lifted, line))
}
