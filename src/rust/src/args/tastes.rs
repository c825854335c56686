//! How people differ, and who answers which sets.

use std::sync::Arc;

use mixchoice_engine::error::Result;
use mixchoice_engine::model::Model;
use mixchoice_engine::tastes::panel::Panel;
use mixchoice_engine::tastes::population::Tastes;

use crate::read::{arguments, invalid, matrix};

arguments! {
    pub struct TastesArgs {
        n_segments: usize,
        /// For each spread: its direction in the user's coefficients, and its deviate from zero.
        directions: Option<Vec<f64>>,
        deviates: Option<Vec<usize>>,
        /// The block of each set, from zero, if there is a design.
        blocks: Option<Vec<usize>>,
    }
}

impl TastesArgs {
    pub fn build(&self, model: &Model) -> Result<Panel> {
        let tastes = match (&self.directions, &self.deviates, self.n_segments) {
            (Some(directions), Some(deviates), 1) => {
                let directions = matrix(directions, model.n_terms(), "directions")?;
                Tastes::normal(
                    model.conversion().working_coefficients(directions).as_ref(),
                    deviates,
                )
            }
            (None, None, 1..) => Tastes::segments(model.n_terms(), self.n_segments),
            _ => return invalid("tastes"),
        };
        Ok(Panel::new(Arc::new(tastes), self.blocks.as_deref().unwrap_or_default()))
    }
}
