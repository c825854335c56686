//! One start of the default search. It [`explore`]s whatever cheaper problem can stand in for its
//! own: fewer draws, a shortlist, the whole region for a fine grid, or only the vertices. What it
//! finds there is judged and improved on the true problem.

use super::descent::Descent;
use super::effort::Effort;
use super::explore::{converge, explore, rough};
use super::outcome::Convergence;
use super::quasi_newton::Until;
use super::run::Run;
use super::shortlist::is_long;
use super::subsample::subsample;
use crate::criterion::Objective;
use crate::error::Result;
use crate::random::Stream;
use crate::rules::candidates::Candidates;

/// A search among vertices takes this many times the usual kicks.
const VERTEX_KICKS: usize = 8;
/// Another subsample is explored only if the last one lowered the loss by this much.
const LEAST_SUBSAMPLE_GAIN: f64 = 2e-4;
/// Steps on all draws are costly, so a subsample's design takes them only while they gain this much.
const ON_ALL_DRAWS: f64 = 3e-4;
/// Grids differ in how much the loss rises when a good design is rounded to them. A fine one need
/// not be explored itself, and a fairly fine one only briefly. For a coarse one, the whole region
/// is no guide.
const FINE: f64 = 4e-3;
const FAIRLY_FINE: f64 = 0.05;
const COARSE: f64 = 0.2;

/// What every part of a start works on.
pub struct Start<'a, 'd, 'r> {
    pub descent: &'a mut Descent<'d>,
    pub objective: &'a Objective,
    pub run: &'a mut Run<'r>,
    pub stream: &'a mut Stream,
}

