//! One thread's means of improving a design. `polish` and `reallocate` add to them.

use super::alternative::Mover;
use super::line_search::LineSearch;
use super::{Candidate, Rules, exchange};
use crate::{Design, Region, Result, Sensitivity, Stream, Tracker};

/// A singular start is contracted at most this often, by `CONTRACTION` each time.
const MAX_CONTRACTIONS: usize = 16;
const CONTRACTION: f64 = 0.3;
/// Where rules forbid that, it is drawn anew at most this often.
const MAX_REDRAWS: usize = 200;

/// Unless it says otherwise, a method needs the tracker to hold its design, and leaves it so.
pub struct Descent<'a> {
    pub region: &'a Region,
    pub rules: &'a Rules,
    pub tracker: Tracker<'a>,
    mover: Mover<'a>,
    pub sensitivity: Sensitivity,
}

impl<'a> Descent<'a> {
    pub fn new(region: &'a Region, rules: &'a Rules, tracker: Tracker<'a>) -> Self {
        Self {
            region,
            rules,
            tracker,
            mover: Mover::new(region, rules),
            sensitivity: Sensitivity::default(),
        }
    }

    /// Loads any design into the tracker; the loss is infinite if it is singular.
    pub fn load(&mut self, design: Design) -> Result<Candidate> {
        let loss = self.tracker.refresh(&design)?;
        Ok(Candidate { design, loss })
    }

    /// Loads a start, and changes it if it is singular or not allowed; none if that does not help.
    ///
    /// A given start may lack rank, which some randomness cures. Under a wide prior, choices can be
    /// so certain that they tell nothing, which is cured by bringing alternatives closer together.
    pub fn load_start(&mut self, design: Design, stream: &mut Stream) -> Result<Option<Candidate>> {
        let (region, rules) = (self.region, self.rules);
        let (n_alts, n_sets, len) = (design.n_alts(), design.n_sets(), design.n_coordinates());
        let mut start = self.load(design)?;
        for attempt in 0..MAX_REDRAWS {
            if start.loss.is_finite() && rules.allow(region, &start.design) {
                return Ok(Some(start));
            }
            let mut design = rules.random(region, n_alts, n_sets, stream);
            if !rules.is_restrictive() && (1..=MAX_CONTRACTIONS).contains(&attempt) {
                for set in design.mixtures.chunks_exact_mut(len * n_alts) {
                    let (first, others) = set.split_at_mut(len);
                    for point in others.chunks_exact_mut(len) {
                        region.blend(point, first, CONTRACTION.powi(attempt as i32));
                    }
                }
            } else if !rules.is_restrictive() && attempt == 0 {
                for (point, given) in
                    design.mixtures.chunks_exact_mut(len).zip(start.design.points())
                {
                    region.blend(point, given, 0.5);
                }
            }
            rules.conform(region, &mut design);
            start = self.load(design)?;
        }
        Ok(None)
    }

    /// Loads a design that is not singular, and returns the sensitivity of each of its sets.
    pub fn worth(&mut self, design: &Design) -> Result<Vec<f64>> {
        self.tracker.refresh(design)?;
        self.tracker.sensitivity(design, &mut self.sensitivity)?;
        Ok(self.sensitivity.by_set.clone())
    }

    /// One pass of coordinate exchange over all sets, and of the moves that ties call for.
    pub fn pass(&mut self, best: &mut Candidate, line_search: LineSearch) -> Result<()> {
        let sets: Vec<usize> = (0..best.design.n_sets()).collect();
        self.pass_over(best, &sets, line_search)?;
        if self.rules.max_mixtures.is_some() && self.rules.is_discrete() {
            self.shift_mixtures(best)?;
        }
        if self.rules.has_ties() {
            self.reallocate(best)?;
        }
        Ok(())
    }

    pub fn pass_over(
        &mut self,
        best: &mut Candidate,
        sets: &[usize],
        line_search: LineSearch,
    ) -> Result<()> {
        let (rules, mover, tracker) = (self.rules, &mut self.mover, &mut self.tracker);
        exchange::Pass { rules, mover, tracker, sets, line_search }.run(best)
    }
}
