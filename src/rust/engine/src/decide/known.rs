//! What would be decided if the responses were known: the point with the lowest loss that meets the
//! limits, with each draw of the fits taken as the truth in turn.

use faer::Mat;

use super::climb::Tolerances;
use super::constrained::{approach, climb_under};
use super::domain::Domain;
use super::front::Loss;
use super::limits::{ResponseLimit, meets_all};
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::random::Stream;

/// The points that climbs may begin at, and how many of them are passed on if they are a sample.
const POOL: (usize, usize) = (2000, 500);
const TOLERANCES: Tolerances = Tolerances { gain: 2e-3, lines: None };
/// The points that are passed on from around each draw's.
const NEARBY: usize = 4;

pub struct Known {
    /// A point for each draw. Where none `meets` the limits, it is the nearest.
    pub points: Vec<Vec<f64>>,
    pub meets: Vec<bool>,
    /// Further points of the domain, most of them among those.
    pub others: Vec<f64>,
}

/// A limit whose predictor has no draws holds as it is stated. For each limit, `shifts` is empty or
/// has what each draw adds to its ends. Climbs may begin at the points that are `given` too.
pub fn known_decisions(
    domain: &Domain<'_>,
    loss: &Loss,
    shifts: &[Vec<f64>],
    given: &[f64],
    threads: usize,
    monitor: &Monitor,
) -> Result<Known> {
    let (len, sample) = (domain.region.n_coordinates(), domain.unlimited_points(POOL.0));
    let pool = Vec::from_iter(given.chunks(len).chain(sample.chunks(len)));
    let losses = loss.predictor.means(&pool);
    let tables = monitor::map(domain.limits.len(), threads, |k| {
        monitor.check().map(|()| Table::new(&domain.limits[k], &shifts[k], &pool))
    })?;
    let n_draws = tables.iter().map(|table| table.values.ncols()).fold(losses.ncols(), usize::max);
    let found = monitor::map(n_draws, threads, |draw| {
        monitor.check()?;
        let limits = Vec::from_iter(tables.iter().map(|table| table.limit(draw)));
        let rank = |k: usize| {
            let each = tables.iter().zip(&limits).map(|(table, limit)| table.shortfall(limit, k));
            (each.sum::<f64>(), losses[(k, draw.min(losses.ncols() - 1))], k)
        };
        let lower = |a: &(f64, f64, usize), b: &(f64, f64, usize)| {
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))
        };
        let first = (0..pool.len()).map(rank).min_by(lower).map_or(0, |best| best.2);
        let start = approach(domain, &limits, pool[first].to_vec())?;
        monitor.advance(1.0 / n_draws as f64);
        if !meets_all(&limits, &start) {
            return Ok((start, false));
        }
        Ok((climb_under(domain, &limits, &mut loss.gain(draw), start, TOLERANCES)?.point, true))
    })?;
    let (points, meets): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    let n_passed = if domain.is_listed() { POOL.0 } else { POOL.1 };
    let mut others = pool[..pool.len().min(n_passed)].concat();
    if !domain.is_listed() {
        others.extend(nearby(domain, &points, given));
    }
    Ok(Known { points, meets, others })
}

/// A limit at the points of a pool: its response under each draw, or else its shortfall.
struct Table<'a> {
    stated: &'a ResponseLimit,
    shifts: &'a [f64],
    values: Mat<f64>,
}

impl<'a> Table<'a> {
    fn new(stated: &'a ResponseLimit, shifts: &'a [f64], pool: &[&[f64]]) -> Self {
        let values = match stated.predictor.draws.ncols() {
            1 => Mat::from_fn(pool.len(), 1, |k, _| stated.at(pool[k], None).shortfall()),
            _ => stated.predictor.means(pool),
        };
        Self { stated, shifts, values }
    }

    fn limit(&self, draw: usize) -> ResponseLimit {
        let ResponseLimit { predictor, ends, unit, .. } = self.stated;
        let ends = ends.map(|end| end + self.shifts.get(draw).unwrap_or(&0.0));
        match self.values.ncols() {
            1 => self.stated.clone(),
            _ => ResponseLimit::exact(predictor, draw, ends, *unit),
        }
    }

    fn shortfall(&self, limit: &ResponseLimit, point: usize) -> f64 {
        let value = self.values[(point, limit.known.unwrap_or(0))];
        match limit.known {
            Some(_) => (limit.ends[0] - value).max(value - limit.ends[1]).max(0.0) / limit.unit,
            None => value,
        }
    }
}

/// Points on the way from each of the `points` to another, or to a `given` one.
fn nearby(domain: &Domain<'_>, points: &[Vec<f64>], given: &[f64]) -> Vec<f64> {
    let (region, mut stream, mut found) = (domain.region, Stream::new(0, 0), Vec::new());
    let given = Vec::from_iter(given.chunks(region.n_coordinates()));
    for k in 0..NEARBY * points.len() {
        let mut point = points[k / NEARBY].clone();
        let other = match k % 2 == 0 || given.is_empty() {
            true => &points[stream.below(points.len())][..],
            false => given[stream.below(given.len())],
        };
        region.blend(&mut point, other, stream.uniform());
        if region.contains(&point) {
            domain.candidates.snap(region, &mut point);
            found.extend(point);
        }
    }
    found
}
