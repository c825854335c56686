//! A simplex cut by linear constraints.
//!
//! Its geometry is done in a *chart*: `q - 1` coordinates, less one for each equality, in which it
//! is roughly round and of unit size, however thin it is in pseudocomponents.

use faer::linalg::triangular_inverse::invert_upper_triangular;
use faer::{Mat, Par};

use super::halfspaces::{Halfspace, PARALLEL, extreme, lower_bounds, project, touching};
use super::subspace::Subspace;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::vector::{Span, add_multiple, dot, norm, scale, unit};

/// A region thinner than this, in pseudocomponents, is taken to have no room at all.
const THINNEST: f64 = 1e-6;

#[derive(Clone, Debug)]
pub struct Polytope {
    /// The pseudocomponents of a chart point `y` are `origin + Σ y[k] axes[k]`.
    origin: Vec<f64>,
    axes: Vec<Vec<f64>>,
    /// The rows of the matrix that maps the first pseudocomponents, minus those of `origin`, to
    /// chart coordinates.
    inverse: Vec<Vec<f64>>,
    /// The volume in pseudocomponents of a unit cube of the chart.
    pub unit_volume: f64,
    /// In the chart: the `q` lower bounds, then the other constraints.
    pub halfspaces: Vec<Halfspace>,
    /// The equalities, in pseudocomponents; empty if they all follow from the sum being one.
    pub equalities: Vec<Halfspace>,
}

impl Polytope {
    /// `cuts` and `equalities` are in pseudocomponents.
    pub fn new(
        q: usize,
        cuts: &[Halfspace],
        equalities: &[Halfspace],
        monitor: &Monitor,
    ) -> Result<Self> {
        let numbers = q + cuts.len()..q + cuts.len() + equalities.len();
        let blamed = |which: Vec<usize>| which.into_iter().chain(numbers.clone()).collect();
        let Subspace { mut origin, mut axes } =
            Subspace::new(q, equalities).ok_or_else(|| Error::Empty(blamed(Vec::new())))?;
        let (d, mut inverse, mut equalities) = (axes.len(), axes.clone(), equalities.to_vec());
        if d == q - 1 {
            let axis = |k| (0..q).map(|i| f64::from(i == k) - f64::from(i == d)).collect();
            (origin, axes) = (unit(q, d), (0..d).map(axis).collect());
            (inverse, equalities) = ((0..d).map(|k| unit(d, k)).collect(), Vec::new());
        }
        let walls = lower_bounds(q).into_iter().chain(cuts.iter().cloned());
        let halfspaces = walls.map(|h| substitute(&h, &origin, &axes)).collect();
        // With either kind of axes, a face of the simplex has the volume `1 / d!`.
        let unit_volume = if d == q - 1 { 1.0 } else { 1.0 / (d as f64 + 1.0).sqrt() };
        let mut polytope = Self { halfspaces, equalities, inverse, origin, axes, unit_volume };
        let inside = polytope.interior_point(monitor).map_err(|error| match error {
            Error::Empty(which) => Error::Empty(blamed(which)),
            Error::Flat(which) => Error::Flat(blamed(which)),
            other => other,
        })?;
        polytope.round(inside, monitor)?;
        Ok(polytope)
    }

    pub fn n_ingredients(&self) -> usize {
        self.origin.len()
    }

    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The mean of the points that are furthest from each boundary.
    fn interior_point(&self, monitor: &Monitor) -> Result<Vec<f64>> {
        let mut feasible = vec![1.0 / self.origin.len() as f64; self.dimension()];
        project(&self.halfspaces, &mut feasible).map_err(Error::Empty)?;
        let (mut mean, mut tight) = (vec![0.0; self.dimension()], Vec::new());
        for (k, halfspace) in self.halfspaces.iter().enumerate() {
            monitor.check()?;
            let inwards: Vec<f64> = halfspace.normal.iter().map(|x| -x).collect();
            let furthest = extreme(&self.halfspaces, &feasible, &inwards);
            if halfspace.slack(&furthest) < THINNEST {
                tight.push(k);
            }
            add_multiple(&mut mean, 1.0 / self.halfspaces.len() as f64, &furthest);
        }
        if tight.is_empty() && !mean.is_empty() { Ok(mean) } else { Err(Error::Flat(tight)) }
    }

    /// Makes the polytope roughly round. It takes damped Newton steps towards the analytic centre,
    /// each in the chart that makes the Hessian of the logarithmic barrier a multiple of the
    /// identity.
    fn round(&mut self, mut centre: Vec<f64>, monitor: &Monitor) -> Result<()> {
        let (d, size) = (self.dimension(), self.origin.len() as f64);
        for _ in 0..200 {
            monitor.check()?;
            let scaled = Mat::from_fn(self.halfspaces.len(), d, |k, i| {
                self.halfspaces[k].normal[i] / self.halfspaces[k].slack(&centre) / size
            });
            self.change_chart(&centre, scaled.qr().thin_R().to_owned());
            centre.fill(0.0);
            for halfspace in &self.halfspaces {
                add_multiple(&mut centre, -1.0 / halfspace.limit / size, &halfspace.normal);
            }
            let decrement = norm(&centre);
            if decrement < 1e-3 {
                break;
            }
            scale(&mut centre, 1.0 / size / (1.0 + decrement));
        }
        Ok(())
    }

