//! What a search needs from each goal. A response or criterion whose loss is not a function of a
//! sum over the sets needs an implementation of its own.

use crate::design::Design;
use crate::error::Result;
use crate::region::segment::Line;

/// One goal's share of a [`Tracker`](super::Tracker), which explains the methods.
pub(super) trait Tracked: Send {
    fn refresh(&mut self, design: &Design, weights: &[f64]) -> Result<f64>;
    fn is_quicker_in_single(&self, _: &Design) -> bool {
        false
    }
    fn refresh_in_single(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        self.refresh(design, weights)
    }
    /// Each draw's `φ`, as of the last refresh.
    fn phi(&self) -> Vec<f64>;
    fn set_precision(&mut self, precision: Precision) -> Result<Precision>;
    fn use_threads(&mut self, _: usize) {}
    fn is_additive(&self) -> bool {
        true
    }
    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()>;
    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()>;
    fn aim(&mut self, line: &Line) -> Result<()>;
    fn loss_at(&mut self, s: f64) -> f64;
    fn has_batches(&self) -> bool {
        false
    }
    fn losses_at(&mut self, places: &Places) -> Places {
        places.map(|s| self.loss_at(s))
    }
    fn place(&mut self, mixture: &[f64]) -> Result<f64>;
}

/// The number of places on a line that are evaluated in one batch, which is one for each lane.
pub const LINE_BATCH: usize = 8;
pub type Places = [f64; LINE_BATCH];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    /// Moves are nearly twice as fast as in double precision. The loss along a line is smooth to
    /// about `1e-8`, but has a nearly constant error, which grows with the condition number of the
    /// information.
    Single,
    Double,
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

/// One goal's part in scoring every point of a list.
pub(super) trait Screened: Send {
    /// Discards what was cached, because the design has changed in a way that the screen could not
    /// follow.
    fn forget(&mut self);
    /// Adds `weight` times each point's change in the loss, to first order.
    fn add_losses(
        &mut self,
        design: &Design,
        slot: Slot,
        weight: f64,
        losses: &mut [f64],
    ) -> Result<()>;
    /// Updates the cache after a move of the alternative that was scored last.
    fn place(&mut self, mixture: &[f64]) -> Result<()>;
}
