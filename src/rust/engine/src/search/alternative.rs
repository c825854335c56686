//! Finding a better point for one alternative: along lines, along a grid, or by jumps.

use super::batch_search;
use super::jumps::Jumps;
use super::line_search::{LineSearch, Probe};
use super::outcome::ScoredDesign;
use crate::design::Design;
use crate::error::Result;
use crate::region::Region;
use crate::region::segment::Line;
use crate::rules::Rules;
use crate::rules::candidates::Candidates;
use crate::rules::distinct::DistinctCounts;
use crate::rules::grid::Grid;
use crate::tracker::Tracker;
use crate::tracker::tracked::{Precision, Slot};
use crate::vector::gap;

/// A smaller fall in the loss may be rounding error, and is not worth an update.
const NOISE: f64 = 1e-12;
const SINGLE_NOISE: f64 = 5e-8;
/// Up to this many steps, every point of a grid's line is tried.
const SHORT_LINE: usize = 20;

pub struct Mover<'a> {
    region: &'a Region,
    rules: &'a Rules,
    lines: Vec<Line>,
    /// The best point so far, and its loss.
    pub point: Vec<f64>,
    loss: f64,
    /// The set that the alternative is in, and its place there.
    set: Vec<f64>,
    alt: usize,
    trial: Vec<f64>,
    /// The only recipes that the alternative may take; empty if it may take any.
    recipes: Vec<Vec<f64>>,
    /// Whether to try making nearly equal ingredients exactly equal. Becker's terms peak at such
    /// kinks, which line searches and gradient steps approach only slowly.
    pub kinked: bool,
    /// The list of points that the tracker screens, and room for their losses.
    pub jumps: Jumps,
    losses: Vec<f64>,
    pub precision: Precision,
    /// In single precision, the error of the tracker's losses on the present line. `drift` is the
    /// largest such error so far for this alternative.
    offset: f64,
    pub drift: f64,
}

impl<'a> Mover<'a> {
    pub fn new(region: &'a Region, rules: &'a Rules) -> Self {
        Self {
            region,
            rules,
            lines: vec![Line::default(); region.n_lines()],
            point: Vec::new(),
            loss: f64::INFINITY,
            set: Vec::new(),
            alt: 0,
            trial: vec![0.0; region.n_coordinates()],
            recipes: Vec::new(),
            kinked: false,
            jumps: Jumps::default(),
            losses: Vec::new(),
            precision: Precision::Double,
            offset: 0.0,
            drift: 0.0,
        }
    }

    /// Leaves the best point found in `self.point`, and returns its loss.
    pub fn optimise(
        &mut self,
        tracker: &mut Tracker<'_>,
        ScoredDesign { design, loss }: &ScoredDesign,
        distinct: &DistinctCounts,
        slot: Slot,
        line_search: LineSearch,
    ) -> Result<f64> {
        tracker.lift(design, slot)?;
        design.mixture(slot.set, slot.alt).clone_into(&mut self.point);
        design.set(slot.set).clone_into(&mut self.set);
        (self.loss, self.alt, self.offset, self.drift) = (*loss, slot.alt, 0.0, 0.0);
        let (region, rules, q) = (self.region, self.rules, self.region.n_ingredients());

        self.recipes.clear();
        let recipes = distinct.recipes.as_ref().map(|recipes| {
            let firsts = recipes.groups.firsts().into_iter();
            let all = Vec::from_iter(firsts.map(|first| design.point(first)[..q].to_vec()));
            if recipes.is_full() && recipes.groups.like(&self.point[..q]).len() > slot.copies {
                self.recipes.clone_from(&all);
            }
            all
        });
        let left = rules.blocks.recipes_left(design, slot.set * design.n_alts() + slot.alt, q);
        left.iter().for_each(|left| self.recipes.clone_from(left));
        let recipes = left.or(recipes);
        if let Some(mixtures) = &distinct.mixtures {
            let own = mixtures.groups.like(&self.point);
            for first in mixtures.groups.firsts().into_iter().filter(|&first| first != own[0]) {
                let point = design.point(first);
                if !rules.fixes(design, first) || rules.candidates.offers(region, point) {
                    self.jump(tracker, point)?;
                }
            }
            // The old mixture stays in use elsewhere, so a new one would break the limit.
            if own.len() > slot.copies && mixtures.is_full() {
                return Ok(self.loss);
            }
        }
        for recipe in recipes.unwrap_or_default() {
            self.jump_if_offered(tracker, &[&recipe, &self.point[q..]].concat())?;
        }
        self.jump_far(tracker, design, slot)?;
        match &rules.candidates {
            Candidates::Any | Candidates::Grid(_) if !self.recipes.is_empty() => {
                self.along_lines(tracker, region.n_mixture_lines(), line_search)?;
            }
            Candidates::Any => {
                self.along_lines(tracker, 0, line_search)?;
                if let Some(point) = self.kinked.then(|| region.levelled(&self.point)).flatten() {
                    self.jump(tracker, &point)?;
                }
            }
            Candidates::Grid(grid) => {
                self.along_grid(tracker, grid, line_search)?;
                self.along_lines(tracker, region.n_mixture_lines(), line_search)?;
            }
            Candidates::List(_) if self.jumps.n_draws == 1 => return Ok(self.loss),
            Candidates::List(_) => {
                for point in rules.candidates.neighbours(region, &self.point) {
                    self.jump(tracker, &point)?;
                }
                return Ok(self.loss);
            }
        }
        for mut point in region.discrete_neighbours(&self.point) {
            rules.candidates.snap(region, &mut point);
            self.jump(tracker, &point)?;
        }
        Ok(self.loss)
    }

