//! Decisions that are not for the highest value of one response: hitting a target, and Derringer and
//! Suich's desirability.
//!
//! Both have kinks or steep valleys. So they are climbed in *stages*, each on a smooth version that
//! is closer to the real thing.

use super::climb::{Maximand, Peak, Tolerances};
use super::constrained::{climb_within, far_apart};
use super::domain::Domain;
use super::predictor::{Predictor, Seen, StandardError};
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::rules::candidates::Candidates;

/// Climbs begin at the best few of this many points that are far apart, and at the very best few.
const POOL: usize = 2000;
const STARTS: (usize, usize) = (12, 4);
/// How sharp each stage is, for the estimate and for a draw.
const STAGES: (&[f64], &[f64]) = (&[1e1, 1e3, 1e5], &[1e1, 1e3]);
const CAREFUL: Tolerances = Tolerances { gain: 1e-10, lines: Some(1e-5) };
const QUICK: Tolerances = Tolerances { gain: 1e-4, lines: None };
/// Below this desirability, its logarithm goes on in a straight line, which leads towards the range.
const LEAST: f64 = 1e-3;
/// The distance from a target is rounded off by this much, so that it has a slope where it is zero.
const ROUNDING: f64 = 1e-6;

/// A response whose desirability rises from zero at `lower` to one at `target`, and falls to zero at
/// `upper`. Where the target is one of the ends, it stays one beyond that.
pub struct Desirability {
    pub predictor: Predictor,
    pub lower: f64,
    pub target: f64,
    pub upper: f64,
    /// The weights of a decision sum to one.
    pub weight: f64,
}

impl Desirability {
    /// The logarithm with its corner rounded, and the derivative in the response.
    fn log(&self, response: f64, sharpness: f64) -> (f64, f64) {
        let ramp = |end: f64| match end == self.target {
            true => (1.0, 0.0),
            false => ((response - end) / (self.target - end), 1.0 / (self.target - end)),
        };
        let ((a, a_rate), (b, b_rate)) = (ramp(self.lower), ramp(self.upper));
        let gap = (a - b).hypot(sharpness.recip()).max(1e-150);
        let (least, rate) =
            ((a + b - gap) / 2.0, (a_rate + b_rate - (a - b) / gap * (a_rate - b_rate)) / 2.0);
        let floor = LEAST.max(sharpness.recip());
        (least.max(floor).ln() + (least / floor - 1.0).min(0.0), rate / least.max(floor))
    }
}

pub enum Aim {
    /// The `unit` is the response's spread over the region.
    Target {
        predictor: Box<Predictor>,
        target: f64,
        unit: f64,
    },
    Desirable(Vec<Desirability>),
}

impl Aim {
    fn predictors(&self) -> Vec<&Predictor> {
        match self {
            Self::Target { predictor, .. } => vec![predictor],
            Self::Desirable(all) => all.iter().map(|own| &own.predictor).collect(),
        }
    }

    fn see(&self, point: &[f64]) -> Vec<Seen> {
        self.predictors().into_iter().map(|predictor| predictor.see(point)).collect()
    }
}

/// An aim under one draw, at one stage.
struct Staged<'a> {
    aim: &'a Aim,
    draw: usize,
    sharpness: f64,
    /// Whether the points can be moved until they hit a target.
    is_free: bool,
    /// At the latest point: what each predictor saw, the value's derivative in its mean, and for a
    /// target any standard error with the derivative in that.
    seen: Vec<Seen>,
    rates: Vec<f64>,
    se: Option<(StandardError, f64)>,
}

