//! An objective's loss, kept up to date while a search changes the design.

use super::state::State;
use super::{Goal, Objective};
use crate::lanes::{Instructions, Lanes, WithLanes};
use crate::region::Line;
use crate::{Design, Monitor, Result};

/// One goal's share of a [`Tracker`], with its kind of lanes hidden.
pub(super) trait Tracked {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64>;
    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()>;
    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()>;
    fn aim(&mut self, line: &Line) -> Result<()>;
    fn loss_at(&mut self, s: f64) -> f64;
    fn place(&mut self, mixture: &[f64]) -> Result<f64>;
}

/// An alternative of a design. It moves in `copies` equal sets at once, this one included.
#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub set: usize,
    pub alt: usize,
    pub copies: usize,
}

/// How fast the loss falls as weight is added to each of some sets.
#[derive(Clone, Debug, Default)]
pub struct Sensitivity {
    /// `ψ = -∂ loss / ∂ weight` for each set. Over a design's own sets, `Σ weight ψ = 1`.
    pub by_set: Vec<f64>,
    /// The gradient of each set's `ψ` in its own coordinates, with the design held fixed. For a
    /// set of the design, the gradient of the loss is `-weight` times this.
    pub gradient: Vec<f64>,
}

/// Holds the inverse information of every draw, so that moves are cheap to try.
///
/// [`refresh`](Self::refresh) comes first. An alternative is then moved by
/// [`lift`](Self::lift), any number of [`aim`](Self::aim) and [`loss_at`](Self::loss_at) calls,
/// and [`place`](Self::place). Leaving `place` out leaves the alternative where it was.
pub struct Tracker<'a> {
    parts: Vec<(f64, Box<dyn Tracked + 'a>)>,
}

struct Build<'a>(&'a Goal, &'a Monitor);

impl<'a> WithLanes for Build<'a> {
    type Output = Result<Box<dyn Tracked + 'a>>;

    fn with_lanes<L: Lanes>(self, zero: L) -> Self::Output {
        Ok(Box::new(State::new(zero, self.0, self.1)?))
    }
}

impl<'a> Tracker<'a> {
    pub fn new(
        objective: &'a Objective,
        instructions: Instructions,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let build = |(weight, goal): &'a (f64, Goal)| {
            let n_draws = goal.problem.draws.ncols();
            Ok((*weight, instructions.dispatch(n_draws, Build(goal, monitor))?))
        };
        let parts = objective.goals.iter().map(build).collect::<Result<_>>()?;
        Ok(Self { parts })
    }

    /// Computes the loss from scratch; it is infinite for a singular design.
    pub fn refresh(&mut self, design: &Design) -> Result<f64> {
        self.refresh_weighted(design, &[])
    }

    /// As [`refresh`](Self::refresh), with the first sets counted `weights` times each.
    pub fn refresh_weighted(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        let mut loss = 0.0;
        for (weight, part) in &mut self.parts {
            loss += *weight * part.refresh(design, weights)?;
        }
        Ok(finite_or_infinite(loss))
    }

    /// The sensitivity of the present design to `sets`, which need not be its own.
    pub fn sensitivity(&mut self, sets: &Design, out: &mut Sensitivity) -> Result<()> {
        out.by_set.clear();
        out.by_set.resize(sets.n_sets(), 0.0);
        out.gradient.clear();
        out.gradient.resize(sets.mixtures.len(), 0.0);
        self.parts.iter_mut().try_for_each(|(weight, part)| part.sensitivity(sets, *weight, out))
    }

    /// Prepares to move one alternative of the present design.
    pub fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        self.parts.iter_mut().try_for_each(|(_, part)| part.lift(design, slot))
    }

    /// Prepares to try the lifted alternative along a line.
    pub fn aim(&mut self, line: &Line) -> Result<()> {
        self.parts.iter_mut().try_for_each(|(_, part)| part.aim(line))
    }

    /// The loss with the lifted alternative at `s` on the line; infinite if that is singular.
    pub fn loss_at(&mut self, s: f64) -> f64 {
        let losses = self.parts.iter_mut().map(|(weight, part)| *weight * part.loss_at(s));
        finite_or_infinite(losses.sum())
    }

    /// Moves the lifted alternative. Returns the *wear*: roughly, the factor by which this update
    /// has magnified rounding errors, less one.
    pub fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        let mut wear = 0.0;
        for (_, part) in &mut self.parts {
            wear += part.place(mixture)?;
        }
        Ok(wear)
    }
}

/// NaN and minus infinity also come from singular designs, and must never look like a gain.
fn finite_or_infinite(loss: f64) -> f64 {
    if loss.is_finite() { loss } else { f64::INFINITY }
}
