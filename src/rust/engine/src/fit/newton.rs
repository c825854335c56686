//! Newton's method with step halving, from coefficients of zero.

use faer::Col;

use super::data::Pooled;
use super::likelihood::{Evaluation, evaluate};
use crate::error::{Error, Result};
use crate::monitor::Monitor;

const MAX_ITERATIONS: usize = 500;

/// Where the steps ended.
pub struct Maximum {
    pub beta: Col<f64>,
    pub at: Evaluation,
    /// The square of the next step, in standard errors.
    pub decrement: f64,
    pub null_log_likelihood: f64,
}

/// Steps until the decrement is below `enough`, or no step helps.
pub fn maximise(data: &Pooled, firth: bool, enough: f64, monitor: &Monitor) -> Result<Maximum> {
    let mut beta = Col::zeros(data.terms.nrows());
    let mut now = evaluate(data, &beta, firth, monitor)?.ok_or(Error::Singular)?;
    let null_log_likelihood = now.log_likelihood;
    let mut decrement = f64::INFINITY;
    'newton: for _ in 0..MAX_ITERATIONS {
        let whitened = &now.whitener * &now.score;
        decrement = whitened.squared_norm_l2();
        if decrement < enough {
            break;
        }
        let step = now.whitener.transpose() * whitened;
        for halvings in 0..30 {
            let trial = &beta + &step * 0.5_f64.powi(halvings);
            let next = evaluate(data, &trial, firth, monitor)?;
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
    Ok(Maximum { beta, at: now, decrement, null_log_likelihood })
}
