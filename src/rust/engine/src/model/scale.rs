//! The change of basis between terms in pseudocomponents and terms in real proportions.

use std::collections::HashMap;

use faer::{Mat, MatRef};

use super::{Form, Model};
use crate::Region;

/// The matrix `T` with `f(proportions) = T f(pseudocomponents)`, up to a constant in the
/// identified form.
#[derive(Clone, Debug)]
pub struct Rescaling {
    forward: Mat<f64>,
    /// `T⁻¹`, from the inverse substitution: exact even where `T` is badly conditioned.
    pub backward: Mat<f64>,
    pub log_determinant: f64,
}

impl Rescaling {
    pub(super) fn new(region: &Region, terms: &[Vec<usize>], form: Form) -> Self {
        let room = region.room();
        let shift: Vec<f64> = region.lower().iter().map(|lower| -lower / room).collect();
        // T is block triangular by degree, with room^degree on the diagonal. The linear block of
        // the full form also keeps the constant, which saves one factor.
        let degrees = terms.iter().map(Vec::len).sum::<usize>() - usize::from(form == Form::Full);
        Self {
            forward: substitute(terms, form, region.lower(), room),
            backward: substitute(terms, form, &shift, 1.0 / room),
            log_determinant: degrees as f64 * room.ln(),
        }
    }
}

/// Row `k` expands term `k` of `shift + slope * z` in the terms of `z`, using `Σ z = 1`.
fn substitute(terms: &[Vec<usize>], form: Form, shift: &[f64], slope: f64) -> Mat<f64> {
    let position: HashMap<&[usize], usize> = terms.iter().map(Vec::as_slice).zip(0..).collect();
    let q = shift.len();
    let mut matrix = Mat::zeros(terms.len(), terms.len());
    for (row, term) in terms.iter().enumerate() {
        for subset in 0..1_usize << term.len() {
            let mut kept = Vec::new();
            let mut coefficient = 1.0;
            for (k, &i) in term.iter().enumerate() {
                if subset >> k & 1 == 1 {
                    kept.push(i);
                    coefficient *= slope;
                } else {
                    coefficient *= shift[i];
                }
            }
            match (position.get(&kept[..]), form) {
                (Some(&column), _) => matrix[(row, column)] += coefficient,
                // The constant is the sum of the linear terms.
                (None, Form::Full) => (0..q).for_each(|i| matrix[(row, i)] += coefficient),
                (None, Form::Identified) if kept.is_empty() => {}
                // The last ingredient is a constant less the other linear terms.
                (None, Form::Identified) => {
                    (0..q - 1).for_each(|i| matrix[(row, i)] -= coefficient);
                }
            }
        }
    }
    matrix
}

impl Model {
    /// The user's coefficients, one column for each draw, as coefficients of pseudocomponents.
    pub fn working_coefficients(&self, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        match &self.rescaling {
            Some(rescaling) => rescaling.forward.transpose() * coefficients,
            None => coefficients.to_owned(),
        }
    }

    /// An information or moments matrix on the user's scale: `T M T'`.
    pub fn user_matrix(&self, matrix: Mat<f64>) -> Mat<f64> {
        let Some(Rescaling { forward, .. }) = &self.rescaling else {
            return matrix;
        };
        let product = forward * matrix * forward.transpose();
        Mat::from_fn(product.nrows(), product.ncols(), |i, j| {
            product[(i.max(j), i.min(j))]
        })
    }
}
