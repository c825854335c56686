//! Moving all points of a design at once, along exact gradients.

use std::ops::Range;

use super::descent::Descent;
use super::outcome::ScoredDesign;
use super::quasi_newton::{self, Differentiable, Until};
use crate::design::Design;
use crate::error::Result;
use crate::vector::add_multiple;

/// The loss as a function of the points that may move, with one point for each group of tied ones.
struct Loss<'a, 'b> {
    descent: &'b mut Descent<'a>,
    design: Design,
    ties: &'b [Vec<usize>],
    shared_parts: Vec<SharedCoordinates>,
    weights: &'b [f64],
}

/// Groups of tied points that share some coordinates. In those coordinates they all get the mean of
/// their gradients, and so take the same steps. They get no gradient there if a point that cannot
/// move shares the coordinates too.
struct SharedCoordinates {
    ties: Vec<usize>,
    coordinates: Range<usize>,
    share: f64,
}

fn shared_parts(
    descent: &Descent<'_>,
    design: &Design,
    ties: &[Vec<usize>],
) -> Vec<SharedCoordinates> {
    let mut tie_of = vec![None; design.points().len()];
    for (k, tie) in ties.iter().enumerate() {
        tie.iter().for_each(|&point| tie_of[point] = Some(k));
    }
    let shared_part = |(points, coordinates): (Vec<usize>, _)| {
        let mut ties = Vec::from_iter(points.iter().filter_map(|&point| tie_of[point]));
        let moves = ties.len() == points.len();
        ties.sort_unstable();
        ties.dedup();
        SharedCoordinates { share: f64::from(moves) / ties.len().max(1) as f64, ties, coordinates }
    };
    descent.rules.shared_parts(descent.region, design).into_iter().map(shared_part).collect()
}

fn spread(x: &[f64], ties: &[Vec<usize>], design: &mut Design) {
    for (tie, point) in ties.iter().zip(x.chunks_exact(design.n_coordinates())) {
        design.put(tie, point);
    }
}

impl Differentiable for Loss<'_, '_> {
    fn value(&mut self, x: &[f64]) -> Result<f64> {
        spread(x, self.ties, &mut self.design);
        let Descent { rules, region, tracker, .. } = &mut self.descent;
        if !rules.is_free() && !rules.is_twinless(region, &self.design) {
            return Ok(f64::INFINITY);
        }
        tracker.refresh_weighted(&self.design, self.weights)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        let Descent { tracker, sensitivity, .. } = &mut self.descent;
        tracker.sensitivity(&self.design, sensitivity)?;
        let len = self.design.n_coordinates();
        gradient.fill(0.0);
        for (tie, gradient) in self.ties.iter().zip(gradient.chunks_exact_mut(len)) {
            for &point in tie {
                let weight = self.weights.get(point / self.design.n_alts()).unwrap_or(&1.0);
                add_multiple(gradient, -weight, &sensitivity.gradient[point * len..]);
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

impl Descent<'_> {
    /// Takes quasi-Newton steps. These ignore any grid or list, so the result is rounded back to
    /// the candidates, improved by exchange, and kept only if it is then better.
    pub fn polish(&mut self, best: &mut ScoredDesign, until: Until) -> Result<()> {
        if !self.rules.is_discrete() {
            return self.polish_weighted(best, &[], until);
        }
        if !self.allows_rounding {
            return Ok(());
        }
        let mut relaxed = best.clone();
        self.polish_weighted(&mut relaxed, &[], until)?;
        self.rules.conform(self.region, &mut relaxed.design);
        if self.rules.allow(self.region, &relaxed.design) && relaxed.loss < until.rival {
            let mut rounded = self.load(relaxed.design)?;
            if rounded.loss.is_finite() {
                self.pass(&mut rounded, self.coarse)?;
            }
            if rounded.loss < best.loss {
                *best = rounded;
                return Ok(());
            }
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// Takes only the quasi-Newton steps, for sets that may have `weights`.
    pub fn polish_weighted(
        &mut self,
        best: &mut ScoredDesign,
        weights: &[f64],
        until: Until,
    ) -> Result<()> {
        let (region, hull, rules, design) = (self.region, self.hull, self.rules, &best.design);
        // A point that is almost too close to another of its set would block the steps of all the
        // others.
        let near_twin = |&point: &usize| {
            let (set, alt) = (point / design.n_alts(), point % design.n_alts());
            rules.is_too_close(region, design.set(set), alt, design.point(point), 1.5)
        };
        let mut ties = rules.ties(design);
        ties.retain(|tie| rules.is_free() || !tie.iter().any(near_twin));
        let mut x: Vec<f64> = ties.iter().flat_map(|tie| design.point(tie[0])).copied().collect();
        let shared_parts = shared_parts(self, design, &ties);
        let mut loss =
            Loss { descent: self, design: design.clone(), ties: &ties, shared_parts, weights };
        let outcome = quasi_newton::descend(hull, &mut loss, &mut x, &mut best.loss, until);
        spread(&x, &ties, &mut best.design);
        if !outcome? {
            loss.value(&x)?;
        }
        Ok(())
    }
}
