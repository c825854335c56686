//! Another fit's predictions at the points of a decision, with their standard errors.

use std::sync::Arc;

use faer::{Mat, MatRef};

use crate::error::Result;
use crate::lanes::slices::with_widest;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::units::Links;
use crate::vector::{add_multiple, dot, triangular_root};

/// The step of the differences that give the slope of a kernel's variance.
const STEP: f64 = 1e-6;

pub struct Predictor {
    model: Arc<Model>,
    /// From the decision's points to the model's.
    links: Links,
    /// The terms of the reference, which predictions are relative to.
    centre: Vec<f64>,
    /// A column of coefficients for the estimate, and one for each of any draws.
    pub draws: Mat<f64>,
    root: Triangle,
    /// For a smooth fit: the unit of its kernel, and what whitens its terms.
    gaps: Option<(f64, Triangle)>,
}

/// A lower triangular root `L`, which takes half the work of any other.
struct Triangle(Mat<f64>);

impl Triangle {
    /// `L' x`.
    fn project(&self, x: &[f64]) -> Vec<f64> {
        let mut parts = vec![0.0; self.0.ncols()];
        with_widest(
            #[inline(always)]
            || {
                for (j, part) in parts.iter_mut().enumerate() {
                    *part = dot(&self.0.col_as_slice(j)[j..], &x[j..self.0.nrows()]);
                }
            },
        );
        parts
    }

    /// Adds `factor` times `L parts`.
    fn add_back(&self, factor: f64, parts: &[f64], sum: &mut [f64]) {
        with_widest(
            #[inline(always)]
            || {
                for (j, part) in parts.iter().enumerate() {
                    let column = &self.0.col_as_slice(j)[j..];
                    add_multiple(&mut sum[j..self.0.nrows()], factor * part, column);
                }
            },
        );
    }
}

/// A point as a predictor sees it.
pub struct Seen {
    point: Vec<f64>,
    /// Less those of the reference.
    pub terms: Vec<f64>,
}

/// A standard error, with the projections of the terms that its derivatives need.
pub struct StandardError {
    pub value: f64,
    errors: Vec<f64>,
    explained: Vec<f64>,
}

impl Predictor {
    /// `root` is a root of the coefficients' covariance. A smooth fit has the `scale` of its kernel.
    pub fn new(
        problem: Problem,
        links: Links,
        centre: Vec<f64>,
        root: MatRef<'_, f64>,
        scale: Option<f64>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let Problem { model, draws, .. } = problem;
        let whitener = scale.and(model.smooth()).map(|own| own.whitener(monitor)).transpose()?;
        let gaps = scale.zip(whitener.map(|own| Triangle(triangular_root(own.transpose()))));
        Ok(Self { model, links, centre, draws, root: Triangle(triangular_root(root)), gaps })
    }

    /// Whether a standard error costs far more than a prediction.
    pub fn is_costly(&self) -> bool {
        self.gaps.is_some()
    }

    pub fn see(&self, point: &[f64]) -> Seen {
        let mut seen = Seen { point: Vec::new(), terms: vec![0.0; self.centre.len()] };
        self.links.translate(point, &mut seen.point);
        self.model.expand_into(&seen.point, &mut seen.terms);
        add_multiple(&mut seen.terms, -1.0, &self.centre);
        seen
    }

    pub fn mean(&self, seen: &Seen, draw: usize) -> f64 {
        dot(&seen.terms, self.draws.col_as_slice(draw))
    }

    fn prior_variance(&self, point: &[f64]) -> f64 {
        self.model.smooth().map_or(0.0, |smooth| smooth.prior_variance(point))
    }

    /// A smooth fit's standard error includes what its anchors leave open.
    pub fn standard_error(&self, seen: &Seen) -> StandardError {
        let (errors, mut explained) = (self.root.project(&seen.terms), Vec::new());
        let mut variance = dot(&errors, &errors);
        if let Some((scale, whitener)) = &self.gaps {
            let mut covariances = seen.terms.clone();
            add_multiple(&mut covariances, 1.0, &self.centre);
            explained = whitener.project(&covariances);
            let open = self.prior_variance(&seen.point) - dot(&explained, &explained);
            variance += scale * scale * open.max(0.0);
        }
        StandardError { value: variance.sqrt(), errors, explained }
    }

    /// Adds the gradient of the mean under one draw times its factor, and that of any standard error
    /// times its own.
    pub fn add_slopes(
        &self,
        seen: &Seen,
        draw: usize,
        by_mean: f64,
        se: Option<(&StandardError, f64)>,
        slopes: &mut [f64],
    ) {
        let mut by_term = Vec::from_iter(self.draws.col(draw).iter().map(|beta| by_mean * beta));
        if let Some((se, by_se)) = se {
            let factor = by_se / se.value.max(1e-150);
            self.root.add_back(factor, &se.errors, &mut by_term);
            if let Some((scale, whitener)) = &self.gaps {
                whitener.add_back(-factor * scale * scale, &se.explained, &mut by_term);
            }
        }
        self.links.add_slopes(slopes, |own| {
            self.model.pull_back(&seen.point, 1.0, &by_term, own);
            let Some(((scale, _), (se, by_se))) = self.gaps.as_ref().zip(se) else { return };
            let factor = by_se * scale * scale / (2.0 * STEP * se.value.max(1e-150));
            let (here, region) = (self.prior_variance(&seen.point), self.model.region());
            for k in (0..own.len()).filter(|&k| region.levels(k).is_none()) {
                let mut moved = seen.point.clone();
                moved[k] += STEP;
                own[k] += factor * (self.prior_variance(&moved) - here);
            }
        });
    }

    /// The standard deviation of the mean over some points, which is never zero.
    pub fn spread(&self, points: &[f64], len: usize) -> f64 {
        let means = Vec::from_iter(points.chunks(len).map(|point| self.mean(&self.see(point), 0)));
        let n = means.len() as f64;
        let centre = means.iter().sum::<f64>() / n;
        let variance = means.iter().map(|mean| (mean - centre).powi(2)).sum::<f64>() / n;
        variance.sqrt().max(1e-9 * centre.abs()).max(1e-100)
    }
}
