//! Moving sets between blocks, where people differ and it matters who answers what.

use super::descent::Descent;
use super::outcome::Candidate;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;

/// A pass tries each set with this many others.
const PARTNERS: usize = 4;

impl Descent<'_> {
    /// The pairs of a set with those of other blocks that are not fixed, beginning after it.
    fn partners(&self, design: &Design, set: usize) -> Vec<usize> {
        let Some(panel) = self.problems.iter().find_map(|problem| problem.panel.as_ref()) else {
            return Vec::new();
        };
        let own = panel.blocks.iter().find(|sets| sets.contains(&set));
        let others = (set + 1..design.n_sets()).chain(self.rules.n_fixed_sets(design)..set);
        others.filter(|other| own.is_some_and(|own| !own.contains(other))).collect()
    }

    /// Keeps each swap that helps.
    pub fn swap_blocks(&mut self, best: &mut Candidate) -> Result<()> {
        for set in self.rules.n_fixed_sets(&best.design)..best.design.n_sets() {
            for other in self.partners(&best.design, set).into_iter().take(PARTNERS) {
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
        Some((design.swapped(set, other), vec![set, other]))
    }
}
