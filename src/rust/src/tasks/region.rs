//! Tasks on a region.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::thin_faces::only_mixture;

use super::task::Task;
use crate::args::region::{Alternatives, RegionArgs, decoded, halfspaces};
use crate::read::arguments;
use crate::value::Value;

/// Points are sampled this many at a time, between looks at the monitor.
const BATCH: usize = 1024;

arguments! {
    /// The least and the most of each pseudocomponent.
    pub struct Reach {
        region: RegionArgs,
    }
}

impl Task for Reach {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        Ok(self
            .region
            .build(monitor)?
            .reach()
            .iter()
            .flat_map(|&(low, high)| [low, high])
            .collect())
    }
}

arguments! {
    /// In pseudocomponents; none if there are more than `most`.
    pub struct Vertices {
        region: RegionArgs,
        most: usize,
    }
}

impl Task for Vertices {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let vertices = self.region.build(monitor)?.vertices(self.most, monitor)?;
        Ok(vertices.unwrap_or_default().concat().into())
    }
}

arguments! {
    pub struct Sample {
        region: RegionArgs,
        n: usize,
        seed: u64,
    }
}

impl Task for Sample {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        let mut points = vec![0.0; self.n * region.n_coordinates()];
        let mut stream = Stream::new(self.seed, 0);
        for batch in points.chunks_mut(BATCH * region.n_coordinates()) {
            monitor.check()?;
            region.sample_uniformly(&mut stream, batch);
        }
        Ok(decoded(&region, points))
    }
}

arguments! {
    /// Moves alternatives that are outside the region into it.
    pub struct Project {
        region: RegionArgs,
        at: Alternatives,
        /// For each coordinate of each alternative, 1 if it is an amount to keep where possible.
        held: Option<Vec<usize>>,
    }
}

impl Task for Project {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        let mut points = self.at.points(&region);
        let (len, q) = (region.n_coordinates(), region.n_ingredients());
        let held = self.held.unwrap_or_else(|| vec![0; points.len()]);
        for (point, held) in points.chunks_exact_mut(len).zip(held.chunks(len)) {
            let pins = Vec::from_iter((0..q).filter(|&k| held[k] == 1).map(|k| (k, point[k])));
            if pins.is_empty() || !region.pin(&mut point[..q], &pins) {
                region.admit(point);
            }
        }
        Ok(decoded(&region, points))
    }
}

arguments! {
    /// The shares of the one mixture that meets some constraints; none unless exactly one does.
    pub struct OnlyMixture {
        n_ingredients: usize,
        inequalities: Option<Vec<f64>>,
        equalities: Option<Vec<f64>>,
    }
}

impl Task for OnlyMixture {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let q = self.n_ingredients;
        let (cuts, equalities) =
            (halfspaces(&self.inequalities, q), halfspaces(&self.equalities, q));
        Ok(only_mixture(q, &cuts, &equalities, monitor)?.unwrap_or_default().into())
    }
}
