//! One combination of a model's terms, which is to be evaluated at many blends.

use super::Model;
use crate::vector::dot;

pub struct Combination<'a> {
    model: &'a Model,
    /// Of the terms. A smooth model's are mixed once, and kept as the weights of its features.
    weights: Vec<f64>,
    values: Vec<f64>,
}

impl<'a> Combination<'a> {
    pub fn new(model: &'a Model, coefficients: Vec<f64>) -> Self {
        let weights = match model.smooth() {
            Some(smooth) => smooth.feature_weights(&coefficients),
            None => coefficients,
        };
        Self { model, values: vec![1.0; weights.len()], weights }
    }

    /// The point must not be a current product, and must have a level of each categorical setting.
    pub fn value(&mut self, point: &[f64]) -> f64 {
        match self.model.smooth() {
            Some(smooth) => {
                let n = smooth.covariances.n_points();
                smooth.covariances.with_point(point, &mut self.values[..n]);
            }
            None => self.model.expand_into(point, &mut self.values),
        }
        dot(&self.values, &self.weights)
    }

    /// Adds `factor` times the gradient.
    pub fn add_slopes(&self, point: &[f64], factor: f64, slopes: &mut [f64]) {
        match self.model.smooth() {
            Some(smooth) => smooth.covariances.add_slopes(point, factor, &self.weights, slopes),
            None => self.model.pull_back(point, factor, &self.weights, slopes),
        }
    }
}
