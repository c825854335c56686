//! Tasks that search: for a design, for a bound on its efficiency and for its blocks.

use mixchoice_engine::Result;
use mixchoice_engine::blocks::assign_blocks;
use mixchoice_engine::search::{self, Effort};

use crate::input::Job;
use crate::value::Value;

/// What a grid or a list of candidates has to offer.
pub fn capacity(job: Job<'_>) -> Result<Value> {
    let rules = job.rules()?;
    let fixed = [rules.fixed_sets, rules.fixed_alternative.unwrap_or_default()].concat();
    let (n_points, rank) = rules.menu.capacity(&job.problem()?, &fixed);
    Ok(Value::record([("n_points", n_points.into()), ("rank", rank.into())]))
}

pub fn default_starts(job: Job<'_>) -> Result<Value> {
    let (n_sets, n_alts) = (job.args.count("n_sets")?, job.args.count("n_alts")?);
    Ok(Effort::new(&job.problems()?, n_sets, n_alts, &job.rules()?).starts.into())
}

/// `values` holds the histories of the starts, one after the other.
pub fn search(job: Job<'_>) -> Result<Value> {
    let objective = job.objective()?;
    let outcome = search::search(&objective, &job.settings(&objective)?, job.monitor)?;
    let records = || outcome.records.iter();
    let losses = records().flat_map(|record| &record.losses);
    Ok(Value::record([
        ("mixtures", job.decoded(outcome.best.design.mixtures)?),
        ("loss", outcome.best.loss.into()),
        ("best_start", Value::positions([outcome.best_start])),
        ("stopped", f64::from(outcome.stopped).into()),
        ("starts", Value::positions(records().map(|record| record.start))),
        ("converged", records().map(|record| f64::from(record.converged)).collect()),
        ("lengths", records().map(|record| record.losses.len() as f64).collect()),
        ("values", losses.map(|&loss| objective.value(loss)).collect()),
    ]))
}
pub fn bound(job: Job<'_>) -> Result<Value> {
    let (objective, design) = (job.objective()?, job.design()?);
    Ok(search::efficiency_bound(&objective, &design, job.seed()?, job.monitor)?.into())
}

pub fn blocks(job: Job<'_>) -> Result<Value> {
    let (kinds, n_blocks) = (job.args.counts("kinds")?, job.args.count("n_blocks")?);
    let (problem, design) = (job.problem()?, job.design()?);
    assign_blocks(&problem, &design, &kinds, n_blocks, job.seed()?, job.monitor)
        .map(Value::positions)
}