impl Start<'_, '_, '_> {
    pub fn search(&mut self, effort: Effort) -> Result<()> {
        let settings = self.run.settings;
        if effort != Effort::DESCENT {
            if let Some(rest) = self.explore_stand_in(effort)? {
                self.explore_candidates(rest)?;
            }
            if !effort.finish {
                self.run.record.convergence = Convergence::Reached;
                return Ok(());
            }
            self.descent.tracker.refresh(&self.run.best.design)?;
        }
        let until = self.run.until();
        let convergence = converge(self.descent, &mut self.run.best, settings, until)?;
        self.run.end(convergence);
        Ok(())
    }

    /// Explores a shortlist in the place of a long list, or the whole region in the place of a fine
    /// grid. If the rules' own candidates still need an effort, it returns that, with the best
    /// design loaded.
    fn explore_stand_in(&mut self, effort: Effort) -> Result<Option<Effort>> {
        let (rules, jumps) = (self.descent.rules, &self.descent.mover.jumps);
        let is_screened = !jumps.points.is_empty();
        match &rules.candidates {
            Candidates::List(list)
                if is_screened && is_long(list, &self.run.best.design, jumps.n_draws) =>
            {
                self.explore_shortlists(list, effort).map(|()| None)
            }
            // A grid that is screened whole is quick to search as it is.
            Candidates::Grid(_) if !is_screened => {
                let mut rise = |effort| self.explore_among(Candidates::Any, effort);
                let is_coarse = rise(effort.descent())? > COARSE;
                let rest = match if is_coarse { f64::INFINITY } else { rise(effort)? } {
                    rise if rise <= FINE => return Ok(None),
                    rise if rise <= FAIRLY_FINE => effort.brief(),
                    _ => effort,
                };
                self.descent.tracker.refresh(&self.run.best.design).map(|_| Some(rest))
            }
            _ => Ok(Some(effort)),
        }
    }

    /// Explores one shortlist after another, each drawn up for the best design so far. The whole
    /// list is then scored only a few times.
    fn explore_shortlists(&mut self, list: &[Vec<f64>], effort: Effort) -> Result<()> {
        let spread = self.descent.spread_out(list, &self.run.best.design, self.run.monitor)?;
        self.explore_among(spread, effort.descent())?;
        let (cycles, mut part) = effort.in_cycles();
        for cycle in 0..=cycles {
            let before = self.run.best.loss;
            let shortlist = self.descent.shortlist(list, &self.run.best.design)?;
            let own = if cycle == 0 { effort.descent() } else { part };
            self.explore_among(shortlist, own)?;
            part.rivals = if cycle == 0 { part.rivals } else { 0 };
            if cycle > 1 && before - self.run.best.loss < LEAST_SUBSAMPLE_GAIN {
                return Ok(());
            }
        }
        let shortlist = self.descent.shortlist(list, &self.run.best.design)?;
        self.explore_among(shortlist, effort.descent()).map(drop)
    }

    /// Explores from the best design among other `candidates`, and offers the result once it obeys
    /// the rules. Returns how much that raised its loss. Afterwards the tracker may hold any
    /// design.
    fn explore_among(&mut self, candidates: Candidates, effort: Effort) -> Result<f64> {
        let Self { descent, objective, run, stream } = self;
        let settings = run.settings.among(candidates);
        let mut among = Descent::for_search(objective, &settings, run.monitor)?;
        let Some(first) = among.load_start(run.best.design.clone(), stream)? else {
            return Ok(f64::INFINITY);
        };
        let mut subrun = run.subrun(&settings, first, if effort.kicks > 0 { 0.5 } else { 0.04 });
        let mut start = Start { descent: &mut among, objective, run: &mut subrun, stream };
        let ending = start.explore_candidates(effort);
        let (mut rival, loss) = (subrun.best.clone(), subrun.best.loss);
        // A design from a shortlist obeys the rules already, so it is kept even after a stop.
        if !settings.rules.is_discrete() {
            ending.clone()?;
            descent.rules.conform(descent.region, &mut rival.design);
            rival = descent.load(rival.design)?;
            if !rival.loss.is_finite() || !descent.rules.allow(descent.region, &rival.design) {
                return Ok(f64::INFINITY);
            }
            descent.pass(&mut rival, descent.coarse)?;
        }
        let rise = rival.loss - loss;
        run.offer(rival);
        run.end_iteration(0.0);
        ending.map(|()| rise)
    }

    /// Explores among the candidates of the descent's rules.
    fn explore_candidates(&mut self, effort: Effort) -> Result<()> {
        let rules = self.descent.rules;
        match effort.subsamples {
            None if rules.is_discrete()
                || rules.shares_parts()
                || self.descent.mover.jumps.points.is_empty() =>
            {
                explore(self.descent, self.run, effort, self.stream)
            }
            None => self.explore_vertices(effort),
            Some((n_draws, cycles)) => self.explore_subsamples(effort, n_draws, cycles),
        }
    }

    /// Explores on a subsample of the draws, and keeps the result if it is better on all of them.
    /// Then does so again on other subsamples, for as long as that pays.
    fn explore_subsamples(
        &mut self,
        mut effort: Effort,
        n_draws: usize,
        cycles: usize,
    ) -> Result<()> {
        let Self { descent, objective, run, stream } = self;
        let (settings, monitor) = (run.settings, run.monitor);
        // At a random design, φ says nothing about which draws will matter, so all count alike.
        let mut phi = descent.tracker.phi();
        phi.iter_mut().for_each(|phi| phi.fill(1.0));
        for cycle in 0..cycles {
            let subsampled = subsample(objective, &phi, n_draws, stream.uniform())?;
            let mut on_subsample = Descent::for_search(&subsampled, settings, monitor)?;
            let Some(first) = on_subsample.load_start(run.best.design.clone(), stream)? else {
                continue;
            };
            let mut subrun = run.subrun(settings, first, 0.5);
            if let Err(error) = explore(&mut on_subsample, &mut subrun, effort, stream) {
                // There is no time to check this design on all draws, but it is far better than a
                // random one.
                if cycle == 0 && settings.given.len() <= run.record.start {
                    run.best = subrun.best;
                }
                return Err(error);
            }
            let mut rival = descent.load(subrun.best.design)?;
            if rival.loss.is_finite() {
                let until = Until::gain(rough(settings).max(ON_ALL_DRAWS));
                descent.polish(&mut rival, until.or_behind(run.best.loss))?;
            }
            let gain = run.best.loss - rival.loss;
            if run.offer(rival) {
                phi = descent.tracker.phi();
            }
            run.end_iteration(0.0);
            if cycle > 0 && gain < LEAST_SUBSAMPLE_GAIN {
                break;
            }
            effort.rivals = 0;
        }
        Ok(())
    }

    /// If a design converges to vertices alone, as for a first-order model, what remains is the
    /// combinatorial choice among them. Kicks among vertices are cheap, so this runs many more of
    /// them before it explores as usual.
    fn explore_vertices(&mut self, mut effort: Effort) -> Result<()> {
        let Self { descent, objective, run, stream } = self;
        let (region, monitor) = (descent.region, run.monitor);
        converge(descent, &mut run.best, run.settings, Until::gain(rough(run.settings)))?;
        let vertices = descent.mover.jumps.points.chunks(region.n_coordinates());
        let settings =
            run.settings.among(Candidates::List(vertices.map(<[f64]>::to_vec).collect()));
        let (rules, mut design) = (&settings.rules, run.best.design.clone());
        let settled =
            |(k, point)| rules.fixes(&design, k) || rules.candidates.offers(region, point);
        if design.points().enumerate().all(settled) {
            rules.conform(region, &mut design);
            let mut listed = Descent::for_search(objective, &settings, monitor)?;
            if let Some(first) = listed.load_start(design, stream)? {
                let (kicks, patience) =
                    (VERTEX_KICKS * effort.kicks, 2 * VERTEX_KICKS * effort.patience);
                let mut subrun = run.subrun(&settings, first, 0.7);
                let ending =
                    explore(&mut listed, &mut subrun, Effort { kicks, patience, ..effort }, stream);
                run.offer(subrun.best);
                run.end_iteration(0.0);
                ending?;
                (effort.rivals, effort.patience) = (0, effort.patience / 4);
            }
        }
        descent.tracker.refresh(&run.best.design)?;
        explore(descent, run, effort, stream)
    }
}
