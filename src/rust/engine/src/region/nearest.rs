//! The nearest mixtures that have given amounts of some ingredients, or fewer ingredients.

use super::halfspaces::{self, Halfspace};
use super::limit::Limit;
use super::{Region, normalise};
use crate::order::Order;
use crate::vector::{nearest, unit};

/// Bounds may contradict each other by this much.
const SLACK: f64 = 3e-12;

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
        if let Some(bounds) = as_bounds(q, self.cuts.iter().chain(walls)) {
            project_within(&bounds, &mut moved)?;
        } else {
            let sum = Halfspace { normal: vec![1.0; q], limit: 1.0 }.both_ways();
            let all = [&halfspaces::lower_bounds(q), &self.cuts, &sum[..], walls].concat();
            halfspaces::project(&all, &mut moved).ok()?;
        }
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
        present.order_by(|&i, &j| mixture[i].total_cmp(&mixture[j]));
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

/// The least and the most of each ingredient, if each of the `walls` bounds a single one.
fn as_bounds<'a>(q: usize, walls: impl Iterator<Item = &'a Halfspace>) -> Option<Vec<(f64, f64)>> {
    let mut bounds = vec![(0.0_f64, 1.0_f64); q];
    for Halfspace { normal, limit } in walls {
        let i = normal.iter().position(|&x| x != 0.0)?;
        if normal[i + 1..].iter().any(|&x| x != 0.0) {
            return None;
        }
        let ((low, high), end) = (bounds[i], limit / normal[i]);
        bounds[i] = if normal[i] > 0.0 { (low, high.min(end)) } else { (low.max(end), high) };
    }
    Some(bounds)
}

/// Moves `y` to the nearest mixture within some bounds, which is `y` less a constant, cut off at them.
/// Each turn holds the ingredients on the side that is passed by more (Bitran and Hax, 1981).
fn project_within(bounds: &[(f64, f64)], y: &mut [f64]) -> Option<()> {
    let (least, most) = bounds.iter().fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
    if least > 1.0 + SLACK || most < 1.0 - SLACK || bounds.iter().any(|own| own.0 > own.1 + SLACK) {
        return None;
    }
    let mut free = Vec::from_iter(0..y.len());
    while !free.is_empty() {
        let shift = (y.iter().sum::<f64>() - 1.0) / free.len() as f64;
        let (mut below, mut above) = (0.0, 0.0);
        for &i in &free {
            y[i] -= shift;
            below += (bounds[i].0 - y[i]).max(0.0);
            above += (y[i] - bounds[i].1).max(0.0);
        }
        if below + above <= 0.0 || (below + above).is_nan() {
            break;
        }
        free.retain(|&i| {
            let held = if below >= above { y[i].max(bounds[i].0) } else { y[i].min(bounds[i].1) };
            std::mem::replace(&mut y[i], held) == held
        });
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;
    use crate::vector::gap;

    #[test]
    fn the_projection_within_bounds_is_the_general_one() {
        let mut n_feasible = 0;
        for number in 0..2000 {
            let mut stream = Stream::new(1, number);
            let q = 2 + stream.below(8);
            let mut walls = halfspaces::lower_bounds(q);
            for _ in 0..stream.below(2 * q) {
                let (mut normal, sign) = (unit(q, stream.below(q)), stream.normal().signum());
                normal.iter_mut().for_each(|x| *x *= sign);
                let limit = if sign > 0.0 { 0.6 } else { -0.3 } * stream.uniform();
                walls.push(Halfspace { normal, limit });
            }
            let mut quick = Vec::from_iter((0..q).map(|_| stream.normal()));
            let mut general = quick.clone();
            let found = project_within(&as_bounds(q, walls.iter()).unwrap(), &mut quick);
            walls.extend(Halfspace { normal: vec![1.0; q], limit: 1.0 }.both_ways());
            assert_eq!(found.is_some(), halfspaces::project(&walls, &mut general).is_ok());
            assert!(found.is_none() || gap(&quick, &general) < 1e-9, "case {number}");
            n_feasible += usize::from(found.is_some());
        }
        assert!((500..1900).contains(&n_feasible));
    }
}
