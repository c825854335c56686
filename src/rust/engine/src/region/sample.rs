//! Uniform points of a region. Nothing is rejected, so thin regions cost no more than wide ones.

use super::face_walk::FaceWalk;
use super::floor::Floor;
use super::triangulation::Triangulation;
use super::walk::Walk;
use super::{Region, normalise};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::vector::add_multiple;

/// Sweeps of a random walk between the points of a sample.
const SAMPLE_SWEEPS: usize = 8;
/// The share of a search's random points that lie on thin faces, where there are any.
const THIN_SHARE: f64 = 0.3;

/// So many random mixtures are moved out of the floors' gaps, to fall back on when that fails.
const FLOOR_EXAMPLES: usize = 64;

pub(super) enum Walker<'a> {
    Within(Walk<'a>),
    AmongFaces(FaceWalk<'a>),
}

impl Walker<'_> {
    pub fn next_mixture(&mut self, sweeps: usize, stream: &mut Stream, mixture: &mut [f64]) {
        match self {
            Self::Within(walk) => walk.next_mixture(sweeps, stream, mixture),
            Self::AmongFaces(walk) => walk.next_mixture(sweeps, stream, mixture),
        }
    }
}

impl Region {
    /// Fills `points` with random points from every part of the region. They are uniform, except
    /// that some are put on any thin faces, where a uniform point would never fall, and that
    /// none lies below a floor.
    pub fn sample(&self, stream: &mut Stream, points: &mut [f64]) {
        self.sample_uniformly(stream, points);
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            if !self.thin_faces.simplices.is_empty() && stream.uniform() < THIN_SHARE {
                let mixture = &mut point[..self.n_ingredients()];
                place_among(&self.thin_faces, || stream.uniform(), mixture);
            }
            self.meet_floors(point);
        }
    }

    /// The same region with the least share of each ingredient that is present, or zero for any.
    /// Any limit on the ingredients must have been set before.
    pub fn floored(mut self, shares: &[f64], monitor: &Monitor) -> Result<Self> {
        let floors = Floor::all(shares, &self.lower, self.room);
        let (q, len) = (self.n_ingredients(), self.n_coordinates());
        let mut points = vec![0.0; FLOOR_EXAMPLES * len];
        self.sample(&mut Stream::new(0, 0), &mut points);
        self.floors = floors;
        for point in points.chunks_exact_mut(len) {
            monitor.check()?;
            if self.leave_gaps(&mut point[..q], Vec::new()) {
                self.floor_examples.push(point[..q].to_vec());
            }
        }
        if self.floor_examples.is_empty() { Err(Error::BelowFloors) } else { Ok(self) }
    }

    pub fn sample_uniformly(&self, stream: &mut Stream, points: &mut [f64]) {
        let mut walk = self.walk(stream);
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            let (mixture, settings) = point.split_at_mut(self.n_ingredients());
            match &mut walk {
                Some(walk) => walk.next_mixture(SAMPLE_SWEEPS, stream, mixture),
                None => self.place(|| stream.uniform(), mixture),
            }
            for (setting, process) in settings.iter_mut().zip(&self.process) {
                *setting = process.sample(stream);
            }
        }
    }

    /// A random walk for sampling. None is needed if there is a triangulation, which gives
    /// independent points.
    pub(super) fn walk(&self, stream: &mut Stream) -> Option<Walker<'_>> {
        match (&self.triangulation, &self.limit, &self.polytope) {
            (None, Some(limit), _) => Some(Walker::AmongFaces(FaceWalk::new(self, limit, stream))),
            (None, _, Some(whole)) => Some(Walker::Within(Walk::new(whole, f64::INFINITY, stream))),
            _ => None,
        }
    }

    /// Makes a uniform mixture from uniform numbers.
    pub(super) fn place(&self, mut uniform: impl FnMut() -> f64, mixture: &mut [f64]) {
        match &self.triangulation {
            Some(parts) if self.polytope.is_some() || self.limit.is_some() => {
                place_among(parts, uniform, mixture);
            }
            _ => {
                mixture.fill_with(|| -uniform().ln());
                normalise(mixture);
            }
        }
    }
}

/// Picks a simplex by its volume, and weights its vertices by independent exponentials.
fn place_among(parts: &Triangulation, mut uniform: impl FnMut() -> f64, mixture: &mut [f64]) {
    let volume = uniform() * parts.volume();
    mixture.fill(0.0);
    for &vertex in &parts.simplices[parts.cumulative.partition_point(|&v| v < volume)] {
        add_multiple(mixture, -uniform().ln(), &parts.vertices[vertex]);
    }
    normalise(mixture);
}
