//! Random designs that obey the rules.

use super::Rules;
use super::groups::Groups;
use super::menu::Menu;
use crate::design::Design;
use crate::model::Form;
use crate::problem::Problem;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::Span;

const REDRAWS: usize = 50;

impl Rules {
    /// A random design, which nearly always obeys the rules.
    pub fn random(
        &self,
        region: &Region,
        n_alts: usize,
        n_sets: usize,
        stream: &mut Stream,
    ) -> Design {
        self.random_from(region, n_alts, n_sets, &[], stream)
    }

    /// The same, made of these `points` if there are any.
    pub fn random_from(
        &self,
        region: &Region,
        n_alts: usize,
        n_sets: usize,
        points: &[&[f64]],
        stream: &mut Stream,
    ) -> Design {
        let mut design = Design::random(region, n_alts, n_sets, stream);
        if self.is_free() {
            return design;
        }
        self.conform(region, &mut design);
        let first = self.n_fixed_sets(&design);
        let fixed_kinds = Groups::new(design.sets().take(first)).count();
        let kinds = self.max_distinct_sets.map_or(n_sets, |most| most.saturating_sub(fixed_kinds));
        let mut palette = (self.max_mixtures.is_some() || !points.is_empty())
            .then(|| Palette::new(self, region, points, stream));
        for set in first..n_sets {
            if set - first >= kinds {
                let original = if kinds == 0 { stream.below(first) } else { set - kinds };
                let copied = design.set(original).to_vec();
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

    /// Rows of the list, taken in random order, that each identify more of some model than the
    /// fixed points and the rows before them. Without a list there are none.
    pub fn spanning(&self, problems: &[&Problem], stream: &mut Stream) -> Vec<&[f64]> {
        let Menu::List(list) = &self.menu else { return Vec::new() };
        let mut spans = vec![Span::default(); problems.len()];
        let mut widens = |point: &[f64], tolerance: f64| {
            let mut any = false;
            for (Problem { model, response, .. }, span) in problems.iter().zip(&mut spans) {
                // Where only differences are seen, a point also has to fix the level.
                let mut terms = vec![0.0; model.n_terms()];
                model.expand_into(point, &mut terms);
                terms.extend((response.form() == Form::Identified).then_some(1.0));
                any |= span.rank() < terms.len() && span.add(&terms, tolerance);
            }
            any
        };
        let fixed = self.fixed_sets.chunks(list.first().map_or(1, Vec::len));
        for point in fixed.chain(self.fixed_alternative.as_deref()) {
            widens(point, 1e-8);
        }
        let (order, mut rows) = (stream.permutation(list.len()), Vec::new());
        // Rows that add much come first, which keeps the design well conditioned.
        for tolerance in [0.1, 1e-3, 1e-8] {
            rows.extend(order.iter().map(|&k| &list[k][..]).filter(|row| widens(row, tolerance)));
        }
        rows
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
    fn new(rules: &Rules, region: &Region, given: &[&[f64]], stream: &mut Stream) -> Self {
        let fixed = rules.fixed_sets.chunks(region.n_coordinates());
        let fixed: Vec<&[f64]> = fixed.chain(rules.fixed_alternative.as_deref()).collect();
        let kinds = Groups::new(fixed.iter().copied()).into_list();
        let mut points: Vec<Vec<f64>> =
            kinds.iter().map(|group| fixed[group[0]].to_vec()).collect();
        points.retain(|point| rules.menu.offers(region, point));
        let (used, mut point) = (points.len(), vec![0.0; region.n_coordinates()]);
        let room = rules.max_mixtures.map_or(given.len(), |most| most.saturating_sub(kinds.len()));
        let wanted = used + room;
        for k in 0..REDRAWS * wanted {
            match given.get(k) {
                Some(known) => point.copy_from_slice(known),
                None => rules.menu.draw(region, stream, &mut point),
            }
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
