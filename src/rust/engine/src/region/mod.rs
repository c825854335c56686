//! The alternatives that may be used: their moves, uniform samples and integrals.
//!
//! A *point* is a mixture in L-pseudocomponents, without the fixed ingredients, followed by its
//! process variables. Numeric ones are coded to [-1, 1]. Categorical ones hold the number of their
//! level, from one, or zero for the average of all levels. Searches reach the region only through
//! the methods of [`Region`].

mod face_walk;
pub(crate) mod faces;
mod floor;
mod gaps;
pub mod halfspaces;
mod integration;
pub mod limit;
mod lines;
mod nearest;
mod polytope;
pub mod process;
mod sample;
pub mod segment;
mod subspace;
pub mod thin_faces;
mod triangulation;
mod union;
pub mod units;
mod walk;

use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::{gap, unit};
use floor::Floor;
use halfspaces::Halfspace;
use limit::Limit;
use polytope::Polytope;
use process::Process;
use triangulation::Triangulation;

/// The description that a region is built from. Amounts are shares of one, and bounds and
/// constraints refer only to the ingredients that vary.
#[derive(Clone, Debug, Default)]
pub struct RegionSpec {
    pub lower: Vec<f64>,
    pub inequalities: Vec<Halfspace>,
    pub equalities: Vec<Halfspace>,
    pub process: Vec<Process>,
    /// For each fixed ingredient in order: its position among all ingredients, and its share.
    pub fixed: Vec<(usize, f64)>,
    /// What the amounts of a user's recipe sum to, if not to one.
    pub total: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Region {
    lower: Vec<f64>,
    room: f64,
    process: Vec<Process>,
    fixed: Vec<(usize, f64)>,
    total: f64,
    /// In pseudocomponents: the inequalities, and then two for each of the equalities.
    cuts: Vec<Halfspace>,
    equalities: Vec<Halfspace>,
    /// None if the constraints cut nothing off the simplex.
    polytope: Option<Polytope>,
    limit: Option<Limit>,
    /// A triangulation of all allowed mixtures; none if it would be too large.
    triangulation: Option<Triangulation>,
    /// The faces under a limit that have a lower dimension than the others, and so add nothing to
    /// the triangulation's volume.
    thin_faces: Triangulation,
    /// Some mixtures that meet the limit, where there is no triangulation.
    examples: Vec<Vec<f64>>,
    floors: Vec<Floor>,
    /// Some mixtures that meet those and every other limit.
    floor_examples: Vec<Vec<f64>>,
    /// The least and the most of each pseudocomponent.
    reach: Vec<(f64, f64)>,
}

impl Region {
    /// A simplex of `n` weights that sum to one. It supports only moves, so `n` can be of any size.
    pub(crate) fn weights(n: usize) -> Self {
        Self {
            lower: vec![0.0; n],
            room: 1.0,
            process: Vec::new(),
            fixed: Vec::new(),
            total: 1.0,
            cuts: Vec::new(),
            equalities: Vec::new(),
            polytope: None,
            limit: None,
            triangulation: None,
            thin_faces: Triangulation::default(),
            examples: Vec::new(),
            floors: Vec::new(),
            floor_examples: Vec::new(),
            reach: vec![(0.0, 1.0); n],
        }
    }

    /// An error refers to constraints by number: first the lower bounds, then the inequalities and
    /// then the equalities.
    pub fn new(spec: RegionSpec, monitor: &Monitor) -> Result<Self> {
        let RegionSpec { lower, inequalities, equalities, process, fixed, total } = spec;
        let (q, total) = (lower.len(), total.unwrap_or(1.0));
        let room = 1.0 - lower.iter().chain(fixed.iter().map(|part| &part.1)).sum::<f64>();
        let in_pseudo =
            |h: &Halfspace| Halfspace { normal: h.normal.clone(), limit: h.slack(&lower) / room };
        let equalities = Vec::from_iter(equalities.iter().map(in_pseudo));
        let cuts = inequalities.iter().map(|h| in_pseudo(h).normalised());
        let cuts = cuts.chain(equalities.iter().flat_map(Halfspace::both_ways)).collect();
        Self { lower, room, process, fixed, total, cuts, equalities, ..Self::weights(q) }
            .surveyed(monitor)
    }

    /// The same coordinates with further `cuts`, which are in pseudocomponents. None if there are no
    /// cuts, if they leave no room, or if the region is not convex.
    pub(crate) fn narrowed(&self, cuts: Vec<Halfspace>, monitor: &Monitor) -> Option<Self> {
        if cuts.is_empty() || self.limit.is_some() || !self.floors.is_empty() {
            return None;
        }
        Self { cuts: [cuts, self.cuts.clone()].concat(), ..self.clone() }.surveyed(monitor).ok()
    }

