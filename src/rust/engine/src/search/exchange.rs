//! Coordinate exchange: each alternative in turn is moved to the best point found for it.

use super::alternative::Mover;
use super::line_search::LineSearch;
use super::{Candidate, Rules};
use crate::{Result, Slot, Tracker};

/// The inverses are computed afresh once updates have worn them this much.
const WEAR_LIMIT: f64 = 1e3;

pub struct Pass<'a, 'b> {
    pub rules: &'a Rules,
    pub mover: &'b mut Mover<'a>,
    pub tracker: &'b mut Tracker<'a>,
    pub sets: &'b [usize],
    pub line_search: LineSearch,
}

impl Pass<'_, '_> {
    /// The tracker must hold `best`, and holds it again afterwards.
    ///
    /// `best` only ever takes designs whose loss, computed afresh, is no worse. The exception is a
    /// pass that is stopped: it keeps its moves, with the loss that the updates gave.
    pub fn run(mut self, best: &mut Candidate) -> Result<()> {
        let mut moved = best.clone();
        let outcome = match self.sweep(best, &mut moved, WEAR_LIMIT) {
            // The updates misled, so go again and check every move.
            Ok(false) => self.sweep(best, &mut moved, 0.0),
            outcome => outcome,
        };
        if outcome.is_err() && moved.loss < best.loss {
            *best = moved;
        }
        outcome.map(drop)
    }

    /// False if any moves had to be taken back.
    fn sweep(
        &mut self,
        best: &mut Candidate,
        moved: &mut Candidate,
        wear_limit: f64,
    ) -> Result<bool> {
        let (mut wear, mut sound, n_alts) = (None, true, best.design.n_alts());
        for (&set, alt) in self.sets.iter().flat_map(|set| (0..n_alts).map(move |alt| (set, alt))) {
            let copies = self.rules.copies(&moved.design, set);
            if copies[0] != set || self.rules.fixes(&moved.design, set * n_alts + alt) {
                continue;
            }
            let slot = Slot { set, alt, copies: copies.len() };
            let loss = self.mover.optimise(
                self.tracker,
                &moved.design,
                slot,
                moved.loss,
                self.line_search,
            )?;
            if loss < moved.loss {
                let total = wear.unwrap_or(0.0) + self.tracker.place(&self.mover.point)?;
                for copy in copies {
                    moved.design.mixture_mut(copy, alt).copy_from_slice(&self.mover.point);
                }
                moved.loss = loss;
                wear = Some(total).filter(|&total| total < wear_limit);
                if wear.is_none() {
                    sound &= self.confirm(best, moved)?;
                }
            }
        }
        if wear.is_some() {
            sound &= self.confirm(best, moved)?;
        }
        Ok(sound)
    }

    /// Keeps `moved` if a fresh computation bears it out, and otherwise goes back to `best`.
    fn confirm(&mut self, best: &mut Candidate, moved: &mut Candidate) -> Result<bool> {
        moved.loss = self.tracker.refresh(&moved.design)?;
        if moved.loss <= best.loss {
            best.clone_from(moved);
            return Ok(true);
        }
        moved.clone_from(best);
        self.tracker.refresh(&best.design)?;
        Ok(false)
    }
}
