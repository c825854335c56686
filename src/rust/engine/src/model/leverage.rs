//! How far points lie from those that were tested, as the model's terms see it.

use std::collections::HashSet;

use super::Model;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::{Span, dot, norm, stack};

/// The tested points are gathered this many at a time.
const BATCH: usize = 1024;
/// A term is a combination of earlier ones if less than this share of it is its own.
const DEPENDENT: f64 = 1e-8;

/// The leverage `f' (X' X)⁻¹ f`, where `X` has a constant and the terms of each different point that
/// was tested. It is the variance of a prediction if each of those were measured once.
pub struct Leverage<'a> {
    model: &'a Model,
    /// The columns that are no combination of earlier ones, and their triangular factor by columns.
    kept: Vec<usize>,
    triangle: Vec<Vec<f64>>,
    /// The different points, one after the other.
    pub tested: Vec<f64>,
}

impl<'a> Leverage<'a> {
    pub fn new(model: &'a Model, points: &[f64], monitor: &Monitor) -> Result<Self> {
        let (len, size) = (model.region().n_coordinates(), model.n_terms() + 1);
        let mut seen = HashSet::new();
        let is_new =
            |point: &&[f64]| seen.insert(Vec::from_iter(point.iter().map(|x| x.to_bits())));
        let tested = Vec::from_iter(points.chunks_exact(len).filter(is_new).flatten().copied());
        let mut root = faer::Mat::zeros(size, size);
        for batch in tested.chunks(BATCH * len) {
            monitor.check()?;
            let rows = Vec::from_iter(batch.chunks(len).map(|point| with_constant(model, point)));
            root = stack(&root, &rows);
        }
        let (mut span, mut kept, mut triangle) = (Span::default(), Vec::new(), Vec::new());
        for k in 0..size {
            monitor.check()?;
            let mut own = root.col_as_slice(k).to_vec();
            let mut column = span.remove_from(&mut own);
            if span.add(root.col_as_slice(k), DEPENDENT) {
                column.push(norm(&own));
                kept.push(k);
                triangle.push(column);
            }
        }
        Ok(Self { model, kept, triangle, tested })
    }

    pub fn of(&self, points: &[f64], monitor: &Monitor) -> Result<Vec<f64>> {
        let leverage = |point: &[f64]| {
            monitor.check()?;
            let (terms, mut solved) = (with_constant(self.model, point), Vec::new());
            for (n, (&k, column)) in self.kept.iter().zip(&self.triangle).enumerate() {
                solved.push((terms[k] - dot(&column[..n], &solved)) / column[n]);
            }
            Ok(dot(&solved, &solved))
        };
        points.chunks_exact(self.model.region().n_coordinates()).map(leverage).collect()
    }
}

fn with_constant(model: &Model, point: &[f64]) -> Vec<f64> {
    let mut terms = vec![1.0; model.n_terms() + 1];
    model.expand_into(point, &mut terms[1..]);
    terms
}
