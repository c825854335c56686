//! Measured runs, as `regression_args()` in R gives them.

use mixchoice_engine::faer::{Mat, MatRef};
use mixchoice_engine::fit::expansion::Expansion;
use mixchoice_engine::fit::least_squares::Runs;
use mixchoice_engine::model::Model;

use crate::read::{Several, arguments};

arguments! {
    pub struct RunsArgs {
        response: Vec<f64>,
        weights: Option<Vec<f64>>,
        factors: Several<Vec<usize>>,
        references: Several<Vec<usize>>,
        covariates: Option<Several<Vec<f64>>>,
    }
}

impl RunsArgs {
    pub fn build<'a>(&'a self, terms: Option<Expansion<'a>>) -> Runs<'a> {
        Runs {
            response: &self.response,
            weights: self.weights.as_deref().unwrap_or_default(),
            factors: &self.factors.0,
            references: &self.references.0,
            covariates: self.covariates.as_ref().map_or(&[], |all| &all.0),
            terms,
        }
    }
}

/// Least squares has the covariates' rows first. R has the user's terms first.
pub fn user_rows(model: &Model, rows: MatRef<'_, f64>) -> Mat<f64> {
    let (covariates, terms) = rows.split_at_row(rows.nrows() - model.n_terms());
    mixchoice_engine::faer::concat![[model.conversion().user_coefficients(terms)], [covariates]]
}
