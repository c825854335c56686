//! Uniform mixtures under a limit on the ingredients, where the faces are too many to triangulate.

use super::halfspaces::Halfspace;
use super::limit::Limit;
use super::{Region, normalise};
use crate::order::Order;
use crate::random::Stream;

const BURN_IN: usize = 40;

/// A random walk over the faces. A step either redraws the split between two ingredients of a face,
/// or replaces one ingredient by an absent one. Both moves are symmetric, so the mixtures are
/// uniform over the faces.
pub struct FaceWalk<'a> {
    cuts: &'a [Halfspace],
    mixture: Vec<f64>,
    slacks: Vec<f64>,
    /// The ingredients of the present face, with those of the families first.
    inside: Vec<usize>,
    /// The family of each of those first ones, and each family's other ingredients.
    families: Vec<usize>,
    outside: Vec<Vec<usize>>,
}

impl<'a> FaceWalk<'a> {
    pub fn new(region: &'a Region, limit: &Limit, stream: &mut Stream) -> Self {
        let mixture = region.examples[stream.below(region.examples.len())].clone();
        let (mut inside, mut families, mut outside) = (Vec::new(), Vec::new(), Vec::new());
        for (k, family) in limit.0.iter().enumerate() {
            let mut own = family.among.clone();
            own.order_by(|&i, &j| mixture[j].total_cmp(&mixture[i]));
            outside.push(own.split_off(family.most));
            inside.extend(own);
            families.resize(inside.len(), k);
        }
        inside.extend((0..mixture.len()).filter(|&i| limit.family_of(i).is_none()));
        let slacks = region.cuts.iter().map(|cut| cut.slack(&mixture)).collect();
        let mut walk = Self { cuts: &region.cuts, mixture, slacks, inside, families, outside };
        walk.advance(BURN_IN, stream);
        walk
    }

    pub fn next_mixture(&mut self, sweeps: usize, stream: &mut Stream, mixture: &mut [f64]) {
        self.advance(sweeps, stream);
        mixture.copy_from_slice(&self.mixture);
        normalise(mixture);
    }

    fn advance(&mut self, sweeps: usize, stream: &mut Stream) {
        for place in (0..self.inside.len()).cycle().take(sweeps * self.inside.len()) {
            let (i, j) = (self.inside[place], self.inside[stream.below(self.inside.len())]);
            let (back, forth) = (self.most_to(j, i), self.most_to(i, j));
            self.give(i, j, stream.uniform() * (back + forth) - back);
            let Some(&family) = self.families.get(place) else { continue };
            let other = stream.below(self.outside[family].len() + 1);
            if let Some(&j) = self.outside[family].get(other) {
                if self.most_to(i, j) >= self.mixture[i] {
                    self.give(i, j, self.mixture[i]);
                    (self.inside[place], self.outside[family][other]) = (j, i);
                }
            }
        }
    }

    /// How much of ingredient `i` can be replaced by `j`.
    fn most_to(&self, i: usize, j: usize) -> f64 {
        let rates = self.cuts.iter().map(|cut| cut.normal[j] - cut.normal[i]).zip(&self.slacks);
        let limits =
            rates.filter(|(rate, _)| *rate > 0.0).map(|(rate, slack)| slack.max(0.0) / rate);
        limits.fold(self.mixture[i], f64::min)
    }

    fn give(&mut self, i: usize, j: usize, amount: f64) {
        if i != j {
            self.mixture[i] -= amount;
            self.mixture[j] += amount;
            for (slack, cut) in self.slacks.iter_mut().zip(self.cuts) {
                *slack -= amount * (cut.normal[j] - cut.normal[i]);
            }
        }
    }
}
