//! Moves of whole groups, for designs whose different mixtures or sets are limited.

use super::descent::Descent;
use super::outcome::Candidate;
use crate::design::Design;
use crate::error::Result;
use crate::rules::groups::Groups;
use crate::rules::menu::Menu;
use crate::vector::{add_multiple, dot};

/// Replicates are tried from this many of the least useful kinds of set to as many of the best.
const KINDS_TRIED: usize = 3;
const STEPS_TRIED: usize = 2;

impl Descent<'_> {
    /// Makes one replicate after another into a copy of a more useful set, for as long as it helps.
    pub fn reallocate(&mut self, best: &mut Candidate) -> Result<()> {
        let first = self.rules.n_fixed_sets(&best.design);
        'again: loop {
            let worth = self.worth(&best.design)?;
            let kinds = Groups::new(best.design.sets()).into_list();
            let mut sets: Vec<usize> = kinds.iter().map(|kind| kind[kind.len() - 1]).collect();
            sets.retain(|&set| set >= first);
            sets.sort_by(|&a, &b| worth[a].total_cmp(&worth[b]));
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

    /// Tries each mixture's neighbours on the menu, in all the places where it is used. Of those on
    /// a grid, only the few that lie most steeply downhill are worth it.
    pub fn shift_mixtures(&mut self, best: &mut Candidate) -> Result<()> {
        let len = best.design.n_coordinates();
        self.worth(&best.design)?;
        for tie in self.rules.ties(&best.design) {
            let (here, mut downhill) = (best.design.point(tie[0]), vec![0.0; len]);
            for point in &tie {
                add_multiple(&mut downhill, 1.0, &self.sensitivity.gradient[point * len..]);
            }
            let mut points = self.rules.menu.neighbours(self.region, here);
            if let Menu::Grid(_) = self.rules.menu {
                points.retain(|point| dot(point, &downhill) > dot(here, &downhill));
                points.sort_by(|a, b| dot(b, &downhill).total_cmp(&dot(a, &downhill)));
                points.truncate(STEPS_TRIED);
            }
            for point in points {
                let mut design = best.design.clone();
                design.put(&tie, &point);
                self.try_design(best, design)?;
            }
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// Keeps `design` if it is allowed and better. Afterwards the tracker may hold either.
    pub fn try_design(&mut self, best: &mut Candidate, design: Design) -> Result<bool> {
        let rival = self.load(design)?;
        let better = rival.loss < best.loss - 1e-12 && self.rules.allow(self.region, &rival.design);
        if better {
            *best = rival;
        }
        Ok(better)
    }
}
