//! A well-conditioned basis for terms that are nearly collinear, as they are in narrow regions.

use faer::Mat;

use crate::vector::add_multiple;

/// The user's terms are `f = offset + T g` for working terms `g`, which are about orthonormal.
///
/// `T` only combines terms with the same process settings, so each working term is still a function
/// of the mixture times its settings. The offset is zero unless constants cannot be seen.
#[derive(Clone, Debug)]
pub struct Basis {
    pub(super) forward: Mat<f64>,
    /// `T⁻¹`
    pub backward: Mat<f64>,
    pub(super) offset: Vec<f64>,
    pub log_determinant: f64,
}

impl Basis {
    /// From the user's terms to working ones. `constant` is 1 for values and 0 for differences.
    pub(super) fn apply(&self, terms: &mut [f64], constant: f64) {
        for k in (0..terms.len()).rev() {
            let value = std::mem::take(&mut terms[k]) - constant * self.offset[k];
            add_multiple(&mut terms[k..], value, &self.backward.col_as_slice(k)[k..]);
        }
    }
}
