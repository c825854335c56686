//! Uniform points of a region. Nothing is rejected, so thin regions cost no more than wide ones.

use super::walk::Walk;
use super::{Process, Region, normalise};
use crate::random::Stream;
use crate::vector::add_multiple;

/// Sweeps of a random walk between the points of a sample.
const SAMPLE_SWEEPS: usize = 8;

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
                *setting = match *process {
                    Process::Continuous { .. } => 2.0 * stream.uniform() - 1.0,
                    Process::Categorical { levels } => (1 + stream.below(levels)) as f64,
                };
            }
        }
    }

    /// None if there is a triangulation, which gives independent points.
    pub(super) fn walk(&self, stream: &mut Stream) -> Option<Walk<'_>> {
        let polytope = self.polytope.as_ref().filter(|_| self.triangulation.is_none())?;
        Some(Walk::new(polytope, f64::INFINITY, stream))
    }

    /// Picks a simplex by its volume, and weights its vertices by independent exponentials.
    pub(super) fn place(&self, mut uniform: impl FnMut() -> f64, mixture: &mut [f64]) {
        match (&self.polytope, &self.triangulation) {
            (Some(_), Some(parts)) => {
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
