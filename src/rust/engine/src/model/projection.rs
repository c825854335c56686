//! One model's terms as combinations of another's.

use faer::Mat;
use faer::linalg::solvers::SolveLstsq;

use super::{Form, Model};
use crate::kernel::anchors::spread_points;

const SAMPLE: usize = 3000;

/// The matrix that takes coefficients of `from` to those of `onto` whose surface is nearest, by least
/// squares over the region. Both must have the same region and current product.
pub fn projection(from: &Model, onto: &Model, form: Form) -> Mat<f64> {
    let region = onto.region();
    let mut points = spread_points(region, SAMPLE);
    if onto.has_current() {
        points.extend(vec![0.0; region.n_coordinates()]);
    }
    let mut terms = onto.expand(&points);
    if form == Form::Identified {
        terms.resize_with(onto.n_terms() + 1, terms.ncols(), |_, _| 1.0);
    }
    let solution = terms.transpose().qr().solve_lstsq(from.expand(&points).transpose());
    solution.subrows(0, onto.n_terms()).to_owned()
}
