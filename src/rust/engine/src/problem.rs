//! A model together with its response and its prior.

use std::sync::Arc;

use faer::Mat;

use crate::design::Design;
use crate::error::Result;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::response::Response;
use crate::response::options::Options;

/// A model, how it is observed, and what is believed about its coefficients.
#[derive(Clone, Debug)]
pub struct Problem {
    pub model: Arc<Model>,
    pub response: Response,
    /// Coefficients of the working terms, one column for each draw.
    pub draws: Mat<f64>,
}

impl Problem {
    pub fn options(&self, design: &Design) -> Options {
        Options::new(&self.model, design, self.response.n_options(design.n_alts()))
    }

    /// The information matrix of the working terms, averaged over the draws.
    pub fn mean_information(&self, design: &Design, monitor: &Monitor) -> Result<Mat<f64>> {
        let options = self.options(design);
        let mut mean = Mat::zeros(self.model.n_terms(), self.model.n_terms());
        for beta in self.draws.col_iter() {
            monitor.check()?;
            mean += self.response.information(&options, beta) / self.draws.ncols() as f64;
        }
        Ok(mean)
    }

    /// Each option's choice probability, averaged over the draws.
    pub fn probabilities(&self, design: &Design, monitor: &Monitor) -> Result<Vec<f64>> {
        let options = self.options(design);
        let mut means = vec![0.0; design.n_sets() * self.response.n_options(design.n_alts())];
        for beta in self.draws.col_iter() {
            monitor.check()?;
            let log_p = self.response.log_probabilities(&options, beta)?;
            for (mean, log_p) in means.iter_mut().zip(log_p) {
                *mean += log_p.exp() / self.draws.ncols() as f64;
            }
        }
        Ok(means)
    }
}
