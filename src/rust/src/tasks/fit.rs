//! Tasks that analyse choices.

use mixchoice_engine::error::Result;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::fit::data::{Answer, Answers, Extras, ShownSet};
use mixchoice_engine::fit::lack_of_fit::Counting;
use mixchoice_engine::fit::normal::Normal;
use mixchoice_engine::fit::panel::{PanelFit, Settings, fit_panel};
use mixchoice_engine::fit::plain::{self, Estimator, Prepared};
use mixchoice_engine::fit::smooth::choices::fit_choices;
use mixchoice_engine::fit::wald::wald_statistic;
use mixchoice_engine::model::Model;
use mixchoice_engine::model::conversion::Conversion;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::tastes::nodes::Nodes;
use mixchoice_engine::tastes::population::Tastes;

use super::task::Task;
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::args::tastes::TastesArgs;
use crate::read::{arguments, matrix};
use crate::value::Value;

/// The people who stand for normal tastes in the test of lack of fit.
const TESTED_PEOPLE: usize = 2048;

arguments! {
    /// The result's `people` are there if they differ, and its `posterior` if there is a prior.
    pub struct Fit {
        model: ModelArgs,
        at: Alternatives,
        /// For each answer: its set's `size`, `n_none`, `reversed`, `first` and `group`, its pick,
        /// its respondent, and the set's `n_first`.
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
        /// A smooth model's prior, or else any normal one.
        hyperprior: Option<HyperpriorArgs>,
        prior: Option<NormalArgs>,
        /// Whether to test lack of fit, and whether each respondent is then one person.
        tested: bool,
        by_person: bool,
    }
}

arguments! {
    pub struct NormalArgs {
        mean: Vec<f64>,
        /// Of the covariance.
        root: Vec<f64>,
    }
}

impl NormalArgs {
    fn build(&self, model: &Model) -> Result<Normal> {
        let working = |values: &[f64]| {
            Ok(model.conversion().working_coefficients(matrix(values, model.n_terms(), "prior")?))
        };
        let (mean, root) = (working(&self.mean)?, working(&self.root)?);
        Normal::new(mean.col(0).to_owned(), &(&root * root.transpose()))
    }
}

impl Task for Fit {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let answer = |(row, &weight): (&[usize], &f64)| {
            let (size, n_none, reversed, first) = (row[0], row[1], row[2] == 1, row[3]);
            let set = ShownSet { size, n_none, reversed, first, group: row[4], n_first: row[7] };
            Answer { set, chosen: row[5], respondent: row[6], weight }
        };
        let extras = Extras { n_groups: self.n_groups, position: self.position, ties: self.ties };
        let each = self.answers.chunks_exact(8).zip(&self.weights).map(answer).collect();
        let answers = Answers { points: self.at.points(model.region()), each, extras };
        let tastes = self.tastes.map(|tastes| tastes.build(&model)).transpose()?;
        let tastes = tastes.as_ref().map(|panel| &*panel.tastes);
        let Self { n_nodes, seed, clustered, threads, firth, .. } = *self;
        // A smooth model's terms are scaled so that a spread of one is large.
        let spread_precision = f64::from(model.smooth().is_some());
        let settings = Settings { n_nodes, seed, clustered, threads, spread_precision };
        if let Some(hyperprior) = self.hyperprior {
            let (hyperprior, form) =
                (hyperprior.build(model.region())?, self.model.response.form());
            let found =
                fit_choices((&model, form), &hyperprior, &answers, tastes, settings, monitor)?;
            let posterior = Value::record([
                ("terms", describe(found.terms)),
                ("edf", found.edf.into()),
                (
                    "directions",
                    found.tastes.as_ref().map_or(Value::NULL, |own| own.spreads().0.into()),
                ),
                ("group_test", found.group_test.map_or(Value::NULL, |(x, df)| vec![x, df].into())),
            ]);
            let people = people(&found.fit, found.tastes.as_ref(), &model.conversion());
            return Ok(report(&found.fit.fit, &model.conversion(), people, posterior, Value::NULL));
        }

        let prepared = match self.prior {
            Some(prior) => {
                let mut prepared = Prepared::unchecked(&model, &answers, monitor)?;
                prepared.believe(&prior.build(&model)?, extras);
                prepared
            }
            None => Prepared::new(&model, &answers, monitor)?,
        };
        let alike = plain::fit(&prepared, Estimator { firth, clustered }, monitor)?;
        let (found, conversion) = match tastes {
            Some(tastes) => {
                let size = tastes.n_parameters() + extras.n_parameters(0);
                let found = fit_panel(&prepared, &alike, tastes, settings, monitor)?;
                (found, model.conversion().repeated(tastes.n_classes, size))
            }
            None => (
                PanelFit { fit: alike, factors: Mat::new(), loose: Vec::new() },
                model.conversion().repeated(self.n_groups, extras.n_parameters(model.n_terms())),
            ),
        };
        let counting = Counting { by_person: self.by_person, survey: clustered };
        let test = match self.tested {
            true => lack_of_fit(&prepared, &found.fit, tastes, counting, monitor)?,
            false => Value::NULL,
        };
        let edf = prepared.effective_parameters(&found.fit, tastes.map(|own| own.n_classes));
        let posterior = edf.map_or(Value::NULL, |edf| Value::record([("edf", edf.into())]));
        let people = people(&found, tastes, &model.conversion());
        Ok(report(&found.fit, &conversion, people, posterior, test))
    }
}

/// The statistic and its degrees of freedom, if there is a test.
fn lack_of_fit(
    prepared: &Prepared,
    fit: &plain::Fit,
    tastes: Option<&Tastes>,
    counting: Counting,
    monitor: &Monitor,
) -> Result<Value> {
    let theta = fit.coefficients.as_ref();
    let (betas, weights) = match tastes {
        Some(tastes) => {
            let nodes = Nodes::new(tastes, TESTED_PEOPLE, 0, monitor)?;
            let (mut betas, r) = (tastes.betas(theta, nodes.factors.as_ref()), tastes.n_terms());
            let shared =
                theta.subrows(tastes.n_parameters(), theta.nrows() - tastes.n_parameters());
            betas.resize_with(r + shared.nrows(), betas.ncols(), |i, _| shared[i - r]);
            (betas, nodes.weights(tastes, theta))
        }
        None => (theta.as_mat().to_owned(), vec![1.0]),
    };
    let test = prepared.lack_of_fit((betas.as_ref(), &weights), counting, monitor)?;
    Ok(test.map_or(Value::NULL, |test| vec![test.statistic, test.df].into()))
}

fn people(found: &PanelFit, tastes: Option<&Tastes>, conversion: &Conversion<'_>) -> Value {
    let (Some(tastes), PanelFit { fit, factors, loose }) = (tastes, found) else {
        return Value::NULL;
    };
    let betas = tastes.betas(fit.coefficients.as_ref(), factors.transpose());
    Value::record([
        ("betas", conversion.user_coefficients(betas.as_ref()).into()),
        ("classes", factors.subrows(0, tastes.n_classes).to_owned().into()),
        ("loose", Value::positions(loose.iter().copied())),
    ])
}

fn report(
    fit: &plain::Fit,
    conversion: &Conversion<'_>,
    people: Value,
    posterior: Value,
    lack_of_fit: Value,
) -> Value {
    Value::record([
        ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
        ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
        ("log_likelihood", fit.log_likelihood.into()),
        ("null_log_likelihood", fit.null_log_likelihood.into()),
        ("difference", fit.difference.into()),
        ("people", people),
        ("posterior", posterior),
        ("lack_of_fit", lack_of_fit),
    ])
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