impl Staged<'_> {
    fn of_seen(&mut self, seen: &[Seen]) -> f64 {
        self.rates.clear();
        match self.aim {
            Aim::Desirable(all) => {
                let each = all.iter().zip(seen).map(|(own, seen)| {
                    let (log, rate) = own.log(own.predictor.mean(seen, self.draw), self.sharpness);
                    self.rates.push(own.weight * rate);
                    own.weight * log
                });
                each.sum()
            }
            // The estimate is to hit the target where it is surest. On a grid or a list it cannot,
            // and the expected squared miss is the least. A draw only has to hit it.
            Aim::Target { predictor, target, unit } => {
                let miss = (predictor.mean(&seen[0], self.draw) - target) / unit;
                let se = (self.draw == 0).then(|| predictor.standard_error(&seen[0]));
                let error = se.as_ref().map_or(0.0, |se| se.value / unit);
                let weight = if self.is_free { (10.0 * self.sharpness).min(1e6) } else { 1.0 };
                let loss = (weight * miss * miss + error * error + ROUNDING.powi(2)).sqrt();
                self.rates.push(-weight * miss / (unit * loss));
                self.se = se.map(|se| (se, -error / (unit * loss)));
                -loss
            }
        }
    }

    fn climb(&mut self, domain: &Domain<'_>, mut point: Vec<f64>) -> Result<Peak> {
        let (stages, tolerances) =
            if self.draw == 0 { (STAGES.0, CAREFUL) } else { (STAGES.1, QUICK) };
        self.sharpness = f64::INFINITY;
        let start = Peak::at(self, point.clone());
        for &sharpness in stages {
            self.sharpness = sharpness;
            point = climb_within(domain, self, point, tolerances)?.point;
        }
        self.sharpness = f64::INFINITY;
        Ok(Peak::at(self, point).or_higher(start))
    }
}

impl Maximand for Staged<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        let seen = self.aim.see(point);
        let value = self.of_seen(&seen);
        self.seen = seen;
        value
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]) {
        let se = self.se.as_ref().map(|(se, rate)| (se, factor * rate));
        for (k, predictor) in self.aim.predictors().into_iter().enumerate() {
            predictor.add_slopes(&self.seen[k], self.draw, factor * self.rates[k], se, slopes);
        }
    }
}

/// The best point under the estimates, and under each of the predictors' draws.
pub fn best_compromises(
    domain: &Domain<'_>,
    aim: &Aim,
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let is_free = matches!(domain.candidates, Candidates::Any);
    let staged = |draw: usize| Staged {
        aim,
        draw,
        sharpness: f64::INFINITY,
        is_free,
        seen: Vec::new(),
        rates: Vec::new(),
        se: None,
    };
    let pool = domain.starting_points(POOL);
    let pool = Vec::from_iter(pool.chunks(domain.region.n_coordinates()));
    let mut estimate =
        Staged { sharpness: if is_free { STAGES.0[0] } else { f64::INFINITY }, ..staged(0) };
    let values = pool.iter().map(|point| monitor.check().map(|()| estimate.value(point)));
    let (values, mut order) = (values.collect::<Result<Vec<_>>>()?, Vec::from_iter(0..pool.len()));
    order.order_by(|&a, &b| values[b].total_cmp(&values[a]));
    let mut starts = far_apart(domain.region, &pool, order.clone(), STARTS.0);
    starts.extend(order.iter().skip(1).take(STARTS.1));
    let peaks = monitor::map(starts.len(), threads, |k| {
        monitor.check()?;
        staged(0).climb(domain, pool[starts[k]].to_vec())
    })?;
    let best =
        peaks.iter().cloned().reduce(Peak::or_higher).map(|peak| peak.point).unwrap_or_default();

    // A draw stays near the recommended blend for a target, and may prefer another peak otherwise.
    let mut rivals = vec![&best[..]];
    if matches!(aim, Aim::Desirable(_)) || !is_free {
        rivals.extend(
            peaks.iter().map(|peak| &peak.point[..]).chain(order.iter().take(64).map(|&k| pool[k])),
        );
    }
    let seen = Vec::from_iter(rivals.iter().map(|point| aim.see(point)));
    let n_draws = aim.predictors()[0].draws.ncols() - 1;
    let others = monitor::map(n_draws, threads, |k| {
        monitor.check()?;
        monitor.advance(1.0 / n_draws as f64);
        let mut own = staged(k + 1);
        let values = Vec::from_iter(seen.iter().map(|seen| own.of_seen(seen)));
        let first = (0..values.len()).rev().max_by(|&a, &b| values[a].total_cmp(&values[b]));
        Ok(own.climb(domain, rivals[first.unwrap_or(0)].to_vec())?.point)
    })?;
    Ok([best, others.concat()].concat())
}
