//! Coordinate exchange: each alternative in turn is moved to the best point found for it.

use super::descent::Descent;
use super::line_search::LineSearch;
use super::outcome::ScoredDesign;
use crate::error::Result;
use crate::rules::distinct::DistinctCounts;
use crate::tracker::tracked::{Precision, Slot};

/// The inverses are recomputed once updates have magnified their rounding errors by about this
/// factor.
const WEAR_LIMIT: f64 = 1e3;
/// A move in single precision is trusted if the error of its losses is below the first number plus
/// the second times its gain.
const DRIFT: (f64, f64) = (2e-5, 0.1);

impl Descent<'_> {
    /// One pass of coordinate exchange over all sets, and of the moves that ties and blocks call
    /// for.
    pub fn pass(&mut self, best: &mut ScoredDesign, line_search: LineSearch) -> Result<()> {
        let sets: Vec<usize> = (0..best.design.n_sets()).collect();
        self.pass_over(best, &sets, line_search)?;
        if self.rules.limits_points() && self.rules.is_discrete() {
            self.shift_mixtures(best)?;
        }
        if !self.rules.constant.is_empty() {
            self.shift_constants(best)?;
        }
        if !self.rules.blocks.settings.is_empty() {
            self.shift_blocks(best)?;
        }
        if self.rules.has_ties() {
            self.reallocate(best)?;
        }
        if !self.tracker.is_additive() {
            self.swap_blocks(best)?;
        }
        Ok(())
    }

    /// An exchange pass over some `sets`. `best` is replaced only by a design whose recomputed loss
    /// is no worse. The exception is a pass that is stopped: it keeps its moves, with the loss that
    /// the updates gave.
    pub fn pass_over(
        &mut self,
        best: &mut ScoredDesign,
        sets: &[usize],
        line_search: LineSearch,
    ) -> Result<()> {
        let (mut moved, mut outcome) = (best.clone(), Ok(false));
        // If rounding errors spoil a sweep, repeat it in double precision, and finally with a check
        // after every move.
        let attempts = [
            (Precision::Single, WEAR_LIMIT),
            (Precision::Double, WEAR_LIMIT),
            (Precision::Double, 0.0),
        ];
        let first = if self.precision == Precision::Double { 1 } else { 0 };
        for &(precision, wear_limit) in &attempts[first..] {
            if outcome == Ok(false) {
                outcome = self.sweep(best, &mut moved, sets, line_search, precision, wear_limit);
            }
        }
        if outcome.is_err() && moved.loss < best.loss {
            *best = moved;
        }
        outcome.map(drop)
    }

    /// Optimises each alternative of the sets once. False if any moves had to be taken back.
    fn sweep(
        &mut self,
        best: &mut ScoredDesign,
        moved: &mut ScoredDesign,
        sets: &[usize],
        line_search: LineSearch,
        precision: Precision,
        wear_limit: f64,
    ) -> Result<bool> {
        let (mut wear, mut sound, n_alts) = (None, true, best.design.n_alts());
        let q = self.region.n_ingredients();
        let mut distinct = DistinctCounts::new(self.rules, &moved.design, q);
        self.mover.precision = self.tracker.set_precision(precision)?;
        for (&set, alt) in sets.iter().flat_map(|set| (0..n_alts).map(move |alt| (set, alt))) {
            let copies = distinct.copies(&moved.design, &set);
            if copies[0] != set || self.rules.fixes(&moved.design, set * n_alts + alt) {
                continue;
            }
            let slot = Slot { set, alt, copies: copies.len() };
            let mut loss =
                self.mover.optimise(&mut self.tracker, moved, &distinct, slot, line_search)?;
            // Single precision is too inaccurate here, so use double precision until the next
            // refresh.
            if !(0.0..DRIFT.0 + DRIFT.1 * (moved.loss - loss)).contains(&self.mover.drift) {
                if wear.take().is_some() && !self.confirm(best, moved)? {
                    return Ok(false);
                }
                self.mover.precision = self.tracker.set_precision(Precision::Double)?;
                loss =
                    self.mover.optimise(&mut self.tracker, moved, &distinct, slot, line_search)?;
            }
            if loss < moved.loss {
                let total = wear.unwrap_or(0.0) + self.tracker.place(&self.mover.point)?;
                distinct.shift(&mut moved.design, set, alt, &self.mover.point);
                moved.loss = loss;
                wear = Some(total).filter(|&total| total < wear_limit);
                if wear.is_none() {
                    if !self.confirm(best, moved)? {
                        sound = false;
                        distinct = DistinctCounts::new(self.rules, &moved.design, q);
                    }
                    self.mover.precision = self.tracker.set_precision(precision)?;
                }
            }
        }
        if wear.is_some() {
            sound &= self.confirm(best, moved)?;
        }
        self.tracker.set_precision(Precision::Double)?;
        Ok(sound)
    }

    /// Keeps `moved` if its recomputed loss is no worse than that of `best`, and otherwise goes
    /// back to `best`.
    fn confirm(&mut self, best: &mut ScoredDesign, moved: &mut ScoredDesign) -> Result<bool> {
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
