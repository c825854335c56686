//! What a fit to ratings takes and gives.

use faer::{Col, Mat};

use crate::fit::batches::{Grouping, LogNormal};
use crate::fit::estimates::ChiSquared;
use crate::fit::least_squares::Runs;
use crate::model::Model;
use crate::model::smooth::Smooth;
use crate::tastes::population::Tastes;

pub struct Ratings<'a> {
    /// All their factors have fixed effects. Their `references` and `terms` are not used.
    pub runs: Runs<'a>,
    pub model: &'a Model,
    pub points: &'a [f64],
    /// Who gave each rating, from zero.
    pub people: &'a [usize],
    pub groupings: &'a [Grouping],
    /// The directions in which a person's coefficients may differ, independently.
    pub tastes: &'a Tastes,
    pub classes: Classes<'a>,
    /// The prior standard deviations of the runs' last covariates.
    pub covariate_sds: &'a [f64],
    /// A column for each person, with the standardised covariates that predict a latent class.
    pub traits: Option<&'a Mat<f64>>,
    pub threads: usize,
}

#[derive(Clone, Copy)]
pub enum Classes<'a> {
    One,
    /// Each person's group, from zero.
    Known(&'a [usize]),
    Latent {
        n: usize,
        seed: u64,
    },
}

impl Classes<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::One => 1,
            Self::Known(groups) => groups.iter().max().map_or(1, |last| last + 1),
            Self::Latent { n, .. } => n,
        }
    }
}

impl Ratings<'_> {
    /// A row for each level of each factor, and then one for each covariate. A factor's rows are
    /// centred, so that the surface is for the levels that the average person met. The second result
    /// has the precisions of priors that let each effect be this `many` times the ratings' spread.
    pub(crate) fn fixed_effects(&self, many: f64) -> (Mat<f64>, Vec<f64>) {
        let (mut rows, n) = (Mat::zeros(0, self.people.len()), self.people.len());
        let mut counts = vec![0.0; n];
        self.people.iter().for_each(|&who| counts[who] += 1.0);
        let weight = |run: usize| self.runs.weight(run) / counts[self.people[run]];
        let total: f64 = (0..n).map(weight).sum();
        for factor in self.runs.factors {
            let (first, n_levels) = (rows.nrows(), factor.iter().max().map_or(1, |last| last + 1));
            let mut shares = vec![0.0; n_levels];
            (0..n).for_each(|run| shares[factor[run]] += weight(run) / total);
            let centred = |i, run| f64::from(first + factor[run] == i) - shares[i - first];
            if n_levels > 1 {
                rows.resize_with(first + n_levels, n, centred);
            }
        }
        for covariate in self.runs.covariates {
            rows.resize_with(rows.nrows() + 1, n, |_, run| covariate[run]);
        }
        let widest = many * self.unit();
        let precision = |k: usize| (rows.row(k).norm_max() / widest).powi(2).max(1e-200);
        let vague = (0..rows.nrows() - self.covariate_sds.len()).map(precision);
        let precisions = vague.chain(self.covariate_sds.iter().map(|sd| sd.powi(-2))).collect();
        (rows, precisions)
    }

    /// The standard deviation of all ratings.
    pub(crate) fn unit(&self) -> f64 {
        let (y, n) = (self.runs.response, self.people.len() as f64);
        let mean = y.iter().sum::<f64>() / n;
        (y.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / n).sqrt()
    }
}

pub struct RatingsFit {
    /// Those of each class in turn, and then those of the covariates.
    pub coefficients: Col<f64>,
    pub root: Mat<f64>,
    pub sigma: f64,
    /// The effective number of the surfaces' parameters, with the errors of any batches.
    pub edf: f64,
    pub error_sds: Vec<LogNormal>,
    pub panel: Panel,
    /// A smooth surface's own terms, to which the coefficients and the tastes then refer.
    pub terms: Option<Smooth>,
    pub tastes: Tastes,
    /// Whether the smooth surfaces of known groups differ.
    pub group_test: Option<ChiSquared>,
}

/// What was learnt of the people. Their *traits* are their generosity, and then each taste.
pub struct Panel {
    /// The standard deviation of each trait between people, and its standard error.
    pub sds: Vec<f64>,
    pub sd_errors: Vec<f64>,
    /// The root mean square of what tastes add to the differences between one person's ratings.
    pub taste_sd: f64,
    /// A column for each person: their expected traits, and their chance of being in each class.
    pub traits: Mat<f64>,
    pub membership: Mat<f64>,
    /// Given the expected traits and errors.
    pub residuals: Vec<f64>,
    /// The number of ratings, less what the traits and the fixed effects take.
    pub df: f64,
    /// For latent segments: the log-likelihood of each person's ratings about their own mean, and its
    /// effective number of parameters.
    pub selection: Option<(f64, f64)>,
}
