//! What a search minimises.

use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::error::Result;
use mixchoice_engine::model::moments::Reference;
use mixchoice_engine::monitor::Monitor;

use super::model::{ProblemArgs, ReferenceArg};
use crate::read::{Several, arguments, words};

words!(Average { "mean" => Average::Mean, "log" => Average::Log });

/// Makes a criterion from the reference.
struct CriterionArg(fn(Reference) -> Criterion);

words!(CriterionArg {
    "D" => Self(|_| Criterion::D),
    "I" => Self(Criterion::I),
    "A" => Self(|_| Criterion::A),
});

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
    }
}

impl ObjectiveArgs {
    pub fn build(self, monitor: &Monitor) -> Result<Objective> {
        let goal = |goal: &GoalArgs| {
            let problem = goal.problem.build(monitor)?;
            let criterion = self.criterion.0(self.reference.clone().build(problem.model.region()));
            Ok((goal.weight, Goal::new(problem, criterion, self.average, monitor)?))
        };
        Ok(Objective { goals: self.goals.0.iter().map(goal).collect::<Result<_>>()? })
    }
}
