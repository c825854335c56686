//! What a search minimises.

use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::regret::smooth::variance_near_the_best;
use mixchoice_engine::regret::surrogate::surrogate;
use mixchoice_engine::search::subsample::subsample_near;

use super::design::SetsArgs;
use super::model::{ProblemArgs, ReferenceArg};
use crate::read::{Several, arguments, invalid, matrix, words};

/// A smooth model has many terms, so its search follows only this many draws. They decide no more
/// than how even each choice is.
const SMOOTH_DRAWS: usize = 8;

words!(Average { "mean" => Average::Mean, "log" => Average::Log });

arguments! {
    /// The design near which an objective has to hold.
    #[derive(Clone)]
    pub struct NearArgs {
        sets: SetsArgs,
        /// For regret: how often each set is answered, over the variance of any measurement.
        repeats: Option<f64>,
        /// The number of draws to thin each goal's to.
        n_draws: Option<usize>,
        /// Whether to simulate a panel's sequences there, if they are too many to list.
        anchored: bool,
        seed: u64,
        threads: usize,
    }
}

#[derive(Clone, Copy)]
enum CriterionArg {
    D,
    I,
    A,
    Best,
}

words!(CriterionArg { "D" => Self::D, "I" => Self::I, "A" => Self::A, "best" => Self::Best });

arguments! {
    pub struct GoalArgs {
        pub problem: ProblemArgs,
        weight: f64,
        /// The `W` of a trace, which then takes the place of the criterion.
        trace: Option<Vec<f64>>,
    }
}

arguments! {
    pub struct ObjectiveArgs {
        goals: Several<GoalArgs>,
        criterion: CriterionArg,
        average: Average,
        reference: ReferenceArg,
        near: Option<NearArgs>,
    }
}

impl ObjectiveArgs {
    pub fn build(self, monitor: &Monitor) -> Result<Objective> {
        let goal = |goal: &GoalArgs| Ok((goal.weight, self.goal(goal, monitor)?));
        let mut objective =
            Objective { goals: self.goals.0.iter().map(goal).collect::<Result<_>>()? };
        if let Some(near) = self.near.as_ref().filter(|near| near.anchored) {
            let anchor = near.sets.clone().build(objective.region());
            objective.goals.iter_mut().for_each(|(_, goal)| goal.anchor = Some(anchor.clone()));
        }
        match self.near {
            Some(NearArgs { sets, n_draws: Some(n), threads, .. }) => {
                subsample_near(&objective, &sets.build(objective.region()), n, threads, monitor)
            }
            _ => Ok(objective),
        }
    }

    fn goal(&self, goal: &GoalArgs, monitor: &Monitor) -> Result<Goal> {
        let problem = goal.problem.build(monitor)?;
        if let Some(w) = &goal.trace {
            let w = matrix(w, problem.n_parameters(), "trace")?.to_owned();
            return Goal::new(problem, Criterion::Traces([w].into()), Average::Mean, monitor);
        }
        let Some(known) = problem.known.clone() else { return self.whole_goal(problem, monitor) };
        let n = if problem.response.uses_draws() { SMOOTH_DRAWS } else { 1 };
        let kept = Vec::from_iter((0..problem.draws.ncols().min(n)).map(|draw| (draw, 1.0)));
        let goal = match self.criterion {
            CriterionArg::Best => variance_near_the_best(problem, &known, monitor)?,
            _ => self.whole_goal(problem, monitor)?,
        };
        Ok(goal.on_draws(&kept))
    }

    fn whole_goal(&self, problem: Problem, monitor: &Monitor) -> Result<Goal> {
        let region = problem.model.region();
        let criterion = match (self.criterion, self.near.clone()) {
            (CriterionArg::D, _) => Criterion::D,
            (CriterionArg::I, _) => Criterion::I(self.reference.clone().build(region)),
            (CriterionArg::A, _) => Criterion::A,
            (
                CriterionArg::Best,
                Some(NearArgs { sets, repeats: Some(repeats), seed, threads, .. }),
            ) => {
                let around = sets.build(region);
                return surrogate(problem, &around, repeats, seed, threads, monitor);
            }
            (CriterionArg::Best, _) => return invalid("near"),
        };
        Goal::new(problem, criterion, self.average, monitor)
    }
}
