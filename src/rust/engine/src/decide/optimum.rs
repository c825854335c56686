//! The point of a domain with the highest utility.

use faer::{Col, ColRef, MatRef};

use super::climb::{Maximand, Peak, Tolerances, climb};
use super::constrained::{climb_under, far_apart};
use super::domain::Domain;
use super::limits::ResponseLimit;
use super::quick::QuickMaximiser;
use super::surface::{Pool, Surface, Utility};
use crate::error::Result;
use crate::kernel::anchors::spread_points;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::vector::scale;

/// Climbs begin at the best of this many points, from faces of every dimension.
const POOL: usize = 2000;
/// The number of climbs for the estimate, and for each draw around it.
const CLIMBS: (usize, usize) = (40, 3);
/// For a smooth model: the climbs for the estimate, and the draws that a thread takes at a time.
const SMOOTH_CLIMBS: usize = 8;
pub(super) const SMOOTH_TOLERANCES: Tolerances = Tolerances { gain: 1e-9, lines: Some(1e-3) };
const BATCH: usize = 64;
const FINALISTS: usize = 2;
/// The tolerances suit a response whose range lies between these, as that of a utility does. The
/// range is taken over this many points.
const USUAL_RANGE: (f64, f64) = (0.1, 100.0);
const RANGE_POINTS: usize = 24;

pub struct Optima {
    /// The best point for each column of coefficients, one after the other.
    pub points: Vec<f64>,
    /// For each column, the utility by which the first column's best point falls short of its own.
    pub regrets: Vec<f64>,
}

/// The first column of `betas` is the estimate, and any others are draws around it.
pub fn best_points(
    surface: &Surface<'_>,
    betas: MatRef<'_, f64>,
    monitor: &Monitor,
) -> Result<Optima> {
    optima(surface, betas, 1, monitor)
}

/// The same for a response in any unit, and on several threads. Only a smooth model and limits on
/// other responses use those.
pub fn best_points_on(
    surface: &Surface<'_>,
    betas: MatRef<'_, f64>,
    threads: usize,
    monitor: &Monitor,
) -> Result<Optima> {
    let terms = surface.expand(&spread_points(surface.domain.region, RANGE_POINTS));
    let values = terms.transpose() * betas.col(0);
    let range = values.max().zip(values.min()).map_or(0.0, |(high, low)| high - low);
    // Dividing by a power of two is exact.
    let unit = (range / range.clamp(USUAL_RANGE.0, USUAL_RANGE.1)).log2().round().exp2();
    let unit = if unit.is_normal() { unit } else { 1.0 };
    let mut found = optima(surface, (betas / unit).as_ref(), threads, monitor)?;
    scale(&mut found.regrets, unit);
    Ok(found)
}

fn optima(
    surface: &Surface<'_>,
    betas: MatRef<'_, f64>,
    threads: usize,
    monitor: &Monitor,
) -> Result<Optima> {
    if !surface.model.is_costly() && surface.domain.limits.is_empty() {
        return climb_each(surface, betas, POOL, CLIMBS.0, Tolerances::EXACT, monitor);
    }
    let estimate = betas.subcols(0, 1);
    let mut optima = if surface.domain.limits.is_empty() {
        climb_each(surface, estimate, POOL / 2, SMOOTH_CLIMBS, SMOOTH_TOLERANCES, monitor)?
    } else {
        let points = best_within_limits(surface, betas.col(0), threads, monitor)?;
        Optima { points, regrets: vec![0.0] }
    };
    let (len, n) = (surface.n_coordinates(), betas.ncols() - 1);
    if n == 0 {
        return Ok(optima);
    }
    let (maximiser, first) = (QuickMaximiser::new(surface), optima.points.clone());
    let offered = betas.transpose() * surface.expand(&first).col(0);
    let batches = monitor::map(n.div_ceil(BATCH), threads, |batch| {
        let start = 1 + batch * BATCH;
        let draws = betas.subcols(start, BATCH.min(betas.ncols() - start));
        let mut points = maximiser.points(draws, monitor)?;
        let terms = surface.expand(&points);
        let mut regrets = Vec::new();
        for (k, point) in points.chunks_exact_mut(len).enumerate() {
            let regret = terms.col(k).transpose() * draws.col(k) - offered[start + k];
            if regret < 0.0 {
                point.copy_from_slice(&first);
            }
            regrets.push(regret.max(0.0));
        }
        monitor.advance(BATCH as f64 / n as f64);
        Ok(Optima { points, regrets })
    })?;
    for batch in batches {
        optima.points.extend(batch.points);
        optima.regrets.extend(batch.regrets);
    }
    Ok(optima)
}

