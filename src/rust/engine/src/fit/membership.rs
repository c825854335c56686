//! How people's covariates predict their segments: a multinomial logit, in which the first segment
//! has log odds of zero.

use faer::{Col, ColRef, Mat, MatRef};

use super::normal::inverse;
use crate::error::Result;
use crate::prior::covariance_root;
use crate::response::logit::log_softmax;

/// The precision of the prior on a coefficient of a standardised covariate. It keeps the estimate
/// finite where that covariate separates the segments.
const RIDGE: f64 = 0.01;
/// No step changes a coefficient by more than this.
const LONGEST_STEP: f64 = 2.0;
const MAX_STEPS: usize = 100;

pub struct Membership {
    /// A column for each person: a one, and then their covariates.
    traits: Mat<f64>,
    weights: Vec<f64>,
    /// Those of each segment after the first in turn.
    pub coefficients: Col<f64>,
}

impl Membership {
    pub fn new(covariates: MatRef<'_, f64>, weights: Vec<f64>, n_classes: usize) -> Self {
        let traits = faer::concat![[Mat::<f64>::ones(1, covariates.ncols())], [covariates]];
        Self { coefficients: Col::zeros((n_classes - 1) * traits.nrows()), traits, weights }
    }

    pub fn log_shares(&self, person: usize) -> Vec<f64> {
        let (own, width) = (self.traits.col(person), self.traits.nrows());
        let odds = |k: usize| self.coefficients.subrows(k * width, width).transpose() * own;
        let mut logs = Vec::from_iter(
            [0.0].into_iter().chain((0..self.coefficients.nrows() / width).map(odds)),
        );
        log_softmax(&mut logs);
        logs
    }

    pub fn log_prior(&self) -> f64 {
        -0.5 * RIDGE * self.coefficients.squared_norm_l2()
    }

    /// The score, and the information in knowing each person's segment. `chances` has a column for each
    /// person. With `hidden`, the information is less what the doubt about their segments takes.
    fn derivatives(&self, chances: MatRef<'_, f64>, hidden: bool) -> (Col<f64>, Mat<f64>) {
        let (size, width) = (self.coefficients.nrows(), self.traits.nrows());
        let mut score = -&self.coefficients * RIDGE;
        let mut information = Mat::<f64>::identity(size, size) * RIDGE;
        for (person, weight) in self.weights.iter().enumerate() {
            let shares = Col::from_iter(self.log_shares(person).into_iter().map(f64::exp));
            let (own, chances) = (self.traits.col(person), chances.col(person));
            let gap = |p: usize| (chances[1 + p / width] - shares[1 + p / width]) * own[p % width];
            let covariance =
                |x: ColRef<'_, f64>, a: usize, b: usize| x[a] * (f64::from(a == b) - x[b]);
            score += Col::from_fn(size, |p| weight * gap(p));
            information += Mat::from_fn(size, size, |p, q| match hidden {
                true => weight * gap(p) * gap(q),
                false => {
                    let classes = covariance(shares.as_ref(), 1 + p / width, 1 + q / width);
                    weight * classes * own[p % width] * own[q % width]
                }
            });
        }
        (score, information)
    }

    /// Newton's steps towards the coefficients that fit these `chances` best.
    pub fn improve(&mut self, chances: MatRef<'_, f64>) -> Result<()> {
        for _ in 0..MAX_STEPS {
            let (score, information) = self.derivatives(chances, false);
            let step = inverse(&information)? * score;
            self.coefficients += &step / (step.norm_max() / LONGEST_STEP).max(1.0);
            if step.norm_max() < 1e-8 {
                break;
            }
        }
        Ok(())
    }

    /// Of the coefficients' covariance, from the people's scores.
    pub fn root(&self, chances: MatRef<'_, f64>) -> Result<Mat<f64>> {
        covariance_root(inverse(&self.derivatives(chances, true).1)?.as_ref())
    }
}
