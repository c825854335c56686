//! Tasks that analyse choices.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::choices::{Prior, fit_choices};
use mixchoice_engine::fit::estimates::{ChiSquared, ChoiceFit};
use mixchoice_engine::fit::lack_of_fit::Counting;
use mixchoice_engine::fit::normal::Normal;
use mixchoice_engine::fit::panel::Settings;
use mixchoice_engine::fit::plain::Estimator;
use mixchoice_engine::fit::wald::wald_statistic;
use mixchoice_engine::model::Model;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::answers::AnswersArgs;
use crate::args::batches::describe_sds;
use crate::args::model::ModelArgs;
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::args::tastes::TastesArgs;
use crate::read::{arguments, matrix};
use crate::value::Value;

arguments! {
    /// The result's `people` are there if they differ, and its `posterior` if there is a prior.
    pub struct Fit {
        model: ModelArgs,
        answers: AnswersArgs,
        weights: Vec<f64>,
        n_groups: usize,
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
        with_errors: bool,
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
    pub fn build(&self, model: &Model) -> Result<Normal> {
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
        let answers = self.answers.build(&self.weights, self.n_groups, model.region())?;
        let tastes = self.tastes.map(|tastes| tastes.build(&model)).transpose()?;
        let tastes = tastes.as_ref().map(|panel| &*panel.tastes);
        let prior = match (self.hyperprior, self.prior) {
            (Some(own), _) => Prior::Smooth(own.build(model.region())?, self.model.response.form()),
            (None, Some(own)) => Prior::Normal(own.build(&model)?),
            (None, None) => Prior::Flat,
        };
        let Self { n_groups, firth, clustered, n_nodes, seed, threads, by_person, .. } = *self;
        let settings = Settings {
            estimator: Estimator { firth, clustered },
            n_nodes,
            seed,
            threads,
            with_errors: self.with_errors,
        };
        let tested = self.tested.then_some(Counting { by_person, survey: clustered });
        let found = fit_choices(&model, &answers, &prior, tastes, settings, tested, monitor)?;
        Ok(report(found, &model, tastes.map_or(n_groups, |own| own.n_classes)))
    }
}

/// In the user's terms. The parameters begin with the coefficients of so many groups or segments.
fn report(found: ChoiceFit, model: &Model, n_classes: usize) -> Value {
    let ChoiceFit { fit, terms, tastes, edf, group_test, lack_of_fit, batch_sd } = found;
    let test =
        |test: Option<ChiSquared>| test.map_or(Value::NULL, |x| vec![x.statistic, x.df].into());
    let people = tastes.as_ref().map_or(Value::NULL, |tastes| {
        let betas = tastes.betas(fit.coefficients.as_ref(), fit.factors.transpose());
        Value::record([
            ("betas", model.conversion().user_coefficients(betas.as_ref()).into()),
            ("classes", fit.factors.subrows(0, n_classes).to_owned().into()),
            ("loose", Value::positions(fit.loose)),
        ])
    });
    let posterior = edf.map_or(Value::NULL, |edf| match terms {
        Some(terms) => Value::record([
            ("terms", describe(terms)),
            ("edf", edf.into()),
            ("directions", tastes.map_or(Value::NULL, |own| own.spreads().0.into())),
            ("group_test", test(group_test)),
        ]),
        None => Value::record([("edf", edf.into())]),
    });
    let conversion = model.conversion().repeated(n_classes, fit.coefficients.nrows());
    Value::record([
        ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
        ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
        ("log_likelihood", fit.log_likelihood.into()),
        ("null_log_likelihood", fit.null_log_likelihood.into()),
        ("difference", fit.difference.into()),
        ("people", people),
        ("posterior", posterior),
        ("error_sds", describe_sds(batch_sd)),
        ("lack_of_fit", test(lack_of_fit)),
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
