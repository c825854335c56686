//! One start of the default search: race a few random designs, then kick the winner again and
//! again, keeping whatever descends to a better design.

use super::descent::Descent;
use super::effort::Effort;
use super::kick::kick;
use super::line_search::LineSearch;
use super::outcome::ScoredDesign;
use super::quasi_newton::Until;
use super::run::Run;
use super::settings::Settings;
use super::subsample::subsample;
use crate::criterion::Objective;
use crate::error::Result;
use crate::random::Stream;
use crate::rules::candidates::Candidates;

/// Designs are compared once a set's share of the loss has settled to about this precision.
const ROUGH: f64 = 2e-3;
/// A difference of this many times that precision tells one valley from another.
const CLEAR_GAIN: f64 = 10.0;
/// Quasi-Newton steps before the first pass. More would commit a design to its nearest valley.
const OPENING_STEPS: usize = 10;
/// The share of kicks that are excursions, or where people differ, swaps between blocks.
const EXCURSIONS: f64 = 0.7;
const SWAPS: f64 = 0.25;
/// A search among vertices takes this many times the usual kicks.
const VERTEX_KICKS: usize = 8;
/// Another subsample is explored only if the last one gained this much.
const WORTH_A_SUBSAMPLE: f64 = 2e-4;

pub fn search(
    descent: &mut Descent<'_>,
    objective: &Objective,
    run: &mut Run<'_>,
    effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let (settings, rules) = (run.settings, descent.rules);
    match effort.subsamples {
        None if rules.is_discrete()
            || rules.shares_parts()
            || descent.mover.jumps.points.is_empty() =>
        {
            explore(descent, run, effort, stream)?
        }
        None => explore_vertices(descent, objective, run, effort, stream)?,
        Some(subsamples) => {
            explore_subsamples(descent, objective, run, effort, subsamples, stream)?
        }
    }
    if !effort.finish {
        run.record.converged = true;
        return Ok(());
    }
    descent.tracker.refresh(&run.best.design)?;
    run.record.converged = settle(descent, &mut run.best, settings, Until::gain(settings.tol))?;
    run.end_round(1.0);
    Ok(())
}

fn rough(settings: &Settings) -> f64 {
    (ROUGH / settings.n_sets as f64).max(settings.tol)
}

/// Explores on a subsample of the draws, and keeps the result if it is better on all of them. Then
/// does so again on other subsamples, for as long as that pays.
fn explore_subsamples(
    descent: &mut Descent<'_>,
    objective: &Objective,
    run: &mut Run<'_>,
    mut effort: Effort,
    (n_draws, cycles): (usize, usize),
    stream: &mut Stream,
) -> Result<()> {
    let (settings, monitor) = (run.settings, run.monitor);
    // At a random design, φ says nothing about which draws will matter.
    let mut phi = descent.tracker.phi();
    phi.iter_mut().for_each(|phi| phi.fill(1.0));
    for cycle in 0..cycles {
        let few = subsample(objective, &phi, n_draws, stream.uniform())?;
        let mut scouting = Descent::for_search(&few, settings, monitor)?;
        let Some(first) = scouting.load_start(run.best.design.clone(), stream)? else { continue };
        let mut scout = run.scout(first, 0.5);
        if let Err(error) = explore(&mut scouting, &mut scout, effort, stream) {
            // There is no time to check it, but it is far better than a random design.
            if cycle == 0 && settings.given.len() <= run.record.start {
                run.best = scout.best;
            }
            return Err(error);
        }
        let mut rival = descent.load(scout.best.design)?;
        if rival.loss.is_finite() {
            descent.polish(&mut rival, Until::gain(rough(settings)).or_behind(run.best.loss))?;
        }
        let gain = run.best.loss - rival.loss;
        if run.offer(rival) {
            phi = descent.tracker.phi();
        }
        run.end_round(0.0);
        if cycle > 0 && gain < WORTH_A_SUBSAMPLE {
            break;
        }
        effort.rivals = 0;
    }
    Ok(())
}

