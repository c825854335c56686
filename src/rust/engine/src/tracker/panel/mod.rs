//! The tracker for people who differ. Their information is not a sum over the sets, so a move
//! recomputes the information of its whole block, and reuses only that of the other blocks.

mod batch;
mod block;
mod by_draw;
mod evaluator;
mod linear;
mod quadrature;
mod segments;
mod sequences;
pub(crate) mod source;
mod table;

use super::sensitivity::pull_back;
use super::tracked::{Precision, Sensitivity, Slot, Tracked};
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::lanes::instructions::Instructions;
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::tastes::panel::Panel;
use crate::vector::gap;
use by_draw::ByDraw;
use evaluator::Evaluator;
use source::is_in_lanes;

pub(super) struct PanelTracker<'a> {
    goal: &'a Goal,
    panel: &'a Panel,
    instructions: Instructions,
    monitor: &'a Monitor,
    threads: usize,
    /// Created once the size of the sets is known.
    evaluator: Option<Box<dyn Evaluator + 'a>>,
    /// The blocks as the evaluator has them, which may be those of a trial.
    blocks: Vec<Option<Design>>,
    /// The design that moves are tried in. The next fields have the lifted alternative's positions
    /// in it, and its line.
    trial: Design,
    places: Vec<usize>,
    line: Line,
}

impl<'a> PanelTracker<'a> {
    pub fn new(
        goal: &'a Goal,
        panel: &'a Panel,
        instructions: Instructions,
        monitor: &'a Monitor,
    ) -> Self {
        Self {
            goal,
            panel,
            instructions,
            monitor,
            threads: 1,
            evaluator: None,
            blocks: vec![None; panel.blocks.len()],
            trial: Design::new(1, 1, Vec::new()),
            places: Vec::new(),
            line: Line::default(),
        }
    }

    fn new_evaluator(&self) -> Result<Box<dyn Evaluator + 'a>> {
        let Self { goal, panel, instructions, monitor, .. } = *self;
        let n_alts = self.trial.n_alts();
        let per_set = goal.problem.response.n_options(n_alts);
        if is_in_lanes(panel, per_set) {
            return segments::build(goal, panel, per_set, instructions, monitor);
        }
        Ok(Box::new(ByDraw::new(goal, panel, n_alts, self.threads, monitor)?))
    }

    /// The loss of `trial`.
    fn evaluate(&mut self) -> Result<f64> {
        if self.evaluator.is_none() {
            self.evaluator = Some(self.new_evaluator()?);
        }
        let evaluator = self.evaluator.as_mut().ok_or(Error::Singular)?;
        for (b, (numbers, kept)) in self.panel.blocks.iter().zip(&mut self.blocks).enumerate() {
            let sets = self.trial.of_sets(numbers);
            if kept.as_ref() != Some(&sets) {
                // An update that is stopped leaves the block unknown.
                *kept = None;
                evaluator.update(b, &sets)?;
                *kept = Some(sets);
            }
        }
        evaluator.loss()
    }
}

impl Tracked for PanelTracker<'_> {
    fn refresh(&mut self, design: &Design, _: &[f64]) -> Result<f64> {
        self.trial.clone_from(design);
        self.evaluate()
    }

    fn phi(&self) -> Vec<f64> {
        let unknown = || vec![f64::NAN; self.goal.problem.draws.ncols()];
        self.evaluator.as_ref().map_or_else(unknown, |evaluator| evaluator.phi())
    }

    fn set_precision(&mut self, _: Precision) -> Result<Precision> {
        Ok(Precision::Double)
    }

    fn use_threads(&mut self, threads: usize) {
        self.threads = threads;
    }

    fn is_additive(&self) -> bool {
        false
    }

    /// Works only for the design's own sets, and gives their gradients but not their `ψ`.
    fn sensitivity(&mut self, design: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        if design != &self.trial {
            self.refresh(design, &[])?;
        }
        let problem = &self.goal.problem;
        let rank = problem.response.rank(design.n_alts());
        let slopes = self.evaluator.as_mut().ok_or(Error::Singular)?.slopes()?;
        for (sets, by_term) in self.panel.blocks.iter().zip(slopes) {
            for j in 0..by_term.ncols() {
                let (place, by_term) = ((sets[j / rank], j % rank), by_term.col_as_slice(j));
                pull_back(problem, design, place, factor, by_term, &mut out.gradient);
            }
        }
        Ok(())
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        self.trial.clone_from(design);
        let is_copy = |&set: &usize| {
            set == slot.set
                || (slot.copies > 1 && gap(design.set(set), design.set(slot.set)) < 1e-9)
        };
        let copies = (0..design.n_sets()).filter(is_copy);
        self.places = copies.map(|set| set * design.n_alts() + slot.alt).collect();
        Ok(())
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        self.line.clone_from(line);
        self.monitor.check()
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        let mut point = self.line.from.clone();
        self.line.point(s, &mut point);
        self.trial.put(&self.places, &point);
        self.evaluate().unwrap_or(f64::INFINITY)
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        self.trial.put(&self.places, mixture);
        self.evaluate().map(|_| 0.0)
    }
}