    /// The new coordinates are `triangle * (y - centre)`.
    fn change_chart(&mut self, centre: &[f64], triangle: Mat<f64>) {
        let d = self.dimension();
        let mut back = Mat::zeros(d, d);
        invert_upper_triangular(back.as_mut(), triangle.as_ref(), Par::Seq);
        let columns: Vec<Vec<f64>> = (0..d).map(|k| back.col_as_slice(k).to_vec()).collect();
        let rows = triangle.row_iter().map(|row| row.iter().copied().collect::<Vec<_>>());
        add_multiple(&mut self.origin, 1.0, &combine(centre, &self.axes));
        self.axes = columns.iter().map(|column| combine(column, &self.axes)).collect();
        self.inverse = rows.map(|row| combine(&row, &self.inverse)).collect();
        self.unit_volume *= (0..d).map(|k| back[(k, k)].abs()).product::<f64>();
        for halfspace in &mut self.halfspaces {
            *halfspace = substitute(halfspace, centre, &columns);
        }
    }

    pub fn to_chart(&self, mixture: &[f64]) -> Vec<f64> {
        let mut offset = mixture.to_vec();
        add_multiple(&mut offset, -1.0, &self.origin);
        self.direction_to_chart(&offset)
    }

    /// Converts a direction, whose pseudocomponents must sum to zero, to chart coordinates.
    pub fn direction_to_chart(&self, direction: &[f64]) -> Vec<f64> {
        self.inverse.iter().map(|row| dot(row, &direction[..row.len()])).collect()
    }

    pub fn gradient_to_chart(&self, gradient: &[f64]) -> Vec<f64> {
        self.axes.iter().map(|axis| dot(axis, gradient)).collect()
    }

    /// Sets `mixture` to the chart point `y`. Pseudocomponents within rounding error of their lower
    /// bound are put on it.
    pub fn mixture_at(&self, y: &[f64], mixture: &mut [f64]) {
        mixture.copy_from_slice(&self.origin);
        for (&y, axis) in y.iter().zip(&self.axes) {
            add_multiple(mixture, y, axis);
        }
        mixture.iter_mut().filter(|x| **x < 1e-13).for_each(|x| *x = 0.0);
    }

    /// The most (`sign` 1) or the least (-1) that pseudocomponent `i` can be.
    pub fn extreme(&self, i: usize, sign: f64) -> f64 {
        let direction: Vec<f64> = self.axes.iter().map(|axis| sign * axis[i]).collect();
        if norm(&self.halfspaces[i].normal) == 0.0 {
            return self.origin[i].max(0.0);
        }
        let mut mixture = self.origin.clone();
        let centre = vec![0.0; self.dimension()];
        self.mixture_at(&extreme(&self.halfspaces, &centre, &direction), &mut mixture);
        mixture[i]
    }

    /// The `k`th search direction at `y`; there is one for each dimension. Each either leaves one
    /// of the boundaries that `y` touches and stays on the others, or moves within their common
    /// face. So where every Cox direction is blocked (Piepel, Cooley and Jones 2005), one of these
    /// still leads downhill.
    pub fn face_direction(&self, y: &[f64], k: usize) -> Vec<f64> {
        let d = self.dimension();
        let normals =
            touching(&self.halfspaces, y).into_iter().map(|k| self.halfspaces[k].normal.clone());
        let mut span = Span::default();
        let axes = (0..d).map(|i| (0.5 / d as f64, unit(d, i)));
        let candidates = normals.map(|normal| (1e3 * PARALLEL, normal)).chain(axes);
        let mut basis: Vec<Vec<f64>> = candidates
            .filter(|(tolerance, vector)| span.add(vector, *tolerance))
            .map(|(_, vector)| vector)
            .collect();
        let mut direction = basis.swap_remove(k % basis.len());
        let mut others = Span::default();
        for vector in &basis {
            others.add(vector, 0.0);
        }
        others.remove_from(&mut direction);
        direction
    }
}

/// `Σ weights[k] vectors[k]`
fn combine(weights: &[f64], vectors: &[Vec<f64>]) -> Vec<f64> {
    let mut sum = vec![0.0; vectors[0].len()];
    for (&weight, vector) in weights.iter().zip(vectors) {
        add_multiple(&mut sum, weight, vector);
    }
    sum
}

/// Rewrites an inequality in `x` as one in `y`, where `x = origin + Σ y[k] axes[k]`.
fn substitute(halfspace: &Halfspace, origin: &[f64], axes: &[Vec<f64>]) -> Halfspace {
    let normal = axes.iter().map(|axis| dot(axis, &halfspace.normal)).collect();
    Halfspace { normal, limit: halfspace.slack(origin) }.normalised()
}
