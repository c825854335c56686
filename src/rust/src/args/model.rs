//! Models with their responses, and the references that their predictions are compared with.

use std::sync::Arc;

use mixchoice_engine::error::Result;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::condensed::Focus;
use mixchoice_engine::model::moments::Reference;
use mixchoice_engine::model::setup::dependent_terms;
use mixchoice_engine::model::term::{Blend, Term};
use mixchoice_engine::model::{Model, Scale};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::{Known, Problem};
use mixchoice_engine::region::Region;
use mixchoice_engine::response::Response;
use mixchoice_engine::response::block_effects::BlockEffects;

use super::region::{Alternatives, RegionArgs};
use super::smooth::SmoothArgs;
use super::tastes::TastesArgs;
use crate::cache::Cache;
use crate::read::{Read, arguments, invalid, matrix, words};
use crate::value::Value;

static MODELS: Cache<ModelArgs, Model> = Cache::new();

/// In the order of `blends` in R/model-terms.R.
const BLENDS: [Blend; 5] =
    [Blend::Product, Blend::Difference, Blend::Minimum, Blend::Ratio, Blend::Root];

words!(Scale { "pseudo" => Scale::Pseudo, "proportion" => Scale::Proportion });

impl Read for Response {
    fn read(value: Value, name: &str) -> Result<Self> {
        Self::named(&String::read(value, name)?).map_or_else(|| invalid(name), Ok)
    }
}

arguments! {
    #[derive(Clone, PartialEq)]
    pub struct ModelArgs {
        pub region: RegionArgs,
        /// For each term of a polynomial, the power of each coordinate.
        powers: Option<Vec<usize>>,
        blends: Option<Vec<usize>>,
        scale: Scale,
        /// The region on which the terms must be estimable, if that is wider.
        wider: Option<RegionArgs>,
        smooth: Option<SmoothArgs>,
        /// For a condensed model: the one whose terms it combines, and how.
        whole: Option<Box<ModelArgs>>,
        mixing: Option<Vec<f64>>,
        /// For each column of that model's alternatives, its place among this one's, from zero.
        columns: Option<Vec<usize>>,
        /// Its `Focus`, if it has one.
        centre: Option<Vec<f64>>,
        rates: Option<Vec<f64>>,
        pub response: Response,
        /// The alternative whose terms a current product has, beside a further one of its own.
        current: Option<Alternatives>,
    }
}

impl ModelArgs {
    pub fn terms(&self, region: &Region) -> Vec<Term> {
        let powers = self.powers.as_deref().unwrap_or_default().chunks(region.n_coordinates());
        let terms = self.blends.iter().flatten().zip(powers);
        terms.map(|(&blend, powers)| Term::from_powers(BLENDS[blend], powers, region)).collect()
    }

    pub fn build(&self, monitor: &Monitor) -> Result<Arc<Model>> {
        let (region, form) = (self.region.build(monitor)?, self.response.form());
        if let Some((whole, mixing)) = self.whole.as_ref().zip(self.mixing.as_ref()) {
            let whole = whole.build(monitor)?;
            let mixing = matrix(mixing, whole.n_terms() + 1, "mixing")?.to_owned();
            let focus = self.centre.clone().zip(self.rates.clone());
            let focus = focus.map(|(centre, rates)| Focus { centre, rates });
            let Some(columns) = &self.columns else { return invalid("columns") };
            return Ok(Arc::new(whole.condense(region, columns, mixing, focus)));
        }
        MODELS.get(self, || {
            let model = match (&self.smooth, &self.powers) {
                (Some(smooth), _) => {
                    Model::of_smooth(region.clone(), Arc::new(smooth.build(&region)?))
                }
                (_, Some(_)) => {
                    let wider = self.wider.as_ref().unwrap_or(&self.region).build(monitor)?;
                    Model::new(wider, self.terms(&region), form, self.scale, monitor)?
                        .narrowed(region.clone())
                }
                _ => return invalid("powers"),
            };
            Ok(match self.current.clone() {
                Some(like) => model.with_current(like.points(&region)),
                None => model,
            })
        })
    }

    pub fn dependent_terms(&self, monitor: &Monitor) -> Result<(Vec<usize>, Vec<f64>)> {
        let region = self.region.build(monitor)?;
        dependent_terms(region.clone(), self.terms(&region), self.scale, monitor)
    }
}

arguments! {
    pub struct ProblemArgs {
        model: ModelArgs,
        /// The user's coefficients, or with `tastes` their parameters, draw after draw.
        draws: Vec<f64>,
        tastes: Option<TastesArgs>,
        /// The block of each run, from zero, if blocks shift the response.
        block_effects: Option<Vec<usize>>,
        /// The standard deviation of those shifts, if they are random.
        block_sd: Option<f64>,
        known: Option<KnownArgs>,
    }
}

arguments! {
    /// What is known beforehand, which a fit will add to the information of a design.
    pub struct KnownArgs {
        mean: Vec<f64>,
        /// A root of the covariance.
        root: Vec<f64>,
        /// How often each set is answered, over the variance of any measurement.
        repeats: f64,
        /// The share of those answers that tell of one surface.
        share: f64,
    }
}

/// With such a prior, people who differ are pooled into at least this many draws.
const POOLED_PEOPLE: usize = 64;

impl ProblemArgs {
    pub fn build(&self, monitor: &Monitor) -> Result<Problem> {
        let model = self.model.build(monitor)?;
        let panel = self.tastes.as_ref().map(|tastes| tastes.build(&model)).transpose()?;
        let size = panel.as_ref().map_or(model.n_terms(), |panel| panel.tastes.n_parameters());
        let block_effects =
            self.block_effects.clone().map(|own| BlockEffects::new(own, self.block_sd));
        let response = self.model.response;
        let mut problem =
            Problem { draws: Mat::new(), response, model, panel, block_effects, known: None };
        problem.draws =
            problem.conversion().working_coefficients(matrix(&self.draws, size, "draws")?);
        let Some(KnownArgs { mean, root, repeats, share }) = &self.known else {
            return Ok(problem);
        };
        let (r, conversion) = (problem.model.n_terms(), problem.model.conversion());
        let mean = conversion.working_coefficients(matrix(mean, r, "mean")?).col(0).to_owned();
        let root = conversion.working_coefficients(matrix(root, r, "root")?);
        let known = Some(Known::new(mean, (&root * root.transpose()).as_ref(), *repeats, *share)?);
        Ok(Problem { known, ..problem.pooled(POOLED_PEOPLE, monitor)? })
    }
}

/// `"none"`, `"average"` or an alternative.
#[derive(Clone)]
pub enum ReferenceArg {
    Named(Reference),
    At(Alternatives),
}

words!(Reference { "none" => Reference::None, "average" => Reference::Average });

impl Read for ReferenceArg {
    fn read(value: Value, name: &str) -> Result<Self> {
        match value {
            Value::Word(_) => Reference::read(value, name).map(Self::Named),
            _ => Alternatives::read(value, name).map(Self::At),
        }
    }
}

impl ReferenceArg {
    pub fn build(self, region: &Region) -> Reference {
        match self {
            Self::Named(reference) => reference,
            Self::At(alternative) => Reference::Mixture(alternative.points(region)),
        }
    }
}
