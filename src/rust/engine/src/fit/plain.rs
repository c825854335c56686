//! The multinomial logit model, fitted by maximum likelihood, with Firth's penalty or with a prior.

use faer::{Col, Mat, MatRef};

use super::data::{Answers, Extras, Pooled};
use super::lack_of_fit::{self, Counting, LackOfFit};
use super::likelihood::{BATCH, Evaluation};
use super::newton::{Maximum, maximise};
use super::normal::Normal;
use super::{differ, separation};
use crate::error::{Error, Result};
use crate::model::estimable::check_estimable;
use crate::model::{Form, Model};
use crate::monitor::Monitor;
use crate::prior::covariance_root;
use crate::response::logit::log_softmax;

/// Converged when a full step would change the estimates by about the root of this, in units of
/// their standard errors.
const DECREMENT: f64 = 1e-18;
/// Where rounding error halts the steps before that, this is still close enough.
const CLOSE_ENOUGH: f64 = 1e-10;
/// A nearly singular prior brings more of that error.
const WITH_PRIOR: f64 = 1e-4;
/// A fitted probability below this calls for the test of separation.
const SUSPECT: f64 = 1e-6;
/// Beside a prior, the constants for position and for ties get a standard deviation of 3.
pub(super) const EXTRA_PRECISION: f64 = 1.0 / 9.0;

/// Everything refers to the working terms.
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
}

#[derive(Clone, Copy, Debug)]
pub struct Estimator {
    /// Adds half the log determinant of the information (Firth 1993).
    pub firth: bool,
    /// The sandwich covariance, with each respondent as a cluster.
    pub clustered: bool,
}

/// Answers that identify a model, or that have a prior.
pub struct Prepared {
    pub(super) data: Pooled,
    /// Each respondent's answers.
    pub(super) people: Vec<Vec<usize>>,
    /// A root of the sum of the outer products of the differences within the different sets.
    pub(super) null_root: Mat<f64>,
    /// Any prior on one class's coefficients.
    pub(super) class_prior: Option<Normal>,
}

impl Prepared {
    pub fn new(model: &Model, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let prepared = Self::unchecked(model, answers, monitor)?;
        check_estimable(prepared.null_root.transpose().to_owned(), Form::Full, 1e-6, monitor)?;
        Ok(prepared)
    }

    /// For a fit with a prior, which [`Prepared::believe`] must add.
    pub fn unchecked(model: &Model, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let data = Pooled::new(model, answers, monitor)?;
        let who = || answers.each.iter().map(|answer| answer.respondent);
        let mut people = vec![Vec::new(); who().max().map_or(0, |last| last + 1)];
        who().enumerate().for_each(|(answer, who)| people[who].push(answer));
        Ok(Self { null_root: null_root(&data, monitor)?, data, people, class_prior: None })
    }

    /// Each group's coefficients get this prior, independently.
    pub fn believe(&mut self, prior: &Normal, extras: Extras) {
        let further = vec![EXTRA_PRECISION; extras.n_parameters(0)];
        self.data.prior = Some(prior.repeated(extras.n_groups, &further));
        self.class_prior = Some(prior.clone());
    }

    /// The parameters less the part that any prior supplies. `n_classes` is for hidden tastes.
    pub fn effective_parameters(&self, fit: &Fit, n_classes: Option<usize>) -> Option<f64> {
        let prior = match n_classes {
            Some(n) => self.class_prior.as_ref()?.repeated(n, &[]),
            None => self.data.prior.clone()?,
        };
        let root = fit.unclustered.as_ref().unwrap_or(&fit.root).subrows(0, prior.mean.nrows());
        let supplied =
            (root.transpose() * &prior.precision * root).diagonal().column_vector().sum();
        Some((fit.coefficients.nrows() as f64 - supplied).max(0.0))
    }

