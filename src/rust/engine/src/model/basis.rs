//! A well-conditioned basis for terms that are nearly collinear, as they are in narrow regions.

use std::collections::BTreeMap;

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, MatRef, Par};

use super::{Form, Model};
use crate::vector::{Span, add_multiple, norm};
use crate::{Error, Monitor, Result, Stream};

/// Terms are used as they are up to this variance inflation.
const WELL_CONDITIONED: f64 = 1e5;
/// A term is a combination of earlier ones if less than this share of it is its own.
const DEPENDENT: f64 = 1e-11;

/// The user's terms are `f = offset + T g` for working terms `g`, which are about orthonormal.
///
/// `T` only combines terms with the same process settings, so each working term is still a function
/// of the mixture times its settings. The offset is zero unless constants cannot be seen.
#[derive(Clone, Debug)]
pub struct Basis {
    forward: Mat<f64>,
    /// `T⁻¹`
    pub backward: Mat<f64>,
    offset: Vec<f64>,
    pub log_determinant: f64,
}

impl Basis {
    /// Checks on a sample of the region that `model` can be estimated, and finds a basis if it
    /// needs one.
    pub(super) fn for_model(model: &Model, form: Form, monitor: &Monitor) -> Result<Option<Self>> {
        let (r, n) = (model.n_terms(), 2000 + 4 * model.n_terms());
        let mut points = vec![0.0; n * model.region.n_coordinates()];
        model.region.sample(&mut Stream::new(0, 0), &mut points);
        check_estimable(model.expand(&points).transpose().to_owned(), form, DEPENDENT, monitor)?;

        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (k, term) in model.terms.iter().enumerate() {
            groups.entry(&term.settings).or_default().push(k);
        }
        let points: Vec<&[f64]> = points.chunks(model.region.n_coordinates()).collect();
        let (mut forward, mut offset, mut lengths) = (Mat::zeros(r, r), vec![0.0; r], vec![0.0; r]);
        for (settings, terms) in groups {
            monitor.check()?;
            let mut values =
                Mat::from_fn(n, terms.len(), |i, k| model.of_mixture(terms[k], points[i]));
            for (k, &term) in terms.iter().enumerate() {
                if form == Form::Identified && settings.is_empty() {
                    offset[term] = centre(values.col_as_slice_mut(k));
                }
                lengths[term] = norm(values.col_as_slice(k)) / (n as f64).sqrt();
            }
            let qr = values.qr();
            for (k, &row) in terms.iter().enumerate() {
                for (l, &column) in terms[..=k].iter().enumerate() {
                    forward[(row, column)] = qr.thin_R()[(l, k)] / (n as f64).sqrt();
                }
            }
        }
        let mut backward = Mat::zeros(r, r);
        invert_lower_triangular(backward.as_mut(), forward.as_ref(), Par::Seq);
        // Line searches subtract whole terms, so a large constant in one hurts as collinearity does.
        let inflation =
            |k: usize| backward.col(k).squared_norm_l2() * (lengths[k].powi(2) + offset[k].powi(2));
        let needed = (0..r).any(|k| inflation(k) > WELL_CONDITIONED || lengths[k] < 1e-5);
        let log_determinant = (0..r).map(|k| forward[(k, k)].abs().ln()).sum();
        Ok(needed.then_some(Self { forward, backward, offset, log_determinant }))
    }

    /// From the user's terms to working ones. `constant` is 1 for values and 0 for differences.
    pub(super) fn apply(&self, terms: &mut [f64], constant: f64) {
        for k in (0..terms.len()).rev() {
            let value = std::mem::take(&mut terms[k]) - constant * self.offset[k];
            add_multiple(&mut terms[k..], value, &self.backward.col_as_slice(k)[k..]);
        }
    }
}

/// Subtracts the mean, and returns it.
fn centre(values: &mut [f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    mean
}

/// `values` has a column for each term. The error lists a dependent term last, after those that it
/// depends on.
pub fn check_estimable(
    mut values: Mat<f64>,
    form: Form,
    tolerance: f64,
    monitor: &Monitor,
) -> Result<()> {
    let (mut span, mut lengths) = (Span::default(), Vec::new());
    for k in 0..values.ncols() {
        monitor.check()?;
        let column = values.col_as_slice_mut(k);
        let size = norm(column);
        if form == Form::Identified {
            centre(column);
        }
        let length = norm(column);
        if length <= tolerance * size || !span.add(column, tolerance * size / length) {
            let weights = span.regress(column);
            let involved = (0..k).filter(|&l| weights[l].abs() * lengths[l] > 1e-6 * size);
            return Err(Error::Inestimable(involved.chain([k]).collect()));
        }
        lengths.push(length);
    }
    Ok(())
}

impl Model {
    /// The user's coefficients, one column for each draw, as coefficients of the working terms.
    pub fn working_coefficients(&self, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        match &self.basis {
            Some(basis) => basis.forward.transpose() * coefficients,
            None => coefficients.to_owned(),
        }
    }

    /// The inverse of [`Model::working_coefficients`].
    pub fn user_coefficients(&self, coefficients: MatRef<'_, f64>) -> Mat<f64> {
        match &self.basis {
            Some(basis) => basis.backward.transpose() * coefficients,
            None => coefficients.to_owned(),
        }
    }

    /// An information or moments matrix for the user's terms: `T M T'`.
    pub fn user_matrix(&self, matrix: Mat<f64>) -> Mat<f64> {
        match &self.basis {
            Some(basis) => congruent(basis.forward.as_ref(), &matrix),
            None => matrix,
        }
    }

    /// The covariance of the user's coefficients, from that of the working ones.
    pub fn user_covariance(&self, matrix: Mat<f64>) -> Mat<f64> {
        match &self.basis {
            Some(basis) => congruent(basis.backward.transpose(), &matrix),
            None => matrix,
        }
    }
}

/// `outer * inner * outer'`, exactly symmetric.
fn congruent(outer: MatRef<'_, f64>, inner: &Mat<f64>) -> Mat<f64> {
    let product = outer * inner * outer.transpose();
    Mat::from_fn(product.nrows(), product.ncols(), |i, j| product[(i.max(j), i.min(j))])
}
