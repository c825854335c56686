//! What a design must obey beyond its region.
//!
//! A design stays a plain list of points. Where the different mixtures or sets are limited, equal
//! ones are *tied*: they are found by their values, and move together.

pub(crate) mod census;
pub mod grid;
pub(crate) mod groups;
pub mod menu;
mod random;

use crate::design::Design;
use crate::region::Region;
use groups::Groups;
use menu::Menu;

/// Under rules, the alternatives of a set differ by at least this share of some coordinate's range.
const APART: f64 = 0.02;

#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// The points of the first sets, which stay as they are.
    pub fixed_sets: Vec<f64>,
    /// The first alternative of every other set.
    pub fixed_alternative: Option<Vec<f64>>,
    pub menu: Menu,
    pub max_mixtures: Option<usize>,
    pub max_distinct_sets: Option<usize>,
}

impl Rules {
    #[inline]
    pub fn is_free(&self) -> bool {
        self.fixed_sets.is_empty() && self.fixed_alternative.is_none() && !self.is_restrictive()
    }

    pub fn has_ties(&self) -> bool {
        self.max_mixtures.is_some() || self.max_distinct_sets.is_some()
    }

    pub fn is_discrete(&self) -> bool {
        !matches!(self.menu, Menu::Any)
    }

    /// Whether a point cannot be nudged on its own.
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

    /// Whether `point` would be the same as another alternative of its set, by `margin` times the
    /// usual standard.
    pub fn is_twin(
        &self,
        region: &Region,
        set: &[f64],
        alt: usize,
        point: &[f64],
        margin: f64,
    ) -> bool {
        let least = if self.is_discrete() { 1e-9 } else { margin * APART };
        let mut others = set.chunks(point.len()).enumerate().filter(|&(other, _)| other != alt);
        !self.is_free() && others.any(|(_, other)| region.separation(point, other) < least)
    }

    fn has_twins(&self, region: &Region, set: &[f64]) -> bool {
        let mut points = set.chunks(region.n_coordinates()).enumerate();
        points.any(|(alt, point)| self.is_twin(region, set, alt, point, 1.0))
    }

    pub fn is_twinless(&self, region: &Region, design: &Design) -> bool {
        !design.sets().skip(self.n_fixed_sets(design)).any(|set| self.has_twins(region, set))
    }

    /// Whether a design that [`Rules::conform`]s obeys the other rules too.
    pub fn allow(&self, region: &Region, design: &Design) -> bool {
        self.max_mixtures.is_none_or(|most| Groups::new(design.points()).count() <= most)
            && self.max_distinct_sets.is_none_or(|most| Groups::new(design.sets()).count() <= most)
            && self.is_twinless(region, design)
    }

    /// Puts the fixed points in their places, and all others on the menu.
    pub fn conform(&self, region: &Region, design: &mut Design) {
        design.mixtures[..self.fixed_sets.len()].copy_from_slice(&self.fixed_sets);
        for set in self.n_fixed_sets(design)..design.n_sets() {
            for alt in 0..design.n_alts() {
                match &self.fixed_alternative {
                    Some(fixed) if alt == 0 => design.mixture_mut(set, alt).copy_from_slice(fixed),
                    _ => self.menu.snap(region, design.mixture_mut(set, alt)),
                }
            }
        }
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
