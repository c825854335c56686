//! Moving one alternative after another, in one precision.

use super::line::Aim;
use super::point_loss::PointLoss;
use super::state::State;
use super::swap::Lifted;
use super::tracked::Slot;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::{Lanes, vectorised};
use crate::region::segment::Line;
use crate::response::kind::Kernels;

/// [`Tracker`](super::Tracker) explains the methods.
pub struct Exchanger<'a, L: Lanes> {
    pub state: State<'a, L>,
    pub lifted: Lifted<L>,
    aim: Aim<L>,
    point_loss: PointLoss<L>,
    /// Whether losses are computed point by point, because `line` is a single point or the terms
    /// along it are not polynomials.
    by_points: bool,
    line: Line,
    point: Vec<f64>,
}

impl<'a, L: Lanes> Exchanger<'a, L> {
    pub fn new(state: State<'a, L>) -> Self {
        let aim = Aim::new(state.zero, state.n_blocks);
        let point_loss = PointLoss::new(state.zero, state.n_blocks);
        let (line, point) = (Line::default(), Vec::new());
        Self { state, lifted: Lifted::new(), aim, point_loss, by_points: false, line, point }
    }

    pub fn lift<R: Kernels>(&mut self, design: &Design, slot: Slot) -> Result<()> {
        vectorised!(self.state.zero, self.lifted.lift::<R>(&self.state, design, slot))
    }

    pub fn aim(&mut self, line: &Line) -> Result<()> {
        self.by_points = line.from == line.to || !self.state.goal.problem.model.is_polynomial();
        if self.by_points {
            line.from.clone_into(&mut self.line.from);
            line.to.clone_into(&mut self.line.to);
            self.point.resize(line.to.len(), 0.0);
            return self.state.monitor.check();
        }
        vectorised!(self.state.zero, self.aim.reduce(&self.state, &self.lifted, line))
    }

    pub fn loss_at<R: Kernels>(&mut self, s: f64) -> f64 {
        if self.by_points {
            self.line.point(s, &mut self.point);
            let Self { state, lifted, point_loss, point, .. } = self;
            return vectorised!(state.zero, point_loss.evaluate::<R>(state, lifted, point));
        }
        vectorised!(self.state.zero, self.aim.evaluate::<R>(&self.state, &self.lifted, s))
    }

    pub fn place<R: Kernels>(&mut self, mixture: &[f64]) -> Result<f64> {
        vectorised!(self.state.zero, self.lifted.place::<R>(&mut self.state, mixture))
    }
}
