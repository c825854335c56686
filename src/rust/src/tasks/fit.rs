//! Tasks that analyse answers.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::data::{Answer, Answers, Extras, ShownSet};
use mixchoice_engine::fit::least_squares::{LeastSquares, Runs, Within};
use mixchoice_engine::fit::panel::{PanelFit, Settings, fit_panel};
use mixchoice_engine::fit::plain::{self, Estimator, Prepared};
use mixchoice_engine::fit::wald::wald_statistic;
use mixchoice_engine::model::conversion::Conversion;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::tastes::TastesArgs;
use crate::read::{Several, arguments, matrix};
use crate::value::Value;

arguments! {
    /// The result's `people` are there if they differ.
    pub struct Fit {
        model: ModelArgs,
        at: Alternatives,
        /// For each answer: the five fields of its `ShownSet`, its pick and its respondent.
        answers: Vec<usize>,
        weights: Vec<f64>,
        n_groups: usize,
        position: bool,
        ties: bool,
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
        let answer = |(row, &weight): (&[usize], &f64)| {
            let (or_none, reversed) = (row[1] == 1, row[2] == 1);
            let set = ShownSet { size: row[0], or_none, reversed, first: row[3], group: row[4] };
            Answer { set, chosen: row[5], respondent: row[6], weight }
        };
        let extras = Extras { n_groups: self.n_groups, position: self.position, ties: self.ties };
        let each = self.answers.chunks_exact(7).zip(&self.weights).map(answer).collect();
        let answers = Answers { points: self.at.points(model.region()), each, extras };
        let estimator = Estimator { firth: self.firth, clustered: self.clustered };
        let prepared = Prepared::new(&model, &answers, monitor)?;
        let alike = plain::fit(&prepared, estimator, monitor)?;
        let Some(tastes) = self.tastes else {
            let size = extras.n_parameters(model.n_terms());
            return Ok(report(
                &alike,
                &model.conversion().repeated(self.n_groups, size),
                Value::NULL,
            ));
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

arguments! {
    /// The result has what the `factors` leave `alone`: a sum of squares and its degrees of freedom.
    /// With a model it has the same for `both`, and the fit.
    pub struct Regression {
        response: Vec<f64>,
        factors: Several<Vec<usize>>,
        model: Option<ModelArgs>,
        at: Option<Alternatives>,
    }
}

impl Task for Regression {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.map(|model| model.build(monitor)).transpose()?;
        let points = model.as_ref().zip(self.at).map(|(model, at)| at.points(model.region()));
        let mixtures = model.as_deref().zip(points.as_deref());
        let runs = Runs { response: &self.response, factors: &self.factors.0, mixtures };
        let within = Within::new(runs, monitor)?;
        let [alone, both] = within.residuals().map(|(sum, df)| Value::from(vec![sum, df as f64]));
        let Some(model) = &model else { return Ok(Value::record([("alone", alone)])) };
        let LeastSquares { coefficients, root, residuals } = within.fit(monitor)?;
        Ok(Value::record([
            ("alone", alone),
            ("both", both),
            ("coefficients", model.conversion().user_coefficients(coefficients.as_mat()).into()),
            ("root", model.conversion().user_coefficients(root.as_ref()).into()),
            ("residuals", residuals.into()),
        ]))
    }
}

arguments! {
    pub struct Wald {
        estimates: Vec<f64>,
        /// A root of their covariance.
        root: Vec<f64>,
    }
}

impl Task for Wald {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        let root = matrix(&self.root, self.estimates.len(), "root")?;
        let estimates = matrix(&self.estimates, self.estimates.len(), "estimates")?;
        Ok(wald_statistic(estimates.col(0), root).into())
    }
}
