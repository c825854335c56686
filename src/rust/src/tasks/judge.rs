//! Tasks on a finished design.

use mixchoice_engine::criterion::Average;
use mixchoice_engine::criterion::score::{
    covariance, lost_by, mean_log_trace, rank, score, variances_by_draw,
};
use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::judge::{prediction_variances, set_distances, utility_balance};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::regret::expected::{Simulation, regrets};

use super::task::Task;
use crate::args::design::{DesignArgs, SetsArgs};
use crate::args::model::{ProblemArgs, ReferenceArg};
use crate::args::region::{Alternatives, RegionArgs};
use crate::read::{arguments, matrix};
use crate::value::Value;

arguments! {
    pub struct Information {
        design: DesignArgs,
        threads: usize,
    }
}

impl Task for Information {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let information = problem.mean_information(&design, self.threads, monitor)?;
        Ok(problem.conversion().user_matrix(information).into())
    }
}

arguments! {
    pub struct Probabilities {
        design: DesignArgs,
    }
}

impl Task for Probabilities {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        Ok(problem.probabilities(&design, monitor)?.into())
    }
}

arguments! {
    pub struct Rank {
        design: DesignArgs,
    }
}

impl Task for Rank {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        Ok(rank(&problem, &design).into())
    }
}

arguments! {
    /// The terms that a design cannot tell from earlier ones.
    pub struct Lost {
        design: DesignArgs,
    }
}

impl Task for Lost {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        lost_by(&problem, &design, monitor).map(Value::positions)
    }
}

arguments! {
    pub struct Score {
        design: DesignArgs,
        reference: ReferenceArg,
        average: Average,
        threads: usize,
    }
}

impl Task for Score {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let reference = self.reference.build(problem.model.region());
        let scores = score(&problem, &design, &reference, self.average, self.threads, monitor)?;
        Ok(Value::record([
            ("D", scores.d.into()),
            ("I", scores.i.into()),
            ("A", scores.a.into()),
            ("average_variance", scores.average_variance.into()),
            ("errors", scores.errors.to_vec().into()),
            ("singular_draws", scores.singular_draws.into()),
        ]))
    }
}

arguments! {
    pub struct Variances {
        design: DesignArgs,
        at: Alternatives,
        reference: ReferenceArg,
        threads: usize,
    }
}

impl Task for Variances {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let covariance =
            covariance(&problem, &design, self.threads, monitor)?.ok_or(Error::Singular)?;
        let model = &problem.model;
        let (at, reference) =
            (self.at.points(model.region()), self.reference.build(model.region()));
        Ok(prediction_variances(model, &covariance, &at, &reference, monitor)?.into())
    }
}

arguments! {
    pub struct Balance {
        design: DesignArgs,
    }
}

impl Task for Balance {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        Ok(utility_balance(&problem, &design, monitor)?.into())
    }
}

arguments! {
    pub struct Distances {
        region: RegionArgs,
        sets: SetsArgs,
    }
}

impl Task for Distances {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        Ok(set_distances(&region, &self.sets.build(&region)).into())
    }
}

arguments! {
    pub struct VariancesByDraw {
        design: DesignArgs,
        reference: ReferenceArg,
        threads: usize,
    }
}

impl Task for VariancesByDraw {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let reference = self.reference.build(problem.model.region());
        Ok(variances_by_draw(&problem, &design, &reference, self.threads, monitor)?.into())
    }
}

arguments! {
    pub struct Regrets {
        design: DesignArgs,
        /// Where the answers come from, if not from the design's own model.
        truth: Option<ProblemArgs>,
        repeats: Vec<f64>,
        n_pairs: usize,
        seed: u64,
        threads: usize,
    }
}

impl Task for Regrets {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Self { n_pairs, seed, threads, .. } = *self;
        let (problem, design) = self.design.build(monitor)?;
        let truth = self.truth.map(|truth| truth.build(monitor)).transpose()?;
        let simulation =
            Simulation { design: &design, repeats: &self.repeats, n_pairs, seed, threads };
        Ok(regrets(&problem, truth.as_ref(), simulation, monitor)?.into())
    }
}

arguments! {
    /// The I-criterion on the log scale, for any moments in the user's terms.
    pub struct MeanLogTrace {
        design: DesignArgs,
        moments: Vec<f64>,
        threads: usize,
    }
}

impl Task for MeanLogTrace {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (problem, design) = self.design.build(monitor)?;
        let moments = matrix(&self.moments, problem.n_parameters(), "moments")?.to_owned();
        Ok(mean_log_trace(&problem, &design, &moments, self.threads, monitor)?.into())
    }
}
