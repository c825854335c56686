//! The binding between R and the engine: conversion, interrupts and progress. No mathematics.
//!
//! Every entry point takes a list of arguments, which R has validated, and the function that
//! watches for interrupts. It returns `list(value, failure)`. Failures travel as data, because
//! extendr hands the text of an error to R as a format string.

mod input;
mod output;
mod watch;

use extendr_api::prelude::*;
use mixchoice_engine::{self as engine, Stream, judge, prior, search};

use input::Fields;
use output::{Value, respond};

#[extendr]
fn engine_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |n| n.get() as i32)
}

#[extendr]
fn engine_instructions() -> &'static str {
    engine::Instructions::fastest().name()
}

#[extendr]
fn engine_sample(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (region, n, seed) = (args.region()?, args.count("n")?, args.seed()?);
        Ok(move |_: &_| {
            let mut mixtures = vec![0.0; n * region.n_ingredients()];
            region.sample(&mut Stream::new(seed, 0), &mut mixtures);
            region.to_proportions(&mut mixtures);
            Ok(Value::Numbers(mixtures))
        })
    })
}

#[extendr]
fn engine_normal_draws(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let mean = args.numbers("mean")?;
        let covariance = args.matrix("cov", mean.len())?;
        let (n, sequence) = (args.count("n")?, args.sequence()?);
        Ok(move |monitor: &_| {
            prior::normal_draws(&mean, covariance.as_ref(), n, sequence, monitor).map(Value::from)
        })
    })
}

#[extendr]
fn engine_uniform_draws(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (min, max) = (args.numbers("min")?, args.numbers("max")?);
        let (n, sequence) = (args.count("n")?, args.sequence()?);
        Ok(move |monitor: &_| {
            prior::uniform_draws(&min, &max, n, sequence, monitor).map(Value::from)
        })
    })
}

#[extendr]
fn engine_moments(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (model, reference) = (args.model()?, args.reference()?);
        Ok(move |_: &_| Ok(model.user_matrix(model.moments(&reference)).into()))
    })
}

#[extendr]
fn engine_information(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        Ok(move |monitor: &_| problem.information(&design, monitor).map(Value::from))
    })
}

#[extendr]
fn engine_probabilities(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        Ok(move |monitor: &_| problem.probabilities(&design, monitor).map(Value::Numbers))
    })
}

#[extendr]
fn engine_rank(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        Ok(move |_: &_| Ok(engine::rank(&problem, &design).into()))
    })
}

#[extendr]
fn engine_score(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        let (reference, average) = (args.reference()?, args.average()?);
        let threads = args.count("threads")?;
        Ok(move |monitor: &_| {
            engine::score(&problem, &design, &reference, average, threads, monitor).map(Value::from)
        })
    })
}

/// Returns no values for a singular design.
#[extendr]
fn engine_variances(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        let (reference, at) = (args.reference()?, args.mixtures("at")?);
        let threads = args.count("threads")?;
        Ok(move |monitor: &_| {
            let Some(covariance) = engine::covariance(&problem, &design, threads, monitor)? else {
                return Ok(Value::Numbers(Vec::new()));
            };
            judge::prediction_variances(&problem.model, &covariance, &at, &reference, monitor)
                .map(Value::Numbers)
        })
    })
}

#[extendr]
fn engine_utilities(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, reference, at) = (args.problem()?, args.reference()?, args.mixtures("at")?);
        Ok(move |monitor: &_| {
            judge::utilities(
                &problem.model,
                problem.draws.col(0),
                &at,
                &reference,
                monitor,
            )
            .map(Value::Numbers)
        })
    })
}

#[extendr]
fn engine_terms(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (model, at) = (args.model()?, args.mixtures("at")?);
        Ok(move |_: &_| Ok(model.expand(&at).into()))
    })
}

#[extendr]
fn engine_balance(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, design) = (args.problem()?, args.design()?);
        Ok(move |monitor: &_| {
            judge::utility_balance(&problem, &design, monitor).map(Value::Numbers)
        })
    })
}

#[extendr]
fn engine_distances(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let design = args.design()?;
        Ok(move |_: &_| Ok(Value::Numbers(judge::set_distances(&design))))
    })
}

#[extendr]
fn engine_bound(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, criterion, average) = (args.problem()?, args.criterion()?, args.average()?);
        let (design, seed) = (args.design()?, args.seed()?);
        Ok(move |monitor: &_| {
            let objective =
                engine::Objective::single(engine::Goal::new(problem, criterion, average)?);
            search::efficiency_bound(&objective, &design, seed, monitor).map(Value::from)
        })
    })
}

#[extendr]
fn engine_default_starts(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, n_sets) = (args.problem()?, args.count("n_sets")?);
        let effort = search::Effort::new([&problem], n_sets, args.count("n_alts")?);
        Ok(move |_: &_| Ok(effort.starts.into()))
    })
}

#[extendr]
fn engine_search(args: List, poll: Function) -> List {
    respond(args, poll, |args: &Fields| {
        let (problem, criterion, average) = (args.problem()?, args.criterion()?, args.average()?);
        let settings = args.settings(&problem)?;
        Ok(move |monitor: &_| {
            let goal = engine::Goal::new(problem, criterion, average)?;
            let objective = engine::Objective::single(goal);
            let outcome = search::search(&objective, &settings, monitor)?;
            Ok(output::search_outcome(&objective, outcome))
        })
    })
}

extendr_module! {
    mod mixchoice;
    fn engine_cores;
    fn engine_instructions;
    fn engine_sample;
    fn engine_normal_draws;
    fn engine_uniform_draws;
    fn engine_moments;
    fn engine_information;
    fn engine_probabilities;
    fn engine_rank;
    fn engine_score;
    fn engine_variances;
    fn engine_utilities;
    fn engine_terms;
    fn engine_balance;
    fn engine_distances;
    fn engine_bound;
    fn engine_default_starts;
    fn engine_search;
}
