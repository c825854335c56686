//! Mixtures in whole steps of the real proportions.

use crate::error::Result;
use crate::monitor::Monitor;
use crate::region::Region;
use crate::region::lines::Line;
use crate::vector::{dot, nearest};

/// A grid is listed up to this many points, or this many steps of the search for them.
const MOST_LISTED: usize = 4000;
const MOST_STEPS: usize = 5_000_000;

/// The mixtures whose real proportions are whole numbers of `1 / units`.
#[derive(Clone, Debug)]
pub struct Grid {
    units: f64,
    /// All of them if they are few; otherwise some, for when rounding finds none.
    pub(super) listed: Vec<Vec<f64>>,
}

impl Grid {
    pub fn new(region: &Region, units: usize, monitor: &Monitor) -> Result<Self> {
        let mut grid = Self { units: units as f64, listed: Vec::new() };
        let ranges: Vec<(f64, f64)> = (0..region.n_ingredients())
            .map(|i| {
                let (low, high) = region.reach()[i];
                (
                    (grid.count(region, i, low) - 1e-7).ceil(),
                    (grid.count(region, i, high) + 1e-7).floor(),
                )
            })
            .collect();
        grid.list(region, &ranges, &mut Vec::new(), grid.units, &mut 0, monitor);
        monitor.check().map(|()| grid)
    }

    /// Every mixture of the grid, or none if they are too many to list.
    pub fn all(&self) -> &[Vec<f64>] {
        if self.listed.len() < MOST_LISTED { &self.listed } else { &[] }
    }

    fn count(&self, region: &Region, i: usize, pseudo: f64) -> f64 {
        (region.lower()[i] + region.room() * pseudo) * self.units
    }

    fn pseudo(&self, region: &Region, i: usize, count: f64) -> f64 {
        let pseudo = (count / self.units - region.lower()[i]) / region.room();
        if pseudo.abs() < 1e-12 { 0.0 } else { pseudo }
    }

    /// Tries every count of the next ingredient that leaves the others, and each cut, a chance.
    fn list(
        &mut self,
        region: &Region,
        ranges: &[(f64, f64)],
        begun: &mut Vec<f64>,
        left: f64,
        steps: &mut usize,
        monitor: &Monitor,
    ) {
        let i = begun.len();
        let rest = 1.0 - begun.iter().sum::<f64>();
        let hopeless = region.cuts().iter().any(|cut| {
            let cheapest = cut.normal[i..].iter().copied().reduce(f64::min).unwrap_or(0.0);
            dot(&cut.normal[..i], begun) + rest * cheapest > cut.limit + 1e-10
        });
        if hopeless {
            return;
        }
        let Some(&(least, most)) = ranges.get(i) else {
            return self.listed.push(begun.clone());
        };
        let later = ranges[i + 1..].iter().fold((0.0, 0.0), |sum, r| (sum.0 + r.0, sum.1 + r.1));
        for count in least.max(left - later.1) as i64..=most.min(left - later.0) as i64 {
            *steps += 1;
            if *steps > MOST_STEPS || self.listed.len() >= MOST_LISTED || monitor.is_stopped() {
                return;
            }
            begun.push(self.pseudo(region, i, count as f64));
            self.list(region, ranges, begun, left - count as f64, steps, monitor);
            begun.pop();
        }
    }

    /// Rounds by largest remainders. If that leaves the region, takes the nearest feasible
    /// neighbour, or else the nearest listed mixture.
    pub(super) fn snap(&self, region: &Region, mixture: &mut [f64]) {
        let q = mixture.len();
        let exact: Vec<f64> = (0..q).map(|i| self.count(region, i, mixture[i])).collect();
        let mut counts: Vec<f64> = exact.iter().map(|count| (count + 1e-7).floor()).collect();
        let mut order: Vec<usize> = (0..q).collect();
        order.sort_by(|&i, &j| (counts[i] - exact[i]).total_cmp(&(counts[j] - exact[j])));
        let missing = self.units - counts.iter().sum::<f64>();
        order.iter().take(missing as usize).for_each(|&i| counts[i] += 1.0);
        let rounded: Vec<f64> = (0..q).map(|i| self.pseudo(region, i, counts[i])).collect();
        if region.contains(&rounded) {
            return mixture.copy_from_slice(&rounded);
        }
        let neighbours = self.neighbours(region, &rounded);
        let others = if neighbours.is_empty() { &self.listed } else { &neighbours };
        if let Some(nearest) = nearest(others, mixture, 1).first() {
            mixture.copy_from_slice(nearest);
        }
    }

    /// The feasible points that move one unit from one ingredient to another.
    pub(super) fn neighbours(&self, region: &Region, point: &[f64]) -> Vec<Vec<f64>> {
        let q = region.n_ingredients();
        let moved = |(i, j): (usize, usize)| {
            let mut point = point.to_vec();
            for (k, change) in [(i, 1.0), (j, -1.0)] {
                point[k] = self.pseudo(region, k, self.count(region, k, point[k]).round() + change);
            }
            point
        };
        let pairs = (0..q).flat_map(|i| (0..q).map(move |j| (i, j)));
        pairs.filter(|(i, j)| i != j).map(moved).filter(|p| region.contains(p)).collect()
    }

    /// Sets `line` to the grid points that trade ingredient `i` for `j`; returns its steps.
    pub fn line(
        &self,
        region: &Region,
        point: &[f64],
        (i, j): (usize, usize),
        line: &mut Line,
    ) -> usize {
        let unit = 1.0 / (self.units * region.room());
        let (low, high) = region.transfer_range(point, i, j);
        let (down, up) = ((-low / unit + 1e-7).floor(), (high / unit + 1e-7).floor());
        line.stay_at(point);
        for (end, steps) in [(&mut line.from, -down), (&mut line.to, up)] {
            end[i] += steps * unit;
            end[j] -= steps * unit;
        }
        line.at = down / (down + up);
        (down + up) as usize
    }
}
