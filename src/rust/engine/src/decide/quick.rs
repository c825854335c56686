//! The best points for very many coefficients, each found quickly.

use faer::{ColRef, Mat, MatRef};

use super::climb::Tolerances;
use super::constrained::climb_within;
use super::surface::{Pool, Surface, Utility};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::rules::groups::Groups;
use crate::vector::extremes;

/// A climb ends when it gains less than this share of the utility's range over the region.
const PRECISION: f64 = 1e-5;
/// A smooth model's terms cost far more, and its draws differ far more than this.
const SMOOTH_TOLERANCES: Tolerances = Tolerances { gain: 2e-3, lines: None };
/// Points closer than this share of every range are taken to lie on one hill.
const SAME_HILL: f64 = 0.2;

pub struct QuickMaximiser<'a> {
    surface: &'a Surface<'a>,
    pool: Pool,
    tolerances: Tolerances,
}

impl<'a> QuickMaximiser<'a> {
    pub fn new(surface: &'a Surface<'a>) -> Self {
        let model = surface.model;
        let (size, tolerances) = if model.is_costly() {
            (400 + 150 * surface.n_coordinates(), SMOOTH_TOLERANCES)
        } else {
            let lines = (!model.is_polynomial()).then_some(1e-3);
            (200 + 40 * model.n_terms(), Tolerances { gain: PRECISION, lines })
        };
        let drawn = Pool::new(surface, size.min(3000));
        let different = Groups::new(drawn.points.chunks(surface.n_coordinates())).firsts();
        let points: Vec<f64> = different.iter().flat_map(|&k| drawn.point(k)).copied().collect();
        Self { surface, pool: Pool::of(surface, points), tolerances }
    }

    /// The terms of the best point for `truth`, and for each column of `estimates` of it.
    pub fn terms(
        &self,
        truth: ColRef<'_, f64>,
        estimates: MatRef<'_, f64>,
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let betas = Mat::from_fn(truth.nrows(), 1 + estimates.ncols(), |i, k| match k {
            0 => truth[i],
            _ => estimates[(i, k - 1)],
        });
        let (utilities, mut points) = (self.pool.terms.transpose() * &betas, Vec::new());
        for (k, beta) in betas.col_iter().enumerate() {
            monitor.check()?;
            let known = points.get(..self.surface.n_coordinates());
            let best = self.climb(beta, utilities.col_as_slice(k), known)?;
            points.extend(best);
        }
        Ok(self.surface.expand(&points))
    }

    /// The best point for each column of coefficients, one after the other.
    pub fn points(&self, betas: MatRef<'_, f64>, monitor: &Monitor) -> Result<Vec<f64>> {
        let (utilities, mut points) = (self.pool.terms.transpose() * betas, Vec::new());
        for (k, beta) in betas.col_iter().enumerate() {
            monitor.check()?;
            points.extend(self.climb(beta, utilities.col_as_slice(k), None)?);
        }
        Ok(points)
    }

    /// The best point for one vector of coefficients, which may well be near a `known` one.
    pub fn point(&self, beta: ColRef<'_, f64>, known: Option<&[f64]>) -> Result<Vec<f64>> {
        self.climb(beta, (self.pool.terms.transpose() * beta.as_mat()).col_as_slice(0), known)
    }

    /// `utilities` are those of the pool.
    fn climb(
        &self,
        beta: ColRef<'_, f64>,
        utilities: &[f64],
        known: Option<&[f64]>,
    ) -> Result<Vec<f64>> {
        let (low, high) = extremes(utilities);
        let start = self.pool.point(utilities.iter().position(|&u| u == high).unwrap_or(0));
        let unit = 1.0 / (high - low).max(1e-100);
        let mut utility = Utility::new(self.surface, beta.iter().map(|b| b * unit).collect());
        let domain = &self.surface.domain;
        let mut best = climb_within(domain, &mut utility, start.to_vec(), self.tolerances)?;
        // The pool is coarse, so its best point may be on a hill that is lower than the known one.
        let is_elsewhere =
            |known: &&[f64]| domain.region.separation(known, &best.point) > SAME_HILL;
        if let Some(known) = known.filter(is_elsewhere) {
            best = best.or_higher(climb_within(
                domain,
                &mut utility,
                known.to_vec(),
                self.tolerances,
            )?);
        }
        Ok(best.point)
    }
}
