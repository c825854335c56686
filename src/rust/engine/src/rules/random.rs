//! Random designs that obey the rules.

use super::Rules;
use super::candidates::Candidates;
use super::groups::Groups;
use crate::design::Design;
use crate::model::Form;
use crate::problem::Problem;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::{Span, gap};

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

    /// As [`Rules::random`], but it uses these `points` if there are any.
    pub fn random_from(
        &self,
        region: &Region,
        n_alts: usize,
        n_sets: usize,
        points: &[Vec<f64>],
        stream: &mut Stream,
    ) -> Design {
        let mut design = Design::random(region, n_alts, n_sets, stream);
        if self.is_free() && points.is_empty() {
            return design;
        }
        self.conform(region, &mut design);
        let first = self.n_fixed_sets(&design);
        let fixed_kinds = Groups::new(design.sets().take(first)).count();
        let kinds = self.max_distinct_sets.map_or(n_sets, |most| most.saturating_sub(fixed_kinds));
        let (q, len) = (region.n_ingredients(), region.n_coordinates());
        let mut recipes = self.max_recipes.map(|most| {
            let draw = |point: &mut [f64], stream: &mut Stream| {
                self.candidates.draw(region, stream, point)
            };
            PointSupply::new(self, region, q, Some(most), points, stream, draw)
        });
        let narrowed = recipes.as_ref().and_then(|recipes| self.with_only(&recipes.points));
        let own = narrowed.as_ref().unwrap_or(self);
        let mut draw = |alt: usize, point: &mut [f64], stream: &mut Stream| {
            self.candidates.draw(region, stream, point);
            if let Some(recipes) = &mut recipes {
                point[..q].copy_from_slice(recipes.next(alt, stream));
                own.snap(region, point);
            }
        };
        let given = if self.max_recipes.is_some() { &[] } else { points };
        let mut supply = (self.max_mixtures.is_some() || !given.is_empty()).then(|| {
            let draw = |point: &mut [f64], stream: &mut Stream| draw(1, point, stream);
            PointSupply::new(self, region, len, self.max_mixtures, given, stream, draw)
        });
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
                    match &mut supply {
                        Some(supply) => point.copy_from_slice(supply.next(alt, stream)),
                        None => draw(alt, point, stream),
                    }
                }
                own.conform_set(region, design.set_mut(set));
                if !self.has_twins(region, design.set(set)) {
                    break;
                }
            }
        }
        if !self.blocks.is_empty() {
            let firsts = Groups::new(design.points().map(|point| &point[..q])).firsts().into_iter();
            let free = firsts.filter(|&k| !self.fixes(&design, k) || k < first * n_alts);
            let usable =
                free.map(|k| design.point(k)).filter(|p| self.candidates.offers(region, p));
            let recipes = Vec::from_iter(usable.map(|point| point[..q].to_vec()));
            let n_given = usize::from(self.fixed_alternative.is_some());
            self.blocks.deal(&mut design, &recipes, (first, n_given), stream);
            self.conform(region, &mut design);
        }
        design
    }

    /// The rules with only those rows of a list that have one of these recipes.
    fn with_only(&self, recipes: &[Vec<f64>]) -> Option<Self> {
        let Candidates::List(rows) = &self.candidates else { return None };
        let is_known = |row: &&Vec<f64>| recipes.iter().any(|recipe| gap(recipe, row) < 1e-9);
        Some(self.among(Candidates::List(rows.iter().filter(is_known).cloned().collect())))
    }

    /// Allowed points, taken in random order, each of which identifies more of some model than the
    /// fixed points and the earlier ones do. The result is empty where any random points would
    /// identify the models.
    pub fn spanning(&self, problems: &[&Problem], stream: &mut Stream) -> Vec<Vec<f64>> {
        let problems = Vec::from_iter(problems.iter().copied().filter(|p| p.known.is_none()));
        let largest = problems.iter().max_by_key(|problem| problem.model.n_terms());
        let is_sparse = |p: &&&Problem| self.is_discrete() || p.model.region().limit().is_some();
        let Some(list) = largest.filter(is_sparse).map(|problem| self.offers(problem)) else {
            return Vec::new();
        };
        let mut spans = vec![Span::default(); problems.len()];
        let mut widens = |point: &[f64], tolerance: f64| {
            let mut any = false;
            for (Problem { model, response, .. }, span) in problems.iter().zip(&mut spans) {
                // Where only differences are observed, one more point is needed to serve as the
                // baseline.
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
        // Rows that are far from the span of the earlier ones come first, which keeps the design
        // well conditioned.
        for tolerance in [0.1, 1e-3, 1e-8] {
            rows.extend(
                order.iter().map(|&k| &list[k]).filter(|row| widens(row, tolerance)).cloned(),
            );
        }
        rows
    }
}

/// Distributes a limited number of points over the sets, so that each is used and all are compared.
struct PointSupply {
    points: Vec<Vec<f64>>,
    used: usize,
    /// Whether each set begins with a point that is already in use, which links all comparisons.
    linked: bool,
}

impl PointSupply {
    /// Collects up to `most` points that differ in their first `len` coordinates, and keeps only
    /// those coordinates. It takes the fixed points first, then the `given` ones, and then any that
    /// `draw` makes.
    fn new(
        rules: &Rules,
        region: &Region,
        len: usize,
        most: Option<usize>,
        given: &[Vec<f64>],
        stream: &mut Stream,
        mut draw: impl FnMut(&mut [f64], &mut Stream),
    ) -> Self {
        let fixed = rules.fixed_sets.chunks(region.n_coordinates());
        let fixed: Vec<&[f64]> = fixed.chain(rules.fixed_alternative.as_deref()).collect();
        let kinds = Groups::new(fixed.iter().map(|point| &point[..len])).firsts();
        let usable = kinds.iter().map(|&k| fixed[k]).filter(|p| rules.candidates.offers(region, p));
        let mut points: Vec<Vec<f64>> = usable.map(|point| point[..len].to_vec()).collect();
        let (used, mut point) = (points.len(), vec![0.0; region.n_coordinates()]);
        let wanted = used + most.map_or(given.len(), |most| most.saturating_sub(kinds.len()));
        for k in 0..REDRAWS * wanted.max(1) {
            match given.get(k) {
                Some(known) => point.copy_from_slice(known),
                None => draw(&mut point, stream),
            }
            if points.len() >= wanted.max(1) {
                break;
            }
            if points.iter().all(|other| gap(other, &point) > 1e-9) {
                points.push(point[..len].to_vec());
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
