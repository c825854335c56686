//! Searches for the design that minimises an objective.

mod alternative;
mod batch_search;
pub mod bound;
mod descent;
pub mod effort;
mod exchange;
mod excursion;
mod explore;
mod iterated;
mod jumps;
mod kick;
pub mod line_search;
mod movable;
pub mod outcome;
mod polish;
pub(crate) mod quasi_newton;
mod reallocate;
mod repair;
mod run;
pub mod serve;
pub mod settings;
mod shortlist;
mod start;
mod stochastic;
pub mod subsample;
mod swap_blocks;
mod whole_plots;

use crate::criterion::Objective;
use crate::error::{Error, Result};
use crate::monitor::{self, Monitor};
use crate::order::Order;
use descent::Descent;
use outcome::Outcome;
use settings::Settings;
use start::run_start;

/// Runs the starts and returns the best design, or the best so far if it is stopped.
pub fn search(objective: &Objective, settings: &Settings, monitor: &Monitor) -> Result<Outcome> {
    let shares = monitor::share(settings.starts.len(), settings.threads, |tasks| {
        let mut descent = match Descent::for_search(objective, settings, monitor) {
            // Another thread may have a design by now, so being stopped is not passed on as an
            // error.
            Err(Error::Stopped) => return Ok((None, true)),
            descent => descent?,
        };
        let mut outcome = None;
        for task in tasks {
            match run_start(
                &mut descent,
                objective,
                settings,
                settings.starts.start + task,
                monitor,
            ) {
                Ok(one) => outcome = Some(merge(outcome, one)),
                Err(Error::Singular) => {}
                Err(Error::Stopped) => return Ok((outcome, true)),
                Err(error) => return Err(error),
            }
        }
        Ok((outcome, false))
    });
    let (mut outcome, mut stopped) = (None, false);
    for share in shares {
        let (best, cut_short) = share?;
        stopped |= cut_short;
        outcome = best.into_iter().fold(outcome, |all, one| Some(merge(all, one)));
    }
    let mut outcome = outcome.ok_or(if stopped { Error::Stopped } else { Error::Singular })?;
    outcome.stopped |= stopped;
    outcome.records.order_by_key(|record| record.start);
    Ok(outcome)
}

/// Ties go to the earlier start, so the result does not depend on how starts were shared out.
fn merge(all: Option<Outcome>, one: Outcome) -> Outcome {
    let Some(mut all) = all else { return one };
    if (one.best.loss, one.best_start) < (all.best.loss, all.best_start) {
        (all.best, all.best_start) = (one.best, one.best_start);
    }
    all.records.extend(one.records);
    all.stopped |= one.stopped;
    all
}
