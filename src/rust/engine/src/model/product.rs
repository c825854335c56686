//! Terms that are plain products of a point's coordinates, as most are. They have shorter code.

use std::ops::Mul;

use super::term::{Blend, Setting, Term};

#[derive(Clone, Copy, Debug)]
pub enum Product {
    One(usize),
    Two(usize, usize),
    Three(usize, usize, usize),
}

impl Product {
    /// None if the term is anything but a product of up to three ingredients and numeric settings.
    pub fn new(term: &Term) -> Option<Self> {
        let mut factors = term.ingredients.clone();
        for setting in &term.settings {
            let &Setting::Continuous { coordinate } = setting else { return None };
            factors.push(coordinate);
        }
        match (term.blend, &factors[..]) {
            (Blend::Product, &[i]) => Some(Self::One(i)),
            (Blend::Product, &[i, j]) => Some(Self::Two(i, j)),
            (Blend::Product, &[i, j, k]) => Some(Self::Three(i, j, k)),
            _ => None,
        }
    }

    /// For one point, or for a point in each lane.
    #[inline(always)]
    pub fn value<T: Copy + Mul<Output = T>>(self, x: &[T]) -> T {
        match self {
            Self::One(i) => x[i],
            Self::Two(i, j) => x[i] * x[j],
            Self::Three(i, j, k) => x[i] * x[j] * x[k],
        }
    }

    /// Adds `weight` times its gradient.
    #[inline]
    pub fn add_slopes(self, x: &[f64], weight: f64, gradient: &mut [f64]) {
        match self {
            Self::One(i) => gradient[i] += weight,
            Self::Two(i, j) => {
                gradient[i] += weight * x[j];
                gradient[j] += weight * x[i];
            }
            Self::Three(i, j, k) => {
                gradient[i] += weight * x[j] * x[k];
                gradient[j] += weight * x[i] * x[k];
                gradient[k] += weight * x[i] * x[j];
            }
        }
    }
}
