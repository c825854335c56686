//! One thread's means of improving a design. `exchange`, `polish` and `reallocate` add to them.

use super::alternative::Mover;
use super::jumps::Jumps;
use super::outcome::ScoredDesign;
use super::settings::{Method, Settings};
use crate::criterion::Objective;
use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::Region;
use crate::rules::Rules;
use crate::tracker::Tracker;
use crate::tracker::tracked::{Precision, Sensitivity};

/// Unless it says otherwise, a method needs the tracker to hold its design, and leaves it so.
pub struct Descent<'a> {
    pub region: &'a Region,
    pub rules: &'a Rules,
    pub tracker: Tracker<'a>,
    pub mover: Mover<'a>,
    pub sensitivity: Sensitivity,
    /// That of exchange passes. Whatever they find is checked in double precision.
    pub precision: Precision,
    /// Those that a start must identify.
    pub problems: Vec<&'a Problem>,
}

impl<'a> Descent<'a> {
    pub fn new(region: &'a Region, rules: &'a Rules, tracker: Tracker<'a>) -> Self {
        Self {
            region,
            rules,
            tracker,
            mover: Mover::new(region, rules),
            sensitivity: Sensitivity::default(),
            precision: Precision::Single,
            problems: Vec::new(),
        }
    }

    /// For a search. All but the paper's exchange have moves beyond its lines.
    pub fn for_search(
        objective: &'a Objective,
        settings: &'a Settings,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let (rules, extra) = (&settings.rules, !matches!(settings.method, Method::Exchange(_)));
        let mut tracker = Tracker::new(objective, settings.instructions, monitor)?;
        let jumps = Jumps::new(objective, &rules.candidates, extra, monitor)?;
        if !jumps.points.is_empty() {
            tracker.add_list(
                objective,
                &jumps.points,
                jumps.n_draws,
                settings.instructions,
                monitor,
            )?;
        }
        let mut descent = Self::new(objective.region(), rules, tracker);
        descent.mover.kinked = extra && objective.problems().any(|p| !p.model.is_polynomial());
        descent.mover.jumps = jumps;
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

    /// What the loss would rise by without each set. A set whose alternatives are the same is as good
    /// as none, but for any none option.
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
