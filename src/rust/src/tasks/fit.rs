//! Tasks that analyse answers.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::data::Answers;
use mixchoice_engine::fit::{Estimator, fit};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::search::optimum::best_points;

use super::task::Task;
use crate::args::model::{ModelArgs, ProblemArgs};
use crate::args::region::{Alternatives, decoded};
use crate::read::arguments;
use crate::value::Value;

arguments! {
    pub struct Fit {
        model: ModelArgs,
        at: Alternatives,
        sizes: Vec<usize>,
        chosen: Vec<usize>,
        respondents: Vec<usize>,
        firth: bool,
        clustered: bool,
    }
}

impl Task for Fit {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let answers = Answers {
            points: self.at.points(model.region()),
            sizes: self.sizes,
            chosen: self.chosen,
            respondents: self.respondents,
        };
        let estimator = Estimator { firth: self.firth, clustered: self.clustered };
        let fit = fit(&model, self.model.response, &answers, estimator, monitor)?;
        Ok(Value::record([
            ("coefficients", model.user_coefficients(fit.coefficients.as_mat()).into()),
            ("root", model.user_coefficients(fit.root.as_ref()).into()),
            ("log_likelihood", fit.log_likelihood.into()),
            ("null_log_likelihood", fit.null_log_likelihood.into()),
        ]))
    }
}

arguments! {
    pub struct Optimum {
        problem: ProblemArgs,
    }
}

impl Task for Optimum {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Problem { model, draws, .. } = self.problem.build(monitor)?;
        let (points, regrets) = best_points(&model, draws.as_ref(), monitor)?;
        Ok(Value::record([
            ("points", decoded(model.region(), points)),
            ("regrets", regrets.into()),
        ]))
    }
}
