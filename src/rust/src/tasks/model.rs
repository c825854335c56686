//! Tasks on a model, without a design.

use mixchoice_engine::{Result, judge};

use crate::input::Job;
use crate::value::Value;

/// Building a model fails if it cannot be estimated.
pub fn check(job: Job<'_>) -> Result<Value> {
    job.model().map(|_| Value::record([]))
}

/// The working terms, which are the user's for Scheffé's model on a whole simplex.
pub fn terms(job: Job<'_>) -> Result<Value> {
    Ok(job.model()?.expand(&job.points("at")?).into())
}

pub fn moments(job: Job<'_>) -> Result<Value> {
    let model = job.model()?;
    Ok(model.user_matrix(model.moments(&job.reference()?, job.monitor)?).into())
}

/// The relative standard errors of the moments and of the volume.
pub fn accuracy(job: Job<'_>) -> Result<Value> {
    let model = job.model()?;
    let integrals = model.integrals(job.monitor)?;
    Ok(vec![integrals.error, integrals.volume_error].into())
}

pub fn utilities(job: Job<'_>) -> Result<Value> {
    let (problem, at, reference) = (job.problem()?, job.points("at")?, job.reference()?);
    Ok(judge::utilities(&problem.model, &problem.draws, &at, &reference, job.monitor)?.into())
}
