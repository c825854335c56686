//! A few combinations of another model's terms, on a region of their own. The search for a later
//! round works in these, whatever the fit's model is and wherever the round may lie.

use faer::{Col, ColRef, Mat};

use crate::region::units::Links;
use crate::vector::{dot, mix, scale};

#[derive(Clone, Debug)]
pub struct Condensed {
    /// From points of its own region to those of the other model's.
    pub links: Links,
    /// A column for each term, with a row for each of the other model's terms and a last one for a
    /// constant.
    pub mixing: Mat<f64>,
    pub focus: Option<Focus>,
}

/// A blend far from where the best may lie tells of that only through the surface's shape, which is
/// trusted less than the posterior says. So all terms of a measured run are divided by
/// `sqrt(1 + d⁴)`, which multiplies its error's variance by `1 + d⁴`.
#[derive(Clone, Debug)]
pub struct Focus {
    pub centre: Vec<f64>,
    /// `d²` is the sum of these times the squared distances from the centre.
    pub rates: Vec<f64>,
}

impl Focus {
    fn square(&self, point: &[f64]) -> f64 {
        (0..point.len()).map(|j| self.rates[j] * (point[j] - self.centre[j]).powi(2)).sum()
    }

    fn weight(&self, point: &[f64]) -> f64 {
        self.square(point).hypot(1.0).recip()
    }

    /// Adds `factor` times the gradient of the weight's logarithm.
    fn add_slopes(&self, point: &[f64], factor: f64, slopes: &mut [f64]) {
        let square = self.square(point);
        let by_square = -factor * square / (1.0 + square * square);
        for j in 0..point.len() {
            slopes[j] += by_square * 2.0 * self.rates[j] * (point[j] - self.centre[j]);
        }
    }
}

impl Condensed {
    /// `whole` gives the other model's terms at one of its own points.
    pub fn expand_into(
        &self,
        point: &[f64],
        is_current: bool,
        values: &mut [f64],
        whole: impl FnOnce(&[f64], &mut [f64]),
    ) {
        let (mut own, mut terms) = (Vec::new(), vec![1.0; self.mixing.nrows()]);
        self.links.translate(point, &mut own);
        if is_current {
            own.fill(0.0);
        }
        whole(&own, &mut terms[..self.mixing.nrows() - 1]);
        mix(&self.mixing, &terms, values);
        if let Some(focus) = self.focus.as_ref().filter(|_| !is_current) {
            scale(&mut values[..self.mixing.ncols()], focus.weight(point));
        }
    }

    /// `whole` adds the gradient of a combination of the other model's terms at one of its points.
    /// `own` gives this model's terms, and `factor` is the one that `whole` applies.
    pub fn pull_back(
        &self,
        point: &[f64],
        factor: f64,
        by_term: &[f64],
        slopes: &mut [f64],
        own: impl FnOnce(&mut [f64]),
        whole: impl Fn(&[f64], &[f64], &mut [f64]),
    ) {
        let by_term = &by_term[..self.mixing.ncols()];
        let mixing = self.mixing.subrows(0, self.mixing.nrows() - 1);
        let mut weights: Col<f64> = mixing * ColRef::from_slice(by_term);
        if let Some(focus) = &self.focus {
            let mut values = vec![0.0; by_term.len()];
            own(&mut values);
            focus.add_slopes(point, factor * dot(by_term, &values), slopes);
            weights *= focus.weight(point);
        }
        let (mut own, weights) = (Vec::new(), Vec::from_iter(weights.iter().copied()));
        self.links.translate(point, &mut own);
        self.links.add_slopes(slopes, |slopes| whole(&own, &weights, slopes));
    }
}
