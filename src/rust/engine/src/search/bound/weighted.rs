//! A design whose sets have weights that sum to one.

use crate::design::Design;
use crate::error::Result;
use crate::region::Region;
use crate::search::descent::Descent;
use crate::search::outcome::ScoredDesign;
use crate::search::quasi_newton::{Differentiable, Until, descend};
use crate::tracker::tracked::Precision;
use crate::vector::{dot, negate};

/// The weighted design is good enough once it is certain to be this close to the best.
pub const GAP: f64 = 2e-4;
/// Sets closer than this in every coordinate are taken to be the same.
const SAME: f64 = 2e-3;

/// The best sets for fixed weights, and the best weights for fixed sets, in turn.
pub struct Weighted {
    pub best: ScoredDesign,
    pub weights: Vec<f64>,
}

/// The loss as a function of the weights.
struct ByWeight<'a, 'b>(&'b mut Descent<'a>, &'b Design);

impl Differentiable for ByWeight<'_, '_> {
    fn value(&mut self, weights: &[f64]) -> Result<f64> {
        self.0.tracker.refresh_weighted(self.1, weights, Precision::Double)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        self.0.tracker.sensitivity(self.1, &mut self.0.sensitivity)?;
        negate(&self.0.sensitivity.by_set, gradient);
        Ok(())
    }
}

impl Weighted {
    /// Adds a set, or adds to the weight of one that is nearly the same. A set without weight is
    /// always added: it may lie on the peak that its neighbour has just missed.
    pub fn add(&mut self, region: &Region, set: &[f64], weight: f64) {
        let design = &mut self.best.design;
        let q = design.n_coordinates();
        let near = |a: &[f64], b: &[f64]| region.separation(a, b) < SAME;
        let covers = |a: &[f64], b: &[f64]| a.chunks(q).all(|x| b.chunks(q).any(|y| near(x, y)));
        let twin = design.sets().zip(&self.weights).position(|(other, &other_weight)| {
            (weight > 0.0) == (other_weight > 0.0) && covers(set, other) && covers(other, set)
        });
        match twin {
            Some(twin) => self.weights[twin] += weight,
            None => {
                design.mixtures.extend(set);
                self.weights.push(weight);
            }
        }
    }

    /// Drops sets without weight and merges twins, unless that makes the design clearly worse.
    fn compact(&mut self, descent: &mut Descent<'_>) -> Result<()> {
        let mut fewer = Self { best: self.best.clone(), weights: Vec::new() };
        fewer.best.design.mixtures.clear();
        for (set, &weight) in self.best.design.sets().zip(&self.weights) {
            if weight > 0.0 {
                fewer.add(descent.region, set, weight);
            }
        }
        fewer.best.loss = descent.tracker.refresh_weighted(
            &fewer.best.design,
            &fewer.weights,
            Precision::Double,
        )?;
        if fewer.best.loss < self.best.loss + 10.0 * GAP {
            *self = fewer;
        }
        Ok(())
    }

    /// Leaves the result in the tracker.
    pub fn improve(&mut self, descent: &mut Descent<'_>) -> Result<()> {
        let until = Until { max_steps: 30, ..Until::gain(1e-9) };
        if self.weights.iter().all(|&weight| weight > 0.0) {
            self.compact(descent)?;
        }
        self.reweigh(descent, until)?;
        self.compact(descent)?;
        descent.tracker.refresh_weighted(&self.best.design, &self.weights, Precision::Double)?;
        descent.polish_weighted(&mut self.best, &self.weights, until)?;
        self.reweigh(descent, until)
    }

    /// What the sets' weighted sensitivities lack of one. The tracker must hold the design.
    pub fn share_of_prior(&self, descent: &mut Descent<'_>) -> Result<f64> {
        descent.tracker.sensitivity(&self.best.design, &mut descent.sensitivity)?;
        Ok(1.0 - dot(&descent.sensitivity.by_set, &self.weights))
    }

    fn reweigh(&mut self, descent: &mut Descent<'_>, until: Until) -> Result<()> {
        let simplex = Region::weights(self.weights.len());
        let mut loss = ByWeight(descent, &self.best.design);
        self.best.loss = loss.value(&self.weights)?;
        descend(&simplex, &mut loss, &mut self.weights, &mut self.best.loss, until)?;
        loss.value(&self.weights).map(drop)
    }
}
