//! Tasks that turn coefficients into a decision.

use mixchoice_engine::error::Result;
use mixchoice_engine::judge::choice_shares;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::range::{Ranges, best_ranges};
use mixchoice_engine::search::optimum::best_points;

use super::task::Task;
use crate::args::model::ProblemArgs;
use crate::args::region::{Alternatives, decoded};
use crate::read::arguments;
use crate::value::Value;

arguments! {
    pub struct Optimum {
        problem: ProblemArgs,
    }
}

impl Task for Optimum {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Problem { model, draws, .. } = self.problem.build(monitor)?;
        let (points, regrets) = best_points(&model, draws.as_ref(), monitor)?;
        Ok(Value::record([
            ("points", decoded(model.region(), points)),
            ("regrets", regrets.into()),
        ]))
    }
}

arguments! {
    pub struct BestRanges {
        problem: ProblemArgs,
        n_products: usize,
        threads: usize,
    }
}

impl Task for BestRanges {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        let Ranges { by_draw, regrets, people } =
            best_ranges(&problem, self.n_products, self.threads, monitor)?;
        let points = by_draw.iter().flat_map(|range| &range.points).copied().collect();
        Ok(Value::record([
            ("points", decoded(problem.model.region(), points)),
            ("shares", by_draw.iter().flat_map(|range| &range.shares).copied().collect()),
            ("regrets", regrets.into()),
            ("weights", people.iter().map(|person| person.0).collect()),
            ("favourites", Value::positions(people.iter().map(|person| person.1))),
            ("shortfalls", people.iter().map(|person| person.2).collect()),
        ]))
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
