//! The union of faces that a limit on the ingredients leaves. It is triangulated if that is
//! affordable, and is otherwise represented by some example mixtures.

use super::Region;
use super::halfspaces::Halfspace;
use super::limit::Limit;
use super::polytope::Polytope;
use super::thin_faces::{self, ThinFace};
use super::triangulation::Triangulation;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::order::Order;
use crate::random::Stream;

/// The most faces that are triangulated, if the region is a simplex and if it is a polytope.
const MOST_FACES: (f64, f64) = (20_000.0, 4000.0);
/// Without a triangulation, up to this many faces are searched for thin ones.
const MOST_SCANNED: usize = 300_000;
/// Without a triangulation, ingredients are removed from this many random mixtures to find some
/// that are allowed.
const EXAMPLES: usize = 64;

/// What the constraints leave of one face.
enum Face {
    Empty,
    Thin(ThinFace),
    /// A face of full dimension, with its triangulation unless that would have too many simplices.
    Roomy(Option<Triangulation>),
}

/// All faces: the triangulation and the ingredients of those of full dimension, and the thin ones.
#[derive(Default)]
struct Faces {
    parts: Triangulation,
    roomy: Vec<Vec<usize>>,
    thin: Vec<ThinFace>,
}

impl Region {
    /// The same region under a limit.
    pub fn limited(mut self, limit: Limit, monitor: &Monitor) -> Result<Self> {
        let q = self.n_ingredients();
        let most = if self.is_simplex() { MOST_FACES.0 } else { MOST_FACES.1 };
        let faces = if limit.n_faces() < most { self.faces(&limit, monitor)? } else { None };
        let (parts, thin) = match faces {
            Some(Faces { parts, roomy, thin }) => {
                let thin = thin_faces::distinct(thin, &roomy);
                let parts = if roomy.is_empty() { thin_faces::widest(&thin, q) } else { parts };
                (Some(parts), thin)
            }
            None if !self.equalities.is_empty() => return Err(Error::TooManyFaces),
            None => {
                self.examples = self.allowed_examples(&limit, monitor)?;
                (None, self.full_faces(&limit, monitor)?)
            }
        };
        self.thin_faces = thin_faces::all_alike(thin, q);
        if parts.is_none() && self.examples.is_empty() {
            self.examples = self.thin_vertices().to_vec();
        }
        if parts.as_ref().map_or(self.examples.len(), |parts| parts.simplices.len()) == 0 {
            return Err(Error::TooFewIngredients);
        }
        Ok(Self { triangulation: parts, limit: Some(limit), ..self })
    }

    /// Sorts and triangulates the faces; none if there would be too many simplices.
    fn faces(&self, limit: &Limit, monitor: &Monitor) -> Result<Option<Faces>> {
        let (q, mut all) = (self.n_ingredients(), Faces::default());
        for kept in limit.faces(q).filter(|kept| !kept.is_empty()) {
            monitor.check()?;
            match self.face(&kept, monitor)? {
                Face::Empty => {}
                Face::Thin(face) => all.thin.push(face),
                Face::Roomy(parts) => {
                    if !parts.is_some_and(|parts| all.parts.add_face(parts, &kept, q)) {
                        return Ok(None);
                    }
                    all.roomy.push(kept);
                }
            }
        }
        Ok(Some(all))
    }

    fn face(&self, kept: &[usize], monitor: &Monitor) -> Result<Face> {
        let within = |walls: &[Halfspace]| {
            Vec::from_iter(walls.iter().map(|wall| Halfspace {
                normal: kept.iter().map(|&i| wall.normal[i]).collect(),
                limit: wall.limit,
            }))
        };
        let bites = |cut: &Halfspace| cut.normal.iter().any(|&rate| rate > cut.limit + 1e-10);
        if !within(&self.cuts).iter().any(bites) {
            return Ok(Face::Roomy(Some(Triangulation::whole(kept.len()))));
        }
        let cuts = Vec::from_iter(within(self.inequalities()).into_iter().filter(bites));
        let equalities = within(&self.equalities);
        Ok(match Polytope::new(kept.len(), &cuts, &equalities, monitor) {
            Err(Error::Empty(_)) => Face::Empty,
            Err(Error::Flat(_)) => {
                ThinFace::new(kept, &cuts, &equalities, monitor)?.map_or(Face::Empty, Face::Thin)
            }
            polytope => Face::Roomy(Triangulation::new(&polytope?, monitor)?),
        })
    }

    /// The faces that are single mixtures, because the sum is reached only with each of their
    /// ingredients at its maximum.
    fn full_faces(&self, limit: &Limit, monitor: &Monitor) -> Result<Vec<ThinFace>> {
        let mut full = Vec::new();
        if self.is_simplex() {
            return Ok(full);
        }
        for kept in limit.faces(self.n_ingredients()).take(MOST_SCANNED) {
            monitor.check()?;
            let most: f64 = kept.iter().map(|&i| self.reach[i].1).sum();
            if (most - 1.0).abs() < 1e-9 && (full.len() as f64) < MOST_FACES.0 {
                if let Face::Thin(face) = self.face(&kept, monitor)? {
                    full.push(face);
                }
            }
        }
        Ok(full)
    }

    fn allowed_examples(&self, limit: &Limit, monitor: &Monitor) -> Result<Vec<Vec<f64>>> {
        let (mut points, mut stream) =
            (vec![0.0; EXAMPLES * self.n_coordinates()], Stream::new(0, 0));
        self.sample(&mut stream, &mut points);
        let mut examples = Vec::new();
        for (k, point) in points.chunks_exact(self.n_coordinates()).enumerate() {
            monitor.check()?;
            let (mut mixture, mut order) =
                (point[..self.n_ingredients()].to_vec(), Vec::from_iter(limit.among()));
            // Where upper bounds are tight, only the ingredients with the highest maxima can reach
            // the sum.
            let worth = |i: usize| if k % 2 == 0 { point[i] } else { self.reach[i].1 };
            order.order_by(|&i, &j| worth(i).total_cmp(&worth(j)));
            examples.extend(self.leave_out(limit, &mut mixture, &order).then_some(mixture));
        }
        Ok(examples)
    }
}