/// Climbs with full care for every column, `n_first` times for the first.
fn climb_each(
    surface: &Surface<'_>,
    betas: MatRef<'_, f64>,
    pool_size: usize,
    n_first: usize,
    tolerances: Tolerances,
    monitor: &Monitor,
) -> Result<Optima> {
    let (pool, len) = (Pool::new(surface, pool_size), surface.n_coordinates());
    let (mut points, mut regrets) = (Vec::new(), Vec::new());
    for beta in betas.col_iter() {
        let n_climbs = match (points.is_empty(), surface.domain.free_settings.is_empty()) {
            (true, true) => n_first,
            (false, true) => CLIMBS.1,
            // These climbs cannot leave their recipes, so many more of them are needed.
            (true, false) => POOL,
            (false, false) => CLIMBS.0,
        };
        let starts = highest(&(pool.terms.transpose() * beta))
            .into_iter()
            .take(n_climbs)
            .map(|k| pool.point(k));
        let mut utility = Utility::new(surface, beta.iter().copied().collect());
        let mut best = Peak { point: Vec::new(), value: f64::NEG_INFINITY };
        for start in starts.chain(points.get(..len)) {
            monitor.check()?;
            let peak = climb(&surface.domain, &mut utility, start.to_vec(), tolerances)?;
            best = best.or_higher(peak);
        }
        points.extend(best.point);
        regrets.push(best.value - utility.value(&points[..len]));
        monitor.advance(1.0 / betas.ncols() as f64);
    }
    Ok(Optima { points, regrets })
}

fn best_within_limits(
    surface: &Surface<'_>,
    beta: ColRef<'_, f64>,
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let (pool, domain) = (Pool::new(surface, POOL / 2), &surface.domain);
    let points = Vec::from_iter(pool.points.chunks(surface.n_coordinates()));
    let starts = Starts { points, values: pool.terms.transpose() * beta, n_apart: SMOOTH_CLIMBS };
    let utility = || Utility::new(surface, beta.iter().copied().collect());
    starts.best(domain, &domain.limits, utility, threads, monitor)
}

/// Some points that meet the limits, with the maximand's value at each.
pub struct Starts<'a> {
    pub points: Vec<&'a [f64]>,
    pub values: Col<f64>,
    /// The climbs that begin far from the best of them.
    pub n_apart: usize,
}

impl Starts<'_> {
    /// What meets the limits may be in several parts, and the best of all in a poor one. So most
    /// climbs begin far apart. Where standard errors are costly, quick climbs pick out the few that
    /// get full care.
    pub fn best<M: Maximand>(
        &self,
        domain: &Domain<'_>,
        limits: &[ResponseLimit],
        maximand: impl Fn() -> M + Sync,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Vec<f64>> {
        let order = highest(&self.values);
        let n_best = if domain.free_settings.is_empty() { 2 } else { POOL };
        let mut starts = Vec::from_iter(order.iter().copied().take(n_best));
        starts
            .extend(far_apart(domain.region, &self.points, order, self.n_apart + 1).iter().skip(1));
        let climb_all = |starts: &[&[f64]], tolerances: Tolerances| {
            monitor::map(starts.len(), threads, |k| {
                monitor.check()?;
                climb_under(domain, limits, &mut maximand(), starts[k].to_vec(), tolerances)
            })
        };
        let (mut starts, mut screened) =
            (Vec::from_iter(starts.iter().map(|&k| self.points[k])), Vec::new());
        if limits.iter().any(ResponseLimit::is_costly) {
            let range =
                self.values.max().zip(self.values.min()).map_or(0.0, |(high, low)| high - low);
            screened
                .extend(climb_all(&starts, Tolerances { gain: 1e-3 * range + 1e-7, lines: None })?);
            screened.order_by(|a, b| b.value.total_cmp(&a.value));
            starts = screened.iter().take(FINALISTS).map(|peak| &peak.point[..]).collect();
        }
        let best = climb_all(&starts, SMOOTH_TOLERANCES)?.into_iter().reduce(Peak::or_higher);
        Ok(best.map(|peak| peak.point).unwrap_or_default())
    }
}

/// The places of the highest different values, the best first.
fn highest(values: &Col<f64>) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.nrows()).collect();
    let higher = |&a: &usize, &b: &usize| values[b].total_cmp(&values[a]).then(a.cmp(&b));
    if order.len() > POOL {
        order.select_nth_unstable_by(POOL, higher);
        order.truncate(POOL);
    }
    order.sort_unstable_by(higher);
    order.dedup_by(|a, b| values[*a] == values[*b]);
    order
}
