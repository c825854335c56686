//! Uniform points of a region. Nothing is rejected, so thin regions cost no more than wide ones.

use super::face_walk::FaceWalk;
use super::walk::Walk;
use super::{Region, normalise};
use crate::random::Stream;
use crate::vector::add_multiple;

/// Sweeps of a random walk between the points of a sample.
const SAMPLE_SWEEPS: usize = 8;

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
    /// Fills `points` with uniform ones.
    pub fn sample(&self, stream: &mut Stream, points: &mut [f64]) {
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

    /// None if there is a triangulation, which gives independent points.
    pub(super) fn walk(&self, stream: &mut Stream) -> Option<Walker<'_>> {
        match (&self.triangulation, &self.limit, &self.polytope) {
            (None, Some(limit), _) => Some(Walker::AmongFaces(FaceWalk::new(self, limit, stream))),
            (None, _, Some(whole)) => Some(Walker::Within(Walk::new(whole, f64::INFINITY, stream))),
            _ => None,
        }
    }

    /// Picks a simplex by its volume, and weights its vertices by independent exponentials.
    pub(super) fn place(&self, mut uniform: impl FnMut() -> f64, mixture: &mut [f64]) {
        match &self.triangulation {
            Some(parts) if self.polytope.is_some() || self.limit.is_some() => {
                let volume = uniform() * parts.volume();
                mixture.fill(0.0);
                for &vertex in &parts.simplices[parts.cumulative.partition_point(|&v| v < volume)] {
                    add_multiple(mixture, -uniform().ln(), &parts.vertices[vertex]);
                }
            }
            _ => mixture.fill_with(|| -uniform().ln()),
        }
        normalise(mixture);
    }
}
