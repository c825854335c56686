//! The engine's tasks by name: each reads its arguments, calls the engine and shapes the result.

use mixchoice_engine::{self as engine, Error, Result, Stream, blocks, fit, judge, prior, search};

use crate::input::Job;
use crate::value::{Value, invalid};

pub fn run(task: &str, job: Job<'_>) -> Result<Value> {
    let Job { args, monitor } = job;
    Ok(match task {
        "region" => region(job)?,
        "vertices" => {
            let region = job.region()?;
            let vertices = region.vertices(args.count("most")?, monitor)?;
            vertices.unwrap_or_default().concat().into()
        }
        "sample" => {
            let region = job.region()?;
            let mut points = vec![0.0; args.count("n")? * region.n_coordinates()];
            let mut stream = Stream::new(job.seed()?, 0);
            for batch in points.chunks_mut(1024 * region.n_coordinates()) {
                monitor.check()?;
                region.sample(&mut stream, batch);
            }
            decoded(job, points)?
        }
        "project" => {
            let (region, mut points) = (job.region()?, job.points("at")?);
            region.to_chart(&mut points);
            points.chunks_mut(region.n_coordinates()).for_each(|point| region.project(point));
            region.leave_chart(&mut points);
            decoded(job, points)?
        }
        "normal" => {
            let (mean, n) = (args.numbers("mean")?, args.count("n")?);
            prior::normal_draws(mean, args.matrix("cov", mean.len())?, n, job.sequence()?, monitor)?
                .into()
        }
        "uniform" => {
            let (min, max) = (args.numbers("min")?, args.numbers("max")?);
            prior::uniform_draws(min, max, args.count("n")?, job.sequence()?, monitor)?.into()
        }
        "accuracy" => {
            let model = job.model()?;
            let integrals = model.integrals(monitor)?;
            vec![integrals.error, integrals.volume_error].into()
        }
        "model" => job.model()?.n_terms().into(),
        "terms" => job.model()?.expand(&job.points("at")?).into(),
        "moments" => {
            let model = job.model()?;
            model.user_matrix(model.moments(&job.reference()?, monitor)?).into()
        }
        "information" => {
            let problem = job.problem()?;
            problem.model.user_matrix(problem.mean_information(&job.design()?, monitor)?).into()
        }
        "probabilities" => job.problem()?.probabilities(&job.design()?, monitor)?.into(),
        "rank" => engine::rank(&job.problem()?, &job.design()?).into(),
        "score" => score(job)?,
        "covariance" => job.model()?.user_covariance(covariance(job)?).into(),
        "variances" => {
            let (model, at) = (job.model()?, job.points("at")?);
            judge::prediction_variances(&model, &covariance(job)?, &at, &job.reference()?, monitor)?
                .into()
        }
        "utilities" => {
            let (problem, at) = (job.problem()?, job.points("at")?);
            judge::utilities(&problem.model, &problem.draws, &at, &job.reference()?, monitor)?
                .into()
        }
        "balance" => judge::utility_balance(&job.problem()?, &job.design()?, monitor)?.into(),
        "distances" => judge::set_distances(&*job.region()?, &job.design()?).into(),
        "bound" => {
            search::efficiency_bound(&job.objective()?, &job.design()?, job.seed()?, monitor)?
                .into()
        }
        "capacity" => {
            let rules = job.rules()?;
            let fixed = [rules.fixed_sets, rules.fixed_alternative.unwrap_or_default()].concat();
            let (n_points, rank) = rules.menu.capacity(&job.problem()?, &fixed);
            Value::record([("n_points", n_points.into()), ("rank", rank.into())])
        }
        "default_starts" => job.effort(&job.rules()?)?.starts.into(),
        "search" => search(job)?,
        "blocks" => {
            let (kinds, n_blocks) = (args.counts("kinds")?, args.count("n_blocks")?);
            let blocks = blocks::assign_blocks(
                &job.problem()?,
                &job.design()?,
                &kinds,
                n_blocks,
                job.seed()?,
                monitor,
            )?;
            numbered(blocks)
        }
        "fit" => fit(job)?,
        "optimum" => {
            let problem = job.problem()?;
            let (points, regrets) =
                search::best_points(&problem.model, problem.draws.as_ref(), monitor)?;
            Value::record([("points", decoded(job, points)?), ("regrets", regrets.into())])
        }
        _ => return invalid("task"),
    })
}

/// Positions as R counts them.
pub fn numbered(positions: impl IntoIterator<Item = usize>) -> Value {
    positions.into_iter().map(|position| (position + 1) as f64).collect()
}

fn decoded(job: Job<'_>, mut points: Vec<f64>) -> Result<Value> {
    job.region()?.decode(&mut points);
    Ok(points.into())
}

/// The least and the most of each pseudocomponent.
fn region(job: Job<'_>) -> Result<Value> {
    Ok(job.region()?.reach().iter().flat_map(|&(low, high)| [low, high]).collect())
}

fn covariance(job: Job<'_>) -> Result<engine::faer::Mat<f64>> {
    let threads = job.args.count("threads")?;
    engine::covariance(&job.problem()?, &job.design()?, threads, job.monitor)?
        .ok_or(Error::Singular)
}

fn score(job: Job<'_>) -> Result<Value> {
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

/// `values` holds the histories of the starts, one after the other.
fn search(job: Job<'_>) -> Result<Value> {
    let objective = job.objective()?;
    let outcome = search::search(&objective, &job.settings()?, job.monitor)?;
    let records = || outcome.records.iter();
    let losses = records().flat_map(|record| &record.losses);
    Ok(Value::record([
        ("mixtures", decoded(job, outcome.best.design.mixtures)?),
        ("loss", outcome.best.loss.into()),
        ("best_start", numbered([outcome.best_start])),
        ("stopped", f64::from(outcome.stopped).into()),
        ("starts", numbered(records().map(|record| record.start))),
        ("converged", records().map(|record| f64::from(record.converged)).collect()),
        ("lengths", records().map(|record| record.losses.len() as f64).collect()),
        ("values", losses.map(|&loss| objective.value(loss)).collect()),
    ]))
}

fn fit(job: Job<'_>) -> Result<Value> {
    let (args, model) = (job.args, job.model()?);
    let answers = fit::Answers {
        points: job.points("at")?,
        sizes: args.counts("sizes")?,
        chosen: args.counts("chosen")?,
        respondents: args.counts("respondents")?,
    };
    let estimator = fit::Estimator {
        firth: args.count("firth")? == 1,
        clustered: args.count("clustered")? == 1,
    };
    let fit = fit::fit(&model, job.response()?, &answers, estimator, job.monitor)?;
    Ok(Value::record([
        ("coefficients", model.user_coefficients(fit.coefficients.as_mat()).into()),
        ("root", model.user_coefficients(fit.root.as_ref()).into()),
        ("log_likelihood", fit.log_likelihood.into()),
        ("null_log_likelihood", fit.null_log_likelihood.into()),
        ("iterations", fit.iterations.into()),
    ]))
}