    /// Whether the choices stray from those of people with these coefficients, who are in a column
    /// each and have these weights.
    pub fn lack_of_fit(
        &self,
        (betas, weights): (MatRef<'_, f64>, &[f64]),
        counting: Counting,
        monitor: &Monitor,
    ) -> Result<Option<LackOfFit>> {
        let mut p = vec![0.0; self.data.counts.len()];
        for (beta, weight) in betas.col_iter().zip(weights) {
            monitor.check()?;
            let mut logs = Vec::from_iter((self.data.terms.transpose() * beta).iter().copied());
            self.data.sets.iter().for_each(|set| log_softmax(&mut logs[set.clone()]));
            p.iter_mut().zip(logs).for_each(|(p, log)| *p += weight * log.exp());
        }
        lack_of_fit::test(&self.data, &self.people, &p, counting, monitor)
    }
}

pub fn fit(prepared: &Prepared, estimator: Estimator, monitor: &Monitor) -> Result<Fit> {
    let Prepared { data, people, null_root, .. } = prepared;
    let Maximum { beta, at: now, decrement, null_log_likelihood } =
        maximise(data, estimator.firth, DECREMENT, monitor)?;
    let converged = decrement <= if data.prior.is_some() { WITH_PRIOR } else { CLOSE_ENOUGH };
    let is_bounded = estimator.firth || data.prior.is_some();
    let suspect = !is_bounded && (now.least_probability < SUSPECT || !converged);
    if suspect && separation::is_separated(data, null_root.as_ref()) {
        return Err(Error::Separated);
    }
    if !converged {
        return Err(Error::Unconverged);
    }
    let (mut root, mut unclustered) = (now.whitener.transpose().to_owned(), None);
    if estimator.clustered {
        let clustered = sandwich(&root, people_scores(&now, data, people), data.prior.as_ref())?;
        unclustered = Some(std::mem::replace(&mut root, clustered));
    }
    let (log_likelihood, difference) = (now.log_likelihood, differ::statistic(&now, data, people));
    Ok(Fit {
        coefficients: beta,
        root,
        unclustered,
        log_likelihood,
        null_log_likelihood,
        difference,
    })
}

/// A root of `V (S S' + P) V`, for the covariance `V = root root'`, a column of `scores` for each
/// person, and the precision `P` of any prior.
pub(super) fn sandwich(
    root: &Mat<f64>,
    mut scores: Mat<f64>,
    prior: Option<&Normal>,
) -> Result<Mat<f64>> {
    if let Some(prior) = prior {
        scores = faer::concat![[scores, covariance_root(prior.precision.as_ref())?]];
    }
    Ok(root * (root.transpose() * scores.transpose().qr().thin_R().transpose()))
}

/// A column for each respondent, and at least one for each parameter.
fn people_scores(at: &Evaluation, data: &Pooled, people: &[Vec<usize>]) -> Mat<f64> {
    let r = at.score.nrows();
    let mut scores = Mat::zeros(r, people.len().max(r));
    for (mut score, answers) in scores.col_iter_mut().zip(people) {
        for &answer in answers {
            score += at.deviations.col(data.picks[answer]) * data.weights[answer];
        }
    }
    scores
}

/// A root of the information at zero.
fn null_root(data: &Pooled, monitor: &Monitor) -> Result<Mat<f64>> {
    let r = data.terms.nrows();
    let mut triangle = Mat::<f64>::zeros(r, r);
    let pairs: Vec<(usize, usize)> = (data.sets.iter())
        .flat_map(|set| (set.start + 1..set.end).map(|option| (option, set.start)))
        .collect();
    for batch in pairs.chunks(BATCH) {
        monitor.check()?;
        let stacked = Mat::from_fn(r + batch.len(), r, |i, k| match i.checked_sub(r) {
            Some(pair) => data.terms[(k, batch[pair].0)] - data.terms[(k, batch[pair].1)],
            None => triangle[(i, k)],
        });
        triangle = stacked.qr().thin_R().to_owned();
    }
    Ok(triangle.transpose().to_owned())
}
