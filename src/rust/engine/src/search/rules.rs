//! What a design must obey beyond its region, and random designs that obey it.
//!
//! A design stays a plain list of points. Where the different mixtures or sets are limited, equal
//! ones are *tied*: they are found by their values, and move together.

use std::collections::HashMap;

use super::Menu;
use crate::{Design, Region, Stream};

/// Under rules, the alternatives of a set differ by at least this share of some coordinate's range.
const APART: f64 = 0.02;
const REDRAWS: usize = 50;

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

/// The positions of equal items, in the order of their first appearance.
pub fn groups<'a>(items: impl Iterator<Item = &'a [f64]>) -> Vec<Vec<usize>> {
    let (mut known, mut groups) = (HashMap::new(), Vec::<Vec<usize>>::new());
    for (position, item) in items.enumerate() {
        let key: Vec<i64> = item.iter().map(|x| (x * 1e9).round() as i64).collect();
        let group = *known.entry(key).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        groups[group].push(position);
    }
    groups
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
        self.max_mixtures.is_none_or(|most| groups(design.points()).len() <= most)
            && self.max_distinct_sets.is_none_or(|most| groups(design.sets()).len() <= most)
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
            groups(design.points())
        } else if self.max_distinct_sets.is_some() {
            let by_alt = |sets: Vec<usize>| {
                (0..n_alts).map(move |alt| sets.iter().map(|set| set * n_alts + alt).collect())
            };
            groups(design.sets()).into_iter().flat_map(by_alt).collect()
        } else {
            (0..design.points().len()).map(|point| vec![point]).collect()
        };
        ties.retain(|tie: &Vec<usize>| !tie.iter().any(|&point| self.fixes(design, point)));
        ties
    }

    /// The sets that must change with this one, itself included.
    pub fn copies(&self, design: &Design, set: usize) -> Vec<usize> {
        let all = self.max_distinct_sets.map(|most| (most, groups(design.sets())));
        match all {
            Some((most, all)) if all.len() >= most => {
                all.into_iter().find(|group| group.contains(&set)).unwrap_or_default()
            }
            _ => vec![set],
        }
    }

    /// A random design, which nearly always obeys the rules.
    pub fn random(
        &self,
        region: &Region,
        n_alts: usize,
        n_sets: usize,
        stream: &mut Stream,
    ) -> Design {
        let mut design = Design::random(region, n_alts, n_sets, stream);
        if self.is_free() {
            return design;
        }
        self.conform(region, &mut design);
        let first = self.n_fixed_sets(&design);
        let fixed_kinds = groups(design.sets().take(first)).len();
        let kinds = self.max_distinct_sets.map_or(n_sets, |most| most.saturating_sub(fixed_kinds));
        let mut palette = self.max_mixtures.map(|most| Palette::new(self, region, most, stream));
        for set in first..n_sets {
            if set - first >= kinds {
                let copied =
                    design.set(if kinds == 0 { stream.below(first) } else { set - kinds }).to_vec();
                design.set_mut(set).copy_from_slice(&copied);
                continue;
            }
            for _ in 0..REDRAWS {
                for alt in usize::from(self.fixed_alternative.is_some())..n_alts {
                    let point = design.mixture_mut(set, alt);
                    match &mut palette {
                        Some(palette) => point.copy_from_slice(palette.next(alt, stream)),
                        None => self.menu.draw(region, stream, point),
                    }
                }
                if !self.has_twins(region, design.set(set)) {
                    break;
                }
            }
        }
        design
    }
}

/// Deals a limited number of points to sets, so that each is used and all are compared.
struct Palette {
    points: Vec<Vec<f64>>,
    used: usize,
    /// Whether each set begins with a point that is already in use, which links all comparisons.
    linked: bool,
}

impl Palette {
    fn new(rules: &Rules, region: &Region, most: usize, stream: &mut Stream) -> Self {
        let fixed = rules.fixed_sets.chunks(region.n_coordinates());
        let fixed: Vec<&[f64]> = fixed.chain(rules.fixed_alternative.as_deref()).collect();
        let kinds = groups(fixed.iter().copied());
        let mut points: Vec<Vec<f64>> =
            kinds.iter().map(|group| fixed[group[0]].to_vec()).collect();
        points.retain(|point| rules.menu.offers(region, point));
        let (used, mut point) = (points.len(), vec![0.0; region.n_coordinates()]);
        let wanted = used + most.saturating_sub(kinds.len());
        for _ in 0..REDRAWS * wanted {
            rules.menu.draw(region, stream, &mut point);
            if points.len() >= wanted.max(1) {
                break;
            }
            if points.iter().all(|other| region.separation(other, &point) > 1e-9) {
                points.push(point.clone());
            }
        }
        Self { points, used, linked: stream.below(2) == 0 }
    }

    fn next(&mut self, alt: usize, stream: &mut Stream) -> &[f64] {
        if self.used == self.points.len() || (self.linked && alt == 0 && self.used > 0) {
            return &self.points[stream.below(self.used)];
        }
        self.used += 1;
        &self.points[self.used - 1]
    }
}
