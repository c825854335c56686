//! A model whose terms are listed one by one, as a polynomial's are. Each is a function of the
//! mixture times one of the settings.

use faer::Mat;

use super::basis::Basis;
use super::product::Product;
use super::sparse::Sparse;
use super::term::{Blend, Setting, Term};
use crate::region::Region;
use crate::region::segment::Line;
use crate::vector::dot;

/// The number of coefficients of a term along a line: no polynomial term is more than cubic.
pub const LINE_COEFFICIENTS: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Listed {
    pub terms: Vec<Term>,
    /// The terms take `shift + stretch * pseudocomponent` as the amount of an ingredient.
    pub shift: Vec<f64>,
    pub stretch: f64,
    pub basis: Option<Basis>,
    /// The terms before any `basis`, if all are products of a point's own coordinates.
    pub products: Option<Vec<Product>>,
}

impl Listed {
    #[inline]
    fn amount(&self, point: &[f64], ingredient: usize) -> f64 {
        self.shift[ingredient] + self.stretch * point[ingredient]
    }

    #[inline]
    pub fn of_mixture(&self, term: usize, point: &[f64]) -> f64 {
        self.terms[term].of_mixture(|i| self.amount(point, i))
    }

    /// The highest degree of a term; none if one is no polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.terms.iter().try_fold(0, |most, term| Some(term.degree()?.max(most)))
    }

    /// Whether these are Scheffé's terms on a whole simplex.
    pub fn is_scheffe(&self, region: &Region) -> bool {
        let is_scheffe = |term: &Term| {
            let distinct =
                term.ingredients.is_sorted_by(|a, b| a < b) && !term.ingredients.is_empty();
            let is_allowed =
                region.limit().is_none_or(|limit| limit.admits(|i| term.ingredients.contains(&i)));
            term.blend == Blend::Product && term.settings.is_empty() && distinct && is_allowed
        };
        region.is_simplex() && self.stretch == 1.0 && self.terms.iter().all(is_scheffe)
    }

    /// Adds the constant of a current product as the last term.
    pub fn add_current(&mut self) {
        let r = self.terms.len();
        let entry = |old: &Mat<f64>, i: usize, k: usize| match i.max(k) < r {
            true => old[(i, k)],
            false => f64::from(i == k),
        };
        if let Some(Basis { forward, backward, offset, .. }) = &mut self.basis {
            for matrix in [forward, backward] {
                *matrix = Mat::from_fn(r + 1, r + 1, |i, k| entry(matrix, i, k));
            }
            offset.push(0.0);
        }
        let (ingredients, settings) = (Vec::new(), Vec::new());
        self.terms.push(Term { blend: Blend::Current, ingredients, settings });
        self.products = None;
    }

    #[inline]
    pub fn expand_into(&self, point: &[f64], is_current: bool, values: &mut [f64]) {
        if let Some(products) = &self.products {
            values.iter_mut().zip(products).for_each(|(value, own)| *value = own.value(point));
        } else {
            for (k, (value, term)) in values.iter_mut().zip(&self.terms).enumerate() {
                *value = self.of_mixture(k, point) * term.of_settings(point);
            }
        }
        if is_current {
            values[self.terms.len() - 1] = 1.0;
        }
        if let Some(basis) = &self.basis {
            basis.apply(values, 1.0);
        }
    }

    pub fn expand_line(&self, line: &Line, powers: &mut [Sparse; LINE_COEFFICIENTS]) {
        powers.iter_mut().for_each(Sparse::clear);
        let ends = |i: usize| (self.amount(&line.from, i), self.amount(&line.to, i));
        let absent = |&i: &usize| ends(i) == (0.0, 0.0);
        for (k, term) in self.terms.iter().enumerate() {
            if self.basis.is_none() && term.ingredients.iter().any(absent) {
                continue;
            }
            let mut product = [f64::from(term.blend != Blend::Current), 0.0, 0.0, 0.0];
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

    pub fn pull_back(&self, point: &[f64], factor: f64, by_term: &[f64], slopes: &mut [f64]) {
        for (k, term) in self.terms.iter().enumerate() {
            let weight = factor
                * match &self.basis {
                    Some(basis) => dot(&basis.backward.col_as_slice(k)[k..], &by_term[k..]),
                    None => by_term[k],
                };
            if let Some(products) = &self.products {
                products[k].add_slopes(point, weight, slopes);
                continue;
            }
            let by_amount = weight * self.stretch * term.of_settings(point);
            for (n, &i) in term.ingredients.iter().enumerate() {
                slopes[i] += by_amount * term.slope(n, |i| self.amount(point, i));
            }
            for (n, setting) in term.settings.iter().enumerate() {
                if let &Setting::Continuous { coordinate } = setting {
                    let others = term.settings[..n].iter().chain(&term.settings[n + 1..]);
                    let rest: f64 = others.map(|s| s.value(point[s.coordinate()])).product();
                    slopes[coordinate] += weight * self.of_mixture(k, point) * rest;
                }
            }
        }
    }
}
