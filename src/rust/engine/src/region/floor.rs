//! The least amount of an ingredient that is present at all.

use super::halfspaces::Halfspace;
use super::limit::TRACE;
use crate::vector::{scale, unit};

#[derive(Clone, Copy, Debug)]
pub struct Floor {
    pub ingredient: usize,
    /// As a pseudocomponent.
    pub least: f64,
    /// False if it has a lower bound above zero.
    pub may_be_absent: bool,
}

impl Floor {
    /// From the least share of each ingredient, its lower bound and the room above those.
    pub(super) fn all(shares: &[f64], lower: &[f64], room: f64) -> Vec<Self> {
        let floor = |ingredient: usize| Self {
            ingredient,
            least: (shares[ingredient] - lower[ingredient]) / room,
            may_be_absent: lower[ingredient] == 0.0,
        };
        (0..shares.len()).map(floor).filter(|floor| floor.least > 10.0 * TRACE).collect()
    }

    pub fn is_absent(&self, mixture: &[f64]) -> bool {
        self.may_be_absent && mixture[self.ingredient] <= TRACE
    }

    pub fn allows(&self, mixture: &[f64]) -> bool {
        self.is_absent(mixture) || mixture[self.ingredient] > self.least - TRACE
    }

    /// The wall that keeps the ingredient present, or absent.
    pub(super) fn wall(&self, q: usize, present: bool) -> Halfspace {
        let mut normal = unit(q, self.ingredient);
        scale(&mut normal, if present { -1.0 } else { 1.0 });
        Halfspace { normal, limit: if present { -self.least } else { 0.0 } }
    }
}
