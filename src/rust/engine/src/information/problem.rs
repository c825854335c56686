//! A model together with its response and its prior.

use std::sync::Arc;

use faer::Mat;

use super::{Expanded, Response};
use crate::{Design, Model, Monitor, Result};

/// A model, how it is observed, and what is believed about its coefficients.
#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Arc<Model>,
    pub response: Response,
    /// Coefficients of the working terms, one column for each draw.
    pub draws: Mat<f64>,
}

impl Problem {
    /// The information matrix of the working terms, averaged over the draws.
    pub fn mean_information(&self, design: &Design, monitor: &Monitor) -> Result<Mat<f64>> {
        let expanded = Expanded::new(&self.model, self.response, design);
        let mut mean = Mat::zeros(self.model.n_terms(), self.model.n_terms());
        for beta in self.draws.col_iter() {
            monitor.check()?;
            mean += expanded.information(beta) / self.draws.ncols() as f64;
        }
        Ok(mean)
    }

    /// Each option's choice probability, averaged over the draws.
    pub fn probabilities(&self, design: &Design, monitor: &Monitor) -> Result<Vec<f64>> {
        let expanded = Expanded::new(&self.model, self.response, design);
        let mut means = vec![0.0; design.n_sets() * self.response.n_options(design.n_alts())];
        for beta in self.draws.col_iter() {
            monitor.check()?;
            for (mean, log_p) in means.iter_mut().zip(expanded.log_probabilities(beta)) {
                *mean += log_p.exp() / self.draws.ncols() as f64;
            }
        }
        Ok(means)
    }
}
