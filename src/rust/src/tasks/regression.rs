//! Tasks that analyse a measured response.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::expansion::Expansion;
use mixchoice_engine::fit::least_squares::{LeastSquares, Within};
use mixchoice_engine::fit::mixed::fit_mixed;
use mixchoice_engine::fit::posterior::fit_with_prior;
use mixchoice_engine::fit::smooth::measured::fit_measured;
use mixchoice_engine::fit::smooth::passes::{Trials, fit_passes};
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::batches::{GroupingArgs, describe_sds};
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::runs::{RunsArgs, user_rows};
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::read::{Several, arguments, invalid, matrix};
use crate::value::Value;

arguments! {
    /// The result has what the `factors` leave `alone`: a sum of squares and its degrees of freedom.
    /// With a model it has the same for `both`, and the fit.
    pub struct Regression {
        runs: RunsArgs,
        model: Option<ModelArgs>,
        at: Option<Alternatives>,
        /// Whether to give the `leverages` instead.
        leverages: Option<bool>,
    }
}

impl Task for Regression {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.map(|model| model.build(monitor)).transpose()?;
        let points = model.as_ref().zip(self.at).map(|(model, at)| at.points(model.region()));
        let both = model.as_deref().zip(points.as_deref());
        let runs = self.runs.build(both.map(|(model, points)| Expansion::Model(model, points)));
        let within = Within::new(runs, monitor)?;
        if self.leverages == Some(true) {
            return Ok(within.leverages(monitor)?.into());
        }
        let [alone, both] = within.residuals().map(|(sum, df)| Value::from(vec![sum, df]));
        let Some(model) = &model else { return Ok(Value::record([("alone", alone)])) };
        let LeastSquares { coefficients, root, residuals } = within.fit(monitor)?;
        Ok(Value::record([
            ("alone", alone),
            ("both", both),
            ("coefficients", user_rows(model, coefficients.as_mat()).into()),
            ("root", user_rows(model, root.as_ref()).into()),
            ("residuals", residuals.into()),
        ]))
    }
}

arguments! {
    /// The prior is a smooth model's `hyperprior`, for a standardised response. Or else it is normal,
    /// with a `mean` and a `root` of its covariance. A smooth fit's result has `terms` of its own.
    /// Any other has the `least` sum of squares without the prior, and its degrees of freedom.
    pub struct WithPrior {
        runs: RunsArgs,
        model: ModelArgs,
        at: Alternatives,
        hyperprior: Option<HyperpriorArgs>,
        groupings: Option<Several<GroupingArgs>>,
        mean: Option<Vec<f64>>,
        root: Option<Vec<f64>>,
        /// With a normal prior: a guess at the error's standard deviation, and the scale of the
        /// prior on its log.
        sigma: Option<f64>,
        width: Option<f64>,
        threads: usize,
    }
}

impl Task for WithPrior {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let (points, conversion) = (self.at.points(model.region()), model.conversion());
        let runs = self.runs.build(Some(Expansion::Model(&model, &points)));
        let (mut least, mut error_sds) = (Vec::new(), Vec::new());
        let (terms, fit) =
            match (self.hyperprior, self.mean.zip(self.root), self.sigma.zip(self.width)) {
                (Some(hyperprior), ..) => {
                    let hyperprior = hyperprior.build(model.region())?;
                    let groupings = GroupingArgs::build_all(self.groupings);
                    let (terms, fit, sds) =
                        fit_measured(runs, &groupings, &hyperprior, self.threads, monitor)?;
                    error_sds = sds;
                    (describe(terms), fit)
                }
                (None, Some((mean, root)), Some((sigma, width))) => {
                    let mean =
                        conversion.working_coefficients(matrix(&mean, model.n_terms(), "mean")?);
                    let root =
                        conversion.working_coefficients(matrix(&root, model.n_terms(), "root")?);
                    let within = Within::new(runs, monitor)?;
                    within.check_effects(monitor)?;
                    let (squares, df) = within.residuals()[1];
                    least = vec![squares, df];
                    (
                        Value::NULL,
                        fit_with_prior(&within, mean.col(0), root.as_ref(), sigma, width)?,
                    )
                }
                _ => return invalid("prior"),
            };
        Ok(Value::record([
            ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
            ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
            ("residuals", fit.residuals.into()),
            ("sigma", fit.sigma.into()),
            ("edf", fit.edf.into()),
            ("df", fit.df.into()),
            ("terms", terms),
            ("error_sds", describe_sds(error_sds)),
            ("least", least.into()),
        ]))
    }
}

arguments! {
    /// The first `n_random` factors are random. The result is the engine's `MixedFit`.
    pub struct Mixed {
        runs: RunsArgs,
        n_random: usize,
        model: ModelArgs,
        at: Alternatives,
    }
}

impl Task for Mixed {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let (points, conversion) = (self.at.points(model.region()), model.conversion());
        let runs = self.runs.build(Some(Expansion::Model(&model, &points)));
        let fit =
            fit_mixed(&Within::with_random(runs, self.n_random, monitor)?, self.n_random, monitor)?;
        let slopes = fit
            .slopes
            .iter()
            .flat_map(|slope| slope.col_iter().flat_map(|own| own.iter().copied()));
        Ok(Value::record([
            ("coefficients", user_rows(&model, fit.coefficients.as_mat()).into()),
            ("root", user_rows(&model, fit.root.as_ref()).into()),
            ("slopes", slopes.collect()),
            ("run_slopes", fit.run_slopes.into()),
            ("sds", fit.sds.into()),
            // The restricted likelihood depends on the scale of the terms.
            ("log_likelihood", (fit.log_likelihood - conversion.log_determinant()).into()),
            ("residuals", fit.residuals.into()),
            ("leverages", fit.leverages.into()),
        ]))
    }
}

arguments! {
    /// A smooth surface for the log odds of a pass. `passed` has 1 or 0 for each alternative.
    pub struct Passes {
        model: ModelArgs,
        hyperprior: HyperpriorArgs,
        at: Alternatives,
        passed: Vec<usize>,
        weights: Vec<f64>,
        threads: usize,
    }
}

impl Task for Passes {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let (points, hyperprior) =
            (self.at.points(model.region()), self.hyperprior.build(model.region())?);
        let passed = Vec::from_iter(self.passed.iter().map(|&flag| flag == 1));
        let trials = Trials { points: &points, passed: &passed, weights: &self.weights };
        let surfaces = fit_passes(&model, &hyperprior, &trials, self.threads, monitor)?;
        let (coefficients, root) = surfaces.stacked();
        Ok(Value::record([
            ("coefficients", coefficients.iter().copied().collect()),
            ("root", root.into()),
            ("edf", surfaces.edf().into()),
            ("terms", describe(surfaces.terms)),
        ]))
    }
}
