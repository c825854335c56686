//! An iterated local search. It descends from a few random designs and takes the best. It then
//! repeatedly perturbs (*kicks*) that design, descends again, and keeps the result if it is better.

use super::descent::Descent;
use super::effort::Effort;
use super::kick::kick;
use super::outcome::{Convergence, ScoredDesign};
use super::quasi_newton::{Ending, Until};
use super::run::Run;
use super::settings::Settings;
use crate::error::Result;
use crate::random::Stream;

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
/// Under rules on blocks, this share of kicks changes a whole block instead.
const WHOLE_PLOTS: f64 = 0.4;
/// A second pass after a kick is made only if the loss is within this much of the best.
const HOPE: f64 = 0.01;

/// The tolerance of a descent whose result is only to be compared with others.
pub fn rough(settings: &Settings) -> f64 {
    (ROUGH / settings.n_sets as f64).max(settings.tol)
}

/// Descends from some random designs (the rivals) and then kicks the best, until `effort.patience`
/// kicks in a row have failed.
pub fn explore(
    descent: &mut Descent<'_>,
    run: &mut Run<'_>,
    effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let (settings, rough) = (run.settings, rough(run.settings));
    let mut iterations = 2 + effort.rivals + effort.kicks;
    let mut end_iteration = |run: &mut Run<'_>| {
        run.end_iteration(1.0 / iterations as f64);
        iterations -= 1;
    };
    converge(descent, &mut run.best, settings, Until::gain(rough))?;
    end_iteration(run);

    for _ in 0..effort.rivals {
        let design = descent.rules.random(descent.region, settings.n_alts, settings.n_sets, stream);
        if let Some(mut rival) = descent.load_start(design, stream)? {
            let until = Until::gain(rough).or_behind(run.best.loss + CLEAR_GAIN * rough);
            converge(descent, &mut rival, settings, until)?;
            run.offer(rival);
        }
        end_iteration(run);
    }

    let (mut worth, mut failures) = (descent.worth(&run.best.design)?, 0);
    for _ in 0..effort.kicks {
        let before = run.best.loss;
        let (chance, design) = (stream.uniform(), &run.best.design);
        let kicked = match descent.tracker.is_additive() {
            _ if !descent.rules.blocks.is_empty() && stream.uniform() < WHOLE_PLOTS => {
                descent.kick_block(design, stream)
            }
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
        end_iteration(run);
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
        descent.pass_over(kicked, sets, descent.coarse)?;
    }
    descent.polish(kicked, until)?;
    // Under restrictive rules, much of the improvement is open only to exchange. On a dense grid or
    // list, the steps have already ended in a pass, and another seldom makes up much.
    let Descent { rules, allows_rounding, .. } = *descent;
    let is_hopeless = !rules.has_ties() && allows_rounding && kicked.loss > until.rival + HOPE;
    if rules.is_restrictive() && !is_hopeless {
        match rules.blocks.is_empty() {
            true => descent.pass(kicked, descent.coarse)?,
            // Moves of whole blocks are scored afresh, so they wait until a kick has gained.
            false => {
                descent.pass_over(kicked, &Vec::from_iter(0..settings.n_sets), descent.coarse)?;
            }
        }
        // On a grid or a list without ties, further gradient steps would only propose the same
        // design again.
        if rules.has_ties() {
            descent.polish(kicked, until)?;
        }
    }
    if kicked.loss < until.rival - CLEAR_GAIN * until.gain {
        converge(descent, kicked, settings, until)?;
    }
    Ok(())
}

/// Alternates quasi-Newton steps and exchange passes. It has converged once a pass gains little.
///
/// The steps come first: they take a random design to the boundary, where passes are cheaper.
pub fn converge(
    descent: &mut Descent<'_>,
    best: &mut ScoredDesign,
    settings: &Settings,
    until: Until,
) -> Result<Convergence> {
    let mut steps = Until { max_steps: OPENING_STEPS, ..until };
    for pass in 0..settings.max_passes {
        if descent.polish(best, steps)? == Ending::Far {
            return Ok(Convergence::Far);
        }
        steps = until;
        let before = best.loss;
        descent.pass(best, descent.coarse)?;
        if pass > 0 && before - best.loss <= until.gain {
            return Ok(Convergence::Reached);
        }
    }
    Ok(Convergence::CutShort)
}
