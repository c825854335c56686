//! What one thread needs to improve a design. The modules `exchange`, `polish`, `stochastic` and
//! `reallocate` add its methods.

use super::alternative::Mover;
use super::jumps::Jumps;
use super::line_search::LineSearch;
use super::outcome::ScoredDesign;
use super::settings::{Method, Settings};
use crate::criterion::Objective;
use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::Region;
use crate::rules::Rules;
use crate::rules::candidates::Candidates;
use crate::tracker::Tracker;
use crate::tracker::panel::source::is_in_lanes;
use crate::tracker::tracked::{Precision, Sensitivity};

/// Unless it says otherwise, a method expects its design to be loaded in the tracker, and leaves
/// the result loaded.
pub struct Descent<'a> {
    pub region: &'a Region,
    /// The part of it that gradient steps keep to.
    pub hull: &'a Region,
    pub rules: &'a Rules,
    /// Whether a design can be moved freely and then rounded to the candidates. A shortlist has too
    /// many gaps for that.
    pub allows_rounding: bool,
    pub tracker: Tracker<'a>,
    pub mover: Mover<'a>,
    pub sensitivity: Sensitivity,
    /// The precision of exchange passes. Their results are always checked in double precision.
    pub precision: Precision,
    /// How the default search's passes look along a line.
    pub coarse: LineSearch,
    /// The problems whose models a starting design must identify.
    pub problems: Vec<&'a Problem>,
}

impl<'a> Descent<'a> {
    pub fn new(region: &'a Region, rules: &'a Rules, tracker: Tracker<'a>) -> Self {
        Self {
            region,
            hull: region,
            rules,
            allows_rounding: rules.candidates.is_dense(region),
            tracker,
            mover: Mover::new(region, rules),
            sensitivity: Sensitivity::default(),
            precision: Precision::Single,
            coarse: LineSearch::COARSE,
            problems: Vec::new(),
        }
    }

    /// A descent with a search's settings. Every method but the paper's exchange also gets moves
    /// other than those along lines.
    pub fn for_search(
        objective: &'a Objective,
        settings: &'a Settings,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let (rules, extra) = (&settings.rules, !matches!(settings.method, Method::Exchange(_)));
        let mut tracker = Tracker::new(objective, settings.instructions, monitor)?;
        tracker.use_threads(settings.threads / settings.starts.len().max(1));
        let hull = settings.hull.as_deref().unwrap_or(objective.region());
        // A grid counts its steps in the whole region.
        let region =
            if let Candidates::Grid(_) = rules.candidates { objective.region() } else { hull };
        let jumps = Jumps::new(objective, region, rules, extra, monitor)?;
        if !jumps.points.is_empty() {
            let Jumps { points, n_draws, .. } = &jumps;
            tracker.add_list(objective, points, *n_draws, settings.instructions, monitor)?;
        }
        let mut descent = Self { hull, ..Self::new(region, rules, tracker) };
        descent.allows_rounding &= !settings.is_shortlist;
        descent.mover.kinked = extra && objective.problems().any(|p| !p.model.is_polynomial());
        descent.mover.jumps = jumps;
        let is_costly = |problem: &Problem| {
            let per_set = problem.response.n_options(settings.n_alts);
            problem.panel.as_ref().is_some_and(|panel| !is_in_lanes(panel, per_set))
        };
        if objective.problems().any(is_costly) && !descent.mover.kinked {
            descent.coarse = LineSearch::SPARING;
        }
        descent.problems = objective.problems().collect();
        Ok(descent)
    }

    /// Whether people differ in any of its problems.
    pub fn has_panel(&self) -> bool {
        self.problems.iter().any(|problem| problem.panel.is_some())
    }

    /// Loads any design into the tracker; the loss is infinite if it is singular.
    pub fn load(&mut self, design: Design) -> Result<ScoredDesign> {
        let loss = self.tracker.refresh(&design)?;
        Ok(ScoredDesign { design, loss })
    }

    /// Loads a design that is not singular, and returns the sensitivity of each of its sets.
    pub fn worth(&mut self, design: &Design) -> Result<Vec<f64>> {
        self.tracker.refresh(design)?;
        self.tracker.sensitivity(design, &mut self.sensitivity)?;
        if !self.has_panel() {
            return Ok(self.sensitivity.by_set.clone());
        }
        self.worth_by_omission(design)
    }

    /// How much the loss would rise without each set. A set is left out by making its alternatives
    /// equal, since it then gives no information, except through any none option.
    fn worth_by_omission(&mut self, design: &Design) -> Result<Vec<f64>> {
        let (mut worth, n_alts) = (Vec::new(), design.n_alts());
        for set in 0..design.n_sets() {
            let mut without = design.clone();
            without.put(&Vec::from_iter(set * n_alts..(set + 1) * n_alts), design.mixture(set, 0));
            worth.push(self.tracker.refresh(&without)?.min(f64::MAX));
        }
        let loss = self.tracker.refresh(design)?;
        Ok(worth.into_iter().map(|without| without - loss).collect())
    }
}
