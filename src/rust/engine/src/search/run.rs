//! One start in progress: its best design, its record and its share of the progress.

use super::outcome::{Convergence, Outcome, Record, ScoredDesign};
use super::quasi_newton::Until;
use super::settings::Settings;
use crate::error::{Error, Result};
use crate::monitor::Monitor;

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub best: ScoredDesign,
    pub record: Record,
    pub monitor: &'a Monitor,
    /// The share of the whole search that this start has yet to report as done.
    remaining: f64,
}

impl<'a> Run<'a> {
    pub fn new(
        settings: &'a Settings,
        start: usize,
        best: ScoredDesign,
        monitor: &'a Monitor,
    ) -> Self {
        let record = Record { start, losses: vec![best.loss], convergence: Convergence::CutShort };
        Self { settings, best, record, monitor, remaining: 1.0 / settings.starts.len() as f64 }
    }

    /// A subsidiary run that begins at `best`, on other draws or candidates. It takes over a
    /// `fraction` of this run's remaining progress.
    pub fn subrun<'b>(
        &mut self,
        settings: &'b Settings,
        best: ScoredDesign,
        fraction: f64,
    ) -> Run<'b>
    where
        'a: 'b,
    {
        let remaining = fraction * self.remaining;
        self.remaining -= remaining;
        Run { remaining, ..Run::new(settings, self.record.start, best, self.monitor) }
    }

    /// Keeps `rival` if it is better, and says whether it was.
    pub fn offer(&mut self, rival: ScoredDesign) -> bool {
        let better = rival.loss < self.best.loss;
        if better {
            self.best = rival;
        }
        better
    }

    /// Records the loss, and reports that this `fraction` of the start's remaining work is done.
    pub fn end_iteration(&mut self, fraction: f64) {
        self.record.losses.push(self.best.loss);
        self.monitor.advance(fraction * self.remaining);
        self.remaining *= 1.0 - fraction;
    }

    /// When the start's last descent is to end.
    pub fn until(&self) -> Until {
        let Settings { tol, may_travel, rules, .. } = self.settings;
        // Stochastic steps give each point its own step, and know nothing of candidates.
        let gives_way = *may_travel && !rules.is_discrete() && !rules.shares_parts();
        Until { gives_way, ..Until::gain(*tol) }
    }

    /// Ends the last iteration.
    pub fn end(&mut self, convergence: Convergence) {
        self.record.convergence = convergence;
        self.end_iteration(1.0);
    }

    /// The start's outcome. `ending` says whether its iterations finished or failed.
    pub fn finish(mut self, ending: Result<()>) -> Result<Outcome> {
        let stopped = ending == Err(Error::Stopped);
        if stopped {
            self.record.losses.push(self.best.loss);
        } else {
            ending?;
            self.monitor.advance(self.remaining);
        }
        let best_start = self.record.start;
        Ok(Outcome { best: self.best, best_start, records: vec![self.record], stopped })
    }
}
