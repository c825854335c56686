//! Mixtures that have some or all of their ingredients in whole steps of the real proportions.

use crate::monitor::Monitor;
use crate::region::Region;
use crate::region::halfspaces::Halfspace;
use crate::region::segment::Line;

/// A number of steps this close to a whole number counts as whole.
pub(super) const SLACK: f64 = 1e-7;
/// A smaller share of an ingredient's range beyond its last step does not matter.
const MARGIN: f64 = 1e-3;

#[derive(Clone, Debug)]
pub struct Grid {
    /// Each ingredient's step, in shares of one; zero if it is continuous.
    pub(super) steps: Vec<f64>,
    pub trades: Vec<Trade>,
    /// All mixtures of the grid if they are few. Otherwise some of them, to fall back on when
    /// rounding fails.
    pub(super) listed: Vec<Vec<f64>>,
    pub(super) complete: bool,
}

/// The smallest change in some pseudocomponents that leads from one mixture of the grid to another.
#[derive(Clone, Debug)]
pub struct Trade {
    parts: Vec<(usize, f64)>,
    /// Whether it can only be made a whole number of times.
    pub whole: bool,
}

impl Grid {
    /// Every mixture of the grid, or none if they are too many to list.
    pub fn all(&self) -> &[Vec<f64>] {
        if self.complete { &self.listed } else { &[] }
    }

    pub(super) fn count(&self, region: &Region, i: usize, pseudo: f64) -> f64 {
        (region.lower()[i] + region.room() * pseudo) / self.steps[i]
    }

    pub(super) fn pseudo(&self, region: &Region, i: usize, count: f64) -> f64 {
        let pseudo = (count * self.steps[i] - region.lower()[i]) / region.room();
        if pseudo.abs() < 1e-12 { 0.0 } else { pseudo }
    }

    /// The fewest and the most steps of an ingredient that the region allows.
    pub(super) fn counts(&self, region: &Region, i: usize) -> (f64, f64) {
        let (low, high) = region.reach()[i];
        ((self.count(region, i, low) - SLACK).ceil(), (self.count(region, i, high) + SLACK).floor())
    }

    /// The region without what lies beyond each ingredient's first and last step; none if that is
    /// nothing. No candidate reaches that margin, so gradient steps should not count on it.
    pub fn hull(&self, region: &Region, monitor: &Monitor) -> Option<Region> {
        let (q, mut cuts) = (self.steps.len(), Vec::new());
        for i in (0..q).filter(|&i| self.steps[i] > 0.0) {
            let (counts, reach) = (self.counts(region, i), region.reach()[i]);
            for (sign, count, end) in [(-1.0, counts.0, reach.0), (1.0, counts.1, reach.1)] {
                let last = self.pseudo(region, i, count);
                if sign * (end - last) > MARGIN * (reach.1 - reach.0) {
                    let normal = (0..q).map(|k| sign * f64::from(k == i)).collect();
                    cuts.push(Halfspace { normal, limit: sign * last });
                }
            }
        }
        region.narrowed(cuts, monitor)
    }

    /// Takes the rounding error out of a mixture that is on the grid.
    pub(super) fn tidy(&self, region: &Region, mixture: &mut [f64]) {
        for i in (0..self.steps.len()).filter(|&i| self.steps[i] > 0.0) {
            mixture[i] = self.pseudo(region, i, self.count(region, i, mixture[i]).round());
        }
    }

    /// The points that one whole trade leads to, either way, whether or not they are feasible.
    pub fn steps_from(&self, region: &Region, point: &[f64]) -> impl Iterator<Item = Vec<f64>> {
        let ways =
            self.trades.iter().filter(|trade| trade.whole).flat_map(|t| [(t, 1.0), (t, -1.0)]);
        ways.map(move |(trade, sign)| {
            let mut point = point.to_vec();
            trade.parts.iter().for_each(|&(i, change)| point[i] += sign * change);
            self.tidy(region, &mut point);
            point
        })
    }

    pub fn neighbours(&self, region: &Region, point: &[f64]) -> Vec<Vec<f64>> {
        self.steps_from(region, point).filter(|point| region.contains(point)).collect()
    }
}

impl Trade {
    /// The least multiple of some rates that changes every stepped ingredient by whole steps.
    pub(super) fn new(mut parts: Vec<(usize, f64)>, steps: &[f64], room: f64) -> Option<Self> {
        let stepped = parts.iter().filter(|part| steps[part.0] > 0.0);
        let paces = Vec::from_iter(stepped.map(|&(i, rate)| rate.abs() / steps[i]));
        let Some(slowest) = paces.iter().copied().reduce(f64::min) else {
            return Some(Self { parts, whole: false });
        };
        let is_whole = |count: f64| (count - count.round()).abs() < SLACK;
        let times = (1..=1000).map(|n| f64::from(n) / slowest);
        let times =
            times.into_iter().find(|times| paces.iter().all(|pace| is_whole(pace * times)))?;
        parts.iter_mut().for_each(|part| part.1 *= times / room);
        Some(Self { parts, whole: true })
    }

    /// Sets `line` to the segment that this trade can move a point along. Returns the number of
    /// steps on it, which is one if the trade is continuous and zero if there is no room.
    pub fn line(&self, region: &Region, point: &[f64], line: &mut Line) -> usize {
        let (mut low, mut high) = region.trade_range(point, &self.parts);
        if self.whole {
            (low, high) = ((low - SLACK).ceil(), (high + SLACK).floor());
        }
        line.stay_at(point);
        for (end, times) in [(&mut line.from, low), (&mut line.to, high)] {
            self.parts.iter().for_each(|&(i, change)| end[i] = (end[i] + times * change).max(0.0));
        }
        line.at = -low / (high - low);
        match high - low > SLACK && region.is_within_limit(line) {
            true if self.whole => (high - low) as usize,
            room => usize::from(room),
        }
    }
}
