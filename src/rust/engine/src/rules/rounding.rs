//! Rounding a mixture of a region to one of a grid.

use super::grid::{Grid, SLACK};
use crate::order::Order;
use crate::region::Region;
use crate::region::limit::TRACE;
use crate::vector::nearest;

/// The backtracking search tries counts up to this far from the nearest one, and this many counts
/// in all.
const MOST_DISTANCE: usize = 6;
const MOST_TRIES: usize = 200;

impl Grid {
    /// Rounds a mixture to the grid, or takes the nearest listed mixture if rounding fails.
    pub(super) fn snap(&self, region: &Region, mixture: &mut [f64]) {
        if !self.round(region, mixture) {
            if let Some(nearest) = nearest(&self.listed, mixture, 1).first() {
                mixture.copy_from_slice(nearest);
            }
        }
    }

    /// Tries the method of largest remainders, then the nearest feasible neighbour of its result,
    /// and then a backtracking search.
    pub(super) fn round(&self, region: &Region, mixture: &mut [f64]) -> bool {
        let near = self.by_remainders(region, mixture).and_then(|rounded| {
            if region.contains(&rounded) {
                return Some(rounded);
            }
            nearest(&self.neighbours(region, &rounded), mixture, 1).pop().cloned()
        });
        let mut pins = Vec::from_iter(region.absent(mixture).into_iter().map(|i| (i, 0.0)));
        let mut tries = MOST_TRIES;
        let found =
            near.or_else(|| self.backtrack(region, mixture.to_vec(), &mut pins, &mut tries));
        found.map(|found| mixture.copy_from_slice(&found)).is_some()
    }

    /// Rounds the stepped ingredients, and lets any continuous ones that are present make up the
    /// sum. Without those, all are rounded down and the largest remainders get one step more. None
    /// if the result misses the sum.
    fn by_remainders(&self, region: &Region, mixture: &[f64]) -> Option<Vec<f64>> {
        let (mut stepped, loose): (Vec<_>, Vec<_>) =
            (0..mixture.len()).partition(|&i| self.steps[i] > 0.0);
        let (mut rounded, spare) =
            (mixture.to_vec(), loose.iter().map(|&i| mixture[i]).sum::<f64>());
        self.tidy(region, &mut rounded);
        let missing = |rounded: &[f64]| 1.0 - rounded.iter().sum::<f64>();
        let factor = 1.0 + missing(&rounded) / spare;
        if spare > TRACE && factor >= 0.0 {
            loose.iter().for_each(|&i| rounded[i] *= factor);
            return Some(rounded);
        }
        let exact = |i: usize| self.count(region, i, mixture[i]);
        let floor = |i: usize| (exact(i) + SLACK).floor();
        stepped.iter().for_each(|&i| rounded[i] = self.pseudo(region, i, floor(i)));
        stepped.order_by(|&i, &j| (floor(i) - exact(i)).total_cmp(&(floor(j) - exact(j))));
        for i in stepped {
            if missing(&rounded) * region.room() / self.steps[i] > 1.0 - SLACK {
                rounded[i] = self.pseudo(region, i, floor(i) + 1.0);
            }
        }
        (missing(&rounded).abs() < 1e-12).then_some(rounded)
    }

    /// A backtracking search. It fixes the ingredient with the largest step at a whole count,
    /// adjusts the others, and repeats with the next. Where that leaves no feasible mixture, it
    /// tries another count.
    fn backtrack(
        &self,
        region: &Region,
        mut mixture: Vec<f64>,
        pins: &mut Vec<(usize, f64)>,
        tries: &mut usize,
    ) -> Option<Vec<f64>> {
        let is_open = |&i: &usize| self.steps[i] > 0.0 && pins.iter().all(|pin| pin.0 != i);
        let open = (0..mixture.len()).filter(is_open);
        let Some(i) = open.max_by(|&i, &j| self.steps[i].total_cmp(&self.steps[j])) else {
            self.tidy(region, &mut mixture);
            return region.contains(&mixture).then_some(mixture);
        };
        let (exact, (first, last)) = (self.count(region, i, mixture[i]), self.counts(region, i));
        let around =
            (0..=2 * MOST_DISTANCE).map(|k| exact.round() + k as f64 - MOST_DISTANCE as f64);
        let mut counts = Vec::from_iter(around.filter(|count| (first..=last).contains(count)));
        counts.order_by(|a, b| (a - exact).abs().total_cmp(&(b - exact).abs()));
        for count in counts {
            if *tries == 0 {
                break;
            }
            *tries -= 1;
            let mut moved = mixture.clone();
            pins.push((i, self.pseudo(region, i, count)));
            if (count - exact).abs() < 1e-10 || region.pin(&mut moved, pins) {
                if let Some(found) = self.backtrack(region, moved, pins, tries) {
                    return Some(found);
                }
            }
            pins.pop();
        }
        None
    }
}
