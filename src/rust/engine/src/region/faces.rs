//! Gradient steps within a region: the coordinates that they use (its *chart*), the active
//! constraints, and projection back into the region.

use super::halfspaces::{self, span_of};
use super::polytope::Polytope;
use super::{Region, normalise};
use crate::vector::{Span, add_multiple, dot};

/// The active constraints of a descent: the boundaries that a point has to stay on.
#[derive(Clone, Debug, Default)]
pub struct Face {
    /// 0 for the coordinates that are held at a bound and 1 for the others. In a polytope, only
    /// process variables are held in this way.
    free: Vec<f64>,
    /// One over the number of free ingredients.
    share: f64,
    constraints: Vec<usize>,
    normals: Span,
}

impl Region {
    /// Whether gradient steps are taken in other coordinates than the points' own.
    pub fn has_chart(&self) -> bool {
        self.polytope.is_some()
    }

    /// Converts points to chart coordinates. A polytope's chart has fewer coordinates than a point,
    /// and the spare ones are set to zero.
    pub fn to_chart(&self, points: &mut [f64]) {
        self.convert(points, |polytope, mixture| polytope.to_chart(mixture));
    }

    pub fn gradient_to_chart(&self, gradients: &mut [f64]) {
        self.convert(gradients, |polytope, gradient| polytope.gradient_to_chart(gradient));
    }

    pub fn leave_chart(&self, points: &mut [f64]) {
        self.convert(points, |polytope, y| {
            let mut mixture = y.to_vec();
            polytope.mixture_at(y, &mut mixture);
            mixture
        });
    }

