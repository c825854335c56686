//! One start of a search: its first design, and the iterations of its method.

use super::descent::Descent;
use super::iterated::Start;
use super::line_search::LineSearch;
use super::outcome::{Convergence, Outcome};
use super::quasi_newton::Ending;
use super::run::Run;
use super::settings::{Method, Settings};
use crate::criterion::Objective;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::tracker::tracked::Precision;

/// Passes in single precision miss gains that add up to about this much.
const ROUGH: f64 = 1e-6;

pub fn run_start(
    descent: &mut Descent<'_>,
    objective: &Objective,
    settings: &Settings,
    start: usize,
    monitor: &Monitor,
) -> Result<Outcome> {
    descent.precision = Precision::Single;
    let mut stream = Stream::new(settings.seed, start as u64);
    let (region, rules) = (descent.region, descent.rules);
    let design = match settings.given.get(start).cloned() {
        Some(mut design) => {
            rules.conform(region, &mut design);
            rules.allow(region, &design).then_some(design).ok_or(Error::StartBreaksRules)?
        }
        None => rules.random(region, settings.n_alts, settings.n_sets, &mut stream),
    };
    let best = descent.load_start(design, &mut stream)?.ok_or(Error::Singular)?;
    monitor.announce_result();
    let mut run = Run::new(settings, start, best, monitor);
    let ending = match settings.method {
        Method::Exchange(line_search) => exchange_passes(descent, &mut run, line_search),
        Method::Polish => polish(descent, &mut run),
        Method::Travel => descent
            .travel(&mut run.best, objective, settings, &mut stream, monitor)
            .map(|()| run.end(Convergence::Reached)),
        Method::Iterated(effort) => {
            Start { descent, objective, run: &mut run, stream: &mut stream }.search(effort)
        }
    };
    run.finish(ending)
}

fn polish(descent: &mut Descent<'_>, run: &mut Run<'_>) -> Result<()> {
    let until = run.until();
    let is_far = descent.polish(&mut run.best, until)? == Ending::Far;
    run.end(if is_far { Convergence::Far } else { Convergence::Reached });
    Ok(())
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
        run.end_iteration(0.05);
        let gain = before - run.best.loss;
        if gain <= run.settings.tol
            && (run.settings.tol >= ROUGH || descent.precision == Precision::Double)
        {
            run.record.convergence = Convergence::Reached;
            break;
        }
        if gain < ROUGH {
            descent.precision = Precision::Double;
        }
    }
    Ok(())
}
