//! What a design must obey beyond its region.
//!
//! A design stays a plain list of points. Where the different mixtures, recipes or sets are
//! limited, equal ones are *tied*: they are found by their values, and move together. A *recipe* is
//! a point without its settings.

pub mod blocks;
pub mod candidates;
pub mod capacity;
pub(crate) mod distinct;
pub mod grid;
pub(crate) mod groups;
mod listing;
mod random;
mod rounding;
pub mod twins;

use std::ops::Range;

use crate::design::Design;
use crate::region::Region;
use crate::vector::gap;
use blocks::BlockRules;
use candidates::Candidates;
use groups::Groups;

/// Under rules, the alternatives of a set differ by at least this share of some coordinate's range.
const APART: f64 = 0.02;
/// No point may come closer than this to a current product, even on a grid or a list, because R
/// would then mistake it for that product.
const APART_FROM_CURRENT: f64 = 0.002;

#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// The points of the first sets, which stay as they are.
    pub fixed_sets: Vec<f64>,
    /// The first alternative of every set that is not fixed.
    pub fixed_alternative: Option<Vec<f64>>,
    pub candidates: Candidates,
    pub max_mixtures: Option<usize>,
    pub max_distinct_sets: Option<usize>,
    pub max_recipes: Option<usize>,
    /// The coordinates of the settings that must be equal within each new set. This cannot be
    /// combined with a fixed alternative or with `max_mixtures`.
    pub constant: Vec<usize>,
    /// The recipe of a current product. Points must keep away from it, or they would be mistaken
    /// for that product.
    pub reserved: Option<Vec<f64>>,
    /// These cannot be combined with `max_mixtures` or `max_distinct_sets`.
    pub blocks: BlockRules,
}

impl Rules {
    /// The same rules with other candidates.
    pub fn among(&self, candidates: Candidates) -> Self {
        Self {
            fixed_sets: self.fixed_sets.clone(),
            fixed_alternative: self.fixed_alternative.clone(),
            candidates,
            constant: self.constant.clone(),
            reserved: self.reserved.clone(),
            blocks: self.blocks.clone(),
            ..*self
        }
    }

    #[inline]
    pub fn is_free(&self) -> bool {
        self.fixed_sets.is_empty()
            && self.fixed_alternative.is_none()
            && self.constant.is_empty()
            && self.blocks.is_empty()
            && !self.is_restrictive()
    }

    pub fn has_ties(&self) -> bool {
        self.limits_points() || self.max_distinct_sets.is_some()
    }

    /// Whether the number of distinct mixtures or recipes is limited.
    pub fn limits_points(&self) -> bool {
        self.max_mixtures.is_some() || self.limits_recipes()
    }

    pub fn limits_recipes(&self) -> bool {
        self.max_recipes.is_some() || self.blocks.max_recipes.is_some()
    }

    pub fn is_discrete(&self) -> bool {
        !matches!(self.candidates, Candidates::Any)
    }

    /// Whether the rules forbid moving one point by a small amount, because points are tied or must
    /// be candidates.
    pub fn is_restrictive(&self) -> bool {
        self.has_ties() || self.is_discrete()
    }

    pub fn n_fixed_sets(&self, design: &Design) -> usize {
        self.fixed_sets.len() / design.set_len()
    }

    /// Whether the point at this position of the design is fixed.
    pub fn fixes(&self, design: &Design, point: usize) -> bool {
        point / design.n_alts() < self.n_fixed_sets(design)
            || (self.fixed_alternative.is_some() && point % design.n_alts() == 0)
    }

    /// Whether `point` is too close to another alternative of its set, or to a current product.
    /// Unless points must be candidates, the least distance is `margin` times `APART`.
    pub fn is_too_close(
        &self,
        region: &Region,
        set: &[f64],
        alt: usize,
        point: &[f64],
        margin: f64,
    ) -> bool {
        let least = if self.is_discrete() { 1e-9 } else { margin * APART };
        let is_near = |other: &[f64], least: f64| region.separation(point, other) < least;
        let mut others = set.chunks(point.len()).enumerate().filter(|&(other, _)| other != alt);
        let is_near_current = |recipe: &[f64]| is_near(recipe, least.max(APART_FROM_CURRENT));
        !self.is_free()
            && (others.any(|(_, other)| is_near(other, least))
                || self.reserved.as_deref().is_some_and(is_near_current))
    }

    pub fn has_twins(&self, region: &Region, set: &[f64]) -> bool {
        let mut points = set.chunks(region.n_coordinates()).enumerate();
        points.any(|(alt, point)| self.is_too_close(region, set, alt, point, 1.0))
    }

    pub fn is_twinless(&self, region: &Region, design: &Design) -> bool {
        !design.sets().skip(self.n_fixed_sets(design)).any(|set| self.has_twins(region, set))
    }

    /// Whether a design that has been through [`Rules::conform`] obeys the other rules too.
    pub fn allow(&self, region: &Region, design: &Design) -> bool {
        self.max_mixtures.is_none_or(|most| Groups::new(design.points()).count() <= most)
            && self.max_distinct_sets.is_none_or(|most| Groups::new(design.sets()).count() <= most)
            && self.max_recipes.is_none_or(|most| recipes(region, design).count() <= most)
            && self.blocks.allow(design, region.n_ingredients(), |point| self.fixes(design, point))
            && self.is_twinless(region, design)
    }

