//! The alternatives that may be used: their moves, uniform samples and integrals.
//!
//! A *point* is a mixture in L-pseudocomponents, followed by its process variables. Continuous ones
//! are coded to [-1, 1]. Categorical ones hold the number of their level, from one, or zero for the
//! average of all levels. Searches reach the region only through the methods of [`Region`].

pub(crate) mod faces;
pub mod halfspaces;
mod integration;
pub mod lines;
mod polytope;
mod sample;
mod triangulation;
mod walk;

use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::{gap, unit};
use halfspaces::Halfspace;
use polytope::Polytope;
use triangulation::Triangulation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Process {
    Continuous { min: f64, max: f64 },
    Categorical { levels: usize },
}

#[derive(Clone, Debug)]
pub struct Region {
    lower: Vec<f64>,
    process: Vec<Process>,
    /// The constraints in pseudocomponents.
    cuts: Vec<Halfspace>,
    /// None if they cut nothing off the simplex.
    polytope: Option<Polytope>,
    /// None if it would be too large.
    triangulation: Option<Triangulation>,
    /// The least and the most of each pseudocomponent.
    reach: Vec<(f64, f64)>,
}

impl Region {
    /// `lower` has a bound for each ingredient, and sums to less than one.
    pub fn simplex(lower: Vec<f64>) -> Self {
        Self {
            process: Vec::new(),
            cuts: Vec::new(),
            polytope: None,
            triangulation: Some(Triangulation::whole(lower.len())),
            reach: vec![(0.0, 1.0); lower.len()],
            lower,
        }
    }

    /// The weights that sum to one, for any number of them. It offers moves only.
    pub(crate) fn weights(n: usize) -> Self {
        Self { lower: vec![0.0; n], triangulation: None, ..Self::simplex(vec![0.0]) }
    }

    /// `constraints` are in real proportions. An error numbers them after the lower bounds.
    pub fn new(
        lower: Vec<f64>,
        constraints: &[Halfspace],
        process: Vec<Process>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut region = Self { process, ..Self::simplex(lower) };
        let (q, room) = (region.n_ingredients(), region.room());
        let in_pseudo = |h: &Halfspace| {
            let limit = h.slack(&region.lower) / room;
            Halfspace { normal: h.normal.clone(), limit }.normalised()
        };
        region.cuts = constraints.iter().map(in_pseudo).collect();
        if !(0..q).all(|i| region.contains(&unit(q, i))) {
            let polytope = Polytope::new(q, &region.cuts, monitor)?;
            for i in 0..q {
                monitor.check()?;
                let ends = [-1.0, 1.0].map(|sign| polytope.extreme(i, sign));
                region.reach[i] = (ends[0], ends[1]);
            }
            region.triangulation = Triangulation::new(&polytope, monitor)?;
            region.polytope = Some(polytope);
        }
        Ok(region)
    }

    pub fn n_ingredients(&self) -> usize {
        self.lower.len()
    }

    pub fn n_coordinates(&self) -> usize {
        self.lower.len() + self.process.len()
    }

    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    pub fn cuts(&self) -> &[Halfspace] {
        &self.cuts
    }

    pub fn reach(&self) -> &[(f64, f64)] {
        &self.reach
    }

    /// Whether it is all of the simplex of pseudocomponents.
    pub fn is_simplex(&self) -> bool {
        self.polytope.is_none()
    }

    pub fn is_triangulated(&self) -> bool {
        self.triangulation.is_some()
    }

    /// The number of levels of a coordinate, if it is categorical.
    pub fn levels(&self, coordinate: usize) -> Option<usize> {
        match self.process.get(coordinate.checked_sub(self.n_ingredients())?)? {
            Process::Categorical { levels } => Some(*levels),
            Process::Continuous { .. } => None,
        }
    }

    /// The share of a mixture that the lower bounds leave free.
    pub fn room(&self) -> f64 {
        1.0 - self.lower.iter().sum::<f64>()
    }

    /// Whether a point's mixture meets every bound and constraint, to within rounding error.
    pub fn contains(&self, point: &[f64]) -> bool {
        let mixture = &point[..self.n_ingredients()];
        mixture.iter().all(|&x| x > -1e-10)
            && self.cuts.iter().all(|cut| cut.slack(mixture) > -1e-10)
    }

    /// The largest difference between two points in any coordinate, as a share of its range.
    pub fn separation(&self, a: &[f64], b: &[f64]) -> f64 {
        let q = self.n_ingredients();
        let mixtures = a.iter().zip(b).zip(&self.reach);
        let apart = mixtures.map(|((a, b), (low, high))| (a - b).abs() / (high - low));
        apart.fold(gap(&a[q..], &b[q..]) / 2.0, f64::max)
    }

    /// The vertices in pseudocomponents, or none if there are more than about `most`.
    pub fn vertices(&self, most: usize, monitor: &Monitor) -> Result<Option<Vec<Vec<f64>>>> {
        let (None, Some(polytope)) = (&self.triangulation, &self.polytope) else {
            return Ok(self.triangulation.as_ref().map(|parts| parts.vertices.clone()));
        };
        Ok(triangulation::vertices(polytope, most, monitor)?
            .map(|v| triangulation::mixtures(polytope, &v)))
    }

    /// Converts alternatives of the region, one after the other, from the user's units to points.
    /// Dividing by the sum, which is the room, keeps vertices exact.
    pub fn encode(&self, points: &mut [f64]) {
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            let (mixture, settings) = point.split_at_mut(self.n_ingredients());
            for (x, lower) in mixture.iter_mut().zip(&self.lower) {
                *x = (*x - lower).max(0.0);
            }
            normalise(mixture);
            for (z, process) in settings.iter_mut().zip(&self.process) {
                if let Process::Continuous { min, max } = process {
                    *z = 2.0 * ((*z - min) / (max - min)) - 1.0;
                }
            }
        }
    }

    /// The inverse of [`Region::encode`].
    pub fn decode(&self, points: &mut [f64]) {
        let room = self.room();
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            let (mixture, settings) = point.split_at_mut(self.n_ingredients());
            for (x, lower) in mixture.iter_mut().zip(&self.lower) {
                *x = lower + room * *x;
            }
            for (z, process) in settings.iter_mut().zip(&self.process) {
                if let &Process::Continuous { min, max } = process {
                    *z = ((1.0 - *z) / 2.0 * min + (1.0 + *z) / 2.0 * max).clamp(min, max);
                }
            }
        }
    }
}

fn normalise(mixture: &mut [f64]) {
    let total: f64 = mixture.iter().sum();
    for x in mixture {
        *x /= total;
    }
}
