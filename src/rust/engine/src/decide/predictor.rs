//! A fit's predictions at the points of a decision, with their standard errors. A known formula
//! counts as a fit of one term, without error.

use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::{Accum, ColMut, ColRef, Mat, MatRef, Par};

use super::formula::Formula;
use crate::error::Result;
use crate::kernel::covariance::Covariances;
use crate::lanes::slices::with_widest;
use crate::model::Model;
use crate::model::moments::Reference;
use crate::model::smooth::Smooth;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::Region;
use crate::region::units::Links;
use crate::vector::{add_multiple, dot, triangular_root};

/// The step of the differences that give the slope of a kernel's variance.
const STEP: f64 = 1e-6;

/// The columns of a triangle that are multiplied together.
const PANEL: usize = 32;

/// Stands for the value of a formula where it has none.
const UNDEFINED: f64 = 1e100;

pub struct Predictor {
    source: Source,
    /// From the decision's points to the source's.
    links: Links,
    /// The terms of the reference, which predictions are relative to.
    centre: Vec<f64>,
    /// A column of coefficients for the estimate, and one for each of any draws.
    pub draws: Mat<f64>,
    root: Triangle,
    gaps: Option<Gaps>,
}

enum Source {
    Model(Arc<Model>),
    Formula(Formula),
}

/// What a smooth fit's anchors leave open.
struct Gaps {
    /// The unit of its kernel, and what whitens its terms.
    scale: f64,
    whitener: Triangle,
    /// A reference that is a point, with its variance before any data.
    from: Option<(Covariances, f64)>,
}

impl Gaps {
    /// The variance before any data, of the surface at a point or of its change from the reference.
    fn prior_variance(&self, smooth: &Smooth, point: &[f64]) -> f64 {
        let mut shared = [0.0];
        let more = self.from.as_ref().map_or(0.0, |(from, variance)| {
            from.with_point(point, &mut shared);
            variance - 2.0 * shared[0]
        });
        smooth.prior_variance(point) + more
    }
}

/// A lower triangular root `L`, which takes half the work of any other.
struct Triangle(Mat<f64>);

impl Triangle {
    /// `L' x`.
    fn project(&self, x: &[f64]) -> Vec<f64> {
        let (mut parts, n) = (vec![0.0; self.0.ncols()], self.0.nrows());
        // Each panel of columns begins at its first diagonal entry.
        for first in (0..parts.len()).step_by(PANEL) {
            let width = PANEL.min(parts.len() - first);
            let panel = self.0.submatrix(first, first, n - first, width).transpose();
            let own = ColMut::from_slice_mut(&mut parts[first..][..width]);
            matmul(own, Accum::Replace, panel, ColRef::from_slice(&x[first..n]), 1.0, Par::Seq);
        }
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
        reference: &Reference,
        root: MatRef<'_, f64>,
        scale: Option<f64>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let Problem { model, draws, .. } = problem;
        let mut gaps = None;
        if let Some((scale, smooth)) = scale.zip(model.smooth()) {
            let Covariances { frame, kernel, .. } = &smooth.covariances;
            let point =
                if let Reference::Mixture(at) = reference { Some(model.like(at)) } else { None };
            let from = point.filter(|at| frame.at_all_levels(at) == *at).map(|at| {
                (Covariances::new(frame.clone(), kernel.clone(), at), smooth.prior_variance(at))
            });
            let whitener = Triangle(triangular_root(smooth.whitener(monitor)?.transpose()));
            gaps = Some(Gaps { scale, whitener, from });
        }
        let (centre, root) = (model.centre(reference, monitor)?, Triangle(triangular_root(root)));
        Ok(Self { source: Source::Model(model), links, centre, draws, root, gaps })
    }

    /// A formula in the columns of the decision's `region`.
    pub fn known(formula: Formula, region: &Region) -> Self {
        Self {
            source: Source::Formula(formula),
            links: region.amounts(),
            centre: vec![0.0],
            draws: Mat::ones(1, 1),
            root: Triangle(Mat::zeros(1, 1)),
            gaps: None,
        }
    }

