//! The multinomial logit model, fitted by maximum likelihood or with Firth's penalty.

use faer::{Col, Mat};

use super::data::{Answers, Pooled};
use super::likelihood::{BATCH, Evaluation};
use super::newton::{Maximum, maximise};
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
/// A fitted probability below this calls for the test of separation.
const SUSPECT: f64 = 1e-6;

/// Everything refers to the working terms.
pub struct Fit {
    pub coefficients: Col<f64>,
    /// `R` with the covariance `R R'`.
    pub root: Mat<f64>,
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

/// Answers that identify a model.
pub struct Prepared {
    pub(super) data: Pooled,
    /// Each respondent's answers.
    pub(super) people: Vec<Vec<usize>>,
    /// A root of the sum of the outer products of the differences within the different sets.
    pub(super) null_root: Mat<f64>,
}

impl Prepared {
    pub fn new(model: &Model, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let data = Pooled::new(model, answers, monitor)?;
        let who = || answers.each.iter().map(|answer| answer.respondent);
        let mut people = vec![Vec::new(); who().max().map_or(0, |last| last + 1)];
        who().enumerate().for_each(|(answer, who)| people[who].push(answer));
        Ok(Self { null_root: check_identified(&data, monitor)?, data, people })
    }
}

pub fn fit(prepared: &Prepared, estimator: Estimator, monitor: &Monitor) -> Result<Fit> {
    let Prepared { data, people, null_root } = prepared;
    let Maximum { beta, at: now, decrement, null_log_likelihood } =
        maximise(data, estimator.firth, DECREMENT, monitor)?;
    let converged = decrement <= CLOSE_ENOUGH;
    let suspect = !estimator.firth && (now.least_probability < SUSPECT || !converged);
    if suspect && separation::is_separated(data, null_root.as_ref()) {
        return Err(Error::Separated);
    }
    if !converged {
        return Err(Error::Unconverged);
    }
    let mut root = now.whitener.transpose().to_owned();
    if estimator.clustered {
        root = &root * (&now.whitener * cluster_root(&now, data, people));
    }
    let (log_likelihood, difference) = (now.log_likelihood, differ::statistic(&now, data, people));
    Ok(Fit { coefficients: beta, root, log_likelihood, null_log_likelihood, difference })
}

/// A lower triangular root of the sum of the outer products of the respondents' scores.
fn cluster_root(at: &Evaluation, data: &Pooled, people: &[Vec<usize>]) -> Mat<f64> {
    let r = at.score.nrows();
    let mut scores = Mat::zeros(r, people.len().max(r));
    for (mut score, answers) in scores.col_iter_mut().zip(people) {
        for &answer in answers {
            score += at.deviations.col(data.picks[answer]) * data.weights[answer];
        }
    }
    scores.transpose().qr().thin_R().transpose().to_owned()
}

/// Returns a root of the information at zero, unless some terms cannot be told apart.
fn check_identified(data: &Pooled, monitor: &Monitor) -> Result<Mat<f64>> {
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
    check_estimable(triangle.clone(), Form::Full, 1e-6, monitor)?;
    Ok(triangle.transpose().to_owned())
}
