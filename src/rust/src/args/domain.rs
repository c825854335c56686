//! Where a decision may lie, and the other responses that have a say in it.

use std::sync::Arc;

use mixchoice_engine::decide::constrained::allowed_points;
use mixchoice_engine::decide::domain::Domain;
use mixchoice_engine::decide::front::Loss;
use mixchoice_engine::decide::limits::ResponseLimit;
use mixchoice_engine::decide::predictor::Predictor;
use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::Region;

use super::formula::FormulaArgs;
use super::model::{ProblemArgs, ReferenceArg};
use super::region::{Alternatives, RegionArgs};
use super::rules::CandidatesArgs;
use crate::read::{Several, arguments, invalid, matrix};

/// A decision looks at every mixture of a grid that has up to this many.
const MOST_LISTED: usize = 30_000;
/// The points over which a response's spread is measured.
const SPREAD_POINTS: usize = 200;

arguments! {
    /// The problem's first draw is the estimate.
    pub struct PredictorArgs {
        problem: ProblemArgs,
        root: Vec<f64>,
        reference: ReferenceArg,
        /// For each column of the model's alternatives, its place among the decision's, from zero.
        columns: Vec<usize>,
        /// For a smooth fit, the unit of its kernel.
        scale: Option<f64>,
    }
}

impl PredictorArgs {
    /// With the response's spread over the decision's `region`.
    pub fn build(self, region: &Region, monitor: &Monitor) -> Result<(Predictor, f64)> {
        let problem = self.problem.build(monitor)?;
        let model = &problem.model;
        let root =
            model.conversion().working_coefficients(matrix(&self.root, model.n_terms(), "root")?);
        let reference = self.reference.build(model.region());
        let links = model.region().links_by(region, &self.columns);
        let predictor =
            Predictor::new(problem, links, &reference, root.as_ref(), self.scale, monitor)?;
        Ok(with_spread(predictor, region))
    }
}

fn with_spread(predictor: Predictor, region: &Region) -> (Predictor, f64) {
    let points = Domain::whole(region).unlimited_points(SPREAD_POINTS);
    let spread = predictor.spread(&points, region.n_coordinates());
    (predictor, spread)
}

arguments! {
    /// A response that is to be low has one of these.
    pub struct LossArgs {
        fit: Option<PredictorArgs>,
        formula: Option<FormulaArgs>,
    }
}

impl LossArgs {
    pub fn build(self, region: &Region, monitor: &Monitor) -> Result<Loss> {
        let (predictor, unit) = match (self.fit, self.formula) {
            (Some(fit), _) => fit.build(region, monitor)?,
            (_, Some(FormulaArgs(formula))) => {
                with_spread(Predictor::known(formula, region), region)
            }
            _ => return invalid("loss"),
        };
        Ok(Loss { predictor: Arc::new(predictor), unit })
    }
}

arguments! {
    /// As the engine's `ResponseLimit`.
    pub struct LimitArgs {
        response: PredictorArgs,
        lower: f64,
        upper: f64,
        widths: Vec<f64>,
        multiples: Vec<f64>,
    }
}

impl LimitArgs {
    pub fn build(self, region: &Region, monitor: &Monitor) -> Result<ResponseLimit> {
        let Self { response, lower, upper, widths, multiples } = self;
        let (predictor, unit) = response.build(region, monitor)?;
        let (predictor, ends) = (Arc::new(predictor), [lower, upper]);
        Ok(ResponseLimit { predictor, known: None, ends, widths, multiples, unit })
    }
}

arguments! {
    pub struct DomainArgs {
        pub region: RegionArgs,
        candidates: CandidatesArgs,
        /// The coordinates, from zero, that a list of candidates leaves free.
        free_settings: Option<Vec<usize>>,
        limits: Option<Several<LimitArgs>>,
        /// Points that are likely to meet those.
        starts: Option<Alternatives>,
    }
}

impl DomainArgs {
    /// Without any points that meet the limits.
    pub fn unexplored<'a>(self, region: &'a Region, monitor: &Monitor) -> Result<Domain<'a>> {
        let candidates = self.candidates.build(region, MOST_LISTED, monitor)?;
        if candidates.is_empty() {
            return Err(Error::Empty(Vec::new()));
        }
        let limits = self.limits.into_iter().flat_map(|all| all.0);
        let limits = limits.map(|limit| limit.build(region, monitor)).collect::<Result<_>>()?;
        let free_settings = self.free_settings.unwrap_or_default();
        Ok(Domain { candidates, free_settings, limits, ..Domain::whole(region) })
    }

    /// With the point that comes nearest to meeting any limits. If none meets them, the domain has no
    /// points to start from.
    pub fn explore<'a>(
        mut self,
        region: &'a Region,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<(Domain<'a>, Vec<f64>)> {
        let starts = self.starts.take().map(|starts| starts.points(region)).unwrap_or_default();
        let mut domain = self.unexplored(region, monitor)?;
        let mut nearest = Vec::new();
        if !domain.limits.is_empty() {
            (domain.allowed, nearest) = allowed_points(&domain, &starts, threads, monitor)?;
        }
        Ok((domain, nearest))
    }

    pub fn build<'a>(
        self,
        region: &'a Region,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Domain<'a>> {
        let domain = self.explore(region, threads, monitor)?.0;
        if domain.limits.is_empty() || !domain.allowed.is_empty() {
            Ok(domain)
        } else {
            Err(Error::Unmet)
        }
    }
}
