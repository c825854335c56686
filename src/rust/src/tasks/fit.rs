//! Tasks that analyse answers.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::data::Answers;
use mixchoice_engine::fit::panel::{PanelFit, Settings, fit_panel};
use mixchoice_engine::fit::plain::{self, Estimator, Prepared};
use mixchoice_engine::model::conversion::Conversion;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::tastes::TastesArgs;
use crate::read::arguments;
use crate::value::Value;

arguments! {
    /// The result's `people` are there if they differ.
    pub struct Fit {
        model: ModelArgs,
        at: Alternatives,
        sizes: Vec<usize>,
        chosen: Vec<usize>,
        respondents: Vec<usize>,
        firth: bool,
        clustered: bool,
        /// If people differ: how, and the nodes for each of them.
        tastes: Option<TastesArgs>,
        n_nodes: usize,
        seed: u64,
        threads: usize,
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
        let prepared = Prepared::new(&model, self.model.response, &answers, monitor)?;
        let alike = plain::fit(&prepared, estimator, monitor)?;
        let Some(tastes) = self.tastes else {
            return Ok(report(&alike, &model.conversion(), Value::NULL));
        };
        let (tastes, n_nodes, seed) = (tastes.build(&model)?.tastes, self.n_nodes, self.seed);
        let settings = Settings { n_nodes, seed, clustered: self.clustered, threads: self.threads };
        let PanelFit { fit, factors, loose } =
            fit_panel(&prepared, &alike, &tastes, settings, monitor)?;
        let betas = tastes.betas(fit.coefficients.as_ref(), factors.transpose());
        let people = Value::record([
            ("betas", model.conversion().user_coefficients(betas.as_ref()).into()),
            ("classes", factors.subrows(0, tastes.n_classes).to_owned().into()),
            ("loose", Value::positions(loose)),
        ]);
        Ok(report(&fit, &tastes.conversion(&model), people))
    }
}

fn report(fit: &plain::Fit, conversion: &Conversion<'_>, people: Value) -> Value {
    Value::record([
        ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
        ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
        ("log_likelihood", fit.log_likelihood.into()),
        ("null_log_likelihood", fit.null_log_likelihood.into()),
        ("difference", fit.difference.into()),
        ("people", people),
    ])
}
