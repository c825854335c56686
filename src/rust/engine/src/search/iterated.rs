//! One start of the default search: race a few random designs, then kick the winner again and
//! again, keeping whatever descends to a better design.

use super::descent::Descent;
use super::effort::Effort;
use super::kick::kick;
use super::line_search::LineSearch;
use super::outcome::Candidate;
use super::quasi_newton::Until;
use super::run::Run;
use super::settings::Settings;
use crate::error::Result;
use crate::random::Stream;

/// Designs are compared once a set's share of the loss has settled to about this precision.
const ROUGH: f64 = 2e-3;
/// A difference of this many times that precision tells one valley from another.
const CLEAR_GAIN: f64 = 10.0;
/// Quasi-Newton steps before the first pass. More would commit a design to its nearest valley.
const OPENING_STEPS: usize = 10;

pub fn search(
    descent: &mut Descent<'_>,
    run: &mut Run<'_>,
    effort: Effort,
    stream: &mut Stream,
) -> Result<()> {
    let settings = run.settings;
    let rough = (ROUGH / settings.n_sets as f64).max(settings.tol);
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

    let mut worth = descent.worth(&run.best.design)?;
    for _ in 0..effort.kicks {
        let kicked = kick(descent.region, descent.rules, &run.best.design, &worth, stream);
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
    }

    descent.tracker.refresh(&run.best.design)?;
    run.record.converged = settle(descent, &mut run.best, settings, Until::gain(settings.tol))?;
    end_round(run);
    Ok(())
}

/// Descends after a kick of `sets`, and does so thoroughly only if that leads to a better valley.
fn recover(
    descent: &mut Descent<'_>,
    kicked: &mut Candidate,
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
        descent.polish(kicked, until)?;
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
    best: &mut Candidate,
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
