//! What a fit to choices gives. Everything refers to the working terms.

use faer::{Col, Mat};

use super::batches::LogNormal;
use super::normal::Normal;
use crate::error::Result;
use crate::model::smooth::Smooth;
use crate::prior::covariance_root;
use crate::tastes::population::Tastes;

pub struct Fit {
    pub coefficients: Col<f64>,
    /// `R` with the covariance `R R'`.
    pub root: Mat<f64>,
    /// If that is clustered, the one for independent answers.
    pub unclustered: Option<Mat<f64>>,
    /// Without the penalty.
    pub log_likelihood: f64,
    pub null_log_likelihood: f64,
    /// The statistic of a test of whether people differ.
    pub difference: f64,
    /// If they do, the posterior mean of each person's factors, in a column each.
    pub factors: Mat<f64>,
    /// The parameters of their tastes that the answers set no bound to.
    pub loose: Vec<usize>,
}

impl Fit {
    /// Replaces the covariance `V` by the sandwich `V (S S' + P) V`, for a column of `scores` for
    /// each person, and the precision `P` of any prior.
    pub(super) fn cluster(&mut self, mut scores: Mat<f64>, prior: Option<&Normal>) -> Result<()> {
        if let Some(prior) = prior {
            scores = faer::concat![[scores, covariance_root(prior.precision.as_ref())?]];
        }
        let root = &self.root;
        let clustered = root * (root.transpose() * scores.transpose().qr().thin_R().transpose());
        self.unclustered = Some(std::mem::replace(&mut self.root, clustered));
        Ok(())
    }
}

/// A statistic that is about chi-squared on `df` degrees of freedom under the null hypothesis.
pub struct ChiSquared {
    pub statistic: f64,
    pub df: f64,
}

pub struct ChoiceFit {
    pub fit: Fit,
    /// A smooth surface's own terms, to which the fit and the tastes then refer.
    pub terms: Option<Smooth>,
    pub tastes: Option<Tastes>,
    /// With a prior, the effective number of parameters.
    pub edf: Option<f64>,
    /// Whether the smooth surfaces of known groups differ.
    pub group_test: Option<ChiSquared>,
    pub lack_of_fit: Option<ChiSquared>,
    /// The posterior of the standard deviation of any batches' errors.
    pub batch_sd: Option<LogNormal>,
}
