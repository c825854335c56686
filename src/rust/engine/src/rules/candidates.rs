//! Which points may be used: any, those of a grid, or those of a list.

use std::sync::Arc;

use super::grid::Grid;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::nearest;

/// Every point of a list of up to this length is tried. In a longer list, a point's neighbours are
/// the `NEIGHBOURS` nearest ones.
const SHORT_LIST: usize = 32;
const NEIGHBOURS: usize = 8;

#[derive(Clone, Debug, Default)]
pub enum Candidates {
    #[default]
    Any,
    Grid(Grid),
    List(Vec<Vec<f64>>),
}

impl Candidates {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Grid(Grid { listed: points, .. }) | Self::List(points) if points.is_empty())
    }

    /// A part of the region that holds all candidates, if one is known to be smaller.
    pub fn hull(&self, region: &Region, monitor: &Monitor) -> Option<Arc<Region>> {
        match self {
            Self::Grid(grid) => grid.hull(region, monitor).map(Arc::new),
            _ => None,
        }
    }

    pub fn is_short(&self) -> bool {
        matches!(self, Self::List(points) if points.len() <= SHORT_LIST)
    }

    /// Whether every point of the region has a candidate close by, so that a design can be rounded
    /// to the candidates.
    pub fn is_dense(&self, region: &Region) -> bool {
        let dimension = region.n_coordinates() as f64 - 1.0;
        !matches!(self, Self::List(points) if (points.len() as f64) < 4.0_f64.powf(dimension))
    }

    /// Moves any point to a nearby candidate.
    pub fn snap(&self, region: &Region, point: &mut [f64]) {
        match self {
            Self::Any => region.admit(point),
            Self::Grid(grid) => {
                region.admit(point);
                grid.snap(region, &mut point[..region.n_ingredients()]);
            }
            Self::List(points) if points.iter().any(|listed| listed == point) => {}
            Self::List(points) => point.copy_from_slice(nearest(points, point, 1)[0]),
        }
    }

    pub fn offers(&self, region: &Region, point: &[f64]) -> bool {
        let mut snapped = point.to_vec();
        self.snap(region, &mut snapped);
        region.separation(point, &snapped) < 1e-9
    }

    /// Sets `point` to a random candidate.
    pub fn draw(&self, region: &Region, stream: &mut Stream, point: &mut [f64]) {
        if let Self::List(points) = self {
            return point.copy_from_slice(&points[stream.below(points.len())]);
        }
        region.sample(stream, point);
        self.snap(region, point);
    }

    /// The points that are worth trying in the place of this one.
    pub fn neighbours(&self, region: &Region, point: &[f64]) -> Vec<Vec<f64>> {
        match self {
            Self::Any => Vec::new(),
            Self::Grid(grid) => grid.neighbours(region, point),
            Self::List(points) if self.is_short() => points.clone(),
            Self::List(points) => nearest(points, point, NEIGHBOURS).into_iter().cloned().collect(),
        }
    }
}
