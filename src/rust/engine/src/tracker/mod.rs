//! An objective's loss, kept up to date while a search changes the design.

mod blocked;
mod blocked_lanes;
mod elimination;
mod exchanger;
mod line;
mod pairs;
pub(crate) mod panel;
mod per_block;
mod point_loss;
mod refresh;
mod screen;
mod sensitivity;
mod single_draw;
mod state;
mod summary;
mod swap;
pub mod tracked;
mod updater;
mod workspace;

use crate::criterion::{Goal, Objective};
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::Instructions;
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::vector::add_multiple;
use blocked::BlockedTracker;
use panel::PanelTracker;
use tracked::{LINE_BATCH, Places, Precision, Screened, Sensitivity, Slot, Tracked};

/// Holds the inverse information of every draw, so that moves are cheap to try.
///
/// [`refresh`](Self::refresh) comes first. An alternative is then moved by
/// [`lift`](Self::lift), any number of [`aim`](Self::aim) and [`loss_at`](Self::loss_at) calls,
/// and [`place`](Self::place). Leaving `place` out leaves the alternative where it was.
pub struct Tracker<'a> {
    parts: Vec<(f64, Box<dyn Tracked + 'a>)>,
    screens: Vec<(f64, Box<dyn Screened + 'a>)>,
    /// Whether the screens have scored the lifted alternative, and so can be updated when it moves.
    is_screened: bool,
}

impl<'a> Tracker<'a> {
    pub fn new(
        objective: &'a Objective,
        instructions: Instructions,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let build = |(weight, goal): &'a (f64, Goal)| {
            let part: Box<dyn Tracked> = match (&goal.problem.panel, &goal.problem.block_effects) {
                (Some(panel), _) => Box::new(PanelTracker::new(goal, panel, instructions, monitor)),
                (_, Some(effects)) => {
                    Box::new(BlockedTracker::new(goal, effects, instructions, monitor))
                }
                _ => updater::build(goal, instructions, monitor)?,
            };
            Ok((*weight, part))
        };
        let parts = objective.goals.iter().map(build).collect::<Result<_>>()?;
        Ok(Self { parts, screens: Vec::new(), is_screened: false })
    }

    /// Lets [`refresh`](Self::refresh) and [`sensitivity`](Self::sensitivity) share the draws among
    /// so many threads. Their results stay the same.
    pub fn use_threads(&mut self, threads: usize) {
        self.parts.iter_mut().for_each(|(_, part)| part.use_threads(threads));
    }

    /// Prepares to [`screen`](Self::screen) these points, on the first `n_draws` of each goal.
    pub fn add_list(
        &mut self,
        objective: &'a Objective,
        points: &[f64],
        n_draws: usize,
        instructions: Instructions,
        monitor: &'a Monitor,
    ) -> Result<()> {
        for (weight, goal) in &objective.goals {
            let terms = goal.problem.model.expand(points);
            let build = screen::Build { goal, terms, n_draws, instructions, monitor };
            self.screens.push((*weight, goal.problem.response.dispatch(build)?));
        }
        Ok(())
    }

    /// For each point of the list, adds to `losses` the approximate change in the loss if that
    /// point replaced the lifted alternative.
    pub fn screen(&mut self, design: &Design, slot: Slot, losses: &mut [f64]) -> Result<()> {
        self.is_screened = true;
        let mut screens = self.screens.iter_mut();
        screens.try_for_each(|(weight, screen)| screen.add_losses(design, slot, *weight, losses))
    }

    /// Computes the loss from scratch; it is infinite for a singular design.
    pub fn refresh(&mut self, design: &Design) -> Result<f64> {
        self.refresh_weighted(design, &[], Precision::Double)
    }

    /// As [`refresh`](Self::refresh), with the first sets counted `weights` times each. After one
    /// in single precision, no move may be made until the next refresh.
    pub fn refresh_weighted(
        &mut self,
        design: &Design,
        weights: &[f64],
        precision: Precision,
    ) -> Result<f64> {
        self.screens.iter_mut().for_each(|(_, screen)| screen.forget());
        let mut loss = 0.0;
        for (weight, part) in &mut self.parts {
            let is_single = precision == Precision::Single && part.is_quicker_in_single(design);
            loss += *weight
                * match is_single {
                    true => part.refresh_in_single(design, weights)?,
                    false => part.refresh(design, weights)?,
                };
        }
        Ok(finite_or_infinite(loss))
    }

    /// Changes to single precision for the design that is loaded, whose loss is `exact`, and returns
    /// the loss there. None if that is no quicker, or errs by the `tolerance` or more; the tracker
    /// is then as it was.
    pub fn try_single(
        &mut self,
        design: &Design,
        weights: &[f64],
        exact: f64,
        tolerance: f64,
    ) -> Result<Option<f64>> {
        if !self.is_quicker_in_single(design) {
            return Ok(None);
        }
        let loss = self.refresh_weighted(design, weights, Precision::Single)?;
        if (loss - exact).abs() < tolerance {
            return Ok(Some(loss));
        }
        self.set_precision(Precision::Double).map(|_| None)
    }

    /// A refresh for a guide, such as weights or a choice of sets, which need not be exact.
    pub fn refresh_roughly(&mut self, design: &Design) -> Result<f64> {
        match self.refresh_weighted(design, &[], Precision::Single)? {
            f64::INFINITY if self.is_quicker_in_single(design) => self.refresh(design),
            loss => Ok(loss),
        }
    }

    /// Whether a refresh in single precision would save time.
    pub fn is_quicker_in_single(&self, design: &Design) -> bool {
        self.parts.iter().any(|(_, part)| part.is_quicker_in_single(design))
    }

    /// Whether the information is a sum over the sets. If not, a design cannot grow or have
    /// weights.
    pub fn is_additive(&self) -> bool {
        self.parts.iter().all(|(_, part)| part.is_additive())
    }

    /// The sensitivity of the present design to `sets`, which need not be its own if it is
    /// additive.
    pub fn sensitivity(&mut self, sets: &Design, out: &mut Sensitivity) -> Result<()> {
        out.by_set.clear();
        out.by_set.resize(sets.n_sets(), 0.0);
        out.gradient.clear();
        out.gradient.resize(sets.mixtures.len(), 0.0);
        self.parts.iter_mut().try_for_each(|(weight, part)| part.sensitivity(sets, *weight, out))
    }

    /// Sets the precision of the moves until the next refresh, and returns the lowest precision
    /// that will be used. It must not be called if a move has been made in single precision since
    /// the last refresh.
    pub fn set_precision(&mut self, wanted: Precision) -> Result<Precision> {
        let mut lowest = Precision::Double;
        for (_, part) in &mut self.parts {
            if part.set_precision(wanted)? == Precision::Single {
                lowest = Precision::Single;
            }
        }
        Ok(lowest)
    }

    /// Each draw's `φ` under each goal, as of the last refresh.
    pub fn phi(&self) -> Vec<Vec<f64>> {
        self.parts.iter().map(|(_, part)| part.phi()).collect()
    }

    /// Prepares to move one alternative of the present design.
    pub fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        self.is_screened = false;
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

    /// Whether [`losses_at`](Self::losses_at) costs no more than one loss.
    pub fn has_batches(&self) -> bool {
        self.parts.iter().all(|(_, part)| part.has_batches())
    }

    pub fn losses_at(&mut self, places: &Places) -> Places {
        let mut losses = [0.0; LINE_BATCH];
        for (weight, part) in &mut self.parts {
            add_multiple(&mut losses, *weight, &part.losses_at(places));
        }
        losses
    }

    /// Moves the lifted alternative. Returns the *wear*: roughly, the factor by which this update
    /// has magnified rounding errors, less one.
    pub fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        for (_, screen) in &mut self.screens {
            if self.is_screened { screen.place(mixture)? } else { screen.forget() }
        }
        let mut wear = 0.0;
        for (_, part) in &mut self.parts {
            wear += part.place(mixture)?;
        }
        Ok(wear)
    }
}

/// Turns NaN and minus infinity into infinity. They too come from singular designs, and must never
/// look like a gain.
fn finite_or_infinite(loss: f64) -> f64 {
    if loss.is_finite() { loss } else { f64::INFINITY }
}
