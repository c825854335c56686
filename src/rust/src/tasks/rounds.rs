//! Tasks that plan a further round from a fit.

use mixchoice_engine::decide::domain::Domain;
use mixchoice_engine::decide::surface::Surface;
use mixchoice_engine::error::Result;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::rounds::aim::{Aim, Brief, Question, aims, whereabouts};
use mixchoice_engine::rounds::forecast::{Round, later_estimates};
use mixchoice_engine::rounds::served::Served;
use mixchoice_engine::rounds::uptake::uptakes;
use mixchoice_engine::rules::twins::{Made, Recipes};

use super::task::Task;
use crate::args::design::{DesignArgs, SetsArgs};
use crate::args::model::{ProblemArgs, ReferenceArg};
use crate::args::region::{Alternatives, RegionArgs, decoded};
use crate::args::rules::RulesArgs;
use crate::read::{arguments, matrix};
use crate::value::Value;

fn working_root(problem: &Problem, root: &[f64]) -> Result<Mat<f64>> {
    Ok(problem.conversion().working_coefficients(matrix(root, problem.n_parameters(), "root")?))
}

arguments! {
    /// Its result has a list for each of the `classes` of people, and the whereabouts of the best.
    pub struct Aims {
        problem: ProblemArgs,
        root: Vec<f64>,
        /// Where the round may lie.
        region: RegionArgs,
        /// The decision under each draw.
        best: Alternatives,
        /// For each column of the model's alternatives, its place among the region's, from zero.
        columns: Vec<usize>,
        /// For a response that has to stay within a limit: what that is relative to.
        boundary: Option<ReferenceArg>,
        n_terms: usize,
    }
}

impl Task for Aims {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, region) = (self.problem.build(monitor)?, self.region.build(monitor)?);
        let surface = Surface::linked(&problem.model, Domain::whole(&region), &self.columns);
        let model = &problem.model;
        let from = self.boundary.map(|from| model.centre(&from.build(model.region()), monitor));
        let question = from.transpose()?.map_or(Question::Peak, Question::Boundary);
        let brief = Brief { question, n_terms: self.n_terms };
        let (best, root) = (self.best.points(&region), working_root(&problem, &self.root)?);
        let describe = |(class, Aim { mixing, weights, spread }): (usize, Aim)| {
            let parts =
                [("mixing", mixing.into()), ("weights", weights.into()), ("spread", spread.into())];
            (class.to_string(), Value::record(parts))
        };
        let aims = aims(&problem, &surface, &best, root.as_ref(), &brief, monitor)?;
        let [centre, shares, variances] = whereabouts(&best, &region).map(Value::from);
        let classes = Value::Record(aims.into_iter().enumerate().map(describe).collect());
        Ok(Value::record([
            ("classes", classes),
            ("centre", centre),
            ("shares", shares),
            ("variances", variances),
        ]))
    }
}

arguments! {
    /// As the engine's `Round`.
    pub struct LaterEstimates {
        design: DesignArgs,
        root: Vec<f64>,
        repeats: Vec<f64>,
        n_people: f64,
        blocks: Option<Vec<usize>>,
        batches: Option<Vec<usize>>,
        batch_sd: f64,
        served: Option<ServedArgs>,
        seed: u64,
        threads: usize,
    }
}

arguments! {
    pub struct ServedArgs {
        sets: Vec<usize>,
        set_size: usize,
        has_none: bool,
        picks: Vec<f64>,
    }
}

impl Task for LaterEstimates {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let (root, blocks) = (working_root(&problem, &self.root)?, self.blocks.unwrap_or_default());
        let served = self.served.as_ref().map(|own| Served {
            sets: &own.sets,
            set_size: own.set_size,
            has_none: own.has_none,
            picks: &own.picks,
        });
        let round = Round {
            design: &design,
            repeats: &self.repeats,
            n_people: self.n_people,
            blocks: &blocks,
            batches: self.batches.as_deref().unwrap_or_default(),
            batch_sd: self.batch_sd,
            served,
        };
        let Self { seed, threads, .. } = *self;
        let estimates = later_estimates(&problem, root.as_ref(), &round, seed, threads, monitor)?;
        Ok(problem.conversion().user_coefficients(estimates.as_ref()).into())
    }
}

arguments! {
    /// The mean utility of some products under each draw. `at` has those of each draw in turn.
    pub struct Worth {
        problem: ProblemArgs,
        at: Alternatives,
    }
}

impl Task for Worth {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        let terms = problem.model.expand(&self.at.points(problem.model.region()));
        Ok(uptakes(&problem, &terms, monitor)?.iter().map(|uptake| uptake.value).collect())
    }
}

arguments! {
    /// The design's alternatives, without near twins.
    pub struct PartTwins {
        region: RegionArgs,
        rules: RulesArgs,
        sets: SetsArgs,
        made: Option<Alternatives>,
        /// For each of those, 1 if it may be served again.
        may_return: Option<Vec<usize>>,
        /// In pseudocomponents, for each ingredient that varies.
        tolerances: Vec<f64>,
    }
}

impl Task for PartTwins {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        let (rules, mut design) = (self.rules.build(&region, monitor)?, self.sets.build(&region));
        let points = self.made.map(|made| made.points(&region)).unwrap_or_default();
        let each = points.chunks(region.n_coordinates()).zip(self.may_return.unwrap_or_default());
        let made = each.map(|(point, flag)| Made {
            recipe: point[..region.n_ingredients()].to_vec(),
            may_return: flag == 1,
        });
        let mut recipes = Recipes { made: made.collect(), tolerances: self.tolerances };
        recipes.part_twins(&region, &rules, &mut design, monitor)?;
        Ok(decoded(&region, design.mixtures))
    }
}
