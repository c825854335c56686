//! Building a grid, with a list of its mixtures.

use super::grid::{Grid, SLACK, Trade};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::dot;

/// The enumeration of a grid's points gives up after this many steps.
const MOST_STEPS: usize = 2_000_000;
/// If the enumeration finds too few points, this many random mixtures are rounded to the grid.
const SAMPLE: usize = 300;

impl Grid {
    /// Up to `most` mixtures are listed.
    pub fn new(region: &Region, steps: Vec<f64>, most: usize, monitor: &Monitor) -> Result<Self> {
        let trade = |parts| Trade::new(parts, &steps, region.room());
        let trades = region.trades().into_iter().filter_map(trade).collect();
        let mut grid = Self { steps, trades, listed: Vec::new(), complete: false };
        if grid.steps.iter().filter(|&&step| step == 0.0).count() <= 1 {
            let mut order = Vec::from_iter(0..grid.steps.len());
            order.order_by(|&i, &j| grid.steps[j].total_cmp(&grid.steps[i]));
            let mut listing = Listing::new(&grid, region, &order, most, monitor);
            let complete = listing.extend(0, 1.0);
            (grid.listed, grid.complete) = (listing.found, complete);
            grid.listed.retain(|mixture| region.contains(mixture));
        }
        if !grid.complete {
            let mut points = vec![0.0; SAMPLE * region.n_coordinates()];
            region.sample(&mut Stream::new(0, 0), &mut points);
            for point in points.chunks_exact_mut(region.n_coordinates()) {
                monitor.check()?;
                let mixture = &mut point[..region.n_ingredients()];
                if grid.round(region, mixture) {
                    grid.listed.push(mixture.to_vec());
                }
            }
        }
        monitor.check().map(|()| grid)
    }
}

/// A depth-first enumeration of each ingredient's number of steps. The last ingredient takes what
/// is left.
struct Listing<'a> {
    grid: &'a Grid,
    region: &'a Region,
    order: &'a [usize],
    /// Zero for the ingredients that are still to come.
    mixture: Vec<f64>,
    found: Vec<Vec<f64>>,
    most: usize,
    steps: usize,
    monitor: &'a Monitor,
}

impl<'a> Listing<'a> {
    fn new(
        grid: &'a Grid,
        region: &'a Region,
        order: &'a [usize],
        most: usize,
        monitor: &'a Monitor,
    ) -> Self {
        let mixture = vec![0.0; order.len()];
        Self { grid, region, order, mixture, found: Vec::new(), most, steps: 0, monitor }
    }

    /// Whether some constraint or limit is broken, no matter how the `later` ingredients share the
    /// `rest`.
    fn is_hopeless(&self, later: &[usize], rest: f64) -> bool {
        self.region.limit().is_some_and(|limit| !limit.allows(&self.mixture))
            || self.region.cuts().iter().any(|cut| {
                let cheapest = later.iter().map(|&i| cut.normal[i]).fold(f64::MAX, f64::min);
                dot(&cut.normal, &self.mixture) + rest * cheapest > cut.limit + 1e-10
            })
    }

    /// Tries every count of the next ingredient that the others could still complete to a mixture.
    /// False if it gave up.
    fn extend(&mut self, depth: usize, rest: f64) -> bool {
        let (grid, region, i) = (self.grid, self.region, self.order[depth]);
        let later = &self.order[depth + 1..];
        if self.is_hopeless(&self.order[depth..], rest) {
            return true;
        }
        if later.is_empty() {
            let (mut mixture, count) = (self.mixture.clone(), grid.count(region, i, rest));
            mixture[i] = if rest.abs() < 1e-12 { 0.0 } else { rest };
            if grid.steps[i] == 0.0 || (count - count.round()).abs() < SLACK {
                grid.tidy(region, &mut mixture);
                self.found.extend(region.contains(&mixture).then_some(mixture));
            }
            return true;
        }
        let reach = later.iter().map(|&j| region.reach()[j]);
        let (least, most) = reach.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
        let (first, last) = grid.counts(region, i);
        let first = first.max((grid.count(region, i, rest - most) - SLACK).ceil());
        for count in first as i64..=last.min(grid.count(region, i, rest - least) + SLACK) as i64 {
            self.steps += 1;
            self.mixture[i] = grid.pseudo(region, i, count as f64);
            let spent = self.steps > MOST_STEPS || self.found.len() >= self.most;
            if spent || self.monitor.is_stopped() || !self.extend(depth + 1, rest - self.mixture[i])
            {
                return false;
            }
        }
        self.mixture[i] = 0.0;
        true
    }
}
