//! Models: the expansion `f(x)` of a point into terms.

mod basis;
mod moments;
mod term;

use std::sync::{Arc, OnceLock};

use faer::Mat;

use crate::vector::dot;
use crate::{Line, Monitor, Region, Result};
use basis::Basis;
pub use basis::check_estimable;
use moments::Integrals;
pub use moments::Reference;
use term::Setting;
pub use term::{Blend, Term};

/// The number of coefficients of a term along a line: no polynomial term is more than cubic.
pub const LINE_COEFFICIENTS: usize = 4;

/// Whether a constant in the model would be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Full,
    /// Only differences are observed, so the terms must not span a constant.
    Identified,
}

/// What the terms are functions of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Pseudo,
    Proportion,
}

/// Everything is computed with *working* terms. They are the user's, unless those are nearly
/// collinear and a [`Basis`] replaces them.
#[derive(Clone, Debug)]
pub struct Model {
    region: Arc<Region>,
    terms: Vec<Term>,
    /// The terms take `shift + stretch * pseudocomponent` as the amount of an ingredient.
    shift: Vec<f64>,
    stretch: f64,
    basis: Option<Basis>,
    /// Whether every term is a bare product of pseudocomponents, which has shorter code.
    bare: bool,
    integrals: OnceLock<Integrals>,
}

/// A vector as its non-zero entries, in increasing order of position.
///
/// Optimal mixtures lie on the region's boundary, where most terms of a large model vanish.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    pub support: Vec<usize>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub fn clear(&mut self) {
        self.support.clear();
        self.values.clear();
    }

    pub fn push(&mut self, position: usize, value: f64) {
        if value != 0.0 {
            self.support.push(position);
            self.values.push(value);
        }
    }

    /// Takes `values` as a whole vector, and drops its zeros.
    fn compress(&mut self) {
        self.support.resize(self.values.len(), 0);
        let mut kept = 0;
        for k in 0..self.values.len() {
            (self.support[kept], self.values[kept]) = (k, self.values[k]);
            kept += usize::from(self.values[k] != 0.0);
        }
        self.support.truncate(kept);
        self.values.truncate(kept);
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.support.iter().copied().zip(self.values.iter().copied())
    }
}

impl Model {
    pub fn new(
        region: Arc<Region>,
        terms: Vec<Term>,
        form: Form,
        scale: Scale,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (shift, stretch) = match scale {
            Scale::Pseudo => (vec![0.0; region.n_ingredients()], 1.0),
            Scale::Proportion => (region.lower().to_vec(), region.room()),
        };
        let mut model = Self {
            region,
            terms,
            shift,
            stretch,
            basis: None,
            bare: false,
            integrals: OnceLock::new(),
        };
        model.bare = model.is_plain(form);
        if !model.bare {
            model.basis = Basis::for_model(&model, form, monitor)?;
        }
        Ok(model)
    }

    /// Scheffé's terms on a whole simplex are estimable and well conditioned, and may be very many.
    fn is_plain(&self, form: Form) -> bool {
        let is_scheffe = |term: &Term| {
            let distinct =
                term.ingredients.is_sorted_by(|a, b| a < b) && !term.ingredients.is_empty();
            term.blend == Blend::Product && term.settings.is_empty() && distinct
        };
        let linear = self.terms.iter().filter(|term| term.ingredients.len() == 1).count();
        self.region.is_simplex()
            && self.stretch == 1.0
            && self.terms.iter().all(is_scheffe)
            && (form == Form::Full || linear < self.region.n_ingredients())
    }

    pub fn region(&self) -> &Region {
        &self.region
    }

