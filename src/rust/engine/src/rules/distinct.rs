//! Counts of a design's distinct mixtures, recipes and sets. They are updated with each move, so
//! that a move need not scan the whole design.

use super::Rules;
use super::groups::Groups;
use crate::design::Design;

/// Mixtures, recipes and sets are each counted only if the rules limit their number.
#[derive(Debug, PartialEq)]
pub struct DistinctCounts {
    pub mixtures: Option<Tally>,
    pub recipes: Option<Tally>,
    sets: Option<Tally>,
}

#[derive(Debug, PartialEq)]
pub struct Tally {
    pub groups: Groups,
    most: usize,
    /// The number of coordinates that are compared.
    len: usize,
}

impl Tally {
    /// Whether one more distinct item would break the limit.
    pub fn is_full(&self) -> bool {
        self.groups.count() >= self.most
    }
}

impl DistinctCounts {
    /// `q` is the number of ingredients, which are the coordinates of a recipe.
    pub fn new(rules: &Rules, design: &Design, q: usize) -> Self {
        let tally = |most: Option<usize>, stride: usize, len: usize| {
            let items = design.mixtures.chunks_exact(stride).map(|item| &item[..len]);
            most.map(|most| Tally { groups: Groups::new(items), most, len })
        };
        let (point, set) = (design.n_coordinates(), design.set_len());
        Self {
            mixtures: tally(rules.max_mixtures, point, point),
            recipes: tally(rules.max_recipes, point, q),
            sets: tally(rules.max_distinct_sets, set, set),
        }
    }

    /// The sets that must change with this one, itself included, in increasing order.
    pub fn copies<'a>(&'a self, design: &Design, set: &'a usize) -> &'a [usize] {
        match &self.sets {
            Some(sets) if sets.is_full() => sets.groups.like(design.set(*set)),
            _ => std::slice::from_ref(set),
        }
    }

    /// Moves one alternative of the design, in a set and in all its copies, and updates the counts.
    pub fn shift(&mut self, design: &mut Design, set: usize, alt: usize, to: &[f64]) {
        let copies = self.copies(design, &set).to_vec();
        for set in copies {
            for Tally { groups, len, .. } in self.mixtures.iter_mut().chain(&mut self.recipes) {
                let point = set * design.n_alts() + alt;
                groups.remove(point, &design.point(point)[..*len]);
                groups.insert(point, &to[..*len]);
            }
            if let Some(Tally { groups, .. }) = &mut self.sets {
                groups.remove(set, design.set(set));
            }
            design.mixture_mut(set, alt).copy_from_slice(to);
            if let Some(Tally { groups, .. }) = &mut self.sets {
                groups.insert(set, design.set(set));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn counts_that_follow_moves_equal_new_ones() {
        let (max_mixtures, max_recipes, max_distinct_sets) = (Some(4), Some(4), Some(9));
        let rules = Rules { max_mixtures, max_recipes, max_distinct_sets, ..Rules::default() };
        for number in 0..50 {
            let mut stream = Stream::new(1, number);
            let mut design = Design::new(1, 2, (0..40).map(|_| stream.below(4) as f64).collect());
            let mut distinct = DistinctCounts::new(&rules, &design, 1);
            for _ in 0..100 {
                let (set, alt, to) = (stream.below(20), stream.below(2), stream.below(5) as f64);
                let before = Groups::new(design.sets()).count();
                distinct.shift(&mut design, set, alt, &[to]);
                assert_eq!(design.mixture(set, alt), [to]);
                assert_eq!(distinct, DistinctCounts::new(&rules, &design, 1));
                assert!(Groups::new(design.sets()).count() <= before.max(9));
            }
        }
    }
}
