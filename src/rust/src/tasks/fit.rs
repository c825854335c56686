//! Tasks that analyse answers.

use mixchoice_engine::search::best_points;
use mixchoice_engine::{Result, fit};

use crate::input::Job;
use crate::value::Value;

pub fn fit(job: Job<'_>) -> Result<Value> {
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
    ]))
}

pub fn optimum(job: Job<'_>) -> Result<Value> {
    let problem = job.problem()?;
    let (points, regrets) = best_points(&problem.model, problem.draws.as_ref(), job.monitor)?;
    Ok(Value::record([("points", job.decoded(points)?), ("regrets", regrets.into())]))
}
