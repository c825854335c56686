//! Tasks on a finished design.

use mixchoice_engine::faer::Mat;
use mixchoice_engine::{self as engine, Error, Result, judge};

use crate::input::Job;
use crate::value::Value;

pub fn information(job: Job<'_>) -> Result<Value> {
    let problem = job.problem()?;
    Ok(problem.model.user_matrix(problem.mean_information(&job.design()?, job.monitor)?).into())
}

pub fn probabilities(job: Job<'_>) -> Result<Value> {
    Ok(job.problem()?.probabilities(&job.design()?, job.monitor)?.into())
}

pub fn rank(job: Job<'_>) -> Result<Value> {
    Ok(engine::rank(&job.problem()?, &job.design()?).into())
}

pub fn score(job: Job<'_>) -> Result<Value> {
    let (problem, design, threads) = (job.problem()?, job.design()?, job.args.count("threads")?);
    let scores =
        engine::score(&problem, &design, &job.reference()?, job.average()?, threads, job.monitor)?;
    Ok(Value::record([
        ("D", scores.d.into()),
        ("I", scores.i.into()),
        ("A", scores.a.into()),
        ("average_variance", scores.average_variance.into()),
        ("singular_draws", scores.singular_draws.into()),
    ]))
}
pub fn covariance(job: Job<'_>) -> Result<Value> {
    Ok(job.model()?.user_covariance(working_covariance(job)?).into())
}

pub fn variances(job: Job<'_>) -> Result<Value> {
    let (model, at, reference) = (job.model()?, job.points("at")?, job.reference()?);
    let covariance = working_covariance(job)?;
    Ok(judge::prediction_variances(&model, &covariance, &at, &reference, job.monitor)?.into())
}

pub fn balance(job: Job<'_>) -> Result<Value> {
    Ok(judge::utility_balance(&job.problem()?, &job.design()?, job.monitor)?.into())
}

pub fn distances(job: Job<'_>) -> Result<Value> {
    Ok(judge::set_distances(&*job.region()?, &job.design()?).into())
}

fn working_covariance(job: Job<'_>) -> Result<Mat<f64>> {
    let threads = job.args.count("threads")?;
    engine::covariance(&job.problem()?, &job.design()?, threads, job.monitor)?
        .ok_or(Error::Singular)
}
