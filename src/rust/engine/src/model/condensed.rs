//! A few combinations of another model's terms, on a region of their own. The search for a later
//! round works in these, whatever the fit's model is and wherever the round may lie.

use faer::linalg::matmul::matmul;
use faer::{Accum, Col, ColMut, ColRef, Mat, Par};

use crate::region::units::Links;

#[derive(Clone, Debug)]
pub struct Condensed {
    /// From points of its own region to those of the other model's.
    pub links: Links,
    /// A column for each term, with a row for each of the other model's terms and a last one for a
    /// constant.
    pub mixing: Mat<f64>,
}

impl Condensed {
    /// Fills `values` from the other model's `terms`, which must end with a one.
    pub fn mix(&self, terms: &[f64], values: &mut [f64]) {
        let values = ColMut::from_slice_mut(&mut values[..self.mixing.ncols()]);
        let (mixing, terms) = (self.mixing.transpose(), ColRef::from_slice(terms));
        matmul(values, Accum::Replace, mixing, terms, 1.0, Par::Seq);
    }

    /// The weights of the other model's terms in a combination of these.
    pub fn unmix(&self, weights: &[f64]) -> Vec<f64> {
        let own = ColRef::from_slice(&weights[..self.mixing.ncols()]);
        let all: Col<f64> = self.mixing.subrows(0, self.mixing.nrows() - 1) * own;
        all.iter().copied().collect()
    }
}
