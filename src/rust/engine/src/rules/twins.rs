//! Keeping a study from having two recipes that are nearly, but not quite, the same.

use super::Rules;
use super::groups::Groups;
use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::gap;

/// A recipe that has to move away is tried in this many directions, each time this much further.
const DIRECTIONS: usize = 24;
const GROWTH: f64 = 1.25;

pub struct Made {
    pub recipe: Vec<f64>,
    /// Whether a design may serve it again, if the region and the rules allow that too.
    pub may_return: bool,
}

/// The recipes made so far. Two are twins if each ingredient differs by less than its tolerance.
pub struct Recipes {
    pub made: Vec<Made>,
    pub tolerances: Vec<f64>,
}

impl Recipes {
    fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        let each = a.iter().zip(b).zip(&self.tolerances);
        each.map(|((a, b), tolerance)| (a - b).abs() / tolerance).fold(0.0, f64::max)
    }

    /// The nearest first.
    fn twins_of(&self, recipe: &[f64]) -> Vec<&Made> {
        let distance = |made: &Made| self.distance(&made.recipe, recipe);
        let mut twins = Vec::from_iter(self.made.iter().filter(|made| distance(made) < 1.0));
        twins.order_by(|a, b| distance(a).total_cmp(&distance(b)));
        twins
    }

    /// Each recipe that has a twin, among those made or in the design, becomes that twin. Where the
    /// rules forbid that, it moves just far enough away. It stays if they forbid that too.
    pub fn part_twins(
        &mut self,
        region: &Region,
        rules: &Rules,
        design: &mut Design,
        monitor: &Monitor,
    ) -> Result<()> {
        let q = region.n_ingredients();
        let mut groups = Groups::new(design.points().map(|point| &point[..q])).into_list();
        groups.retain(|group| !region.is_current_product(design.point(group[0])));
        let is_fixed = |group: &Vec<usize>| group.iter().any(|&point| rules.fixes(design, point));
        let (fixed, free): (Vec<_>, Vec<_>) = groups.into_iter().partition(is_fixed);
        for group in &fixed {
            self.made.push(Made { recipe: design.point(group[0])[..q].to_vec(), may_return: true });
        }
        for group in &free {
            monitor.check()?;
            let point = design.point(group[0]).to_vec();
            let twins = self.twins_of(&point[..q]);
            if !twins.is_empty() {
                let again = twins.iter().filter(|made| made.may_return);
                let mut recipes = again
                    .map(|made| made.recipe.clone())
                    .chain(self.away_from(region, rules, point));
                let changed =
                    recipes.find_map(|own| with_recipe(region, rules, design, group, &own));
                *design = changed.unwrap_or_else(|| design.clone());
            }
            self.made.push(Made { recipe: design.point(group[0])[..q].to_vec(), may_return: true });
        }
        Ok(())
    }

    /// Recipes without a twin, ever further from a point.
    fn away_from<'a>(
        &'a self,
        region: &'a Region,
        rules: &'a Rules,
        point: Vec<f64>,
    ) -> impl Iterator<Item = Vec<f64>> + 'a {
        let (q, mut stream) = (region.n_ingredients(), Stream::new(0, 0));
        let reaches = (0..16).flat_map(|k| [GROWTH.powi(k); DIRECTIONS]);
        let moved = reaches.map(move |reach| {
            let (mut other, mut moved) = (point.clone(), point.clone());
            region.sample(&mut stream, &mut other);
            let share = (reach / self.distance(&point[..q], &other[..q])).min(1.0);
            region.blend(&mut moved[..q], &other[..q], 1.0 - share);
            rules.snap(region, &mut moved);
            moved[..q].to_vec()
        });
        moved.filter(|recipe| self.twins_of(recipe).is_empty())
    }
}

/// The design with another recipe in some `points`; None if that is not allowed.
fn with_recipe(
    region: &Region,
    rules: &Rules,
    design: &Design,
    points: &[usize],
    recipe: &[f64],
) -> Option<Design> {
    let (mut changed, len, n_alts) = (design.clone(), design.n_coordinates(), design.n_alts());
    for &point in points {
        changed.mixtures[point * len..][..recipe.len()].copy_from_slice(recipe);
    }
    let is_sound = |&point: &usize| {
        let (own, set) = (changed.point(point), changed.set(point / n_alts));
        rules.candidates.offers(region, own)
            && set.chunks(len).filter(|other| gap(own, other) < 1e-9).count() == 1
    };
    (points.iter().all(is_sound) && rules.allow(region, &changed)).then_some(changed)
}
