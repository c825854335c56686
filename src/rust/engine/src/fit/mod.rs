//! The multinomial logit model, fitted by maximum likelihood or with Firth's penalty.

mod data;
mod separation;

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Col, Mat, Par, Side};

use crate::model::check_estimable;
use crate::{Error, Form, Model, Monitor, Response, Result};
pub use data::Answers;
use data::Pooled;

const MAX_ITERATIONS: usize = 500;
/// Converged when a full step would change the estimates by about the root of this, in units of
/// their standard errors.
const DECREMENT: f64 = 1e-18;
/// Options are gathered for matrix products this many at a time.
const BATCH: usize = 4096;

/// Everything refers to the working terms.
pub struct Fit {
    pub coefficients: Col<f64>,
    /// `R` with the covariance `R R'`.
    pub root: Mat<f64>,
    /// Without the penalty.
    pub log_likelihood: f64,
    pub null_log_likelihood: f64,
    pub iterations: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Estimator {
    /// Adds half the log determinant of the information (Firth 1993).
    pub firth: bool,
    /// The sandwich covariance, with each respondent as a cluster.
    pub clustered: bool,
}

/// The likelihood and its derivatives at some coefficients.
struct Evaluation {
    log_likelihood: f64,
    /// With the penalty, if there is one.
    objective: f64,
    score: Col<f64>,
    /// `L⁻¹` for the information `L L'`.
    whitener: Mat<f64>,
    /// Each option's terms less their mean in its set.
    deviations: Mat<f64>,
    least_probability: f64,
}

pub fn fit(
    model: &Model,
    response: Response,
    answers: &Answers,
    estimator: Estimator,
    monitor: &Monitor,
) -> Result<Fit> {
    let data = Pooled::new(model, response, answers, monitor)?;
    let mut beta = Col::zeros(model.n_terms());
    let null_root = check_identified(&data, monitor)?;
    let mut now = evaluate(&data, &beta, estimator.firth, monitor)?.ok_or(Error::Singular)?;
    let null_log_likelihood = now.log_likelihood;
    let (mut iterations, mut decrement) = (0, f64::INFINITY);
    'newton: while iterations < MAX_ITERATIONS {
        let whitened = &now.whitener * &now.score;
        decrement = whitened.squared_norm_l2();
        if decrement < DECREMENT {
            break;
        }
        iterations += 1;
        let step = now.whitener.transpose() * whitened;
        for halvings in 0..30 {
            let trial = &beta + &step * 0.5_f64.powi(halvings);
            let next = evaluate(&data, &trial, estimator.firth, monitor)?;
            // Close to the maximum the gain drowns in rounding error, and the score has to tell.
            let noise = 1e-12 * now.objective.abs();
            if let Some(next) = next.filter(|next| {
                let closer = (&next.whitener * &next.score).squared_norm_l2() < decrement;
                next.objective > now.objective + if closer { -noise } else { noise }
            }) {
                (beta, now) = (trial, next);
                continue 'newton;
            }
        }
        break;
    }
    let suspect = !estimator.firth && (now.least_probability < 1e-6 || decrement > 1e-10);
    if suspect && separation::is_separated(&data, null_root.as_ref()) {
        return Err(Error::Separated);
    }
    if decrement > 1e-10 {
        return Err(Error::Unconverged);
    }
    let mut root = now.whitener.transpose().to_owned();
    if estimator.clustered {
        root = &root * (&now.whitener * cluster_root(&now, &data, &answers.respondents));
    }
    let log_likelihood = now.log_likelihood;
    Ok(Fit { coefficients: beta, root, log_likelihood, null_log_likelihood, iterations })
}

/// A lower triangular root of the sum of the outer products of the respondents' scores.
fn cluster_root(at: &Evaluation, data: &Pooled, respondents: &[usize]) -> Mat<f64> {
    let r = at.score.nrows();
    let n = respondents.iter().max().map_or(0, |last| last + 1);
    let mut scores = Mat::zeros(r, n.max(r));
    for (&pick, &respondent) in data.picks.iter().zip(respondents) {
        let mut score = scores.col_mut(respondent);
        score += at.deviations.col(pick);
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

/// None where the information is singular.
fn evaluate(
    data: &Pooled,
    beta: &Col<f64>,
    firth: bool,
    monitor: &Monitor,
) -> Result<Option<Evaluation>> {
    let (r, n) = data.terms.shape();
    let mut p: Vec<f64> = (data.terms.transpose() * beta).iter().copied().collect();
    let (mut deviations, mut expected) = (data.terms.clone(), vec![0.0; n]);
    let (mut log_likelihood, mut mean) = (0.0, vec![0.0; r]);
    for set in &data.sets {
        monitor.check()?;
        crate::information::log_softmax(&mut p[set.clone()]);
        let answers: f64 = data.counts[set.clone()].iter().sum();
        mean.fill(0.0);
        for option in set.clone() {
            log_likelihood += data.counts[option] * p[option];
            p[option] = p[option].exp();
            expected[option] = answers * p[option];
            crate::vector::add_multiple(&mut mean, p[option], data.terms.col_as_slice(option));
        }
        for option in set.clone() {
            crate::vector::add_multiple(deviations.col_as_slice_mut(option), -1.0, &mean);
        }
    }
    let batches = || (0..n).step_by(BATCH).map(|first| (first, BATCH.min(n - first)));
    let mut information = Mat::zeros(r, r);
    for (first, len) in batches() {
        monitor.check()?;
        let weighted =
            Mat::from_fn(r, len, |k, j| deviations[(k, first + j)] * expected[first + j]);
        information += weighted * deviations.subcols(first, len).transpose();
    }
    let Ok(llt) = information.llt(Side::Lower) else {
        return Ok(None);
    };
    let mut whitener = Mat::zeros(r, r);
    invert_lower_triangular(whitener.as_mut(), llt.L(), Par::Seq);
    let mut at = Evaluation {
        log_likelihood,
        objective: log_likelihood,
        score: &deviations * Col::from_fn(n, |option| data.counts[option]),
        whitener,
        deviations,
        least_probability: p.iter().copied().fold(1.0, f64::min),
    };
    if firth {
        // The penalty's gradient counts half of each option's leverage as further choices of it.
        at.objective += (0..r).map(|k| llt.L()[(k, k)].ln()).sum::<f64>();
        for (first, len) in batches() {
            monitor.check()?;
            let whitened = &at.whitener * at.deviations.subcols(first, len);
            let extra = Col::from_fn(len, |j| {
                0.5 * expected[first + j] * whitened.col(j).squared_norm_l2()
            });
            at.score += at.deviations.subcols(first, len) * extra;
        }
    }
    Ok(Some(at))
}
