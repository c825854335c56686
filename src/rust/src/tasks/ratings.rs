//! The task that fits ratings by people who are a sample.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::ratings::input::{Classes, Panel, Ratings, RatingsFit};
use mixchoice_engine::fit::ratings::listed::fit_listed;
use mixchoice_engine::fit::smooth::rated::fit_rated;
use mixchoice_engine::model::Model;
use mixchoice_engine::monitor::Monitor;

use super::fit::NormalArgs;
use super::task::Task;
use crate::args::answers::by_person;
use crate::args::batches::{GroupingArgs, describe_sds};
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::runs::RunsArgs;
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::args::tastes::TastesArgs;
use crate::read::{Several, arguments};
use crate::value::Value;

arguments! {
    /// As the engine's `Ratings` and `RatingsFit`. With a `hyperprior`, they come standardised.
    pub struct FitRatings {
        runs: RunsArgs,
        model: ModelArgs,
        at: Alternatives,
        people: Vec<usize>,
        groupings: Option<Several<GroupingArgs>>,
        tastes: TastesArgs,
        /// Each person's known group, or else the number of latent segments.
        groups: Option<Vec<usize>>,
        n_segments: Option<usize>,
        /// The covariates that predict those, for each person in turn.
        traits: Option<Vec<f64>>,
        covariate_sds: Option<Vec<f64>>,
        seed: u64,
        hyperprior: Option<HyperpriorArgs>,
        prior: Option<NormalArgs>,
        threads: usize,
    }
}

impl Task for FitRatings {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let classes = match (&self.groups, self.n_segments) {
            (Some(groups), _) => Classes::Known(groups),
            (None, Some(n)) => Classes::Latent { n, seed: self.seed },
            (None, None) => Classes::One,
        };
        let traits = by_person(self.traits, &self.people)?;
        let ratings = Ratings {
            runs: self.runs.build(None),
            model: &model,
            points: &self.at.points(model.region()),
            people: &self.people,
            groupings: &GroupingArgs::build_all(self.groupings),
            tastes: &self.tastes.build(&model)?.tastes,
            classes,
            covariate_sds: self.covariate_sds.as_deref().unwrap_or_default(),
            traits: traits.as_ref(),
            threads: self.threads,
        };
        let fit = match self.hyperprior {
            Some(own) => fit_rated(&ratings, &own.build(model.region())?, monitor)?,
            None => {
                fit_listed(&ratings, self.prior.map(|own| own.build(&model)).transpose()?, monitor)?
            }
        };
        Ok(report(fit, &model, classes.count()))
    }
}

fn report(fit: RatingsFit, model: &Model, n_classes: usize) -> Value {
    let Panel { sds, sd_errors, taste_sd, traits, membership, residuals, df, selection } =
        fit.panel;
    let conversion = model.conversion().repeated(n_classes, fit.coefficients.nrows());
    let directions = model.conversion().user_coefficients(fit.tastes.spreads().0.as_ref());
    Value::record([
        ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
        ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
        ("sigma", fit.sigma.into()),
        ("edf", fit.edf.into()),
        ("df", df.into()),
        ("residuals", residuals.into()),
        ("error_sds", describe_sds(fit.error_sds)),
        ("sds", sds.into()),
        ("sd_errors", sd_errors.into()),
        ("taste_sd", taste_sd.into()),
        ("traits", traits.into()),
        ("membership", membership.into()),
        ("selection", selection.map_or(Value::NULL, |own| vec![own.0, own.1].into())),
        ("terms", fit.terms.map_or(Value::NULL, describe)),
        ("directions", directions.into()),
        ("group_test", fit.group_test.map_or(Value::NULL, |x| vec![x.statistic, x.df].into())),
    ])
}
