//! Limits on other responses, which a blend must meet with a stated chance.
//!
//! That is so when the prediction keeps a *margin* from both ends. The margin is a multiple of the
//! standard error, which is larger where the other end is near too.

use std::sync::Arc;

use super::predictor::{Predictor, Seen, StandardError};

#[derive(Clone)]
pub struct ResponseLimit {
    pub predictor: Arc<Predictor>,
    /// A draw that is taken to be the truth, so that no margin is needed.
    pub known: Option<usize>,
    /// Either may be infinite.
    pub ends: [f64; 2],
    /// The `multiples` that are needed where the ends are so many standard errors apart. The `widths`
    /// increase, and beyond them the nearest multiple holds.
    pub widths: Vec<f64>,
    pub multiples: Vec<f64>,
    /// The response's spread over the region, in which slacks are measured.
    pub unit: f64,
}

/// A limit at one point.
pub struct Standing {
    seen: Seen,
    /// None if the margin was given. Otherwise with the margin's derivative in the standard error.
    se: Option<(StandardError, f64)>,
    pub margin: f64,
    /// From the lower and the upper end. Both are at least zero if the limit is met.
    pub slacks: [f64; 2],
}

impl Standing {
    pub fn shortfall(&self) -> f64 {
        (-self.slack()).max(0.0)
    }

    /// From the nearer end.
    pub fn slack(&self) -> f64 {
        self.slacks[0].min(self.slacks[1])
    }
}

impl ResponseLimit {
    /// A limit on the mean under one of the predictor's draws.
    pub fn exact(predictor: &Arc<Predictor>, draw: usize, ends: [f64; 2], unit: f64) -> Self {
        let (widths, multiples) = Default::default();
        Self { predictor: predictor.clone(), known: Some(draw), ends, widths, multiples, unit }
    }

    /// Whether a margin costs far more than a prediction.
    pub fn is_costly(&self) -> bool {
        self.known.is_none() && self.predictor.is_costly()
    }

    /// The margin for a standard error, and its derivative.
    fn margin(&self, se: f64) -> (f64, f64) {
        let (widths, multiples) = (&self.widths, &self.multiples);
        let width = (self.ends[1] - self.ends[0]) / se;
        let next = widths.partition_point(|&known| known <= width);
        if next == 0 || next == widths.len() {
            let multiple = multiples[next.saturating_sub(1)];
            return (multiple * se, multiple);
        }
        let rate = (multiples[next] - multiples[next - 1]) / (widths[next] - widths[next - 1]);
        let multiple = multiples[next - 1] + rate * (width - widths[next - 1]);
        (multiple * se, multiple - width * rate)
    }

    /// A `margin` that is given takes the place of the point's own.
    pub fn at(&self, point: &[f64], margin: Option<f64>) -> Standing {
        match margin.or(self.known.map(|_| 0.0)) {
            Some(margin) => self.standing(self.predictor.see(point), margin, None),
            None => self.with_own_margin(self.predictor.see(point)),
        }
    }

    /// As [`at`](Self::at), but it keeps a margin from a `nearby` point if the limit would then
    /// have some `room` to spare even with twice that margin.
    pub fn near(&self, point: &[f64], nearby: f64, room: f64) -> Standing {
        let rough = self.at(point, Some(nearby));
        let is_clear = rough.slack() > room + nearby.abs() / self.unit;
        if is_clear { rough } else { self.with_own_margin(rough.seen) }
    }

    fn with_own_margin(&self, seen: Seen) -> Standing {
        let se = self.predictor.standard_error(&seen);
        let (margin, rate) = self.margin(se.value);
        self.standing(seen, margin, Some((se, rate)))
    }

    fn standing(&self, seen: Seen, margin: f64, se: Option<(StandardError, f64)>) -> Standing {
        let mean = self.predictor.mean(&seen, self.known.unwrap_or(0));
        let slacks =
            [mean - self.ends[0], self.ends[1] - mean].map(|gap| (gap - margin) / self.unit);
        Standing { seen, se, margin, slacks }
    }

    /// Adds the gradients of the two slacks, each times its factor.
    pub fn add_slopes(&self, standing: &Standing, factors: [f64; 2], slopes: &mut [f64]) {
        if factors != [0.0; 2] {
            let [low, high] = factors.map(|factor| factor / self.unit);
            let se = standing.se.as_ref().map(|(se, rate)| (se, -(low + high) * rate));
            self.predictor.add_slopes(
                &standing.seen,
                self.known.unwrap_or(0),
                low - high,
                se,
                slopes,
            );
        }
    }
}

/// It finds no standard error unless every prediction is within its bounds.
pub fn meets_all(limits: &[ResponseLimit], point: &[f64]) -> bool {
    let mut open = Vec::new();
    for limit in limits {
        let bare = limit.at(point, Some(0.0));
        if bare.shortfall() > 0.0 && limit.multiples.iter().all(|&multiple| multiple >= 0.0) {
            return false;
        }
        open.push(bare);
    }
    limits.iter().zip(open).all(|(limit, bare)| match limit.known {
        Some(_) => bare.shortfall() == 0.0,
        None => limit.with_own_margin(bare.seen).shortfall() == 0.0,
    })
}
