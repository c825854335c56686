//! Small Scheffé models, and their terms written out plainly so that tests need not trust the engine.

use std::sync::Arc;

use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::term::Blend;
use mixchoice_engine::model::{Form, Model, Scale};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::response::Response;

use crate::cases::{simplex, terms};

/// A model on the whole simplex, where the working terms are the Scheffé terms themselves.
pub struct Scheffe {
    pub model: Arc<Model>,
    /// The ingredients that each term multiplies.
    products: Vec<Vec<usize>>,
}

impl Scheffe {
    /// The terms of three ingredients are `x1, x2, x1 x2, x3, x1 x3, x2 x3`. The identified form
    /// leaves out the last ingredient's linear term.
    pub fn new(q: usize, order: usize, form: Form) -> Self {
        let region = Arc::new(simplex(q));
        let terms = terms(&region, order, Blend::Product, form);
        let model = Model::new(region, terms, form, Scale::Pseudo, &Monitor::default()).unwrap();
        assert!(model.basis().is_none());
        let products = (1..1_usize << q)
            .map(|subset| Vec::from_iter((0..q).filter(|i| (subset >> i) & 1 == 1)))
            .filter(|product| product.len() <= order)
            .filter(|product| form == Form::Full || product[..] != [q - 1])
            .collect();
        Self { model: Arc::new(model), products }
    }

    pub fn n_terms(&self) -> usize {
        self.products.len()
    }

    pub fn terms(&self, x: &[f64]) -> Vec<f64> {
        self.products.iter().map(|product| product.iter().map(|&i| x[i]).product()).collect()
    }

    pub fn utility(&self, x: &[f64], beta: &[f64]) -> f64 {
        self.terms(x).iter().zip(beta).map(|(term, b)| term * b).sum()
    }

    pub fn problem(&self, response: Response, draws: &[Vec<f64>]) -> Problem {
        Problem::new(self.model.clone(), response, columns(draws))
    }
}

pub fn columns(vectors: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(vectors[0].len(), vectors.len(), |i, k| vectors[k][i])
}

#[track_caller]
pub fn assert_all_close(a: &[f64], b: &[f64], tolerance: f64, case: u64) {
    assert_eq!(a.len(), b.len(), "case {case}");
    let is_close = a.iter().zip(b).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close, "case {case}: {a:?} against {b:?}");
}
