//! A design's equal mixtures and sets, kept up to date so that a move need not look at all of them.

use super::Rules;
use super::groups::Groups;
use crate::design::Design;

/// Only what the rules limit is counted.
#[derive(Debug, PartialEq)]
pub struct Census {
    pub mixtures: Option<Tally>,
    sets: Option<Tally>,
}

#[derive(Debug, PartialEq)]
pub struct Tally {
    pub groups: Groups,
    most: usize,
}

impl Tally {
    /// Whether one more kind would break the limit.
    pub fn is_full(&self) -> bool {
        self.groups.count() >= self.most
    }
}

impl Census {
    pub fn new(rules: &Rules, design: &Design) -> Self {
        let mixtures = |most| Tally { groups: Groups::new(design.points()), most };
        let sets = |most| Tally { groups: Groups::new(design.sets()), most };
        Self { mixtures: rules.max_mixtures.map(mixtures), sets: rules.max_distinct_sets.map(sets) }
    }

    /// The sets that must change with this one, itself included, in increasing order.
    pub fn copies<'a>(&'a self, design: &Design, set: &'a usize) -> &'a [usize] {
        match &self.sets {
            Some(sets) if sets.is_full() => sets.groups.like(design.set(*set)),
            _ => std::slice::from_ref(set),
        }
    }

    /// Moves one alternative of the design, in a set and in all its copies.
    pub fn shift(&mut self, design: &mut Design, set: usize, alt: usize, to: &[f64]) {
        let copies = self.copies(design, &set).to_vec();
        for set in copies {
            if let Some(Tally { groups, .. }) = &mut self.mixtures {
                let point = set * design.n_alts() + alt;
                groups.remove(point, design.point(point));
                groups.insert(point, to);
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
    fn a_census_that_follows_moves_equals_a_new_one() {
        let rules = Rules { max_mixtures: Some(4), max_distinct_sets: Some(9), ..Rules::default() };
        for number in 0..50 {
            let mut stream = Stream::new(1, number);
            let mut design = Design::new(1, 2, (0..40).map(|_| stream.below(4) as f64).collect());
            let mut census = Census::new(&rules, &design);
            for _ in 0..100 {
                let (set, alt, to) = (stream.below(20), stream.below(2), stream.below(5) as f64);
                let before = Groups::new(design.sets()).count();
                census.shift(&mut design, set, alt, &[to]);
                assert_eq!(design.mixture(set, alt), [to]);
                assert_eq!(census, Census::new(&rules, &design));
                assert!(Groups::new(design.sets()).count() <= before.max(9));
            }
        }
    }
}
