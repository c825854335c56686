//! The log-likelihood and its derivatives.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Accum, Col, ColRef, Mat, MatRef, Par, Side};

use super::data::Pooled;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::response::logit::log_softmax;
use crate::vector::add_multiple;

/// Options are gathered for matrix products this many at a time.
pub const BATCH: usize = 4096;

/// The likelihood and its derivatives at some coefficients.
pub struct Evaluation {
    pub log_likelihood: f64,
    /// With any penalty and any prior, as the score and the information are.
    pub objective: f64,
    pub score: Col<f64>,
    /// `L⁻¹` for the information `L L'`.
    pub whitener: Mat<f64>,
    /// Each option's terms less their mean in its set.
    pub deviations: Mat<f64>,
    pub least_probability: f64,
}

/// Of each option, within its set.
pub fn log_probabilities(
    data: &Pooled,
    beta: ColRef<'_, f64>,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut logs = Vec::from_iter((data.terms.transpose() * beta).iter().copied());
    for set in &data.sets {
        monitor.check()?;
        log_softmax(&mut logs[set.clone()]);
    }
    Ok(logs)
}

/// None where the information is singular.
pub fn evaluate(
    data: &Pooled,
    beta: &Col<f64>,
    firth: bool,
    monitor: &Monitor,
) -> Result<Option<Evaluation>> {
    let (r, n) = data.terms.shape();
    let mut p = log_probabilities(data, beta.as_ref(), monitor)?;
    let (mut deviations, mut expected) = (data.terms.clone(), vec![0.0; n]);
    let (mut log_likelihood, mut mean) = (0.0, vec![0.0; r]);
    for set in &data.sets {
        monitor.check()?;
        let answers: f64 = data.counts[set.clone()].iter().sum();
        mean.fill(0.0);
        for option in set.clone() {
            log_likelihood += data.counts[option] * p[option];
            p[option] = p[option].exp();
            expected[option] = answers * p[option];
            add_multiple(&mut mean, p[option], data.terms.col_as_slice(option));
        }
        for option in set.clone() {
            add_multiple(deviations.col_as_slice_mut(option), -1.0, &mean);
        }
    }
    let batches = || (0..n).step_by(BATCH).map(|first| (first, BATCH.min(n - first)));
    let prior = data.prior.as_ref();
    let mut information = prior.map_or_else(|| Mat::zeros(r, r), |prior| prior.precision.clone());
    for (first, len) in batches() {
        monitor.check()?;
        let mut weighted = Vec::with_capacity(r * len);
        for (option, weight) in (first..first + len).zip(&expected[first..]) {
            weighted.extend(deviations.col_as_slice(option).iter().map(|x| x * weight));
        }
        let (weighted, own) =
            (MatRef::from_column_major_slice(&weighted, r, len), deviations.subcols(first, len));
        matmul(&mut information, Accum::Add, weighted, own.transpose(), 1.0, Par::Seq);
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
    if let Some((log_density, gradient)) = prior.map(|prior| prior.log_density(beta)) {
        at.objective += log_density;
        at.score += gradient;
    }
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
