//! Coordinate exchange: each alternative in turn is moved to the best point found for it.

use super::descent::Descent;
use super::line_search::LineSearch;
use super::outcome::ScoredDesign;
use crate::error::Result;
use crate::rules::distinct::DistinctCounts;
use crate::tracker::tracked::{Precision, Slot};

/// The inverses are computed afresh once updates have worn them this much.
const WEAR_LIMIT: f64 = 1e3;
/// A move in single precision is trusted if its losses are off by less than this much, plus this
/// share of its gain.
const DRIFT: (f64, f64) = (2e-5, 0.1);

impl Descent<'_> {
    /// One pass of coordinate exchange over all sets, and of the moves that ties and blocks call for.
    pub fn pass(&mut self, best: &mut ScoredDesign, line_search: LineSearch) -> Result<()> {
        let sets: Vec<usize> = (0..best.design.n_sets()).collect();
        self.pass_over(best, &sets, line_search)?;
        if self.rules.limits_points() && self.rules.is_discrete() {
            self.shift_mixtures(best)?;
        }
        if !self.rules.constant.is_empty() {
            self.shift_constants(best)?;
        }
        if self.rules.has_ties() {
            self.reallocate(best)?;
        }
        if !self.tracker.is_additive() {
            self.swap_blocks(best)?;
        }
        Ok(())
    }

    /// `best` only ever takes designs whose loss, computed afresh, is no worse. The exception is a
    /// pass that is stopped: it keeps its moves, with the loss that the updates gave.
    pub fn pass_over(
        &mut self,
        best: &mut ScoredDesign,
        sets: &[usize],
        line_search: LineSearch,
    ) -> Result<()> {
        let (mut moved, mut outcome) = (best.clone(), Ok(false));
        // If the updates mislead, go again with more care, and at last check every move.
        let ways = [
            (Precision::Single, WEAR_LIMIT),
            (Precision::Double, WEAR_LIMIT),
            (Precision::Double, 0.0),
        ];
        for way in &ways[usize::from(self.precision == Precision::Double)..] {
            if outcome == Ok(false) {
                outcome = self.sweep(best, &mut moved, sets, line_search, *way);
            }
        }
        if outcome.is_err() && moved.loss < best.loss {
            *best = moved;
        }
        outcome.map(drop)
    }

    /// False if any moves had to be taken back.
    fn sweep(
        &mut self,
        best: &mut ScoredDesign,
        moved: &mut ScoredDesign,
        sets: &[usize],
        line_search: LineSearch,
        (precision, wear_limit): (Precision, f64),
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
            // Single precision has too few digits here, so leave it until the next refresh.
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
                        (sound, distinct) =
                            (false, DistinctCounts::new(self.rules, &moved.design, q));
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

    /// Keeps `moved` if a fresh computation bears it out, and otherwise goes back to `best`.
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
