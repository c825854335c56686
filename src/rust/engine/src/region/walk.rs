//! Uniform points and the volume of a polytope that is too intricate to triangulate.

use statrs::function::gamma::ln_gamma;

use super::polytope::Polytope;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::vector::{dot, norm};

const BURN_IN: usize = 40;
/// The number of points that estimate each ratio of volumes, and the number of batches that give
/// its standard error.
const RATIO_POINTS: usize = 80_000;
const BATCHES: usize = 16;

/// Coordinate hit-and-run in the chart: each coordinate in turn is redrawn along its chord.
pub struct Walk<'a> {
    polytope: &'a Polytope,
    at: Vec<f64>,
    slacks: Vec<f64>,
    /// The walk stays within this distance of the chart's origin.
    radius: f64,
}

impl<'a> Walk<'a> {
    pub fn new(polytope: &'a Polytope, radius: f64, stream: &mut Stream) -> Self {
        let mut walk = Self {
            polytope,
            at: vec![0.0; polytope.dimension()],
            slacks: polytope.halfspaces.iter().map(|h| h.limit).collect(),
            radius,
        };
        walk.advance(BURN_IN, stream);
        walk
    }

    pub fn next_mixture(&mut self, sweeps: usize, stream: &mut Stream, mixture: &mut [f64]) {
        self.advance(sweeps, stream);
        self.polytope.mixture_at(&self.at, mixture);
    }

    fn advance(&mut self, sweeps: usize, stream: &mut Stream) {
        let halfspaces = &self.polytope.halfspaces;
        for k in (0..self.at.len()).cycle().take(sweeps * self.at.len()) {
            let room = self.radius.powi(2) - dot(&self.at, &self.at) + self.at[k].powi(2);
            let reach = room.max(0.0).sqrt();
            // The nearest boundary on each side has the largest rate over slack.
            let (mut down, mut up) = (f64::MIN_POSITIVE, f64::MIN_POSITIVE);
            for (halfspace, slack) in halfspaces.iter().zip(&self.slacks) {
                let closing = halfspace.normal[k] / slack.max(1e-300);
                (down, up) = (down.max(-closing), up.max(closing));
            }
            let low = (-1.0 / down).max(-reach - self.at[k]);
            let high = (1.0 / up).min(reach - self.at[k]);
            let step = low + stream.uniform() * (high - low);
            self.at[k] += step;
            for (halfspace, slack) in halfspaces.iter().zip(&mut self.slacks) {
                *slack -= step * halfspace.normal[k];
            }
        }
    }

    /// How far the walk could go from the origin, in the direction of its present point.
    fn ray_length(&self) -> f64 {
        let used = self.polytope.halfspaces.iter().zip(&self.slacks);
        let share = used.fold(0.0, |share: f64, (h, slack)| share.max(1.0 - slack / h.limit));
        (norm(&self.at) / share).min(self.radius)
    }
}

/// The volume in pseudocomponents, and its relative standard error.
///
/// The polytope is cut down by ever smaller balls until one fits inside it. Each cut keeps, along a
/// ray of length `h`, the share `(radius / h)^d`, whose mean over the rays is the ratio of volumes.
pub fn volume(polytope: &Polytope, monitor: &Monitor) -> Result<(f64, f64)> {
    let (d, mut stream) = (polytope.dimension() as f64, Stream::new(0, 0));
    let inner = polytope.halfspaces.iter().fold(f64::MAX, |r, h| r.min(h.limit));
    let ball = 0.5 * d * std::f64::consts::PI.ln() + d * inner.ln() - ln_gamma(0.5 * d + 1.0);
    let (mut log_volume, mut variance, mut radius) = (ball, 0.0, f64::INFINITY);
    while radius > inner {
        let mut walk = Walk::new(polytope, radius, &mut stream);
        let mut ray_lengths = Vec::with_capacity(RATIO_POINTS);
        for _ in 0..RATIO_POINTS {
            monitor.check()?;
            walk.advance(1, &mut stream);
            ray_lengths.push(walk.ray_length());
        }
        let mut sorted = ray_lengths.clone();
        let lowest = *sorted.select_nth_unstable_by(RATIO_POINTS / 20, f64::total_cmp).1;
        radius = (lowest * 0.5_f64.powf(1.0 / d)).max(inner);
        let kept = |batch: &[f64]| {
            batch.iter().map(|h| (radius / h).min(1.0).powf(d)).sum::<f64>() / batch.len() as f64
        };
        let ratio = kept(&ray_lengths);
        log_volume -= ratio.ln();
        let deviations =
            ray_lengths.chunks(RATIO_POINTS / BATCHES).map(|batch| kept(batch) / ratio - 1.0);
        variance += deviations.map(|e| e * e).sum::<f64>() / (BATCHES * (BATCHES - 1)) as f64;
    }
    Ok((log_volume.exp() * polytope.unit_volume, variance.sqrt()))
}