    /// Whether a point keeps the recipe and settings that this alternative must share with others.
    fn may_become(&self, point: &[f64]) -> bool {
        let is_same = |recipe: &Vec<f64>| gap(recipe, point) < 1e-12;
        self.rules.agree(point, &self.point)
            && (self.recipes.is_empty() || self.recipes.iter().any(is_same))
    }

    fn jump_if_offered(&mut self, tracker: &mut Tracker<'_>, point: &[f64]) -> Result<()> {
        match self.rules.candidates.offers(self.region, point) {
            true => self.jump(tracker, point),
            false => Ok(()),
        }
    }

    /// Prepares the tracker for a line through the best point so far, and returns that point's
    /// position on the line.
    fn aim(&mut self, tracker: &mut Tracker<'_>, line: usize) -> Result<Probe> {
        tracker.aim(&self.lines[line])?;
        let current = Probe { at: self.lines[line].at, loss: self.loss };
        if self.precision == Precision::Single {
            self.offset = tracker.loss_at(current.at) - current.loss;
            self.drift = self.drift.max(self.offset.abs());
        }
        Ok(current)
    }

    fn jump(&mut self, tracker: &mut Tracker<'_>, point: &[f64]) -> Result<()> {
        if point != self.point && self.may_become(point) {
            if self.precision == Precision::Single && self.drift == 0.0 {
                self.lines[0].stay_at(&self.point);
                self.lines[0].at = 0.0;
                self.aim(tracker, 0)?;
            }
            self.lines[0].stay_at(point);
            tracker.aim(&self.lines[0])?;
            // In single precision the rounding error differs between points, so a jump must gain
            // more than that error.
            let noise =
                if self.precision == Precision::Single { 100.0 * SINGLE_NOISE } else { 0.0 };
            let loss = self.loss_at(tracker, 0, 0.0);
            if loss < self.loss - noise {
                self.consider(0, Probe { at: 0.0, loss });
            }
        }
        Ok(())
    }

