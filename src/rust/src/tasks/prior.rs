//! Tasks that draw from a prior.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::prior::halton::Sequence;
use mixchoice_engine::prior::{normal_draws, uniform_draws};

use super::task::Task;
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
