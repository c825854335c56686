//! The loss as a function of the points that may move, with one point for each group of tied ones.

use std::ops::Range;

use super::quasi_newton::Differentiable;
use crate::design::Design;
use crate::error::Result;
use crate::region::Region;
use crate::rules::Rules;
use crate::tracker::Tracker;
use crate::tracker::tracked::{Precision, Sensitivity};
use crate::vector::add_multiple;

pub struct Loss<'a, 'b> {
    region: &'b Region,
    rules: &'b Rules,
    /// One for each batch of the draws. The first is in use.
    trackers: &'b mut [Tracker<'a>],
    sensitivity: Sensitivity,
    design: Design,
    ties: Vec<Vec<usize>>,
    shared_parts: Vec<SharedCoordinates>,
    weights: &'b [f64],
    precision: Precision,
}

/// Groups of tied points that share some coordinates. In those coordinates they all get the mean of
/// their gradients, and so take the same steps. They get no gradient there if a point that cannot
/// move shares the coordinates too.
struct SharedCoordinates {
    ties: Vec<usize>,
    coordinates: Range<usize>,
    share: f64,
}

impl<'a, 'b> Loss<'a, 'b> {
    /// The first sets count `weights` times each.
    pub fn new(
        region: &'b Region,
        rules: &'b Rules,
        design: &Design,
        trackers: &'b mut [Tracker<'a>],
        weights: &'b [f64],
        precision: Precision,
    ) -> Self {
        // A point that is almost too close to another of its set would block the steps of all the
        // others.
        let near_twin = |&point: &usize| {
            let (set, alt) = (point / design.n_alts(), point % design.n_alts());
            rules.is_too_close(region, design.set(set), alt, design.point(point), 1.5)
        };
        let mut ties = rules.ties(design);
        ties.retain(|tie| rules.is_free() || !tie.iter().any(near_twin));
        let mut tie_of = vec![None; design.points().len()];
        for (k, tie) in ties.iter().enumerate() {
            tie.iter().for_each(|&point| tie_of[point] = Some(k));
        }
        let shared_part = |(points, coordinates): (Vec<usize>, _)| {
            let mut ties = Vec::from_iter(points.iter().filter_map(|&point| tie_of[point]));
            let moves = ties.len() == points.len();
            ties.sort_unstable();
            ties.dedup();
            let share = f64::from(moves) / ties.len().max(1) as f64;
            SharedCoordinates { share, ties, coordinates }
        };
        let shared_parts =
            rules.shared_parts(region, design).into_iter().map(shared_part).collect();
        let (design, sensitivity) = (design.clone(), Sensitivity::default());
        Self {
            region,
            rules,
            trackers,
            sensitivity,
            design,
            ties,
            shared_parts,
            weights,
            precision,
        }
    }

    /// The points that may move, one after the other.
    pub fn points(&self) -> Vec<f64> {
        self.ties.iter().flat_map(|tie| self.design.point(tie[0])).copied().collect()
    }

    /// Puts such points in a design.
    pub fn put(&self, x: &[f64], design: &mut Design) {
        spread(x, &self.ties, design);
    }

    /// The numbers of those points that are in a set with twins.
    pub fn among_twins(&mut self, x: &[f64]) -> impl Iterator<Item = usize> {
        spread(x, &self.ties, &mut self.design);
        let Self { region, rules, design, ties, .. } = &*self;
        let sets = Vec::from_iter(design.sets().map(|set| rules.has_twins(region, set)));
        (0..ties.len()).filter(move |&k| ties[k].iter().any(|point| sets[point / design.n_alts()]))
    }

    pub fn next_batch(&mut self) {
        self.trackers.rotate_left(1);
    }
}

fn spread(x: &[f64], ties: &[Vec<usize>], design: &mut Design) {
    for (tie, point) in ties.iter().zip(x.chunks_exact(design.n_coordinates())) {
        design.put(tie, point);
    }
}

impl Differentiable for Loss<'_, '_> {
    fn value(&mut self, x: &[f64]) -> Result<f64> {
        spread(x, &self.ties, &mut self.design);
        if !self.rules.is_free() && !self.rules.is_twinless(self.region, &self.design) {
            return Ok(f64::INFINITY);
        }
        self.trackers[0].refresh_weighted(&self.design, self.weights, self.precision)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        self.trackers[0].sensitivity(&self.design, &mut self.sensitivity)?;
        let len = self.design.n_coordinates();
        gradient.fill(0.0);
        for (tie, gradient) in self.ties.iter().zip(gradient.chunks_exact_mut(len)) {
            for &point in tie {
                let weight = self.weights.get(point / self.design.n_alts()).unwrap_or(&1.0);
                add_multiple(gradient, -weight, &self.sensitivity.gradient[point * len..]);
            }
        }
        for SharedCoordinates { ties, coordinates, share } in &self.shared_parts {
            for k in coordinates.clone() {
                let sum: f64 = ties.iter().map(|tie| gradient[tie * len + k]).sum();
                ties.iter().for_each(|tie| gradient[tie * len + k] = share * sum);
            }
        }
        Ok(())
    }
}
