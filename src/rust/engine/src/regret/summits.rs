//! The best points for very many coefficients, each found quickly.

use faer::{ColRef, Mat, MatRef};

use crate::error::Result;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::rules::groups::Groups;
use crate::search::optimum::{Care, Depth, Pool, climb};

/// A climb ends when it gains less than this share of the utility's range over the region.
const PRECISION: f64 = 1e-5;
/// Points closer than this share of every range are taken to lie on one hill.
const SAME_HILL: f64 = 0.2;

pub struct Summits<'a> {
    model: &'a Model,
    pool: Pool,
    care: Care,
}

impl<'a> Summits<'a> {
    pub fn new(model: &'a Model) -> Self {
        let drawn = Pool::new(model, (200 + 40 * model.n_terms()).min(3000));
        let different = Groups::new(drawn.points.chunks(model.region().n_coordinates())).firsts();
        let points: Vec<f64> = different.iter().flat_map(|&k| drawn.point(k)).copied().collect();
        let care = Care { gain: PRECISION, lines: (!model.is_polynomial()).then_some(1e-3) };
        Self { model, pool: Pool { terms: model.expand(&points), points }, care }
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
        let (region, utilities) = (self.model.region(), self.pool.terms.transpose() * &betas);
        let mut points: Vec<f64> = Vec::new();
        for k in 0..betas.ncols() {
            monitor.check()?;
            let utilities = utilities.col_as_slice(k);
            let (low, high) = utilities
                .iter()
                .fold((f64::MAX, f64::MIN), |(low, high), &u| (low.min(u), high.max(u)));
            let start = self.pool.point(utilities.iter().position(|&u| u == high).unwrap_or(0));
            let unit = 1.0 / (high - low).max(1e-100);
            let mut depth = Depth::new(self.model, betas.col(k).iter().map(|b| b * unit).collect());
            let mut best = climb(&mut depth, start.to_vec(), self.care)?;
            // The pool is coarse, so its best point may be on a hill that is lower than the truth's.
            let known = points.get(..start.len());
            if let Some(known) = known.filter(|known| region.separation(known, &best.1) > SAME_HILL)
            {
                let other = climb(&mut depth, known.to_vec(), self.care)?;
                best = if other.0 < best.0 { other } else { best };
            }
            points.extend(best.1);
        }
        Ok(self.model.expand(&points))
    }
}
