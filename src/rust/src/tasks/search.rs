//! Tasks that search: for a design, for a bound on its efficiency and for its blocks.

use std::time::Duration;

use mixchoice_engine::blocks::{Aim, Request, assign_blocks};
use mixchoice_engine::criterion::Objective;
use mixchoice_engine::design::Design;
use mixchoice_engine::error::Result;
use mixchoice_engine::lanes::instructions::Instructions;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::search::bound::efficiency_bound;
use mixchoice_engine::search::effort::Effort;
use mixchoice_engine::search::line_search::LineSearch;
use mixchoice_engine::search::outcome::{Convergence, Outcome};
use mixchoice_engine::search::search;
use mixchoice_engine::search::serve::places_of_current;
use mixchoice_engine::search::settings::{Method, Settings};

use super::task::Task;
use crate::args::design::{DesignArgs, SetsArgs};
use crate::args::model::ProblemArgs;
use crate::args::objective::{GoalArgs, ObjectiveArgs};
use crate::args::region::{Alternatives, decoded};
use crate::args::rules::RulesArgs;
use crate::read::{Several, arguments, words};
use crate::value::Value;

enum MethodArg {
    Exchange,
    Auto,
    /// `Auto` without its last descent, that descent alone, and its gradient steps alone.
    Explore,
    Descent,
    Polish,
    Travel,
}

words!(MethodArg {
    "exchange" => Self::Exchange,
    "auto" => Self::Auto,
    "explore" => Self::Explore,
    "descent" => Self::Descent,
    "polish" => Self::Polish,
    "travel" => Self::Travel,
});

arguments! {
    /// What the rules leave for a design to identify.
    pub struct Capacity {
        problem: ProblemArgs,
        rules: RulesArgs,
        n_alts: usize,
    }
}

impl Task for Capacity {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        let rules = self.rules.build(problem.model.region(), monitor)?;
        let capacity = rules.capacity(&problem, self.n_alts, monitor)?;
        let lost = Value::positions(capacity.lost);
        Ok(Value::record([("n_points", capacity.n_points.into()), ("lost", lost)]))
    }
}

arguments! {
    pub struct DefaultStarts {
        goals: Several<GoalArgs>,
        rules: RulesArgs,
        n_sets: usize,
        n_alts: usize,
        effort: f64,
    }
}

impl Task for DefaultStarts {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problems = self.goals.0.iter().map(|goal| goal.problem.build(monitor));
        let problems = problems.collect::<Result<Vec<_>>>()?;
        let rules = self.rules.build(problems[0].model.region(), monitor)?;
        Ok(Effort::new(&Vec::from_iter(&problems), self.n_sets, self.n_alts, &rules, self.effort)
            .starts
            .into())
    }
}

arguments! {
    /// In its result, `values` holds the histories of the starts, one after the other.
    pub struct Search {
        objective: ObjectiveArgs,
        rules: RulesArgs,
        n_sets: usize,
        n_alts: usize,
        effort: f64,
        method: MethodArg,
        /// For exchange: the number of points on a line, or else the precision of Brent's method.
        grid: Option<usize>,
        precision: f64,
        max_passes: usize,
        tol: f64,
        may_travel: Option<bool>,
        time_limit: Option<f64>,
        seed: u64,
        first_start: usize,
        n_starts: usize,
        /// The designs that the first starts begin from.
        given: Option<Alternatives>,
        threads: usize,
    }
}

impl Task for Search {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (objective, n_sets, n_alts) =
            (self.objective.build(monitor)?, self.n_sets, self.n_alts);
        let (region, len) = (objective.region(), objective.region().n_coordinates());
        let rules = self.rules.build(region, monitor)?;
        let problems = Vec::from_iter(objective.problems());
        let effort = Effort::new(&problems, n_sets, n_alts, &rules, self.effort);
        let method = match self.method {
            MethodArg::Auto => Method::Iterated(effort),
            MethodArg::Explore => Method::Iterated(Effort { finish: false, ..effort }),
            MethodArg::Descent => Method::Iterated(Effort::DESCENT),
            MethodArg::Polish => Method::Polish,
            MethodArg::Travel => Method::Travel,
            MethodArg::Exchange => Method::Exchange(
                self.grid.map_or(LineSearch::Brent(self.precision), LineSearch::Grid),
            ),
        };
        let given = self.given.map(|given| given.points(region)).unwrap_or_default();
        let given = given.chunks_exact(len * n_alts * n_sets);
        let settings = Settings {
            n_sets,
            n_alts,
            hull: rules.candidates.hull(region, monitor),
            is_shortlist: false,
            rules,
            method,
            max_passes: self.max_passes,
            tol: self.tol,
            may_travel: self.may_travel == Some(true),
            seed: self.seed,
            starts: self.first_start..self.first_start + self.n_starts,
            given: given.map(|points| Design::new(len, n_alts, points.to_vec())).collect(),
            threads: self.threads,
            instructions: Instructions::fastest(),
        };
        Ok(report(&objective, search(&objective, &settings, monitor)?))
    }

    fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }
}

arguments! {
    pub struct Bound {
        objective: ObjectiveArgs,
        sets: SetsArgs,
        seed: u64,
    }
}

impl Task for Bound {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let objective = self.objective.build(monitor)?;
        let design = self.sets.build(objective.region());
        Ok(efficiency_bound(&objective, &design, self.seed, monitor)?.into())
    }
}

words!(Aim { "alone" => Aim::Alone, "effects" => Aim::Effects });

arguments! {
    /// As the engine's `Request`.
    pub struct Blocks {
        design: DesignArgs,
        aim: Aim,
        n_earlier: usize,
        kept: Option<Vec<usize>>,
        kinds: Vec<usize>,
        n_blocks: usize,
        seed: u64,
    }
}

impl Task for Blocks {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let request = Request {
            aim: self.aim,
            n_blocks: self.n_blocks,
            kinds: &self.kinds,
            n_earlier: self.n_earlier,
            kept: self.kept.as_deref().unwrap_or_default(),
            seed: self.seed,
        };
        assign_blocks(&problem, &design, &request, monitor).map(Value::positions)
    }
}

fn report(objective: &Objective, outcome: Outcome) -> Value {
    let records = || outcome.records.iter();
    let losses = records().flat_map(|record| &record.losses);
    Value::record([
        ("mixtures", decoded(objective.region(), outcome.best.design.mixtures)),
        ("loss", outcome.best.loss.into()),
        ("best_start", Value::positions([outcome.best_start])),
        ("stopped", f64::from(outcome.stopped).into()),
        ("starts", Value::positions(records().map(|record| record.start))),
        (
            "converged",
            records().map(|own| f64::from(own.convergence == Convergence::Reached)).collect(),
        ),
        ("is_far", f64::from(records().any(|own| own.convergence == Convergence::Far)).into()),
        ("lengths", records().map(|record| record.losses.len() as f64).collect()),
        ("values", losses.map(|&loss| objective.value(loss)).collect()),
    ])
}

arguments! {
    /// The alternatives that a current product should replace.
    pub struct Serve {
        objective: ObjectiveArgs,
        sets: SetsArgs,
        n_fixed: usize,
        tied: bool,
        threads: usize,
    }
}

impl Task for Serve {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let objective = self.objective.build(monitor)?;
        let design = self.sets.build(objective.region());
        places_of_current(&objective, design, self.n_fixed, self.tied, self.threads, monitor)
            .map(Value::positions)
    }
}
