//! The point of a domain with the highest utility.

use faer::{ColRef, MatRef};

use super::climb::{Maximand, Peak, Tolerances, climb};
use super::surface::{Pool, Surface, Utility};
use crate::error::Result;
use crate::monitor::Monitor;

/// Climbs begin at the best of this many points, from faces of every dimension.
const POOL: usize = 2000;
/// The number of climbs for the estimate, and for each draw around it.
const CLIMBS: (usize, usize) = (40, 3);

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
    let (pool, len) = (Pool::new(surface, POOL), surface.n_coordinates());
    let (mut points, mut regrets) = (Vec::new(), Vec::new());
    for beta in betas.col_iter() {
        let n_climbs = match (points.is_empty(), surface.domain.free_settings.is_empty()) {
            (true, true) => CLIMBS.0,
            (false, true) => CLIMBS.1,
            // These climbs cannot leave their recipes, so many more of them are needed.
            (true, false) => POOL,
            (false, false) => CLIMBS.0,
        };
        let starts = highest(&pool, beta).into_iter().take(n_climbs).map(|k| pool.point(k));
        let mut utility = Utility::new(surface, beta.iter().copied().collect());
        let mut best = Peak { point: Vec::new(), value: f64::NEG_INFINITY };
        for start in starts.chain(points.get(..len)) {
            monitor.check()?;
            let peak = climb(&surface.domain, &mut utility, start.to_vec(), Tolerances::EXACT)?;
            best = best.or_higher(peak);
        }
        points.extend(best.point);
        regrets.push(best.value - utility.value(&points[..len]));
        monitor.advance(1.0 / betas.ncols() as f64);
    }
    Ok(Optima { points, regrets })
}

/// The pool's points with the highest different utilities, the best first.
fn highest(pool: &Pool, beta: ColRef<'_, f64>) -> Vec<usize> {
    let utilities = pool.terms.transpose() * beta;
    let mut order: Vec<usize> = (0..utilities.nrows()).collect();
    let higher = |&a: &usize, &b: &usize| utilities[b].total_cmp(&utilities[a]).then(a.cmp(&b));
    if order.len() > POOL {
        order.select_nth_unstable_by(POOL, higher);
        order.truncate(POOL);
    }
    order.sort_unstable_by(higher);
    order.dedup_by(|a, b| utilities[*a] == utilities[*b]);
    order
}
