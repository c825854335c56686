//! Tasks that analyse a measured response.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::least_squares::{LeastSquares, Runs, Within};
use mixchoice_engine::fit::mixed::fit_mixed;
use mixchoice_engine::fit::smooth::measured::fit_measured;
use mixchoice_engine::fit::steadied::fit_with_prior;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::model::ModelArgs;
use crate::args::region::Alternatives;
use crate::args::smooth::{HyperpriorArgs, describe};
use crate::read::{Several, arguments, invalid, matrix};
use crate::value::Value;

arguments! {
    /// The result has what the `factors` leave `alone`: a sum of squares and its degrees of freedom.
    /// With a model it has the same for `both`, and the fit.
    pub struct Regression {
        response: Vec<f64>,
        factors: Several<Vec<usize>>,
        references: Several<Vec<usize>>,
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
        let mixtures = model.as_deref().zip(points.as_deref());
        let (factors, references) = (&self.factors.0, &self.references.0);
        let runs = Runs { response: &self.response, factors, references, mixtures };
        let within = Within::new(runs, monitor)?;
        if self.leverages == Some(true) {
            return Ok(within.leverages(monitor)?.into());
        }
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
    /// The prior is a smooth model's `hyperprior`, for a standardised response. Or else it is normal,
    /// with a `mean` and a `root` of its covariance. A smooth fit's result has `terms` of its own.
    /// Any other has the `least` sum of squares without the prior, and its degrees of freedom.
    pub struct WithPrior {
        response: Vec<f64>,
        factors: Several<Vec<usize>>,
        references: Several<Vec<usize>>,
        model: ModelArgs,
        at: Alternatives,
        hyperprior: Option<HyperpriorArgs>,
        mean: Option<Vec<f64>>,
        root: Option<Vec<f64>>,
        /// With a normal prior: a guess at the error's standard deviation, and the doubt about its
        /// log.
        sigma: Option<f64>,
        width: Option<f64>,
        threads: usize,
    }
}

impl Task for WithPrior {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let (points, conversion) = (self.at.points(model.region()), model.conversion());
        let mixtures = Some((&*model, &points[..]));
        let (factors, references) = (&self.factors.0, &self.references.0);
        let runs = Runs { response: &self.response, factors, references, mixtures };
        let mut least = Vec::new();
        let (terms, fit) =
            match (self.hyperprior, self.mean.zip(self.root), self.sigma.zip(self.width)) {
                (Some(hyperprior), ..) => {
                    let hyperprior = hyperprior.build(model.region())?;
                    let (terms, fit) = fit_measured(runs, &hyperprior, self.threads, monitor)?;
                    (describe(terms), fit)
                }
                (None, Some((mean, root)), Some(error)) => {
                    let mean =
                        conversion.working_coefficients(matrix(&mean, model.n_terms(), "mean")?);
                    let root =
                        conversion.working_coefficients(matrix(&root, model.n_terms(), "root")?);
                    let within = Within::new(runs, monitor)?;
                    within.check_effects(monitor)?;
                    let (squares, df) = within.residuals()[1];
                    least = vec![squares, df as f64];
                    (Value::NULL, fit_with_prior(&within, mean.col(0), root.as_ref(), error)?)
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
            ("least", least.into()),
        ]))
    }
}

arguments! {
    /// The first `n_random` factors are random. The result is the engine's `MixedFit`.
    pub struct Mixed {
        response: Vec<f64>,
        factors: Several<Vec<usize>>,
        references: Several<Vec<usize>>,
        n_random: usize,
        model: ModelArgs,
        at: Alternatives,
    }
}

impl Task for Mixed {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let (points, conversion) = (self.at.points(model.region()), model.conversion());
        let mixtures = Some((&*model, &points[..]));
        let (factors, references) = (&self.factors.0, &self.references.0);
        let runs = Runs { response: &self.response, factors, references, mixtures };
        let fit =
            fit_mixed(&Within::with_random(runs, self.n_random, monitor)?, self.n_random, monitor)?;
        let slopes = fit
            .slopes
            .iter()
            .flat_map(|slope| slope.col_iter().flat_map(|own| own.iter().copied()));
        Ok(Value::record([
            ("coefficients", conversion.user_coefficients(fit.coefficients.as_mat()).into()),
            ("root", conversion.user_coefficients(fit.root.as_ref()).into()),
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
