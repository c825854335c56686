//! Searches for the design that minimises an objective.

mod alternative;
mod bound;
mod descent;
mod effort;
mod exchange;
mod iterated;
mod kick;
mod line_search;
mod menu;
mod optimum;
mod polish;
mod quasi_newton;
mod reallocate;
mod rules;

use std::ops::Range;

use crate::{Design, Error, Instructions, Monitor, Objective, Result, Stream, Tracker, monitor};
pub use bound::efficiency_bound;
use descent::Descent;
pub use effort::Effort;
pub use line_search::LineSearch;
pub use menu::{Grid, Menu};
pub use optimum::best_points;
pub use rules::Rules;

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

/// One start in progress.
struct Run<'a> {
    settings: &'a Settings,
    best: Candidate,
    record: Record,
    monitor: &'a Monitor,
    /// The share of the whole search that this start has yet to report as done.
    remaining: f64,
}

impl Run<'_> {
    /// Keeps `rival` if it is better, and says whether it was.
    fn offer(&mut self, rival: Candidate) -> bool {
        let better = rival.loss < self.best.loss;
        if better {
            self.best = rival;
        }
        better
    }

    /// Records the loss, and reports that this `fraction` of the start's remaining work is done.
    fn end_round(&mut self, fraction: f64) {
        self.record.losses.push(self.best.loss);
        self.monitor.advance(fraction * self.remaining);
        self.remaining *= 1.0 - fraction;
    }
}

/// Runs the starts and returns the best design, or the best so far if it is stopped.
pub fn search(objective: &Objective, settings: &Settings, monitor: &Monitor) -> Result<Outcome> {
    let shares = monitor::share(settings.starts.len(), settings.threads, |tasks| {
        let tracker = Tracker::new(objective, settings.instructions, monitor)?;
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

fn run_start(
    descent: &mut Descent<'_>,
    settings: &Settings,
    start: usize,
    monitor: &Monitor,
) -> Result<Outcome> {
    let mut stream = Stream::new(settings.seed, start as u64);
    let (region, rules) = (descent.region, descent.rules);
    let design = match settings.given.get(start).cloned() {
        Some(mut design) => {
            rules.conform(region, &mut design);
            rules.allow(region, &design).then_some(design).ok_or(Error::Unruly)?
        }
        None => rules.random(region, settings.n_alts, settings.n_sets, &mut stream),
    };
    let best = descent.load_start(design, &mut stream)?.ok_or(Error::Singular)?;
    monitor.announce_result();
    let record = Record { start, losses: vec![best.loss], converged: false };
    let mut run =
        Run { settings, best, record, monitor, remaining: 1.0 / settings.starts.len() as f64 };
    let ending = match settings.method {
        Method::Exchange(line_search) => exchange_passes(descent, &mut run, line_search),
        Method::Iterated(effort) => iterated::search(descent, &mut run, effort, &mut stream),
    };
    let stopped = ending == Err(Error::Stopped);
    if stopped {
        run.record.losses.push(run.best.loss);
    } else {
        ending?;
        monitor.advance(run.remaining);
    }
    Ok(Outcome { best: run.best, best_start: start, records: vec![run.record], stopped })
}

fn exchange_passes(
    descent: &mut Descent<'_>,
    run: &mut Run<'_>,
    line_search: LineSearch,
) -> Result<()> {
    for _ in 0..run.settings.max_passes {
        let before = run.best.loss;
        descent.pass(&mut run.best, line_search)?;
        // The number of passes is not known beforehand; most starts take a few dozen.
        run.end_round(0.05);
        if before - run.best.loss <= run.settings.tol {
            run.record.converged = true;
            break;
        }
    }
    Ok(())
}