    /// Whether a standard error costs far more than a prediction.
    pub fn is_costly(&self) -> bool {
        self.gaps.is_some()
    }

    pub fn see(&self, point: &[f64]) -> Seen {
        let mut seen =
            Seen { point: Vec::with_capacity(point.len()), terms: vec![0.0; self.centre.len()] };
        self.links.translate(point, &mut seen.point);
        match &self.source {
            Source::Model(model) => model.expand_into(&seen.point, &mut seen.terms),
            Source::Formula(formula) => {
                seen.terms[0] = formula.value(&seen.point);
                if !seen.terms[0].is_finite() {
                    seen.terms[0] = UNDEFINED;
                }
            }
        }
        add_multiple(&mut seen.terms, -1.0, &self.centre);
        seen
    }

    pub fn mean(&self, seen: &Seen, draw: usize) -> f64 {
        dot(&seen.terms, self.draws.col_as_slice(draw))
    }

    /// A row for each point, and a column for the estimate and for each draw.
    pub fn means(&self, points: &[&[f64]]) -> Mat<f64> {
        let mut terms = Mat::zeros(self.centre.len(), points.len());
        for (k, point) in points.iter().enumerate() {
            terms.col_as_slice_mut(k).copy_from_slice(&self.see(point).terms);
        }
        terms.transpose() * &self.draws
    }

    fn open(&self) -> Option<(&Gaps, &Smooth)> {
        let Source::Model(model) = &self.source else { return None };
        self.gaps.as_ref().zip(model.smooth())
    }

    /// A smooth fit's standard error includes what its anchors leave open.
    pub fn standard_error(&self, seen: &Seen) -> StandardError {
        let (errors, mut explained) = (self.root.project(&seen.terms), Vec::new());
        let mut variance = dot(&errors, &errors);
        if let Some((gaps, smooth)) = self.open() {
            let mut covariances = seen.terms.clone();
            add_multiple(&mut covariances, f64::from(gaps.from.is_none()), &self.centre);
            explained = gaps.whitener.project(&covariances);
            let open = gaps.prior_variance(smooth, &seen.point) - dot(&explained, &explained);
            variance += gaps.scale.powi(2) * open.max(0.0);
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
            if let Some(Gaps { scale, whitener, .. }) = &self.gaps {
                whitener.add_back(-factor * scale * scale, &se.explained, &mut by_term);
            }
        }
        self.links.add_slopes(slopes, |own| {
            let model = match &self.source {
                Source::Model(model) => model,
                Source::Formula(formula) => {
                    return formula.add_slopes(&seen.point, by_term[0], own);
                }
            };
            model.pull_back(&seen.point, 1.0, &by_term, own);
            let Some(((gaps, smooth), (se, by_se))) = self.open().zip(se) else { return };
            let factor = by_se * gaps.scale.powi(2) / (2.0 * STEP * se.value.max(1e-150));
            let here = gaps.prior_variance(smooth, &seen.point);
            for k in (0..own.len()).filter(|&k| model.region().levels(k).is_none()) {
                let mut moved = seen.point.clone();
                moved[k] += STEP;
                own[k] += factor * (gaps.prior_variance(smooth, &moved) - here);
            }
        });
    }

    /// The standard deviation of the mean over some points, which is never zero.
    pub fn spread(&self, points: &[f64], len: usize) -> f64 {
        let means = points.chunks(len).map(|point| self.mean(&self.see(point), 0));
        let means = Vec::from_iter(means.filter(|&mean| mean != UNDEFINED));
        let n = means.len() as f64;
        let centre = means.iter().sum::<f64>() / n;
        let variance = means.iter().map(|mean| (mean - centre).powi(2)).sum::<f64>() / n;
        variance.sqrt().max(1e-9 * centre.abs()).max(1e-100)
    }
}
