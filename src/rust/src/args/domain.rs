//! Where a decision may lie, and the other responses that have a say in it.

use mixchoice_engine::decide::constrained::allowed_points;
use mixchoice_engine::decide::domain::Domain;
use mixchoice_engine::decide::limits::ResponseLimit;
use mixchoice_engine::decide::predictor::Predictor;
use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::Region;

use super::model::{ProblemArgs, ReferenceArg};
use super::region::RegionArgs;
use super::rules::CandidatesArgs;
use crate::read::{Several, arguments, matrix};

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
        let centre = model.centre(&self.reference.build(model.region()), monitor)?;
        let links = model.region().links_by(region, &self.columns);
        let predictor = Predictor::new(problem, links, centre, root.as_ref(), self.scale, monitor)?;
        let points = Domain::whole(region).unlimited_points(SPREAD_POINTS);
        let spread = predictor.spread(&points, region.n_coordinates());
        Ok((predictor, spread))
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

arguments! {
    pub struct DomainArgs {
        pub region: RegionArgs,
        candidates: CandidatesArgs,
        /// The coordinates, from zero, that a list of candidates leaves free.
        free_settings: Option<Vec<usize>>,
        limits: Option<Several<LimitArgs>>,
    }
}

impl DomainArgs {
    /// With the point that comes nearest to meeting any limits. If none meets them, the domain has no
    /// points to start from.
    pub fn explore<'a>(
        self,
        region: &'a Region,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<(Domain<'a>, Vec<f64>)> {
        let candidates = self.candidates.build(region, MOST_LISTED, monitor)?;
        if candidates.is_empty() {
            return Err(Error::Empty(Vec::new()));
        }
        let limit = |LimitArgs { response, lower, upper, widths, multiples }| {
            let (predictor, unit) = response.build(region, monitor)?;
            Ok(ResponseLimit { predictor, ends: [lower, upper], widths, multiples, unit })
        };
        let limits =
            self.limits.into_iter().flat_map(|all| all.0).map(limit).collect::<Result<_>>()?;
        let free_settings = self.free_settings.unwrap_or_default();
        let mut domain = Domain { candidates, free_settings, limits, ..Domain::whole(region) };
        let mut nearest = Vec::new();
        if !domain.limits.is_empty() {
            (domain.allowed, nearest) = allowed_points(&domain, threads, monitor)?;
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
