//! Tasks that draw from a prior.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::prior::halton::Sequence;
use mixchoice_engine::prior::{normal_draws, normal_errors, uniform_draws};
use mixchoice_engine::vague::{Peak, crossings, vague};

use super::task::Task;
use crate::args::model::{ModelArgs, ProblemArgs};
use crate::args::region::Alternatives;
use crate::read::{arguments, matrix};
use crate::value::Value;

arguments! {
    pub struct Normal {
        mean: Vec<f64>,
        cov: Vec<f64>,
        n: usize,
        seed: Option<u64>,
    }
}

impl Task for Normal {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let cov = matrix(&self.cov, self.mean.len(), "cov")?;
        Ok(normal_draws(&self.mean, cov, self.n, sequence(self.seed), monitor)?.into())
    }
}

arguments! {
    /// Normal errors of mean zero, in a column each.
    pub struct Errors {
        root: Vec<f64>,
        size: usize,
        n: usize,
        seed: u64,
    }
}

impl Task for Errors {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let root = matrix(&self.root, self.size, "root")?;
        Ok(normal_errors(root, self.n, sequence(Some(self.seed)), monitor)?.into())
    }
}

arguments! {
    pub struct Uniform {
        min: Vec<f64>,
        max: Vec<f64>,
        n: usize,
        seed: Option<u64>,
    }
}

impl Task for Uniform {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        Ok(uniform_draws(&self.min, &self.max, self.n, sequence(self.seed), monitor)?.into())
    }
}

/// A seed asks for the scrambled sequence.
fn sequence(seed: Option<u64>) -> Sequence {
    seed.map_or(Sequence::Halton, |seed| Sequence::Scrambled { seed })
}

arguments! {
    /// The mean and a root of the covariance, in the user's terms.
    pub struct Vague {
        model: ModelArgs,
        best: Option<Alternatives>,
        /// 1 for each coordinate of `best` that was given.
        stated: Option<Vec<usize>>,
    }
}

impl Task for Vague {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let peak = self.best.zip(self.stated).map(|(best, stated)| Peak {
            point: best.points(model.region()),
            stated: stated.into_iter().map(|flag| flag == 1).collect(),
        });
        let prior = vague(&model, peak.as_ref(), monitor)?;
        Ok(Value::record([
            ("mean", model.conversion().user_coefficients(prior.mean.as_mat()).into()),
            ("root", model.conversion().user_coefficients(prior.root.as_ref()).into()),
        ]))
    }
}

arguments! {
    /// For each draw, the change in utility as each coordinate crosses its range.
    pub struct Crossings {
        problem: ProblemArgs,
    }
}

impl Task for Crossings {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        Ok((crossings(&problem.model).transpose() * &problem.draws).into())
    }
}

arguments! {
    /// Random people, who take the draws in turn.
    pub struct People {
        problem: ProblemArgs,
        n: usize,
        seed: u64,
    }
}

impl Task for People {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let problem = self.problem.build(monitor)?;
        let (betas, classes) = problem.sample_people(self.n, self.seed, monitor)?;
        Ok(Value::record([
            ("betas", problem.model.conversion().user_coefficients(betas.as_ref()).into()),
            ("segments", Value::positions(classes)),
        ]))
    }
}
