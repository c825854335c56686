//! A finished design, with the problem that it is judged on.

use mixchoice_engine::design::Design;
use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::region::Region;

use super::model::ProblemArgs;
use super::region::Alternatives;
use crate::read::arguments;

arguments! {
    #[derive(Clone)]
    pub struct SetsArgs {
        mixtures: Alternatives,
        n_alts: usize,
    }
}

impl SetsArgs {
    pub fn build(self, region: &Region) -> Design {
        Design::new(region.n_coordinates(), self.n_alts, self.mixtures.points(region))
    }
}

arguments! {
    pub struct DesignArgs {
        problem: ProblemArgs,
        sets: SetsArgs,
    }
}

impl DesignArgs {
    pub fn build(self, monitor: &Monitor) -> Result<(Problem, Design)> {
        let problem = self.problem.build(monitor)?;
        let design = self.sets.build(problem.model.region());
        Ok((problem, design))
    }
}