    /// Tries the best few points of the whole list.
    fn jump_far(&mut self, tracker: &mut Tracker<'_>, design: &Design, slot: Slot) -> Result<()> {
        let len = self.point.len();
        if self.jumps.points.is_empty() {
            return Ok(());
        }
        self.losses.clear();
        self.losses.resize(self.jumps.points.len() / len, 0.0);
        tracker.screen(design, slot, &mut self.losses)?;
        for k in (0..self.losses.len()).filter(|_| self.rules.shares_parts()) {
            if !self.may_become(&self.jumps.points[k * len..][..len]) {
                self.losses[k] = f64::INFINITY;
            }
        }
        // With one draw the screening is exact, so only points that show a gain are worth trying.
        let enough = if self.jumps.n_draws == 1 { -NOISE } else { f64::INFINITY };
        for _ in 0..self.jumps.n_tried + design.n_alts() - 1 {
            let least = self.losses.iter().fold(enough, |least, &loss| least.min(loss));
            let Some(k) = self.losses.iter().position(|&loss| loss == least && loss < enough)
            else {
                break;
            };
            self.losses[k] = f64::INFINITY;
            let point = self.jumps.points[k * len..][..len].to_vec();
            self.jump(tracker, &point)?;
        }
        Ok(())
    }

    fn along_lines(
        &mut self,
        tracker: &mut Tracker<'_>,
        first: usize,
        line_search: LineSearch,
    ) -> Result<()> {
        for k in first..self.lines.len() {
            let (earlier, rest) = self.lines.split_at_mut(k);
            let line = &mut rest[0];
            // On an edge, several of the lines are the same.
            if !self.region.line(&self.point, k, line)
                || !self.rules.agree(&line.from, &line.to)
                || earlier[first..].iter().any(|other| line.is_same_as(other))
            {
                continue;
            }
            let current = self.aim(tracker, k)?;
            let found = self.minimise(tracker, k, current, line_search);
            self.consider(k, found);
        }
        Ok(())
    }

    fn along_grid(
        &mut self,
        tracker: &mut Tracker<'_>,
        grid: &Grid,
        line_search: LineSearch,
    ) -> Result<()> {
        for trade in &grid.trades {
            let steps = trade.line(self.region, &self.point, &mut self.lines[0]);
            if steps == 0 {
                continue;
            }
            let current = self.aim(tracker, 0)?;
            if !trade.whole {
                let found = self.minimise(tracker, 0, current, line_search);
                self.consider(0, found);
                continue;
            }
            let mut tried = 0..=steps;
            if steps > SHORT_LINE {
                let search = LineSearch::Brent(0.3 / steps as f64);
                let near = self.minimise(tracker, 0, current, search).at * steps as f64;
                tried = near.floor() as usize..=steps.min(near.ceil() as usize);
            }
            for at in tried.map(|step| step as f64 / steps as f64) {
                let loss = self.loss_at(tracker, 0, at);
                self.consider(0, Probe { at, loss });
            }
            self.rules.candidates.snap(self.region, &mut self.point);
        }
        Ok(())
    }

    fn minimise(
        &mut self,
        tracker: &mut Tracker<'_>,
        line: usize,
        current: Probe,
        search: LineSearch,
    ) -> Probe {
        match search {
            LineSearch::Brent(tolerance) if tracker.has_batches() => {
                batch_search::minimise(current, tolerance.min(0.1), |places| {
                    let mut losses = tracker.losses_at(places);
                    if !self.rules.is_free() {
                        for (loss, &s) in losses.iter_mut().zip(places) {
                            *loss = if self.meets_twin(line, s) { f64::INFINITY } else { *loss };
                        }
                    }
                    losses
                })
            }
            _ => search.minimise(current, |s| self.loss_at(tracker, line, s)),
        }
    }

    #[inline]
    fn loss_at(&mut self, tracker: &mut Tracker<'_>, line: usize, s: f64) -> f64 {
        if !self.rules.is_free() && self.meets_twin(line, s) {
            return f64::INFINITY;
        }
        tracker.loss_at(s) - self.offset
    }

    fn meets_twin(&mut self, line: usize, s: f64) -> bool {
        self.lines[line].point(s, &mut self.trial);
        self.rules.is_too_close(self.region, &self.set, self.alt, &self.trial, 1.0)
    }

    fn consider(&mut self, line: usize, probe: Probe) {
        let noise = match self.precision {
            Precision::Single => SINGLE_NOISE + self.offset.abs(),
            Precision::Double => NOISE,
        };
        if probe.loss < self.loss - noise {
            self.lines[line].point(probe.at, &mut self.point);
            self.loss = probe.loss;
        }
    }
}
