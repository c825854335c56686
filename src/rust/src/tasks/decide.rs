//! Tasks that turn coefficients into a decision.

use mixchoice_engine::decide::compromise::{Aim, Desirability, best_compromises};
use mixchoice_engine::decide::optimum::{Optima, best_points_on};
use mixchoice_engine::decide::range::{Ranges, best_ranges};
use mixchoice_engine::decide::surface::Surface;
use mixchoice_engine::error::Result;
use mixchoice_engine::judge::choice_shares;
use mixchoice_engine::model::Model;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;

use super::task::Task;
use crate::args::domain::{DomainArgs, PredictorArgs};
use crate::args::model::ProblemArgs;
use crate::args::region::{Alternatives, decoded};
use crate::read::{Several, arguments};
use crate::value::Value;

/// Calls `decide` with the utility over the domain, or over the model's region.
fn on_surface(
    model: &Model,
    domain: Option<DomainArgs>,
    threads: usize,
    monitor: &Monitor,
    decide: impl FnOnce(&Surface<'_>) -> Result<Value>,
) -> Result<Value> {
    let Some(domain) = domain else { return decide(&Surface::whole(model)) };
    let region = domain.region.build(monitor)?;
    decide(&Surface::over(model, domain.build(&region, threads, monitor)?))
}

arguments! {
    /// Its result has some `points` that meet the limits, and the `nearest` one even if none does.
    pub struct Allowed {
        domain: DomainArgs,
        threads: usize,
    }
}

impl Task for Allowed {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.domain.region.build(monitor)?;
        let (domain, nearest) = self.domain.explore(&region, self.threads, monitor)?;
        let (points, nearest) = (decoded(&region, domain.allowed), decoded(&region, nearest));
        Ok(Value::record([("points", points), ("nearest", nearest)]))
    }
}

arguments! {
    /// A target has no `lower` and `upper`.
    pub struct DesirabilityArgs {
        response: PredictorArgs,
        lower: Option<f64>,
        target: f64,
        upper: Option<f64>,
        weight: f64,
    }
}

arguments! {
    /// The best blend for one target, or for some desirabilities, under each of their draws.
    pub struct Compromise {
        targets: Several<DesirabilityArgs>,
        domain: DomainArgs,
        threads: usize,
    }
}

impl Task for Compromise {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (region, mut aim) = (self.domain.region.build(monitor)?, Aim::Desirable(Vec::new()));
        for DesirabilityArgs { response, lower, target, upper, weight } in self.targets.0 {
            let (predictor, unit) = response.build(&region, monitor)?;
            match (lower.zip(upper), &mut aim) {
                (Some((lower, upper)), Aim::Desirable(all)) => {
                    all.push(Desirability { predictor, lower, target, upper, weight });
                }
                _ => aim = Aim::Target { predictor: Box::new(predictor), target, unit },
            }
        }
        let domain = self.domain.build(&region, self.threads, monitor)?;
        let points = best_compromises(&domain, &aim, self.threads, monitor)?;
        Ok(Value::record([("points", decoded(&region, points))]))
    }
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
        on_surface(&model, self.domain, self.threads, monitor, |surface| {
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
        on_surface(&problem.model, self.domain, self.threads, monitor, |surface| {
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
        Ok(choice_shares(&problem, &points, &self.sets, &self.none, &self.outside, monitor)?.into())
    }
}