    /// Works out the geometry that follows from the cuts.
    fn surveyed(self, monitor: &Monitor) -> Result<Self> {
        let (q, mut region) = (self.n_ingredients(), self);
        if (0..q).all(|i| region.contains(&unit(q, i))) {
            return Ok(Self { triangulation: Some(Triangulation::whole(q)), ..region });
        }
        let polytope = Polytope::new(q, region.inequalities(), &region.equalities, monitor)?;
        for i in 0..q {
            monitor.check()?;
            let ends = [-1.0, 1.0].map(|sign| polytope.extreme(i, sign));
            region.reach[i] = (ends[0], ends[1]);
        }
        region.triangulation = Triangulation::new(&polytope, monitor)?;
        Ok(Self { polytope: Some(polytope), ..region })
    }

    fn inequalities(&self) -> &[Halfspace] {
        &self.cuts[..self.cuts.len() - 2 * self.equalities.len()]
    }

    fn floor_of(&self, ingredient: usize) -> Option<&Floor> {
        self.floors.iter().find(|floor| floor.ingredient == ingredient)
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

    /// Whether no constraint cuts the simplex of pseudocomponents.
    pub fn is_simplex(&self) -> bool {
        self.polytope.is_none()
    }

    pub fn is_triangulated(&self) -> bool {
        self.triangulation.is_some()
    }

    pub fn limit(&self) -> Option<&Limit> {
        self.limit.as_ref()
    }

    /// The process variable of a coordinate; none if the coordinate is an ingredient.
    pub fn process(&self, coordinate: usize) -> Option<&Process> {
        self.process.get(coordinate.checked_sub(self.n_ingredients())?)
    }

    /// The values of the setting in coordinate `k` that small steps from `value` would not reach.
    pub fn far_settings(&self, k: usize, value: f64) -> Vec<f64> {
        let Some(process) = self.process(k) else { return Vec::new() };
        let far = [-1.0, 0.0, 1.0].into_iter().filter(|z: &f64| (z - value).abs() > 0.4);
        process.others(value).into_iter().chain(far.filter(|_| process.is_continuous())).collect()
    }

    /// The number of levels of a coordinate, if it is categorical.
    pub fn levels(&self, coordinate: usize) -> Option<usize> {
        self.process(coordinate)?.levels()
    }

    /// Whether a coordinate can take only certain values, and none between them.
    fn is_discrete(&self, coordinate: usize) -> bool {
        self.process(coordinate).is_some_and(|process| !process.is_continuous())
    }

    /// The share of a mixture that the lower bounds leave free.
    pub fn room(&self) -> f64 {
        self.room
    }

    /// The smallest changes to a mixture that keep the equalities: ingredients with their rates.
    pub fn trades(&self) -> Vec<Vec<(usize, f64)>> {
        subspace::trades(self.n_ingredients(), &self.equalities)
    }

    /// Whether a point's mixture meets every bound, constraint and limit, to within rounding error.
    pub fn contains(&self, point: &[f64]) -> bool {
        let mixture = &point[..self.n_ingredients()];
        mixture.iter().all(|&x| x > -1e-10)
            && self.cuts.iter().all(|cut| cut.slack(mixture) > -1e-10)
            && self.limit.as_ref().is_none_or(|limit| limit.allows(mixture))
            && self.floors.iter().all(|floor| floor.allows(mixture))
    }

    /// The largest difference between two points in any coordinate, as a share of its range.
    pub fn separation(&self, a: &[f64], b: &[f64]) -> f64 {
        let q = self.n_ingredients();
        let mixtures = a.iter().zip(b).zip(&self.reach);
        let apart = mixtures.map(|((a, b), (low, high))| (a - b).abs() / (high - low));
        apart.fold(gap(&a[q..], &b[q..]) / 2.0, f64::max)
    }

    /// The vertices of the thin faces, which a search along lines and gradients might never reach.
    pub fn thin_vertices(&self) -> &[Vec<f64>] {
        &self.thin_faces.vertices
    }

    /// The vertices in pseudocomponents, or none if there are more than about `most`.
    pub fn vertices(&self, most: usize, monitor: &Monitor) -> Result<Option<Vec<Vec<f64>>>> {
        let (None, Some(polytope), None) = (&self.triangulation, &self.polytope, &self.limit)
        else {
            let with_thin =
                |parts: &Triangulation| [&parts.vertices, self.thin_vertices()].concat();
            return Ok(self.triangulation.as_ref().map(with_thin));
        };
        Ok(triangulation::vertices(polytope, most, monitor)?
            .map(|v| triangulation::mixtures(polytope, &v)))
    }
}

fn normalise(mixture: &mut [f64]) {
    let total: f64 = mixture.iter().sum();
    for x in mixture {
        *x /= total;
    }
}
