//! Tasks that turn coefficients into a decision.

use mixchoice_engine::decide::domain::Domain;
use mixchoice_engine::decide::optimum::{Optima, best_points_on};
use mixchoice_engine::decide::range::{Ranges, best_ranges};
use mixchoice_engine::decide::surface::Surface;
use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::judge::choice_shares;
use mixchoice_engine::model::Model;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;

use super::task::Task;
use crate::args::model::ProblemArgs;
use crate::args::region::{Alternatives, RegionArgs, decoded};
use crate::args::rules::CandidatesArgs;
use crate::read::arguments;
use crate::value::Value;

/// A decision looks at every mixture of a grid that has up to this many.
const MOST_LISTED: usize = 30_000;

arguments! {
    /// Where a decision may lie, if not anywhere in the model's region.
    pub struct DomainArgs {
        region: RegionArgs,
        candidates: CandidatesArgs,
        /// The coordinates, from zero, that a list of candidates leaves free.
        free_settings: Option<Vec<usize>>,
    }
}

/// Calls `decide` with the utility over the domain, or over the model's region.
fn on_surface(
    model: &Model,
    domain: Option<DomainArgs>,
    monitor: &Monitor,
    decide: impl FnOnce(&Surface<'_>) -> Result<Value>,
) -> Result<Value> {
    let Some(DomainArgs { region, candidates, free_settings }) = domain else {
        return decide(&Surface::whole(model));
    };
    let region = region.build(monitor)?;
    let candidates = candidates.build(&region, MOST_LISTED, monitor)?;
    if candidates.is_empty() {
        return Err(Error::Empty(Vec::new()));
    }
    let free_settings = free_settings.unwrap_or_default();
    decide(&Surface::over(model, Domain { region: &region, candidates, free_settings }))
}

arguments! {
    pub struct Optimum {
        problem: ProblemArgs,
        domain: Option<DomainArgs>,
        threads: usize,
    }
}

impl Task for Optimum {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Problem { model, draws, .. } = self.problem.build(monitor)?;
        on_surface(&model, self.domain, monitor, |surface| {
            let Optima { points, regrets } =
                best_points_on(surface, draws.as_ref(), self.threads, monitor)?;
            Ok(Value::record([
                ("points", decoded(surface.domain.region, points)),
                ("regrets", regrets.into()),
            ]))
        })
    }
}

arguments! {
    pub struct BestRanges {
        problem: ProblemArgs,
        domain: Option<DomainArgs>,
        n_products: usize,
        threads: usize,
    }
}

impl Task for BestRanges {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        on_surface(&problem.model, self.domain, monitor, |surface| {
            let Ranges { by_draw, regrets, people } =
                best_ranges(&problem, surface, self.n_products, self.threads, monitor)?;
            let points = by_draw.iter().flat_map(|range| &range.points).copied().collect();
            Ok(Value::record([
                ("points", decoded(surface.domain.region, points)),
                ("values", by_draw.iter().map(|range| range.value).collect()),
                ("shares", by_draw.iter().flat_map(|range| &range.shares).copied().collect()),
                ("regrets", regrets.into()),
                ("weights", people.iter().map(|person| person.weight).collect()),
                ("favourites", Value::positions(people.iter().map(|person| person.favourite))),
                ("shortfalls", people.iter().map(|person| person.shortfall).collect()),
            ]))
        })
    }
}

arguments! {
    pub struct Shares {
        problem: ProblemArgs,
        at: Alternatives,
        /// For each alternative: its set from zero, and 1 if it stands for the none option.
        sets: Vec<usize>,
        none: Vec<usize>,
        /// For each set, 1 if it has a none option that no alternative stands for.
        outside: Vec<usize>,
    }
}

impl Task for Shares {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        let points = self.at.points(problem.model.region());
        Ok(choice_shares(&problem, &points, &self.sets, (&self.none, &self.outside), monitor)?
            .into())
    }
}
