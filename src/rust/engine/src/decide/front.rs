//! The trade-off between two responses that are both to be low: a cost, and a lack of liking.
//!
//! Each point of the front has the least lack under a cap on the cost. Unlike a weighted sum of the
//! two, that also finds the parts of the front that are not convex.

use std::sync::Arc;

use faer::Col;

use super::climb::Maximand;
use super::constrained::{climb_under, climb_within};
use super::domain::Domain;
use super::limits::ResponseLimit;
use super::optimum::{SMOOTH_TOLERANCES, Starts};
use super::predictor::{Predictor, Seen};
use crate::error::Result;
use crate::monitor::{self, Monitor};

/// The points that climbs may begin at.
const POOL: usize = 2000;
/// The climbs that begin far apart, for the lowest cost and for a cap.
const APART: (usize, usize) = (8, 2);
/// Costs that differ by less than this share of their spread are equal.
const TIE: f64 = 1e-6;

/// A response that is to be low, with its spread over the region.
pub struct Loss {
    pub predictor: Arc<Predictor>,
    pub unit: f64,
}

/// The negative of a loss under one draw, in its own unit.
pub struct Gain<'a> {
    loss: &'a Loss,
    draw: usize,
    latest: Option<Seen>,
}

impl Loss {
    /// A loss without draws of its own is the same under all.
    pub fn gain(&self, draw: usize) -> Gain<'_> {
        Gain { loss: self, draw: draw.min(self.predictor.draws.ncols() - 1), latest: None }
    }

    fn at(&self, point: &[f64]) -> f64 {
        self.predictor.mean(&self.predictor.see(point), 0)
    }

    fn gains(&self, points: &[&[f64]]) -> Col<f64> {
        points.iter().map(|point| -self.at(point) / self.unit).collect()
    }
}

impl Maximand for Gain<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        let Loss { predictor, unit } = self.loss;
        -predictor.mean(self.latest.insert(predictor.see(point)), self.draw) / unit
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]) {
        if let Some(seen) = &self.latest {
            self.loss.predictor.add_slopes(seen, self.draw, -factor / self.loss.unit, None, slopes);
        }
    }
}

pub struct Front<'a> {
    domain: &'a Domain<'a>,
    cost: &'a Loss,
    lack: &'a Loss,
    /// Points of the domain, with the gain in each of the two.
    pool: Vec<Vec<f64>>,
    gains: Vec<[f64; 2]>,
}

impl<'a> Front<'a> {
    pub fn new(domain: &'a Domain<'a>, cost: &'a Loss, lack: &'a Loss) -> Self {
        let mut front = Self { domain, cost, lack, pool: Vec::new(), gains: Vec::new() };
        let points = domain.starting_points(POOL);
        points.chunks(domain.region.n_coordinates()).for_each(|point| front.add(point.to_vec()));
        front
    }

    fn add(&mut self, point: Vec<f64>) {
        self.gains.push([self.cost, self.lack].map(|loss| loss.gains(&[&point])[0]));
        self.pool.push(point);
    }

    /// The pool's points up to a cost, with their gains in the cost (0) or in the lack (1).
    fn starts(&self, cap: f64, which: usize, n_apart: usize) -> Starts<'_> {
        let kept = (0..self.pool.len()).filter(|&k| -self.gains[k][0] * self.cost.unit <= cap);
        let points = kept.clone().map(|k| &self.pool[k][..]).collect();
        Starts { points, values: kept.map(|k| self.gains[k][which]).collect(), n_apart }
    }

    /// The domain's limits, and one on the cost.
    fn capped(&self, cap: f64) -> Vec<ResponseLimit> {
        let Loss { predictor, unit } = self.cost;
        let own = ResponseLimit::exact(predictor, 0, [f64::NEG_INFINITY, cap], *unit);
        [&self.domain.limits[..], &[own]].concat()
    }

    fn best_under(&self, cap: f64, threads: usize, monitor: &Monitor) -> Result<Vec<f64>> {
        let starts = self.starts(cap, 1, APART.1);
        starts.best(self.domain, &self.capped(cap), || self.lack.gain(0), threads, monitor)
    }

    /// The point with the lowest cost. Of several, it is the one with the least lack.
    pub fn cheapest(&mut self, threads: usize, monitor: &Monitor) -> Result<Vec<f64>> {
        let (domain, cost) = (self.domain, self.cost);
        let starts = self.starts(f64::INFINITY, 0, APART.0);
        let first = starts.best(domain, &domain.limits, || cost.gain(0), threads, monitor)?;
        let cap = cost.at(&first) + TIE * cost.unit;
        self.add(first.clone());
        let liked = self.best_under(cap, threads, monitor)?;
        if self.lack.at(&first) - self.lack.at(&liked) < TIE.sqrt() * self.lack.unit {
            return Ok(first);
        }
        // This gives back what the tie allowed, so that an absent ingredient is exactly zero.
        Ok(climb_within(domain, &mut cost.gain(0), liked, SMOOTH_TOLERANCES)?.point)
    }

    /// `n` points at evenly spaced caps, from the cheapest point to the `best` liked one.
    pub fn points(
        mut self,
        best: Vec<f64>,
        n: usize,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Vec<f64>> {
        let cheapest = self.cheapest(threads, monitor)?;
        let (low, high) = (self.cost.at(&cheapest), self.cost.at(&best));
        let cap = |k: usize| low + (high - low) * k as f64 / (n - 1) as f64;
        if high - low <= TIE * self.cost.unit {
            return Ok(best);
        }
        self.add(cheapest.clone());
        let mut points = monitor::map(n, threads, |k| match k {
            0 => Ok(cheapest.clone()),
            _ if k == n - 1 => Ok(best.clone()),
            _ => self.best_under(cap(k), 1, monitor),
        })?;
        // A hill that one cap has found may be the best for the next cap too.
        for k in 1..n - 1 {
            monitor.check()?;
            let (start, mut gain) = (points[k - 1].clone(), self.lack.gain(0));
            if self.domain.region.separation(&start, &points[k]) > 2.0 / n as f64 {
                let limits = self.capped(cap(k));
                let peak = climb_under(self.domain, &limits, &mut gain, start, SMOOTH_TOLERANCES)?;
                if peak.value > gain.value(&points[k]) {
                    points[k] = peak.point;
                }
            }
        }
        Ok(points.concat())
    }
}
