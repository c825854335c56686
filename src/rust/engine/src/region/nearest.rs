//! The nearest mixtures that have given amounts of some ingredients, or fewer ingredients.

use super::halfspaces::{self, Halfspace};
use super::limit::Limit;
use super::{Region, normalise};
use crate::vector::{nearest, unit};

impl Region {
    /// Moves a mixture to the nearest one that has each pinned ingredient at its value, ignoring
    /// any limit on the number of ingredients. If there is none, it returns false and changes
    /// nothing.
    pub fn pin(&self, mixture: &mut [f64], pins: &[(usize, f64)]) -> bool {
        let q = mixture.len();
        let wall = |&(i, limit): &(usize, f64)| Halfspace { normal: unit(q, i), limit }.both_ways();
        let Some(mut moved) =
            self.nearest_within(mixture, &Vec::from_iter(pins.iter().flat_map(wall)))
        else {
            return false;
        };
        pins.iter().for_each(|&(i, value)| moved[i] = value);
        normalise(&mut moved);
        mixture.copy_from_slice(&moved);
        true
    }

    /// The nearest mixture that meets the constraints and some further `walls`, if any does.
    pub(super) fn nearest_within(&self, mixture: &[f64], walls: &[Halfspace]) -> Option<Vec<f64>> {
        let (q, mut moved) = (mixture.len(), mixture.to_vec());
        let sum = Halfspace { normal: vec![1.0; q], limit: 1.0 }.both_ways();
        let all = [&halfspaces::lower_bounds(q), &self.cuts, &sum[..], walls].concat();
        halfspaces::project(&all, &mut moved).ok()?;
        moved.iter_mut().filter(|x| **x < 1e-11).for_each(|x| *x = 0.0);
        Some(moved)
    }

    /// Removes ingredients until the limit is met: first those that are absent already, and then
    /// the others in the given `order`, as long as the rest can make up for them. False if that
    /// fails.
    pub(super) fn leave_out(&self, limit: &Limit, mixture: &mut [f64], order: &[usize]) -> bool {
        let mut pins = Vec::from_iter(limit.split(mixture).1.into_iter().map(|i| (i, 0.0)));
        for &i in order {
            if limit.allows(mixture) {
                break;
            }
            if limit.family_of(i).is_some_and(|family| family.count(mixture) <= family.most) {
                continue;
            }
            pins.push((i, 0.0));
            if self.polytope.is_none() {
                mixture[i] = 0.0;
                normalise(mixture);
            } else if !self.pin(mixture, &pins) {
                pins.pop();
            }
        }
        limit.allows(mixture)
    }

    /// Makes a point that meets the constraints meet any limit too, by removing the ingredients
    /// that it has least of.
    pub(super) fn drop_least_ingredients(&self, point: &mut [f64]) {
        let mixture = &mut point[..self.n_ingredients()];
        let Some(limit) = self.limit.as_ref().filter(|limit| !limit.allows(mixture)) else {
            return;
        };
        let mut present = limit.split(mixture).0;
        present.sort_by(|&i, &j| mixture[i].total_cmp(&mixture[j]));
        if !self.leave_out(limit, mixture, &present) {
            let known = self.triangulation.as_ref().map_or(&self.examples, |parts| &parts.vertices);
            mixture.copy_from_slice(nearest(known, mixture, 1)[0]);
        }
    }

    /// For each family of which a point has as many ingredients as it may, the points in which one
    /// of them is replaced by an absent one.
    pub(super) fn substitutes(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let Some(limit) = &self.limit else { return Vec::new() };
        let (absent, q) = (limit.split(point).1, self.n_ingredients());
        let substitute = |(i, j): (usize, usize)| {
            let mut point = point.to_vec();
            point.swap(i, j);
            let pins = absent.iter().map(|&k| (if k == j { i } else { k }, 0.0));
            let fits = self.contains(&point) || self.pin(&mut point[..q], &Vec::from_iter(pins));
            fits.then_some(point)
        };
        let mut pairs = Vec::new();
        for family in limit.0.iter().filter(|family| family.count(point) >= family.most) {
            let (present, absent) = family.split(point);
            pairs.extend(present.iter().flat_map(|&i| absent.iter().map(move |&j| (i, j))));
        }
        pairs.into_iter().filter_map(substitute).collect()
    }
}
