//! Rules on what one block may hold. A block is a whole plot, or a day in the kitchen.
//!
//! Sets keep their places, and so their blocks. New sets take their block's settings from any fixed
//! set in it, and the recipes of fixed sets count towards its limit.

use std::ops::Range;

use super::groups::Groups;
use crate::design::Design;
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::gap;

#[derive(Clone, Debug, Default)]
pub struct BlockRules {
    /// The block of each set, from zero; empty if there are no such rules.
    pub labels: Vec<usize>,
    /// The coordinates of the settings that are the same throughout a block.
    pub settings: Vec<usize>,
    pub max_recipes: Option<usize>,
}

impl BlockRules {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    pub fn count(&self) -> usize {
        self.labels.iter().max().map_or(0, |last| last + 1)
    }

    pub fn sets(&self, block: usize) -> Vec<usize> {
        (0..self.labels.len()).filter(|&set| self.labels[set] == block).collect()
    }

    pub fn points(&self, block: usize, n_alts: usize) -> Vec<usize> {
        self.sets(block).into_iter().flat_map(|set| set * n_alts..(set + 1) * n_alts).collect()
    }

    /// The points of a block, in groups that have the same values of these `coordinates`.
    pub fn groups(
        &self,
        design: &Design,
        block: usize,
        coordinates: Range<usize>,
    ) -> Vec<Vec<usize>> {
        let points = self.points(block, design.n_alts());
        let values = points.iter().map(|&point| &design.point(point)[coordinates.clone()]);
        let groups = Groups::new(values).into_list().into_iter();
        groups.map(|group| group.into_iter().map(|k| points[k]).collect()).collect()
    }

    /// As [`BlockRules::groups`]. Those with a fixed point come first, and then the larger ones.
    fn ranked(
        &self,
        design: &Design,
        block: usize,
        coordinates: Range<usize>,
        is_fixed: &impl Fn(usize) -> bool,
    ) -> Vec<Vec<usize>> {
        let mut groups = self.groups(design, block, coordinates);
        groups.order_by_key(|own| (!own.iter().copied().any(is_fixed), usize::MAX - own.len()));
        groups
    }

    /// `q` is the number of ingredients.
    pub fn allow(&self, design: &Design, q: usize, is_fixed: impl Fn(usize) -> bool) -> bool {
        (0..self.count()).all(|block| {
            let has_at_most = |most: usize, coordinates: Range<usize>| {
                let groups = self.ranked(design, block, coordinates, &is_fixed);
                groups.into_iter().skip(most).flatten().all(&is_fixed)
            };
            self.settings.iter().all(|&k| has_at_most(1, k..k + 1))
                && self.max_recipes.is_none_or(|most| has_at_most(most, 0..q))
        })
    }

    /// Gives each block its commonest settings. Each recipe beyond its limit becomes the nearest of
    /// its commonest ones. Returns the points that changed.
    pub fn conform(
        &self,
        region: &Region,
        design: &mut Design,
        is_fixed: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let (mut changed, len) = (Vec::new(), design.n_coordinates());
        for block in 0..self.count() {
            for &k in &self.settings {
                let groups = self.ranked(design, block, k..k + 1, &is_fixed);
                let value = design.point(groups[0][0])[k];
                for point in groups.into_iter().flatten().filter(|&point| !is_fixed(point)) {
                    if std::mem::replace(&mut design.mixtures[point * len + k], value) != value {
                        changed.push(point);
                    }
                }
            }
            let Some(most) = self.max_recipes else { continue };
            let groups = self.ranked(design, block, 0..region.n_ingredients(), &is_fixed);
            let kept = groups.iter().take(most).map(|group| design.point(group[0]));
            let kept = kept.filter(|point| !region.is_current_product(point));
            let kept = Vec::from_iter(kept.map(|point| point[..region.n_ingredients()].to_vec()));
            for point in groups.into_iter().skip(most).flatten().filter(|&point| !is_fixed(point)) {
                take_nearest(design, point, &kept);
                changed.push(point);
            }
        }
        changed
    }

    /// Deals some `recipes` out to the sets from `first` on, so that the blocks together use as many as
    /// they may. The first `n_given` alternatives of a set stay. Half of the time, each set of a block
    /// shares a recipe with the next, which links their comparisons.
    pub fn deal(
        &self,
        design: &mut Design,
        recipes: &[Vec<f64>],
        (first, n_given): (usize, usize),
        stream: &mut Stream,
    ) {
        let Some(most) = self.max_recipes.filter(|_| !recipes.is_empty()) else { return };
        let (order, n_alts) = (stream.permutation(recipes.len()), design.n_alts());
        let each = most.saturating_sub(n_given).max(1);
        let stride = (n_alts - n_given).saturating_sub(stream.below(2)).max(1);
        for block in 0..self.count() {
            for (k, set) in self.sets(block).into_iter().filter(|&set| set >= first).enumerate() {
                for alt in n_given..n_alts {
                    let place = block * each + (k * stride + alt) % each;
                    design.put(&[set * n_alts + alt], &recipes[order[place % order.len()]]);
                }
            }
        }
    }

    /// If a point's block has all the recipes that it may, and the point shares its own, those
    /// recipes.
    pub fn recipes_left(&self, design: &Design, point: usize, q: usize) -> Option<Vec<Vec<f64>>> {
        let most = self.max_recipes?;
        let groups = self.groups(design, self.labels[point / design.n_alts()], 0..q);
        let is_bound = groups.len() >= most && !groups.contains(&vec![point]);
        is_bound.then(|| groups.iter().map(|group| design.point(group[0])[..q].to_vec()).collect())
    }
}

/// Gives a point the nearest of the `recipes` that its set does not have yet, or else the nearest.
fn take_nearest(design: &mut Design, point: usize, recipes: &[Vec<f64>]) {
    let (own, set) = (design.point(point), design.set(point / design.n_alts()));
    let rank = |recipe: &&Vec<f64>| {
        let is_in_set = set.chunks(own.len()).any(|other| gap(recipe, other) < 1e-9);
        (is_in_set, gap(recipe, own).to_bits())
    };
    if let Some(nearest) = recipes.iter().min_by_key(rank) {
        design.put(&[point], nearest);
    }
}
