//! Between the user's terms and the working ones.

use std::borrow::Cow;

use faer::{Mat, MatRef};

use super::basis::Basis;
use crate::vector::triangular_root;

/// Without a basis the two are the same.
pub struct Conversion<'a>(pub(super) Option<Cow<'a, Basis>>);

impl Conversion<'_> {
    /// For `size` parameters, of which the first are so many `copies` of the coefficients.
    pub fn repeated(self, copies: usize, size: usize) -> Self {
        let repeat = |matrix: &Mat<f64>| {
            let (mut whole, r) = (Mat::identity(size, size), matrix.nrows());
            (0..copies).for_each(|k| whole.submatrix_mut(k * r, k * r, r, r).copy_from(matrix));
            whole
        };
        Self(self.0.map(|basis| {
            Cow::Owned(Basis {
                forward: repeat(&basis.forward),
                backward: repeat(&basis.backward),
                offset: Vec::new(),
                log_determinant: copies as f64 * basis.log_determinant,
            })
        }))
    }

    /// The user's coefficients, one column for each draw, as coefficients of the working terms.
    pub fn working_coefficients(&self, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        match &self.0 {
            Some(basis) => basis.forward.transpose() * coefficients,
            None => coefficients.to_owned(),
        }
    }

    /// The inverse of [`Conversion::working_coefficients`].
    pub fn user_coefficients(&self, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        match &self.0 {
            Some(basis) => basis.backward.transpose() * coefficients,
            None => coefficients.to_owned(),
        }
    }

    /// An information or moments matrix for the user's terms: `T M T'`.
    pub fn user_matrix(&self, matrix: Mat<f64>) -> Mat<f64> {
        match &self.0 {
            Some(basis) => congruent(basis.forward.as_ref(), &matrix),
            None => matrix,
        }
    }

    /// The covariance of the user's coefficients, from that of the working ones.
    pub fn user_covariance(&self, matrix: Mat<f64>) -> Mat<f64> {
        match &self.0 {
            Some(basis) => congruent(basis.backward.transpose(), &matrix),
            None => matrix,
        }
    }

    /// `ln |det T|`
    pub fn log_determinant(&self) -> f64 {
        self.0.as_ref().map_or(0.0, |basis| basis.log_determinant)
    }

    /// The lower triangular `C` for which `tr(V C C')` sums the variances of the user's coefficients.
    pub fn metric_root(&self, size: usize) -> Mat<f64> {
        match &self.0 {
            Some(basis) => triangular_root(basis.backward.as_ref()),
            None => Mat::identity(size, size),
        }
    }
}

/// `outer * inner * outer'`, exactly symmetric.
fn congruent(outer: MatRef<'_, f64>, inner: &Mat<f64>) -> Mat<f64> {
    let product = outer * inner * outer.transpose();
    Mat::from_fn(product.nrows(), product.ncols(), |i, j| product[(i.max(j), i.min(j))])
}
