//! Whether the likelihood has no maximum.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, MatRef, Par};

use super::data::Pooled;
use crate::region::halfspaces::{Halfspace, project};
use crate::vector::{add_multiple, norm, scale};

/// Choices are *separated* if some direction of the coefficients never favours a rejected option
/// over a chosen one (Albert and Anderson 1984). Those directions form a cone, and it is more than
/// the origin exactly if the sum of its inward normals has a projection on it.
///
/// `root` is a Cholesky factor of the information at zero, which puts all directions on one scale.
pub fn is_separated(data: &Pooled, root: MatRef<'_, f64>) -> bool {
    let mut terms: Mat<f64> = data.terms.clone();
    solve_lower_triangular_in_place(root, terms.as_mut(), Par::Seq);
    let (mut cone, mut inwards) = (Vec::new(), vec![0.0; terms.nrows()]);
    for set in &data.sets {
        for chosen in set.clone().filter(|&option| data.counts[option] > 0.0) {
            for other in set.clone() {
                let mut normal = terms.col_as_slice(other).to_vec();
                add_multiple(&mut normal, -1.0, terms.col_as_slice(chosen));
                let halfspace = Halfspace { normal, limit: 0.0 }.normalised();
                add_multiple(&mut inwards, -1.0, &halfspace.normal);
                cone.extend((other != chosen).then_some(halfspace));
            }
        }
    }
    let length = norm(&inwards).max(1.0);
    scale(&mut inwards, 1.0 / length);
    project(&cone, &mut inwards).is_ok() && norm(&inwards) > 1e-8
}
