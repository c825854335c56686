//! What a search minimises.

use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::regret::stand_in::stand_in;

use super::design::SetsArgs;
use super::model::{ProblemArgs, ReferenceArg};
use crate::read::{Several, arguments, invalid, words};

words!(Average { "mean" => Average::Mean, "log" => Average::Log });

arguments! {
    /// A study of a design, near which the regret of other studies is to be judged.
    #[derive(Clone)]
    pub struct StudyArgs {
        sets: SetsArgs,
        /// How often each set is answered, over the variance of any measurement.
        repeats: f64,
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
    }
}

arguments! {
    pub struct ObjectiveArgs {
        goals: Several<GoalArgs>,
        criterion: CriterionArg,
        average: Average,
        reference: ReferenceArg,
        study: Option<StudyArgs>,
    }
}

impl ObjectiveArgs {
    pub fn build(self, monitor: &Monitor) -> Result<Objective> {
        let goal =
            |goal: &GoalArgs| Ok((goal.weight, self.goal(goal.problem.build(monitor)?, monitor)?));
        Ok(Objective { goals: self.goals.0.iter().map(goal).collect::<Result<_>>()? })
    }

    fn goal(&self, problem: Problem, monitor: &Monitor) -> Result<Goal> {
        let region = problem.model.region();
        let criterion = match (self.criterion, self.study.clone()) {
            (CriterionArg::D, _) => Criterion::D,
            (CriterionArg::I, _) => Criterion::I(self.reference.clone().build(region)),
            (CriterionArg::A, _) => Criterion::A,
            (CriterionArg::Best, Some(StudyArgs { sets, repeats, seed, threads })) => {
                let around = sets.build(region);
                return stand_in(problem, &around, repeats, (seed, threads), monitor);
            }
            (CriterionArg::Best, None) => return invalid("study"),
        };
        Goal::new(problem, criterion, self.average, monitor)
    }
}
