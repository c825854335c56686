//! Whether terms can be told apart.

use faer::Mat;

use super::Form;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::vector::{Span, norm, unit};

/// Subtracts the mean, and returns it.
pub(super) fn centre(values: &mut [f64]) -> f64 {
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

/// The terms that cannot be told from earlier ones, out of `r`, if only these vectors of them are
/// seen.
pub fn lost_terms(
    r: usize,
    seen: impl Iterator<Item = Vec<f64>>,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let mut span = Span::default();
    for vector in seen.filter(|vector| norm(vector) > 1e-12) {
        monitor.check()?;
        if span.add(&vector, 1e-8) && span.rank() == r {
            return Ok(Vec::new());
        }
    }
    let mut lost = Vec::from_iter((0..r).rev().filter(|&k| span.add(&unit(r, k), 1e-6)));
    lost.reverse();
    Ok(lost)
}
