//! Faces that the constraints squeeze into fewer dimensions, down to a single mixture.
//!
//! Such *thin* faces have no chart, so their geometry is done in pseudocomponents. If other faces
//! have their full dimension, thin ones have no weight in an average. A search or a decision must
//! still be able to reach them.

use faer::Mat;
use statrs::function::factorial::factorial;

use super::halfspaces::Halfspace;
use super::limit::TRACE;
use super::triangulation::{Triangulation, plain_triangulation};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;

pub struct ThinFace {
    /// The ingredients that the face may contain.
    kept: Vec<usize>,
    /// The ingredients that are present in at least one of its mixtures. The face holds every
    /// allowed mixture of these.
    present: Vec<usize>,
    /// The face's simplices, in the coordinates of the `kept` ingredients.
    parts: Triangulation,
}

impl ThinFace {
    /// The constraints are on the `kept` ingredients alone. None if no mixture meets them.
    pub fn new(
        kept: &[usize],
        cuts: &[Halfspace],
        equalities: &[Halfspace],
        monitor: &Monitor,
    ) -> Result<Option<Self>> {
        let Some((vertices, simplices)) =
            plain_triangulation(kept.len(), cuts, equalities, monitor)?
        else {
            return Ok(None);
        };
        let is_present = |&k: &usize| vertices.iter().any(|vertex| vertex[k] > TRACE);
        let present = (0..kept.len()).filter(is_present).map(|k| kept[k]).collect();
        let mut total = 0.0;
        let running_total = |simplex: &Vec<usize>| {
            total += volume(simplex, &vertices);
            total
        };
        let cumulative = simplices.iter().map(running_total).collect();
        let parts = Triangulation { vertices, simplices, cumulative };
        Ok(Some(Self { kept: kept.to_vec(), present, parts }))
    }

    fn dimension(&self) -> usize {
        self.parts.simplices[0].len() - 1
    }

    fn lies_in(&self, ingredients: &[usize]) -> bool {
        self.present.iter().all(|i| ingredients.contains(i))
    }
}

/// The volume of a simplex, on the scale where a whole simplex of `d` dimensions has `1 / d!`.
fn volume(simplex: &[usize], vertices: &[Vec<f64>]) -> f64 {
    let (d, apex) = (simplex.len() - 1, &vertices[simplex[0]]);
    if d == 0 {
        return 1.0;
    }
    let edges = Mat::from_fn(apex.len(), d, |i, k| vertices[simplex[k + 1]][i] - apex[i]);
    let square = (edges.transpose() * &edges).determinant().max(0.0);
    (square / (d + 1) as f64).sqrt() / factorial(d as u64)
}

/// Drops the faces that lie within another one, whether that is thin or of full dimension
/// (`roomy`).
pub fn distinct(mut faces: Vec<ThinFace>, roomy: &[Vec<usize>]) -> Vec<ThinFace> {
    faces.order_by_key(|face| std::cmp::Reverse(face.present.len()));
    let mut distinct: Vec<ThinFace> = Vec::new();
    for face in faces {
        let may_repeat = face.present.len() < face.kept.len();
        let mut others = roomy.iter().chain(distinct.iter().map(|other| &other.present));
        if !may_repeat || !others.any(|other| face.lies_in(other)) {
            distinct.push(face);
        }
    }
    distinct
}

/// The faces of the highest dimension, weighted by their volumes.
pub fn widest(faces: &[ThinFace], q: usize) -> Triangulation {
    let (most, mut all) = (faces.iter().map(ThinFace::dimension).max(), Triangulation::default());
    for face in faces.iter().filter(|face| Some(face.dimension()) == most) {
        all.add_face(face.parts.clone(), &face.kept, q);
    }
    all
}

/// All the faces, with the same weight for each simplex.
pub fn all_alike(faces: Vec<ThinFace>, q: usize) -> Triangulation {
    let mut all = Triangulation::default();
    for face in faces {
        all.add_face(face.parts, &face.kept, q);
    }
    all.cumulative = (1..=all.simplices.len()).map(|count| count as f64).collect();
    all
}

/// The mixture of `q` ingredients that meets the constraints, if exactly one does.
pub fn only_mixture(
    q: usize,
    cuts: &[Halfspace],
    equalities: &[Halfspace],
    monitor: &Monitor,
) -> Result<Option<Vec<f64>>> {
    let found = plain_triangulation(q, cuts, equalities, monitor)?;
    let single = found.filter(|(_, simplices)| simplices[0].len() == 1);
    Ok(single.map(|(mut vertices, _)| vertices.swap_remove(0)))
}
