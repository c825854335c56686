//! The point of a region with the highest utility.

use faer::{Mat, MatRef};

use super::line_search::{LineSearch, Probe};
use super::quasi_newton::{Smooth, Until, descend};
use crate::error::Result;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::lines::Line;
use crate::vector::dot;

/// Climbs begin at the best of this many points, from faces of every dimension.
const POOL: usize = 2000;
/// The number of climbs for the first coefficients, and for each of the others.
const CLIMBS: (usize, usize) = (40, 3);
const MAX_ROUNDS: usize = 50;

/// How carefully to climb.
#[derive(Clone, Copy)]
pub struct Care {
    /// Gradient steps end when a few of them gain less than this.
    pub gain: f64,
    /// The precision of the searches along lines that follow them, if there are to be any.
    pub lines: Option<f64>,
}

impl Care {
    const EXACT: Self = Self { gain: 1e-12, lines: Some(1e-6) };
}

/// Less the utility.
pub struct Depth<'a> {
    model: &'a Model,
    beta: Vec<f64>,
    point: Vec<f64>,
    terms: Vec<f64>,
}

impl<'a> Depth<'a> {
    pub fn new(model: &'a Model, beta: Vec<f64>) -> Self {
        Self { model, beta, point: Vec::new(), terms: vec![0.0; model.n_terms()] }
    }

    fn at(&mut self, point: &[f64]) -> f64 {
        point.clone_into(&mut self.point);
        self.model.expand_into(point, &mut self.terms);
        -dot(&self.terms, &self.beta)
    }
}

impl Smooth for Depth<'_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        Ok(self.at(point))
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        gradient.fill(0.0);
        self.model.pull_back(&self.point, -1.0, &self.beta, gradient);
        Ok(())
    }
}

/// Points from faces of every dimension, with their terms, for climbs to begin at.
pub struct Pool {
    pub points: Vec<f64>,
    pub terms: Mat<f64>,
}

impl Pool {
    pub fn new(model: &Model, n: usize) -> Self {
        let (region, mut stream) = (model.region(), Stream::new(0, 0));
        let mut points = vec![0.0; n * region.n_coordinates()];
        region.sample(&mut stream, &mut points);
        for point in points.chunks_exact_mut(region.n_coordinates()) {
            region.push_outwards(point, &mut stream);
        }
        Self { terms: model.expand(&points), points }
    }

    pub fn point(&self, k: usize) -> &[f64] {
        let len = self.points.len() / self.terms.ncols();
        &self.points[k * len..][..len]
    }
}

/// For each column of coefficients: the best point, and the utility by which the first column's
/// best point falls short of it.
pub fn best_points(
    model: &Model,
    betas: MatRef<'_, f64>,
    monitor: &Monitor,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let (pool, len) = (Pool::new(model, POOL), model.region().n_coordinates());
    let (mut points, mut regrets) = (Vec::new(), Vec::new());
    for beta in betas.col_iter() {
        let utilities = pool.terms.transpose() * beta;
        let mut order: Vec<usize> = (0..POOL).collect();
        order.sort_unstable_by(|&a, &b| utilities[b].total_cmp(&utilities[a]).then(a.cmp(&b)));
        order.dedup_by(|a, b| utilities[*a] == utilities[*b]);
        let climbs = if points.is_empty() { CLIMBS.0 } else { CLIMBS.1 };
        let starts = order.iter().take(climbs).map(|&k| pool.point(k));
        let mut depth = Depth::new(model, beta.iter().copied().collect());
        let mut best = (f64::INFINITY, Vec::new());
        for start in starts.chain(points.get(..len)) {
            monitor.check()?;
            let peak = climb(&mut depth, start.to_vec(), Care::EXACT)?;
            best = if peak.0 < best.0 { peak } else { best };
        }
        points.extend(best.1);
        regrets.push(depth.at(&points[..len]) - best.0);
        monitor.advance(1.0 / betas.ncols() as f64);
    }
    Ok((points, regrets))
}

/// Gradient steps find a smooth peak. Lines and other levels then deal with kinks and jumps.
/// Returns the depth and the place of the peak.
pub fn climb(depth: &mut Depth<'_>, mut point: Vec<f64>, care: Care) -> Result<(f64, Vec<f64>)> {
    let (region, mut line, mut trial) = (depth.model.region(), Line::default(), point.clone());
    for _ in 0..MAX_ROUNDS {
        let mut value = depth.at(&point);
        descend(region, depth, &mut point, &mut value, Until::gain(care.gain))?;
        let smooth_peak = value;
        for (k, precision) in (0..region.n_lines()).zip(care.lines.into_iter().cycle()) {
            if region.line(&point, k, &mut line) {
                let found = LineSearch::Brent(precision).minimise(
                    Probe { at: line.at, loss: value },
                    |s| {
                        line.point(s, &mut trial);
                        depth.at(&trial)
                    },
                );
                if found.loss < value {
                    line.point(found.at, &mut point);
                    value = found.loss;
                }
            }
        }
        for other in region.other_levels(&point) {
            if depth.at(&other) < value {
                (value, point) = (depth.at(&other), other);
            }
        }
        if smooth_peak - value < care.gain.max(1e-9) {
            break;
        }
    }
    Ok((depth.at(&point), point))
}
