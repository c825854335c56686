//! Tasks about the people of a fit.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::membership::Membership;
use mixchoice_engine::fit::person::person_root;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::read::{arguments, matrix};
use crate::value::Value;

arguments! {
    /// The multinomial logit of people's segments. The first two fields have each person in turn.
    pub struct SegmentOdds {
        covariates: Vec<f64>,
        chances: Vec<f64>,
        weights: Vec<f64>,
    }
}

impl Task for SegmentOdds {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        let n = self.weights.len();
        let covariates = matrix(&self.covariates, self.covariates.len() / n, "covariates")?;
        let chances = matrix(&self.chances, self.chances.len() / n, "chances")?;
        let mut membership = Membership::new(covariates, self.weights.clone(), chances.nrows());
        membership.improve(chances)?;
        let root = membership.root(chances)?;
        Ok(Value::record([
            ("coefficients", membership.coefficients.iter().copied().collect()),
            ("root", root.into()),
        ]))
    }
}

arguments! {
    /// As the engine's `person_root`, for matrices with `size` rows.
    pub struct PersonRoot {
        size: usize,
        shown: Vec<f64>,
        spreads: Vec<f64>,
        mean: Vec<f64>,
    }
}

impl Task for PersonRoot {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        let shown = matrix(&self.shown, self.size, "shown")?;
        let spreads = matrix(&self.spreads, self.size, "spreads")?;
        Ok(person_root(shown, spreads, matrix(&self.mean, self.size, "mean")?)?.into())
    }
}
