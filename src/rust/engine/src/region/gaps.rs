//! Ingredients that are either absent, or present in at least some amount: their *floor*.
//!
//! Searches and decisions keep out of the gaps below the floors. Integrals and uniform samples do
//! not, so averages stay those of the whole region.

use super::Region;
use super::floor::Floor;
use super::halfspaces::Halfspace;
use super::limit::TRACE;
use super::segment::Line;
use crate::vector::{nearest, unit};

/// Moving a mixture out of the gaps gives up after this many projections.
const MOST_TRIES: usize = 100;

impl Region {
    /// Moves a point that meets all other limits to a near one that meets the floors too.
    pub(super) fn meet_floors(&self, point: &mut [f64]) {
        let mixture = &mut point[..self.n_ingredients()];
        if !self.floors.iter().all(|floor| floor.allows(mixture))
            && !self.leave_gaps(mixture, Vec::new())
        {
            mixture.copy_from_slice(nearest(&self.floor_examples, mixture, 1)[0]);
        }
    }

    /// The same within some further `walls`; false if that fails. Ingredients that are absent stay so
    /// if they can.
    pub(super) fn leave_gaps(&self, mixture: &mut [f64], walls: Vec<Halfspace>) -> bool {
        let q = mixture.len();
        let mut kept = walls.clone();
        let is_free = |i: &usize| walls.iter().all(|wall| wall.normal[*i] == 0.0);
        let absent = self.absent(mixture).into_iter().filter(is_free);
        kept.extend(absent.map(|i| Halfspace { normal: unit(q, i), limit: 0.0 }));
        [kept, walls].iter_mut().any(|walls| {
            let found = self.settle_gaps(mixture, walls, &mut { MOST_TRIES });
            found.map(|found| mixture.copy_from_slice(&found)).is_some()
        })
    }

    /// A backtracking search: an ingredient in its gap goes to the nearer side, or else to the other.
    fn settle_gaps(
        &self,
        from: &[f64],
        walls: &mut Vec<Halfspace>,
        tries: &mut usize,
    ) -> Option<Vec<f64>> {
        *tries = tries.checked_sub(1)?;
        let moved = self.nearest_within(from, walls)?;
        let Some(floor) = self.floors.iter().find(|floor| !floor.allows(&moved)) else {
            return self.contains(&moved).then_some(moved);
        };
        let is_nearer = moved[floor.ingredient] > floor.least / 2.0;
        let mut sides = [is_nearer, !is_nearer].into_iter().filter(|&up| up || floor.may_be_absent);
        sides.find_map(|present| {
            walls.push(floor.wall(from.len(), present));
            let found = self.settle_gaps(from, walls, tries);
            walls.pop();
            found
        })
    }

    /// The absent ingredients among those that a floor or a limit is for.
    pub fn absent(&self, mixture: &[f64]) -> Vec<usize> {
        let mut absent =
            self.limit.as_ref().map(|limit| limit.split(mixture).1).unwrap_or_default();
        absent.extend(
            self.floors.iter().filter(|own| own.is_absent(mixture)).map(|own| own.ingredient),
        );
        absent.sort_unstable();
        absent.dedup();
        absent
    }

    /// Shortens a line to the part about its present point that has no gap. False if none is left.
    pub(super) fn cut_at_gaps(&self, point: &[f64], line: &mut Line) -> bool {
        let (mut low, mut high) = (0.0_f64, 1.0_f64);
        for floor in &self.floors {
            let (from, to) = (line.from[floor.ingredient], line.to[floor.ingredient]);
            if (to - from).abs() <= TRACE {
                continue;
            } else if floor.is_absent(point) {
                return false;
            }
            let crossing = (floor.least - from) / (to - from);
            (low, high) =
                if to > from { (low.max(crossing), high) } else { (low, high.min(crossing)) };
        }
        if (low, high) != (0.0, 1.0) {
            let whole = line.clone();
            whole.point(low, &mut line.from);
            whole.point(high, &mut line.to);
            line.at = ((whole.at - low) / (high - low)).clamp(0.0, 1.0);
        }
        high - low > 1e-7
    }

    /// The nearest points across each gap: without an ingredient that is present, or with one that is
    /// absent, at its floor and well above it.
    pub(super) fn across_gaps(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let (q, mut others) = (self.n_ingredients(), Vec::new());
        for floor in self.floors.iter().filter(|floor| floor.may_be_absent) {
            let higher = 0.7 * floor.least + 0.3 * self.reach[floor.ingredient].1;
            let walls = match floor.is_absent(point) {
                true => vec![floor.wall(q, true), Floor { least: higher, ..*floor }.wall(q, true)],
                false => vec![floor.wall(q, false)],
            };
            for wall in walls {
                let mut other = point.to_vec();
                others.extend(self.leave_gaps(&mut other[..q], vec![wall]).then_some(other));
            }
        }
        others
    }
}
