//! Tasks that draw from a prior.

use mixchoice_engine::Result;
use mixchoice_engine::prior::{Sequence, normal_draws, uniform_draws};

use crate::input::Job;
use crate::value::Value;

pub fn normal(job: Job<'_>) -> Result<Value> {
    let (mean, n) = (job.args.numbers("mean")?, job.args.count("n")?);
    let cov = job.args.matrix("cov", mean.len())?;
    Ok(normal_draws(mean, cov, n, sequence(job)?, job.monitor)?.into())
}

pub fn uniform(job: Job<'_>) -> Result<Value> {
    let (min, max) = (job.args.numbers("min")?, job.args.numbers("max")?);
    Ok(uniform_draws(min, max, job.args.count("n")?, sequence(job)?, job.monitor)?.into())
}

/// A seed asks for the scrambled sequence.
fn sequence(job: Job<'_>) -> Result<Sequence> {
    Ok(match job.args.has("seed") {
        true => Sequence::Scrambled { seed: job.seed()? },
        false => Sequence::Halton,
    })
}
