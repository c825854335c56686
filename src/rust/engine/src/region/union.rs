//! The faces that a limit on the ingredients leaves, as simplices or else by examples.

use super::Region;
use super::halfspaces::Halfspace;
use super::limit::Limit;
use super::polytope::Polytope;
use super::triangulation::Triangulation;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Stream;

/// The most faces to triangulate, of a simplex and of a polytope.
const MOST_FACES: (f64, f64) = (20_000.0, 4000.0);
/// Without a triangulation, this many random mixtures are thinned to find some that are allowed.
const EXAMPLES: usize = 64;

impl Region {
    /// The same region under a limit.
    pub fn limited(mut self, limit: Limit, monitor: &Monitor) -> Result<Self> {
        let most = if self.is_simplex() { MOST_FACES.0 } else { MOST_FACES.1 };
        let parts = if limit.n_faces() < most { self.faces(&limit, monitor)? } else { None };
        if parts.is_none() {
            if !self.equalities.is_empty() {
                return Err(Error::Intricate);
            }
            self.examples = self.thinned_sample(&limit, monitor)?;
        }
        if parts.as_ref().map_or(self.examples.len(), |parts| parts.simplices.len()) == 0 {
            return Err(Error::Crowded);
        }
        Ok(Self { triangulation: parts, limit: Some(limit), ..self })
    }

    fn faces(&self, limit: &Limit, monitor: &Monitor) -> Result<Option<Triangulation>> {
        let (q, mut all) = (self.n_ingredients(), Triangulation::default());
        for kept in limit.faces(q).filter(|kept| !kept.is_empty()) {
            monitor.check()?;
            let within = |walls: &[Halfspace]| {
                Vec::from_iter(walls.iter().map(|wall| Halfspace {
                    normal: kept.iter().map(|&i| wall.normal[i]).collect(),
                    limit: wall.limit,
                }))
            };
            let bites = |cut: &Halfspace| cut.normal.iter().any(|&rate| rate > cut.limit + 1e-10);
            let face = if !within(&self.cuts).iter().any(bites) {
                Some(Triangulation::whole(kept.len()))
            } else {
                let cuts = Vec::from_iter(within(self.inequalities()).into_iter().filter(bites));
                match Polytope::new(kept.len(), &cuts, &within(&self.equalities), monitor) {
                    Err(Error::Empty(_) | Error::Flat(_)) => continue,
                    polytope => Triangulation::new(&polytope?, monitor)?,
                }
            };
            if !face.is_some_and(|face| all.add_face(face, &kept, q)) {
                return Ok(None);
            }
        }
        Ok(Some(all))
    }

    fn thinned_sample(&self, limit: &Limit, monitor: &Monitor) -> Result<Vec<Vec<f64>>> {
        let (mut points, mut stream) =
            (vec![0.0; EXAMPLES * self.n_coordinates()], Stream::new(0, 0));
        self.sample(&mut stream, &mut points);
        let mut examples = Vec::new();
        for (k, point) in points.chunks_exact(self.n_coordinates()).enumerate() {
            monitor.check()?;
            let (mut mixture, mut order) =
                (point[..self.n_ingredients()].to_vec(), limit.among.clone());
            // Where upper bounds are tight, only the ingredients that can make up most will do.
            let worth = |i: usize| if k % 2 == 0 { point[i] } else { self.reach[i].1 };
            order.sort_by(|&i, &j| worth(i).total_cmp(&worth(j)));
            examples.extend(self.leave_out(limit, &mut mixture, &order).then_some(mixture));
        }
        Ok(examples)
    }
}
