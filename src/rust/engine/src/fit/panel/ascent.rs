//! Newton's method in a trust region, for a likelihood that need not be concave.
//!
//! It works in *whitened* parameters, in which a unit changes a typical utility difference by one.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Col, Mat, Par, Side};

use super::likelihood::{Evaluation, Likelihood};
use crate::error::{Error, Result};
use crate::tastes::population::Tastes;

/// Half this times the squared whitened parameters is taken off the log-likelihood. That keeps a
/// separated segment finite, and moves an estimate that one answer informs by 0.004% of itself.
pub const RIDGE: f64 = 1e-5;
/// The longest first step, and the shortest one away from a saddle.
const RADIUS: f64 = 2.0;
const PUSH: f64 = 0.3;

/// The parameters are `colouring` times the whitened ones, which are `whitening` times them.
pub struct Metric {
    pub colouring: Mat<f64>,
    pub whitening: Mat<f64>,
}

impl Metric {
    /// `spread` is the mean outer product of the differences within sets, in the working terms.
    pub fn new(tastes: &Tastes, spread: &Mat<f64>) -> Result<Self> {
        let (size, spread) =
            (tastes.n_parameters(), tastes.features.transpose() * spread * &tastes.features);
        let metric = Mat::from_fn(size, size, |p, q| {
            let (a, b) = (tastes.loadings[p], tastes.loadings[q]);
            match p.max(q) < tastes.first_share() {
                true if a.factor == b.factor => {
                    spread[(a.feature, b.feature)] * (1.0 + 1e-12 * f64::from(p == q))
                }
                _ => f64::from(p == q),
            }
        });
        let llt = metric.llt(Side::Lower).map_err(|_| Error::Indefinite)?;
        let mut inverse = Mat::zeros(size, size);
        invert_lower_triangular(inverse.as_mut(), llt.L(), Par::Seq);
        Ok(Self {
            colouring: inverse.transpose().to_owned(),
            whitening: llt.L().transpose().to_owned(),
        })
    }
}

/// Some parameters, and the shape of the likelihood there.
pub struct Position {
    pub theta: Col<f64>,
    pub at: Evaluation,
    /// With the ridge and any prior.
    pub objective: f64,
    /// The whitened axes of the curvature, with the curvature and the slope along each.
    pub axes: Mat<f64>,
    pub curvatures: Col<f64>,
    slopes: Col<f64>,
}

impl Position {
    pub fn new(likelihood: &Likelihood<'_>, metric: &Metric, theta: Col<f64>) -> Result<Self> {
        let (at, whitened) = (likelihood.evaluate(theta.as_ref())?, &metric.whitening * &theta);
        let colouring = &metric.colouring;
        let (mut value, mut score, mut hessian) =
            (at.log_likelihood, at.score(), at.hessian.clone());
        if let Some(prior) = &likelihood.prior {
            let (log_density, gradient) = prior.log_density(&theta);
            (value, score, hessian) =
                (value + log_density, score + gradient, hessian - &prior.precision);
        }
        let curvature = -(colouring.transpose() * hessian * colouring);
        if !curvature.is_all_finite() {
            return Err(Error::Unconverged);
        }
        let eigen = curvature.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Unconverged)?;
        Ok(Self {
            objective: value - 0.5 * RIDGE * whitened.squared_norm_l2(),
            slopes: eigen.U().transpose() * (colouring.transpose() * score - whitened * RIDGE),
            curvatures: eigen.S().column_vector().iter().map(|value| value + RIDGE).collect(),
            axes: eigen.U().to_owned(),
            theta,
            at,
        })
    }

    /// About twice what there is still to gain.
    pub fn decrement(&self) -> f64 {
        let gain = |(slope, &curvature): (&f64, &f64)| {
            slope * slope / curvature.abs().max(RIDGE) + (-curvature).max(0.0) * PUSH * PUSH
        };
        self.slopes.iter().zip(self.curvatures.iter()).map(gain).sum()
    }

    /// Along the axes. It goes uphill wherever the curvature has the wrong sign too.
    fn step(&self, radius: f64) -> Col<f64> {
        let damped = |damping: f64| {
            Col::from_fn(self.slopes.nrows(), |k| {
                let (slope, curvature) = (self.slopes[k], self.curvatures[k]);
                let least =
                    if curvature < 0.0 { PUSH.min(radius / 4.0) * curvature.abs() } else { 0.0 };
                slope.abs().max(least).copysign(slope) / (curvature.abs().max(RIDGE) + damping)
            })
        };
        let dampings = (0..120).map(|k| RIDGE * (2.0_f64.powi(k) - 1.0));
        dampings
            .map(damped)
            .find(|step| step.norm_l2() <= radius)
            .unwrap_or_else(|| damped(f64::MAX))
    }

    /// Steps until the decrement is below `enough`, no step helps or `max_steps` have been tried.
    pub fn ascend(
        mut self,
        likelihood: &Likelihood<'_>,
        metric: &Metric,
        enough: f64,
        max_steps: usize,
    ) -> Result<Self> {
        let mut radius = RADIUS;
        for _ in 0..max_steps {
            if self.decrement() < enough || radius < 1e-8 {
                break;
            }
            let step = self.step(radius);
            let theta = &self.theta + &metric.colouring * (&self.axes * &step);
            let next = Self::new(likelihood, metric, theta)?;
            if next.objective > self.objective {
                (self, radius) = (next, radius.max(2.0 * step.norm_l2()));
            } else {
                radius = step.norm_l2() / 4.0;
            }
        }
        Ok(self)
    }
}
