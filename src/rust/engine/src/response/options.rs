//! A design's model terms, ready to be combined with any coefficients.

use faer::Mat;

use crate::design::Design;
use crate::model::Model;

pub struct Options {
    /// The options of one set. Those beyond its alternatives have no terms.
    pub per_set: usize,
    /// One column for each option.
    pub terms: Mat<f64>,
}

impl Options {
    pub fn new(model: &Model, design: &Design, per_set: usize) -> Self {
        let n_alts = design.n_alts();
        let mut terms = Mat::zeros(model.n_terms(), design.n_sets() * per_set);
        for (k, point) in design.points().enumerate() {
            model.expand_into(point, terms.col_as_slice_mut(k / n_alts * per_set + k % n_alts));
        }
        Self { per_set, terms }
    }
}