    pub fn n_terms(&self) -> usize {
        self.terms.len()
    }

    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }

    /// Whether [`Model::expand_line`] can be used on lines that go anywhere.
    pub fn is_polynomial(&self) -> bool {
        self.terms.iter().all(|term| term.degree().is_some())
    }

    #[inline]
    fn amount(&self, point: &[f64], ingredient: usize) -> f64 {
        self.shift[ingredient] + self.stretch * point[ingredient]
    }

    #[inline]
    fn of_mixture(&self, term: usize, point: &[f64]) -> f64 {
        self.terms[term].of_mixture(|i| self.amount(point, i))
    }

    pub fn expand_into(&self, point: &[f64], values: &mut [f64]) {
        if self.bare {
            for (value, term) in values.iter_mut().zip(&self.terms) {
                *value = match term.ingredients[..] {
                    [i] => point[i],
                    [i, j] => point[i] * point[j],
                    _ => term.ingredients.iter().map(|&i| point[i]).product(),
                };
            }
            return;
        }
        for (k, (value, term)) in values.iter_mut().zip(&self.terms).enumerate() {
            *value = self.of_mixture(k, point) * term.of_settings(point);
        }
        if let Some(basis) = &self.basis {
            basis.apply(values, 1.0);
        }
    }

    pub fn expand_sparse(&self, point: &[f64], expansion: &mut Sparse) {
        expansion.values.resize(self.n_terms(), 0.0);
        self.expand_into(point, &mut expansion.values);
        expansion.compress();
    }

    /// The terms of several points, one column each.
    pub fn expand(&self, points: &[f64]) -> Mat<f64> {
        let points = points.chunks_exact(self.region.n_coordinates());
        let mut expansion = Mat::zeros(self.n_terms(), points.len());
        for (column, point) in points.enumerate() {
            self.expand_into(point, expansion.col_as_slice_mut(column));
        }
        expansion
    }

    /// The vectors `powers[m]` for which `f(line(s)) = Σ sᵐ powers[m]`. A line moves either the
    /// mixture or one process variable.
    pub fn expand_line(&self, line: &Line, powers: &mut [Sparse; LINE_COEFFICIENTS]) {
        powers.iter_mut().for_each(Sparse::clear);
        if line.from == line.to {
            return self.expand_sparse(&line.from, &mut powers[0]);
        }
        let ends = |i: usize| (self.amount(&line.from, i), self.amount(&line.to, i));
        let absent = |&i: &usize| ends(i) == (0.0, 0.0);
        for (k, term) in self.terms.iter().enumerate() {
            if self.basis.is_none() && term.ingredients.iter().any(absent) {
                continue;
            }
            let mut product = [1.0, 0.0, 0.0, 0.0];
            let mut multiply = |(from, to): (f64, f64)| {
                for m in (1..LINE_COEFFICIENTS).rev() {
                    product[m] = product[m] * from + product[m - 1] * (to - from);
                }
                product[0] *= from;
            };
            term.ingredients.iter().for_each(|&i| multiply(ends(i)));
            if term.blend == Blend::Difference {
                let (a, b) = (ends(term.ingredients[0]), ends(term.ingredients[1]));
                multiply((a.0 - b.0, a.1 - b.1));
            }
            for setting in &term.settings {
                let k = setting.coordinate();
                multiply((setting.value(line.from[k]), setting.value(line.to[k])));
            }
            for (power, coefficient) in powers.iter_mut().zip(product) {
                match self.basis {
                    Some(_) => power.values.push(coefficient),
                    None => power.push(k, coefficient),
                }
            }
        }
        if let Some(basis) = &self.basis {
            for (m, power) in powers.iter_mut().enumerate() {
                basis.apply(&mut power.values, f64::from(m == 0));
                power.compress();
            }
        }
    }

    /// The chain rule: adds `factor * J' by_term` to `by_coordinate`, for the Jacobian `J` of `f`.
    pub fn pull_back(
        &self,
        point: &[f64],
        factor: f64,
        by_term: &[f64],
        by_coordinate: &mut [f64],
    ) {
        for (k, term) in self.terms.iter().enumerate() {
            if self.bare {
                term.add_product_slopes(point, factor * by_term[k], by_coordinate);
                continue;
            }
            let weight = factor
                * match &self.basis {
                    Some(basis) => dot(&basis.backward.col_as_slice(k)[k..], &by_term[k..]),
                    None => by_term[k],
                };
            let by_amount = weight * self.stretch * term.of_settings(point);
            for (n, &i) in term.ingredients.iter().enumerate() {
                by_coordinate[i] += by_amount * term.slope(n, |i| self.amount(point, i));
            }
            for (n, setting) in term.settings.iter().enumerate() {
                if let &Setting::Continuous { coordinate } = setting {
                    let others = term.settings[..n].iter().chain(&term.settings[n + 1..]);
                    let rest: f64 = others.map(|s| s.value(point[s.coordinate()])).product();
                    by_coordinate[coordinate] += weight * self.of_mixture(k, point) * rest;
                }
            }
        }
    }
}