    fn convert(&self, points: &mut [f64], map: impl Fn(&Polytope, &[f64]) -> Vec<f64>) {
        let (Some(polytope), q) = (&self.polytope, self.n_ingredients()) else {
            return;
        };
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            let mut converted = map(polytope, &point[..q]);
            converted.resize(q, 0.0);
            point[..q].copy_from_slice(&converted);
        }
    }

    /// Moves points that are just outside the region to the nearest ones within it.
    pub fn move_inside(&self, points: &mut [f64]) {
        self.to_chart(points);
        points.chunks_exact_mut(self.n_coordinates()).for_each(|point| self.project(point));
        self.leave_chart(points);
    }

    /// Leaves a point of the region as it is, and moves any other into it.
    pub fn admit(&self, point: &mut [f64]) {
        let q = self.n_ingredients();
        point[q..].iter_mut().zip(&self.process).for_each(|(z, process)| *z = process.nearest(*z));
        if self.is_current_product(point) {
            point[..q].fill(1.0);
        }
        if (point[..q].iter().sum::<f64>() - 1.0).abs() > 1e-9 {
            normalise(&mut point[..q]);
        }
        if !self.contains(point) {
            self.move_inside(point);
        }
    }

    /// Finds the boundaries that a descent from a chart point would push against. True if they
    /// differ from those that `face` had.
    pub fn update_face(&self, point: &[f64], gradient: &[f64], face: &mut Face) -> bool {
        let q = self.n_ingredients();
        face.free.resize(point.len(), 1.0);
        let level: f64 = point[..q].iter().zip(gradient).map(|(x, slope)| x * slope).sum();
        let (mut changed, barred) = (false, self.barred(point, gradient));
        for (k, (&x, &slope)) in point.iter().zip(gradient).enumerate() {
            let held = match k < q {
                true => {
                    self.polytope.is_none() && ((x <= 0.0 && slope >= level) || barred.contains(&k))
                }
                false => self.is_discrete(k) || (x.abs() >= 1.0 && x * slope <= 0.0),
            };
            changed |= std::mem::replace(&mut face.free[k], f64::from(!held)) != f64::from(!held);
        }
        face.share = 1.0 / face.free[..q].iter().sum::<f64>();
        let Some(polytope) = &self.polytope else {
            return changed;
        };
        let d = polytope.dimension();
        let mut downhill: Vec<f64> = gradient[..d].iter().map(|slope| -slope).collect();
        let mut constraints =
            halfspaces::deflect(&polytope.halfspaces, &point[..d], &barred, &mut downhill);
        constraints.sort_unstable();
        if constraints != face.constraints {
            face.normals = span_of(&polytope.halfspaces, &constraints);
            face.constraints = constraints;
            changed = true;
        }
        changed
    }

    /// The ingredients that must stay as they are in the next step. Under a limit or a floor, those
    /// are the absent ones, although in a family with room, the one with the best gradient that has
    /// no floor may enter. So are those that the gradient would push below their floors.
    #[inline]
    fn barred(&self, point: &[f64], gradient: &[f64]) -> Vec<usize> {
        if self.limit.is_none() && self.floors.is_empty() {
            return Vec::new();
        }
        let (q, mut mixture) = (self.n_ingredients(), point.to_vec());
        self.leave_chart(&mut mixture);
        let pull = |i: usize| match &self.polytope {
            Some(polytope) => {
                dot(&polytope.halfspaces[i].normal, &gradient[..polytope.dimension()])
            }
            None => -gradient[i],
        };
        let mut barred = self.absent(&mixture);
        for family in self.limit.iter().flat_map(|limit| &limit.0) {
            let may_enter = |i: &usize| family.among.contains(i) && self.floor_of(*i).is_none();
            let entering = barred
                .iter()
                .copied()
                .filter(may_enter)
                .max_by(|&i, &j| pull(i).total_cmp(&pull(j)));
            if family.count(&mixture) < family.most {
                barred.retain(|&i| Some(i) != entering);
            }
        }
        // On a simplex, an ingredient falls if it pulls less than the others that can move.
        let on_floor = |i: usize| self.floor_of(i).is_some_and(|own| mixture[i] < own.least + 1e-9);
        let free = Vec::from_iter((0..q).filter(|&i| mixture[i] > 0.0 && !on_floor(i)));
        let falls = |i: usize| match self.polytope {
            Some(_) => pull(i) < 0.0,
            None => free.iter().map(|&j| pull(j) - pull(i)).sum::<f64>() > 0.0,
        };
        let held =
            Vec::from_iter((0..q).filter(|&i| on_floor(i) && !barred.contains(&i) && falls(i)));
        [barred, held].concat()
    }

    /// Projects a direction of the chart on a face.
    #[inline]
    pub fn restrict(&self, face: &Face, direction: &mut [f64]) {
        direction.iter_mut().zip(&face.free).for_each(|(step, free)| *step *= free);
        let mixture = &mut direction[..self.n_ingredients()];
        if let Some(polytope) = &self.polytope {
            face.normals.remove_from(&mut mixture[..polytope.dimension()]);
        } else {
            let mean = mixture.iter().sum::<f64>() * face.share;
            add_multiple(mixture, -mean, &face.free);
        }
    }

    /// Moves a chart point, after a step within a face, to the nearest one of the region.
    #[inline]
    pub fn project(&self, point: &mut [f64]) {
        self.meet_constraints(point);
        if self.limit.is_none() && self.floors.is_empty() {
            return;
        }
        let mut mixture = point.to_vec();
        self.leave_chart(&mut mixture);
        let is_within = self.limit.as_ref().is_none_or(|limit| limit.allows(&mixture));
        if !is_within || !self.floors.iter().all(|floor| floor.allows(&mixture)) {
            self.drop_least_ingredients(&mut mixture);
            self.meet_floors(&mut mixture);
            self.to_chart(&mut mixture);
            point.copy_from_slice(&mixture);
        }
    }

    fn meet_constraints(&self, point: &mut [f64]) {
        let (mixture, settings) = point.split_at_mut(self.n_ingredients());
        for (setting, process) in settings.iter_mut().zip(&self.process) {
            if process.is_continuous() {
                *setting = setting.clamp(-1.0, 1.0);
            }
        }
        if let Some(polytope) = &self.polytope {
            let y = &mut mixture[..polytope.dimension()];
            if halfspaces::project(&polytope.halfspaces, y).is_err() {
                y.fill(0.0);
            }
            return;
        }
        // Michelot's method: share the deficit of the negative coordinates among the positive ones.
        while mixture.iter().any(|&x| x < 0.0) {
            let deficit: f64 = mixture.iter().map(|x| x.min(0.0)).sum();
            let share = deficit / mixture.iter().filter(|&&x| x > 0.0).count() as f64;
            for x in mixture.iter_mut() {
                *x = if *x > 0.0 { *x + share } else { 0.0 };
            }
        }
        normalise(mixture);
    }
}
