//! Moving sets between blocks, where people differ or blocks have effects of their own.

use super::descent::Descent;
use super::outcome::ScoredDesign;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;

/// A pass tries swapping each set with this many others. That is fewer for a panel, which takes far
/// longer to score than measured runs do.
const PANEL_PARTNERS: usize = 4;
const RUN_PARTNERS: usize = 16;
/// Under rules on blocks, few swaps gain what exchange does not. They are spread over the blocks.
const RULED_PARTNERS: usize = 4;

impl Descent<'_> {
    /// The sets to try swapping with this one: those in other blocks that are not fixed, beginning
    /// after it.
    fn partners(&self, design: &Design, set: usize) -> Vec<usize> {
        let Some(problem) = self.problems.iter().find(|problem| problem.block_of(set).is_some())
        else {
            return Vec::new();
        };
        let own = problem.block_of(set);
        let others = (set + 1..design.n_sets()).chain(self.rules.n_fixed_sets(design)..set);
        others.filter(|&other| problem.block_of(other) != own).collect()
    }

    /// Keeps each swap that helps.
    pub fn swap_blocks(&mut self, best: &mut ScoredDesign) -> Result<()> {
        let most = if self.has_panel() { PANEL_PARTNERS } else { RUN_PARTNERS };
        for set in self.rules.n_fixed_sets(&best.design)..best.design.n_sets() {
            let partners = self.partners(&best.design, set);
            let stride = match self.rules.blocks.is_empty() {
                true => 1,
                false => partners.len().div_ceil(RULED_PARTNERS).max(1),
            };
            for other in partners.into_iter().skip(set % stride).step_by(stride).take(most) {
                self.try_design(best, best.design.swapped(set, other))?;
            }
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// A kick that swaps two random sets; none if there is only one block.
    pub fn random_swap(
        &self,
        design: &Design,
        stream: &mut Stream,
    ) -> Option<(Design, Vec<usize>)> {
        let first = self.rules.n_fixed_sets(design);
        let set = first + stream.below(design.n_sets() - first);
        let partners = self.partners(design, set);
        let other = *partners.get(stream.below(partners.len()))?;
        let mut swapped = design.swapped(set, other);
        self.rules.conform_blocks(self.region, &mut swapped);
        let is_allowed = self.rules.blocks.is_empty() || self.rules.allow(self.region, &swapped);
        is_allowed.then_some((swapped, vec![set, other]))
    }
}
