//! The coefficients of the same terms on another scale.

use faer::Mat;

use super::term::Term;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::{Span, norm};

/// A term depends on earlier ones if less than this share of it is its own.
const DEPENDENT: f64 = 1e-13;
/// The terms of one scale give a term of the other if they leave less than this share of it.
const CLOSED: f64 = 1e-8;

/// The same points on two scales, each one after the other and taken as they are.
pub struct Scales<'a> {
    pub from: &'a [f64],
    pub onto: &'a [f64],
    pub n_coordinates: usize,
}

/// The matrix that takes coefficients `from` one scale `onto` the other, by regressing each term on
/// those of the other scale. With `up_to_constant`, the two surfaces may differ by a constant. None
/// if the terms of the second scale cannot give those of the first.
pub fn rescaling(
    terms: &[Term],
    scales: &Scales<'_>,
    up_to_constant: bool,
    monitor: &Monitor,
) -> Result<Option<Mat<f64>>> {
    let values = |term: &Term, points: &[f64]| {
        let value = |point: &[f64]| term.of_mixture(|i| point[i]) * term.of_settings(point);
        Vec::from_iter(points.chunks_exact(scales.n_coordinates).map(value))
    };
    let constant = up_to_constant.then(|| vec![1.0; scales.onto.len() / scales.n_coordinates]);
    let mut span = Span::default();
    for column in terms.iter().map(|term| values(term, scales.onto)).chain(constant) {
        monitor.check()?;
        if !span.add(&column, DEPENDENT) {
            return Ok(None);
        }
    }
    let mut matrix = Mat::zeros(terms.len(), terms.len());
    for (k, term) in terms.iter().enumerate() {
        monitor.check()?;
        let mut column = values(term, scales.from);
        let size = norm(&column);
        let weights = span.regress(&mut column);
        // Becker's terms have no value at a negative amount.
        if size.is_nan() || norm(&column) > CLOSED * size {
            return Ok(None);
        }
        matrix.col_as_slice_mut(k).copy_from_slice(&weights[..terms.len()]);
    }
    Ok(Some(matrix))
}
