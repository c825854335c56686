//! Moving all points of a design at once, along exact gradients.

use super::descent::Descent;
use super::movable::Loss;
use super::outcome::ScoredDesign;
use super::quasi_newton::{self, Differentiable, Ending, Until};
use crate::error::Result;
use crate::tracker::tracked::Precision;

/// Single precision cannot show a smaller gain than this.
const LEAST_GAIN: f64 = 1e-5;
/// Its losses are trusted if their error is below this share of the gain that ends the steps.
const TRUSTED: f64 = 0.25;

impl Descent<'_> {
    /// Takes quasi-Newton steps. These ignore any grid or list, so the result is rounded back to
    /// the candidates, improved by exchange, and kept only if it is then better.
    pub fn polish(&mut self, best: &mut ScoredDesign, until: Until) -> Result<Ending> {
        if !self.rules.is_discrete() {
            return self.polish_weighted(best, &[], until);
        }
        if !self.allows_rounding {
            return Ok(Ending::Done);
        }
        let mut relaxed = best.clone();
        self.polish_weighted(&mut relaxed, &[], until)?;
        self.rules.conform(self.region, &mut relaxed.design);
        if self.rules.allow(self.region, &relaxed.design) && relaxed.loss < until.rival {
            let mut rounded = self.load(relaxed.design)?;
            if rounded.loss.is_finite() {
                self.pass(&mut rounded, self.coarse)?;
            }
            if rounded.loss < best.loss {
                *best = rounded;
                return Ok(Ending::Done);
            }
        }
        self.tracker.refresh(&best.design).map(|_| Ending::Done)
    }

    /// Takes only the quasi-Newton steps, for sets that may have `weights`.
    pub fn polish_weighted(
        &mut self,
        best: &mut ScoredDesign,
        weights: &[f64],
        until: Until,
    ) -> Result<Ending> {
        if until.gain >= LEAST_GAIN {
            if let Some(ending) = self.steps_in_single(best, weights, until)? {
                return Ok(ending);
            }
        }
        self.steps(best, weights, until, Precision::Double)
    }

    /// Takes the steps in single precision, which is nearly twice as fast. None if its losses are
    /// not true enough at both ends; any gain is kept even then.
    fn steps_in_single(
        &mut self,
        best: &mut ScoredDesign,
        weights: &[f64],
        until: Until,
    ) -> Result<Option<Ending>> {
        let tolerance = TRUSTED * until.gain;
        let Some(loss) = self.tracker.try_single(&best.design, weights, best.loss, tolerance)?
        else {
            return Ok(None);
        };
        let mut moved = ScoredDesign { design: best.design.clone(), loss };
        let ending = self.steps(&mut moved, weights, until, Precision::Single);
        let single = moved.loss;
        let checked = ending.and_then(|ending| {
            moved.loss =
                self.tracker.refresh_weighted(&moved.design, weights, Precision::Double)?;
            Ok(((single - moved.loss).abs() < tolerance).then_some(ending))
        });
        // Steps that are stopped are kept unchecked, as are the moves of a pass.
        if moved.loss <= best.loss {
            *best = moved;
        } else if checked.is_ok() {
            self.tracker.refresh_weighted(&best.design, weights, Precision::Double)?;
        }
        checked
    }

    fn steps(
        &mut self,
        best: &mut ScoredDesign,
        weights: &[f64],
        until: Until,
        precision: Precision,
    ) -> Result<Ending> {
        let trackers = std::slice::from_mut(&mut self.tracker);
        let mut loss =
            Loss::new(self.region, self.rules, &best.design, trackers, weights, precision);
        let mut x = loss.points();
        let ending = quasi_newton::descend(self.hull, &mut loss, &mut x, &mut best.loss, until);
        loss.put(&x, &mut best.design);
        if ending == Ok(Ending::Stuck) && precision == Precision::Double {
            loss.value(&x)?;
        }
        ending
    }
}
