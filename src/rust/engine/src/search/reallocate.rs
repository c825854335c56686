//! Moves of whole groups, for designs whose points or sets have to change together.

use super::descent::Descent;
use super::outcome::ScoredDesign;
use crate::design::Design;
use crate::error::Result;
use crate::order::Order;
use crate::rules::candidates::Candidates;
use crate::rules::distinct::DistinctCounts;
use crate::rules::groups::Groups;
use crate::vector::{add_multiple, dot};

/// Replicates are moved from this many of the least useful distinct sets to as many of the most
/// useful.
const KINDS_TRIED: usize = 3;
const STEPS_TRIED: usize = 2;
const SHIFTS_TRIED: usize = 3;

impl Descent<'_> {
    /// Replaces one replicate after another by a copy of a more useful set, for as long as that
    /// helps.
    pub fn reallocate(&mut self, best: &mut ScoredDesign) -> Result<()> {
        let first = self.rules.n_fixed_sets(&best.design);
        'again: loop {
            let worth = self.worth(&best.design)?;
            let kinds = Groups::new(best.design.sets()).into_list();
            let mut sets: Vec<usize> = kinds.iter().map(|kind| kind[kind.len() - 1]).collect();
            sets.retain(|&set| set >= first);
            sets.order_by(|&a, &b| worth[a].total_cmp(&worth[b]));
            for &from in sets.iter().take(KINDS_TRIED) {
                let most_useful = sets.iter().rev().take(KINDS_TRIED);
                for &to in most_useful.filter(|&&to| worth[to] > worth[from]) {
                    let mut design = best.design.clone();
                    design.set_mut(from).copy_from_slice(best.design.set(to));
                    if self.try_design(best, design)? {
                        continue 'again;
                    }
                }
            }
            return self.tracker.refresh(&best.design).map(drop);
        }
    }

    /// Tries replacing each mixture, wherever it is used, by its neighbours among the candidates.
    /// On a grid, only the few neighbours that lie most steeply downhill are tried.
    pub fn shift_mixtures(&mut self, best: &mut ScoredDesign) -> Result<()> {
        let len = best.design.n_coordinates();
        self.worth(&best.design)?;
        let (batches, shared) = self.rules.batches(self.region, &best.design);
        for tie in batches {
            let (here, mut downhill) = (best.design.point(tie[0]), vec![0.0; len]);
            for point in &tie {
                add_multiple(&mut downhill, 1.0, &self.sensitivity.gradient[point * len..]);
            }
            let mut points = self.rules.candidates.neighbours(self.region, here);
            if let Candidates::Grid(_) = self.rules.candidates {
                points.retain(|point| dot(point, &downhill) > dot(here, &downhill));
                points.order_by(|a, b| dot(b, &downhill).total_cmp(&dot(a, &downhill)));
                points.truncate(STEPS_TRIED);
            }
            for point in points {
                let mut design = best.design.clone();
                design.put(&tie, &point[..shared]);
                if shared < len {
                    self.rules.conform(self.region, &mut design);
                }
                self.try_design(best, design)?;
            }
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// Tries other values of the settings that are constant within a set. Where the information is
    /// a sum over the sets, only the changes that raise a set's sensitivity most are tried.
    pub fn shift_constants(&mut self, best: &mut ScoredDesign) -> Result<()> {
        let (region, rules, len) = (self.region, self.rules, best.design.n_coordinates());
        let distinct = DistinctCounts::new(rules, &best.design, region.n_ingredients());
        let (mut offers, mut places) =
            (Design::new(len, best.design.n_alts(), Vec::new()), Vec::new());
        for set in rules.n_fixed_sets(&best.design)..best.design.n_sets() {
            let copies = distinct.copies(&best.design, &set);
            for &k in rules.constant.iter().filter(|_| copies[0] == set) {
                let own = best.design.set(set);
                for value in region.far_settings(k, own[k]) {
                    let mut offer = own.to_vec();
                    offer[k] = value;
                    rules.conform_set(region, &mut offer);
                    offers.mixtures.extend(offer);
                    places.push(copies.to_vec());
                }
            }
        }
        let mut order = Vec::from_iter(0..places.len());
        if self.tracker.is_additive() && !order.is_empty() {
            let worth = self.worth(&best.design)?;
            self.tracker.sensitivity(&offers, &mut self.sensitivity)?;
            let gain = |k: usize| self.sensitivity.by_set[k] - worth[places[k][0]];
            order.order_by(|&a, &b| gain(b).total_cmp(&gain(a)));
            order.truncate(SHIFTS_TRIED);
        }
        for k in order {
            let mut design = best.design.clone();
            places[k].iter().for_each(|&set| design.set_mut(set).copy_from_slice(offers.set(k)));
            self.try_design(best, design)?;
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// Keeps `design` if it is allowed and better. Afterwards the tracker may hold either.
    pub fn try_design(&mut self, best: &mut ScoredDesign, mut design: Design) -> Result<bool> {
        self.rules.conform_blocks(self.region, &mut design);
        if design == best.design {
            return Ok(false);
        }
        let rival = self.load(design)?;
        let better = rival.loss < best.loss - 1e-12 && self.rules.allow(self.region, &rival.design);
        if better {
            *best = rival;
        }
        Ok(better)
    }
}
