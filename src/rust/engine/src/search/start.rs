//! One start of a search: its first design, its rounds and its record.

use super::descent::Descent;
use super::{Candidate, LineSearch, Method, Outcome, Record, Settings, iterated};
use crate::{Error, Monitor, Result, Stream};

/// One start in progress.
pub struct Run<'a> {
    pub settings: &'a Settings,
    pub best: Candidate,
    pub record: Record,
    monitor: &'a Monitor,
    /// The share of the whole search that this start has yet to report as done.
    remaining: f64,
}

impl Run<'_> {
    /// Keeps `rival` if it is better, and says whether it was.
    pub fn offer(&mut self, rival: Candidate) -> bool {
        let better = rival.loss < self.best.loss;
        if better {
            self.best = rival;
        }
        better
    }

    /// Records the loss, and reports that this `fraction` of the start's remaining work is done.
    pub fn end_round(&mut self, fraction: f64) {
        self.record.losses.push(self.best.loss);
        self.monitor.advance(fraction * self.remaining);
        self.remaining *= 1.0 - fraction;
    }
}

pub fn run_start(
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
