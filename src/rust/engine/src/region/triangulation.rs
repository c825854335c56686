//! The vertices of a polytope, and its division into simplices.

use faer::Mat;
use statrs::function::factorial::factorial;

use super::halfspaces::{Halfspace, TOUCHING};
use super::polytope::Polytope;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::{Span, add_multiple, norm, scale, unit};

/// Beyond either of these, a triangulation costs more than a second or so.
const MAX_VERTICES: usize = 3000;
const MAX_SIMPLICES: usize = 60_000;
/// Passed in place of a dimension that is not known. It turns off the shortcuts in [`adjacent`].
const UNKNOWN: usize = 0;

#[derive(Clone, Debug)]
pub struct Vertex {
    /// Its chart coordinates.
    at: Vec<f64>,
    /// A bit for each boundary that it lies on.
    on: u128,
}

#[derive(Clone, Debug, Default)]
pub struct Triangulation {
    /// In pseudocomponents.
    pub vertices: Vec<Vec<f64>>,
    pub simplices: Vec<Vec<usize>>,
    /// The running total of the simplices' volumes, in pseudocomponents.
    pub cumulative: Vec<f64>,
}

/// Cuts the simplex by one constraint after another (Motzkin's double description method). Gives
/// none if there are more than `most` vertices at any stage.
pub fn vertices(
    polytope: &Polytope,
    most: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<Vertex>>> {
    let (q, halfspaces) = (polytope.n_ingredients(), &polytope.halfspaces);
    if halfspaces.len() > u128::BITS as usize {
        return Ok(None);
    }
    let Some(mut vertices) = vertices_meeting(q, &polytope.equalities, most, monitor)? else {
        return Ok(None);
    };
    vertices.iter_mut().for_each(|vertex| vertex.at = polytope.to_chart(&vertex.at));
    for (k, halfspace) in halfspaces.iter().enumerate().skip(q) {
        let d = polytope.dimension();
        let Some(cut) = cut(&vertices, halfspace, Some(k), d, most, monitor)? else {
            return Ok(None);
        };
        vertices = cut;
    }
    Ok(Some(vertices))
}

/// The vertices of the mixtures that meet some equalities, in pseudocomponents.
fn vertices_meeting(
    q: usize,
    equalities: &[Halfspace],
    most: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<Vertex>>> {
    let all_bounds = u128::MAX >> (u128::BITS as usize - q);
    let corner = |i: usize| Vertex { at: unit(q, i), on: all_bounds & !(1 << i) };
    let mut vertices: Vec<Vertex> = (0..q).map(corner).collect();
    for equality in equalities {
        let Some(cut) = cut(&vertices, equality, None, UNKNOWN, most, monitor)? else {
            return Ok(None);
        };
        vertices = cut;
    }
    Ok(Some(vertices))
}

/// Vertices, and the simplices that they form.
pub type Simplices = (Vec<Vec<f64>>, Vec<Vec<usize>>);

/// Triangulates the mixtures that meet some constraints without a chart, so that they may span any
/// number of dimensions. None if there are no such mixtures, or too many vertices.
pub fn plain_triangulation(
    q: usize,
    cuts: &[Halfspace],
    equalities: &[Halfspace],
    monitor: &Monitor,
) -> Result<Option<Simplices>> {
    if q + cuts.len() > u128::BITS as usize {
        return Ok(None);
    }
    let mut corners = vertices_meeting(q, equalities, MAX_VERTICES, monitor)?;
    for (k, halfspace) in (q..).zip(cuts) {
        let Some(before) = corners else { break };
        corners = cut(&before, halfspace, Some(k), UNKNOWN, MAX_VERTICES, monitor)?;
    }
    let Some(corners) = corners.filter(|corners| !corners.is_empty()) else { return Ok(None) };
    let mut span = Span::default();
    for corner in &corners {
        let mut edge = corner.at.clone();
        add_multiple(&mut edge, -1.0, &corners[0].at);
        span.add(&edge, TOUCHING / norm(&edge).max(TOUCHING));
    }
    let (all, mut simplices) = (Vec::from_iter(0..corners.len()), Vec::new());
    pull(&corners, &all, span.rank(), &mut Vec::new(), &mut simplices, monitor);
    monitor.check()?;
    // Rounding error can split a vertex in two, which leaves a simplex with one too many.
    simplices.iter_mut().for_each(|simplex| simplex.truncate(span.rank() + 1));
    let vertices = corners.into_iter().map(|corner| corner.at).collect();
    Ok((!simplices.is_empty()).then_some((vertices, simplices)))
}

/// The vertices that remain or arise after a cut. An inequality comes with its number, and an
/// equality without one.
fn cut(
    vertices: &[Vertex],
    halfspace: &Halfspace,
    number: Option<usize>,
    d: usize,
    most: usize,
    monitor: &Monitor,
) -> Result<Option<Vec<Vertex>>> {
    let (mut inside, mut outside, mut kept) = (Vec::new(), Vec::new(), Vec::new());
    let bit = number.map_or(0, |k| 1 << k);
    for vertex in vertices {
        match halfspace.slack(&vertex.at) {
            slack if slack < -TOUCHING => outside.push((vertex, slack)),
            slack if slack > TOUCHING => inside.push((vertex, slack)),
            _ => kept.push(Vertex { at: vertex.at.clone(), on: vertex.on | bit }),
        }
    }
    for &(a, above) in &inside {
        monitor.check()?;
        kept.extend(number.map(|_| a.clone()));
        for &(b, below) in outside.iter().filter(|(b, _)| adjacent(a, b, vertices, d)) {
            let mut at = a.at.clone();
            scale(&mut at, -below / (above - below));
            add_multiple(&mut at, above / (above - below), &b.at);
            kept.push(Vertex { at, on: (a.on & b.on) | bit });
        }
        if kept.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(kept))
}

pub fn mixtures(polytope: &Polytope, vertices: &[Vertex]) -> Vec<Vec<f64>> {
    let mut mixtures = vec![vec![0.0; polytope.n_ingredients()]; vertices.len()];
    for (mixture, vertex) in mixtures.iter_mut().zip(vertices) {
        polytope.mixture_at(&vertex.at, mixture);
    }
    mixtures
}

/// Two vertices share an edge if no third lies on all the boundaries that they share.
fn adjacent(a: &Vertex, b: &Vertex, all: &[Vertex], d: usize) -> bool {
    let shared = a.on & b.on;
    let is_simple = |vertex: &Vertex| d != UNKNOWN && vertex.on.count_ones() as usize == d;
    shared.count_ones() as usize + 1 >= d
        && (is_simple(a)
            || is_simple(b)
            || all.iter().filter(|v| v.on & shared == shared).nth(2).is_none())
}

impl Triangulation {
    pub fn new(polytope: &Polytope, monitor: &Monitor) -> Result<Option<Self>> {
        let d = polytope.dimension();
        let Some(corners) = vertices(polytope, MAX_VERTICES, monitor)? else {
            return Ok(None);
        };
        let mut simplices = Vec::new();
        let all: Vec<usize> = (0..corners.len()).collect();
        pull(&corners, &all, d, &mut Vec::new(), &mut simplices, monitor);
        monitor.check()?;
        if simplices.len() > MAX_SIMPLICES || simplices.iter().any(|s| s.len() != d + 1) {
            return Ok(None);
        }
        let (mut total, mut cumulative) = (0.0, Vec::new());
        for simplex in &simplices {
            monitor.check()?;
            let edges =
                Mat::from_fn(d, d, |i, k| corners[simplex[k]].at[i] - corners[simplex[d]].at[i]);
            total += edges.determinant().abs() * polytope.unit_volume / factorial(d as u64);
            cumulative.push(total);
        }
        let vertices = mixtures(polytope, &corners);
        Ok(Some(Self { vertices, simplices, cumulative }))
    }

    /// The whole simplex of `q` ingredients.
    pub fn whole(q: usize) -> Self {
        Self {
            vertices: (0..q).map(|i| unit(q, i)).collect(),
            simplices: vec![(0..q).collect()],
            cumulative: vec![1.0 / factorial(q as u64 - 1)],
        }
    }

    pub fn volume(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    /// Adds the simplices of a face that has the `kept` ones of `q` ingredients. Its volume counts
    /// as a share of a whole simplex of its own dimension. False if there are then too many.
    pub fn add_face(&mut self, face: Self, kept: &[usize], q: usize) -> bool {
        let (first, before) = (self.vertices.len(), self.volume());
        let whole = factorial(face.simplices[0].len() as u64 - 1);
        for vertex in face.vertices {
            let mut mixture = vec![0.0; q];
            kept.iter().zip(vertex).for_each(|(&i, x)| mixture[i] = x);
            self.vertices.push(mixture);
        }
        let renumbered = |simplex: &Vec<usize>| simplex.iter().map(|v| first + v).collect();
        self.simplices.extend(face.simplices.iter().map(renumbered));
        self.cumulative.extend(face.cumulative.iter().map(|volume| before + whole * volume));
        self.simplices.len() <= MAX_SIMPLICES
    }
}

/// A pulling triangulation: a face is the union of the cones from its first vertex over the facets
/// that do not contain that vertex.
fn pull(
    vertices: &[Vertex],
    face: &[usize],
    dimension: usize,
    apexes: &mut Vec<usize>,
    simplices: &mut Vec<Vec<usize>>,
    monitor: &Monitor,
) {
    if simplices.len() > MAX_SIMPLICES || monitor.is_stopped() {
        return;
    }
    if face.len() <= dimension + 1 || dimension == 0 {
        return simplices.push([apexes, face].concat());
    }
    let shared = |face: &[usize]| face.iter().fold(u128::MAX, |on, &v| on & vertices[v].on);
    let crossing = face.iter().fold(0, |on, &v| on | vertices[v].on) & !shared(face);
    let on_boundary =
        |k: u32| face.iter().copied().filter(|&v| has_bit(vertices[v].on, k)).collect();
    let sides: Vec<(u32, Vec<usize>)> =
        (0..u128::BITS).filter(|&k| has_bit(crossing, k)).map(|k| (k, on_boundary(k))).collect();
    apexes.push(face[0]);
    for (k, side) in sides.iter().filter(|(_, side)| side[0] != face[0]) {
        // A side is a facet unless it lies within a larger one, or repeats an earlier one.
        let on = shared(side);
        let covers =
            |(l, other): &(u32, Vec<usize>)| has_bit(on, *l) && (other.len() > side.len() || l < k);
        if !sides.iter().any(covers) {
            pull(vertices, side, dimension - 1, apexes, simplices, monitor);
        }
    }
    apexes.pop();
}

fn has_bit(bits: u128, k: u32) -> bool {
    (bits >> k) & 1 == 1
}