/// A design that settles on vertices alone poses a puzzle of which to take, as for a first-order
/// model. Kicks among those are so cheap that there can be many more of them.
fn explore_vertices(
    descent: &mut Descent<'_>,
    objective: &Objective,
    run: &mut Run<'_>,
    mut effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let (region, monitor) = (descent.region, run.monitor);
    settle(descent, &mut run.best, run.settings, Until::gain(rough(run.settings)))?;
    let vertices = descent.mover.jumps.points.chunks(region.n_coordinates());
    let mut settings = run.settings.clone();
    settings.rules.candidates = Candidates::List(vertices.map(<[f64]>::to_vec).collect());
    let (rules, mut design) = (&settings.rules, run.best.design.clone());
    let settled = |(k, point)| rules.fixes(&design, k) || rules.candidates.offers(region, point);
    if design.points().enumerate().all(settled) {
        rules.conform(region, &mut design);
        let mut listed = Descent::for_search(objective, &settings, monitor)?;
        if let Some(first) = listed.load_start(design, stream)? {
            let (kicks, patience) =
                (VERTEX_KICKS * effort.kicks, 2 * VERTEX_KICKS * effort.patience);
            let mut scout = run.scout(first, 0.7);
            let ending =
                explore(&mut listed, &mut scout, Effort { kicks, patience, ..effort }, stream);
            run.offer(scout.best);
            run.end_round(0.0);
            ending?;
            (effort.rivals, effort.patience) = (0, effort.patience / 4);
        }
    }
    descent.tracker.refresh(&run.best.design)?;
    explore(descent, run, effort, stream)
}

/// Races the rivals and then kicks, until so many kicks in a row have failed that few more would pay.
fn explore(
    descent: &mut Descent<'_>,
    run: &mut Run<'_>,
    effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let (settings, rough) = (run.settings, rough(run.settings));
    let mut rounds = 2 + effort.rivals + effort.kicks;
    let mut end_round = |run: &mut Run<'_>| {
        run.end_round(1.0 / rounds as f64);
        rounds -= 1;
    };
    settle(descent, &mut run.best, settings, Until::gain(rough))?;
    end_round(run);

    for _ in 0..effort.rivals {
        let design = descent.rules.random(descent.region, settings.n_alts, settings.n_sets, stream);
        if let Some(mut rival) = descent.load_start(design, stream)? {
            let until = Until::gain(rough).or_behind(run.best.loss + CLEAR_GAIN * rough);
            settle(descent, &mut rival, settings, until)?;
            run.offer(rival);
        }
        end_round(run);
    }

    let (mut worth, mut failures) = (descent.worth(&run.best.design)?, 0);
    for _ in 0..effort.kicks {
        let before = run.best.loss;
        let (chance, design) = (stream.uniform(), &run.best.design);
        let kicked = match descent.tracker.is_additive() {
            true if chance < EXCURSIONS && descent.rules.max_distinct_sets.is_none() => {
                descent.excursion(design, stream)?
            }
            false if chance < SWAPS => descent.random_swap(design, stream),
            _ => kick(descent.region, descent.rules, design, &worth, stream),
        };
        if let Some((design, sets)) = kicked {
            let mut rival = descent.load(design)?;
            if rival.loss.is_finite() {
                let until = Until::gain(rough).or_behind(run.best.loss);
                recover(descent, &mut rival, &sets, settings, until, stream)?;
            }
            if run.offer(rival) {
                worth = descent.worth(&run.best.design)?;
            }
        }
        end_round(run);
        failures = if before - run.best.loss > rough { 0 } else { failures + 1 };
        if failures >= effort.patience {
            break;
        }
    }
    Ok(())
}

/// Descends after a kick of `sets`, and does so thoroughly only if that leads to a better valley.
fn recover(
    descent: &mut Descent<'_>,
    kicked: &mut ScoredDesign,
    sets: &[usize],
    settings: &Settings,
    until: Until,
    stream: &mut Stream,
) -> Result<()> {
    // Exchange finds the changed sets a better place, but often the one they came from.
    if stream.below(2) == 0 {
        descent.pass_over(kicked, sets, LineSearch::COARSE)?;
    }
    descent.polish(kicked, until)?;
    // Under rules, much of the way down can only be gone by exchange.
    if descent.rules.is_restrictive() {
        descent.pass(kicked, LineSearch::COARSE)?;
        // On a grid or a list alone, gradient steps would only lead back to what they have just
        // proposed.
        if descent.rules.has_ties() {
            descent.polish(kicked, until)?;
        }
    }
    if kicked.loss < until.rival - CLEAR_GAIN * until.gain {
        settle(descent, kicked, settings, until)?;
    }
    Ok(())
}

/// Alternates quasi-Newton steps and exchange passes. True if it ends because a pass gained little.
///
/// The steps come first: they take a random design to the boundary, where passes are cheaper.
fn settle(
    descent: &mut Descent<'_>,
    best: &mut ScoredDesign,
    settings: &Settings,
    until: Until,
) -> Result<bool> {
    let mut steps = Until { max_steps: OPENING_STEPS, ..until };
    for pass in 0..settings.max_passes {
        descent.polish(best, steps)?;
        steps = until;
        let before = best.loss;
        descent.pass(best, LineSearch::COARSE)?;
        if pass > 0 && before - best.loss <= until.gain {
            return Ok(true);
        }
    }
    Ok(false)
}
