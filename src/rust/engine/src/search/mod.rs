//! Searches for the design that minimises an objective.

mod alternative;
mod bound;
mod descent;
mod effort;
mod exchange;
mod iterated;
mod kick;
mod line_search;
mod optimum;
mod polish;
mod quasi_newton;
mod reallocate;
mod repair;
mod start;

use std::ops::Range;

use crate::rules::Rules;
use crate::{Design, Error, Instructions, Monitor, Objective, Result, Tracker, monitor};
pub use bound::efficiency_bound;
use descent::Descent;
pub use effort::Effort;
pub use line_search::LineSearch;
pub use optimum::best_points;
use start::run_start;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The coordinate exchange of Becerra & Goos (2021).
    Exchange(LineSearch),
    /// Exchange, quasi-Newton steps and perturbation together.
    Iterated(Effort),
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub n_sets: usize,
    pub n_alts: usize,
    pub rules: Rules,
    pub method: Method,
    /// A descent ends after this many passes, or after one that lowers the loss by under `tol`.
    pub max_passes: usize,
    pub tol: f64,
    pub seed: u64,
    /// The starts to run. Each depends on the seed and on its own number alone.
    pub starts: Range<usize>,
    /// The designs that starts 0, 1, ... begin from. Further starts begin at random.
    pub given: Vec<Design>,
    pub threads: usize,
    pub instructions: Instructions,
}

/// A design and its loss.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub design: Design,
    pub loss: f64,
}

/// How one start went.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub start: usize,
    /// The loss at the outset and after each round: an exchange pass, a rival or a kick.
    pub losses: Vec<f64>,
    /// Whether it ended for lack of gain, and not at `max_passes` or by being stopped.
    pub converged: bool,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub best: Candidate,
    pub best_start: usize,
    /// In the order of the starts. Those that were singular, or never began, are missing.
    pub records: Vec<Record>,
    /// Whether the monitor cut the search short.
    pub stopped: bool,
}

/// Runs the starts and returns the best design, or the best so far if it is stopped.
pub fn search(objective: &Objective, settings: &Settings, monitor: &Monitor) -> Result<Outcome> {
    let shares = monitor::share(settings.starts.len(), settings.threads, |tasks| {
        let tracker = match Tracker::new(objective, settings.instructions, monitor) {
            // Another thread may have a design by now, which must not be lost.
            Err(Error::Stopped) => return Ok((None, true)),
            tracker => tracker?,
        };
        let mut descent = Descent::new(objective.region(), &settings.rules, tracker);
        let mut outcome = None;
        for task in tasks {
            match run_start(&mut descent, settings, settings.starts.start + task, monitor) {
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
    outcome.records.sort_by_key(|record| record.start);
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
