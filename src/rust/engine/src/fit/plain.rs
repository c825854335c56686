//! The multinomial logit model, fitted by maximum likelihood, with Firth's penalty or with a prior.

use faer::Mat;

use super::data::{Answers, Pooled};
use super::estimates::Fit;
use super::expansion::Expansion;
use super::likelihood::{BATCH, Evaluation};
use super::newton::{Maximum, maximise};
use super::normal::Normal;
use super::{differ, separation};
use crate::error::{Error, Result};
use crate::model::estimable::check_estimable;
use crate::model::{Form, Model};
use crate::monitor::Monitor;

/// Converged when a full step would change the estimates by about the root of this, in units of
/// their standard errors.
const DECREMENT: f64 = 1e-18;
/// Where rounding error halts the steps before that, this is still close enough.
const CLOSE_ENOUGH: f64 = 1e-10;
/// A nearly singular prior brings more of that error.
const WITH_PRIOR: f64 = 1e-4;
/// A fitted probability below this calls for the test of separation.
const SUSPECT: f64 = 1e-6;
/// Beside a prior, the parameter of each effect gets a standard deviation of 3.
const EFFECT_PRECISION: f64 = 1.0 / 9.0;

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
    /// Beside that prior, the precision of each spread of tastes.
    pub(super) spread_precision: f64,
    /// And that of each effect.
    pub(super) effect_precisions: Vec<f64>,
    /// As in [`Answers`].
    pub(super) covariates: Option<Mat<f64>>,
}

impl Prepared {
    pub fn new(model: &Model, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let prepared = Self::unchecked(Expansion::Model(model, &answers.points), answers, monitor)?;
        check_estimable(prepared.null_root.transpose().to_owned(), Form::Full, 1e-6, monitor)?;
        Ok(prepared)
    }

    /// For a fit with a prior, which [`Prepared::set_prior`] must add.
    pub fn unchecked(
        expansion: Expansion<'_>,
        answers: &Answers,
        monitor: &Monitor,
    ) -> Result<Self> {
        let data = Pooled::new(expansion, answers, monitor)?;
        let who = || answers.each.iter().map(|answer| answer.respondent);
        let mut people = vec![Vec::new(); who().max().map_or(0, |last| last + 1)];
        who().enumerate().for_each(|(answer, who)| people[who].push(answer));
        // A smooth model's terms are scaled so that a spread of one is large.
        let spread_precision = f64::from(expansion.is_smooth());
        let null_root = null_root(&data, monitor)?;
        let effect_precisions = vec![EFFECT_PRECISION; answers.effects.len()];
        Ok(Self {
            data,
            people,
            null_root,
            class_prior: None,
            spread_precision,
            effect_precisions,
            covariates: answers.covariates.clone(),
        })
    }

    /// Each group's coefficients get this prior, independently.
    pub fn set_prior(&mut self, prior: &Normal, answers: &Answers) {
        self.data.prior = Some(prior.repeated(answers.n_groups, &self.effect_precisions));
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
    let mut fit = Fit {
        coefficients: beta,
        root: now.whitener.transpose().to_owned(),
        unclustered: None,
        log_likelihood: now.log_likelihood,
        null_log_likelihood,
        difference: differ::statistic(&now, data, people),
        factors: Mat::new(),
        loose: Vec::new(),
    };
    if estimator.clustered {
        fit.cluster(people_scores(&now, data, people), data.prior.as_ref())?;
    }
    Ok(fit)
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