    /// Puts the fixed points in their places, and moves all others to candidates.
    pub fn conform(&self, region: &Region, design: &mut Design) {
        design.mixtures[..self.fixed_sets.len()].copy_from_slice(&self.fixed_sets);
        for set in self.n_fixed_sets(design)..design.n_sets() {
            self.conform_set(region, design.set_mut(set));
        }
        self.conform_blocks(region, design);
    }

    pub fn conform_blocks(&self, region: &Region, design: &mut Design) {
        if self.blocks.is_empty() {
            return;
        }
        let fixed = Vec::from_iter((0..design.points().len()).map(|k| self.fixes(design, k)));
        let len = design.n_coordinates();
        for point in self.blocks.conform(region, design, |point| fixed[point]) {
            if self.is_discrete() {
                self.snap(region, &mut design.mixtures[point * len..][..len]);
            }
        }
    }

    /// As [`Rules::conform`] for one new set, which takes its constant settings from its first
    /// alternative.
    pub fn conform_set(&self, region: &Region, set: &mut [f64]) {
        let (first, others) = set.split_at_mut(region.n_coordinates());
        match &self.fixed_alternative {
            Some(fixed) => first.copy_from_slice(fixed),
            None => self.snap(region, first),
        }
        for point in others.chunks_exact_mut(first.len()) {
            self.constant.iter().for_each(|&k| point[k] = first[k]);
            self.snap(region, point);
        }
    }

    /// Moves a point to the nearest candidate. In a list, it prefers a candidate that keeps the
    /// coordinates that the point shares with other points.
    pub fn snap(&self, region: &Region, point: &mut [f64]) {
        let q = region.n_ingredients();
        let (Candidates::List(rows), true) = (&self.candidates, self.shares_parts()) else {
            return self.candidates.snap(region, point);
        };
        let rank = |row: &[f64]| {
            let other_recipe = self.limits_recipes() && gap(&row[..q], &point[..q]) > 1e-9;
            (!self.agree(row, point), other_recipe, gap(row, point).to_bits())
        };
        if let Some(row) = rows.iter().min_by_key(|row| rank(row)) {
            point.copy_from_slice(row);
        }
    }

    /// Whether some points must share part of their coordinates: a recipe, or a constant setting.
    pub fn shares_parts(&self) -> bool {
        self.max_recipes.is_some() || !self.constant.is_empty() || !self.blocks.is_empty()
    }

    /// Whether two points have the same constant settings, so that they could be in one set.
    pub fn agree(&self, a: &[f64], b: &[f64]) -> bool {
        self.constant.iter().chain(&self.blocks.settings).all(|&k| a[k] == b[k])
    }

    /// The groups of points that share some coordinates, with those coordinates.
    pub fn shared_parts(
        &self,
        region: &Region,
        design: &Design,
    ) -> Vec<(Vec<usize>, Range<usize>)> {
        let (mut shared_parts, n_alts) = (Vec::new(), design.n_alts());
        if self.limits_recipes() {
            let groups = self.tied_recipes(region, design);
            shared_parts.extend(groups.into_iter().map(|group| (group, 0..region.n_ingredients())));
        }
        for block in 0..self.blocks.count() {
            let points = self.blocks.points(block, n_alts);
            shared_parts.extend(self.blocks.settings.iter().map(|&k| (points.clone(), k..k + 1)));
        }
        for set in self.n_fixed_sets(design)..design.n_sets() {
            let points = Vec::from_iter(set * n_alts..(set + 1) * n_alts);
            shared_parts.extend(self.constant.iter().map(|&k| (points.clone(), k..k + 1)));
        }
        shared_parts
    }

    /// The groups of points whose mixtures must change together, and the number of leading
    /// coordinates that change. Groups with a fixed point are left out.
    pub fn batches(&self, region: &Region, design: &Design) -> (Vec<Vec<usize>>, usize) {
        if !self.limits_recipes() {
            return (self.ties(design), design.n_coordinates());
        }
        let mut groups = self.tied_recipes(region, design);
        groups.retain(|group| !group.iter().any(|&point| self.fixes(design, point)));
        (groups, region.n_ingredients())
    }

    /// Equal recipes in different blocks are tied only by a limit on the whole design.
    fn tied_recipes(&self, region: &Region, design: &Design) -> Vec<Vec<usize>> {
        if self.max_recipes.is_some() {
            return recipes(region, design).into_list();
        }
        let groups = |block| self.blocks.groups(design, block, 0..region.n_ingredients());
        (0..self.blocks.count()).flat_map(groups).collect()
    }

    /// The positions of the points that must move together; fixed ones are left out.
    pub fn ties(&self, design: &Design) -> Vec<Vec<usize>> {
        let n_alts = design.n_alts();
        let mut ties = if self.max_mixtures.is_some() {
            Groups::new(design.points()).into_list()
        } else if self.max_distinct_sets.is_some() {
            let by_alt = |sets: Vec<usize>| {
                (0..n_alts).map(move |alt| sets.iter().map(|set| set * n_alts + alt).collect())
            };
            Groups::new(design.sets()).into_list().into_iter().flat_map(by_alt).collect()
        } else {
            (0..design.points().len()).map(|point| vec![point]).collect()
        };
        ties.retain(|tie: &Vec<usize>| !tie.iter().any(|&point| self.fixes(design, point)));
        ties
    }
}

fn recipes(region: &Region, design: &Design) -> Groups {
    Groups::new(design.points().map(|point| &point[..region.n_ingredients()]))
}
