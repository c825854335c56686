//! Coordinate exchange: each alternative in turn is optimised along each line of the region.

use super::Candidate;
use super::line_search::{LineSearch, Probe};
use crate::{Design, Line, Region, Result, Tracker};

/// The inverses are computed afresh once updates have worn them this much.
const WEAR_LIMIT: f64 = 1e3;
/// A smaller fall in the loss may be rounding error, and is not worth an update.
const NOISE: f64 = 1e-12;

pub struct Exchange<'a> {
    region: &'a Region,
    lines: Vec<Line>,
    mixture: Vec<f64>,
}

impl<'a> Exchange<'a> {
    pub fn new(region: &'a Region) -> Self {
        Self {
            region,
            lines: vec![Line::default(); region.n_lines()],
            mixture: Vec::new(),
        }
    }

    /// One pass over `sets`. The tracker must hold `best`, and holds it again afterwards.
    ///
    /// `best` only ever takes designs whose loss, computed afresh, is no worse. The exception is a
    /// pass that is stopped: it keeps its moves, with the loss that the updates gave.
    pub fn pass(
        &mut self,
        tracker: &mut Tracker<'_>,
        best: &mut Candidate,
        sets: impl Iterator<Item = usize> + Clone,
        line_search: LineSearch,
    ) -> Result<()> {
        let mut moved = best.clone();
        let outcome = (|| {
            if !self.sweep(
                tracker,
                best,
                &mut moved,
                sets.clone(),
                line_search,
                WEAR_LIMIT,
            )? {
                // The updates misled, so go again and check every move.
                self.sweep(tracker, best, &mut moved, sets, line_search, 0.0)?;
            }
            Ok(())
        })();
        if outcome.is_err() && moved.loss < best.loss {
            *best = moved;
        }
        outcome
    }

    /// False if any moves had to be taken back.
    fn sweep(
        &mut self,
        tracker: &mut Tracker<'_>,
        best: &mut Candidate,
        moved: &mut Candidate,
        sets: impl Iterator<Item = usize>,
        line_search: LineSearch,
        wear_limit: f64,
    ) -> Result<bool> {
        let (mut wear, mut sound) = (None, true);
        for set in sets {
            for alt in 0..moved.design.n_alts() {
                let loss =
                    self.optimise(tracker, &moved.design, set, alt, moved.loss, line_search)?;
                if loss < moved.loss {
                    let total = wear.unwrap_or(0.0) + tracker.place(&self.mixture)?;
                    moved
                        .design
                        .mixture_mut(set, alt)
                        .copy_from_slice(&self.mixture);
                    moved.loss = loss;
                    wear = Some(total).filter(|&total| total < wear_limit);
                    if wear.is_none() {
                        sound &= confirm(tracker, best, moved)?;
                    }
                }
            }
        }
        if wear.is_some() {
            sound &= confirm(tracker, best, moved)?;
        }
        Ok(sound)
    }

    /// Leaves the best mixture found for one alternative in `self.mixture`, and returns its loss.
    fn optimise(
        &mut self,
        tracker: &mut Tracker<'_>,
        design: &Design,
        set: usize,
        alt: usize,
        mut loss: f64,
        line_search: LineSearch,
    ) -> Result<f64> {
        tracker.lift(design, set, alt)?;
        design.mixture(set, alt).clone_into(&mut self.mixture);
        for k in 0..self.lines.len() {
            let (earlier, rest) = self.lines.split_at_mut(k);
            let line = &mut rest[0];
            self.region.line(&self.mixture, k, line);
            // On an edge, the lines of its two ingredients are the same.
            if earlier.iter().any(|other| line.is_reverse_of(other)) {
                continue;
            }
            tracker.aim(line)?;
            let found = line_search.minimise(Probe { at: line.at, loss }, |s| tracker.loss_at(s));
            if found.loss < loss - NOISE {
                line.point(found.at, &mut self.mixture);
                loss = found.loss;
            }
        }
        Ok(loss)
    }
}

/// Keeps `moved` if a fresh computation bears it out, and otherwise goes back to `best`.
fn confirm(tracker: &mut Tracker<'_>, best: &mut Candidate, moved: &mut Candidate) -> Result<bool> {
    moved.loss = tracker.refresh(&moved.design)?;
    if moved.loss <= best.loss {
        best.clone_from(moved);
        return Ok(true);
    }
    moved.clone_from(best);
    tracker.refresh(&best.design)?;
    Ok(false)
}
