//! One start of the default search, an iterated local search. It descends from a few random designs
//! and takes the best. It then repeatedly perturbs (*kicks*) that design, descends again, and keeps
//! the result if it is better.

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

/// Designs are compared once the loss has converged to about this tolerance over the number of
/// sets.
const ROUGH: f64 = 2e-3;
/// Losses that differ by this many times that tolerance belong to different local minima.
const CLEAR_GAIN: f64 = 10.0;
/// The number of quasi-Newton steps before the first pass. More would commit a design to its
/// nearest local minimum.
const OPENING_STEPS: usize = 10;
/// The share of kicks that are excursions. `SWAPS` is the share that are swaps between blocks,
/// where the information is no sum over the sets.
const EXCURSIONS: f64 = 0.7;
const SWAPS: f64 = 0.25;
/// A search among vertices takes this many times the usual kicks.
const VERTEX_KICKS: usize = 8;
/// Another subsample is explored only if the last one lowered the loss by this much.
const LEAST_SUBSAMPLE_GAIN: f64 = 2e-4;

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
    run.record.converged = converge(descent, &mut run.best, settings, Until::gain(settings.tol))?;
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
    // At a random design, φ says nothing about which draws will matter, so all count alike.
    let mut phi = descent.tracker.phi();
    phi.iter_mut().for_each(|phi| phi.fill(1.0));
    for cycle in 0..cycles {
        let subsampled = subsample(objective, &phi, n_draws, stream.uniform())?;
        let mut on_subsample = Descent::for_search(&subsampled, settings, monitor)?;
        let Some(first) = on_subsample.load_start(run.best.design.clone(), stream)? else {
            continue;
        };
        let mut subrun = run.subrun(first, 0.5);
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
            descent.polish(&mut rival, Until::gain(rough(settings)).or_behind(run.best.loss))?;
        }
        let gain = run.best.loss - rival.loss;
        if run.offer(rival) {
            phi = descent.tracker.phi();
        }
        run.end_round(0.0);
        if cycle > 0 && gain < LEAST_SUBSAMPLE_GAIN {
            break;
        }
        effort.rivals = 0;
    }
    Ok(())
}

/// If a design converges to vertices alone, as for a first-order model, what remains is the
/// combinatorial choice among them. Kicks among vertices are cheap, so this runs many more of them
/// before it explores as usual.
fn explore_vertices(
    descent: &mut Descent<'_>,
    objective: &Objective,
    run: &mut Run<'_>,
    mut effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let (region, monitor) = (descent.region, run.monitor);
    converge(descent, &mut run.best, run.settings, Until::gain(rough(run.settings)))?;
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
            let mut subrun = run.subrun(first, 0.7);
            let ending =
                explore(&mut listed, &mut subrun, Effort { kicks, patience, ..effort }, stream);
            run.offer(subrun.best);
            run.end_round(0.0);
            ending?;
            (effort.rivals, effort.patience) = (0, effort.patience / 4);
        }
    }
    descent.tracker.refresh(&run.best.design)?;
    explore(descent, run, effort, stream)
}

/// Descends from some random designs (the rivals) and then kicks the best, until `effort.patience`
/// kicks in a row have failed.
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
    converge(descent, &mut run.best, settings, Until::gain(rough))?;
    end_round(run);

    for _ in 0..effort.rivals {
        let design = descent.rules.random(descent.region, settings.n_alts, settings.n_sets, stream);
        if let Some(mut rival) = descent.load_start(design, stream)? {
            let until = Until::gain(rough).or_behind(run.best.loss + CLEAR_GAIN * rough);
            converge(descent, &mut rival, settings, until)?;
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
                descend_after_kick(descent, &mut rival, &sets, settings, until, stream)?;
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

/// Descends after a kick has changed `sets`. It goes on to convergence only if the design is by
/// then clearly better than the best so far.
fn descend_after_kick(
    descent: &mut Descent<'_>,
    kicked: &mut ScoredDesign,
    sets: &[usize],
    settings: &Settings,
    until: Until,
    stream: &mut Stream,
) -> Result<()> {
    // Exchange moves the changed sets to a better place, but often back to where they were, so it
    // is used only half of the time.
    if stream.below(2) == 0 {
        descent.pass_over(kicked, sets, LineSearch::COARSE)?;
    }
    descent.polish(kicked, until)?;
    // Under restrictive rules, much of the improvement is open only to exchange.
    if descent.rules.is_restrictive() {
        descent.pass(kicked, LineSearch::COARSE)?;
        // On a grid or a list without ties, further gradient steps would only propose the same
        // design again.
        if descent.rules.has_ties() {
            descent.polish(kicked, until)?;
        }
    }
    if kicked.loss < until.rival - CLEAR_GAIN * until.gain {
        converge(descent, kicked, settings, until)?;
    }
    Ok(())
}

/// Alternates quasi-Newton steps and exchange passes. True if it ends because a pass gained little.
///
/// The steps come first: they take a random design to the boundary, where passes are cheaper.
fn converge(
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
