//! A smooth surface for a measured response, which must come standardised.

use super::evidence::{Evidence, Observations, Seen};
use super::sampler::{Draws, Sampler};
use super::surface::{Class, Surfaces, average};
use super::working::Working;
use crate::error::{Error, Result};
use crate::fit::batches::{Grouping, LogNormal};
use crate::fit::expansion::Expansion;
use crate::fit::least_squares::{Reduced, Runs, Within};
use crate::fit::posterior::Posterior;
use crate::kernel::hyperprior::{Hyperprior, LENGTH, NOISE};
use crate::model::smooth::Smooth;
use crate::monitor::Monitor;

/// The posterior often has one mode in which the runs scatter about a simple surface, and one in
/// which a rough surface passes through them. A search starts near each, at these deviates of the
/// noise, of the length scale and of any groupings' standard deviations.
const STARTS: [(f64, f64, f64); 2] = [(0.3, 0.3, 0.8), (-1.3, -0.7, -0.5)];

/// The fitted terms, the posterior of their coefficients, and that of each grouping's standard
/// deviation.
pub fn fit_measured(
    runs: Runs<'_>,
    groupings: &[Grouping],
    hyperprior: &Hyperprior,
    threads: usize,
    monitor: &Monitor,
) -> Result<(Smooth, Posterior, Vec<LogNormal>)> {
    let Some(Expansion::Model(model, points)) = runs.terms else { return Err(Error::Singular) };
    let working = Working::new(model, hyperprior, points, groupings, monitor)?;
    let mut terms = working.terms();
    if !groupings.is_empty() {
        let seen = terms.table.clone();
        terms = terms.best_shown(&seen, usize::MAX)?;
    }
    let expansion = Expansion::Table(&terms.table, &working.samples.of);
    let within = Within::new(Runs { terms: Some(expansion), ..runs }, monitor)?;
    within.check_effects(monitor)?;
    let Reduced { rows, data, rest, df } = within.reduced();
    let rest = Some((rest, df - data.nrows() as f64));
    let classes = vec![Observations::new(Seen { rows, data }, &terms, &working)];
    let evidence = Evidence { working: &working, classes, rest };
    let (mut surfaces, draws, sigma) = posterior(&evidence, threads, monitor)?;
    let Class { unknowns, coefficients, root, edf, .. } = surfaces.classes.remove(0);
    let residuals = within.residuals_at((&terms.from_unknowns * unknowns).as_ref());
    let posterior = Posterior { residuals, coefficients, root, sigma, edf, df };
    Ok((surfaces.terms, posterior, draws.error_sds))
}

/// The surfaces, the hyperparameters behind them, and the standard deviation of the error.
pub(super) fn posterior(
    evidence: &Evidence<'_>,
    threads: usize,
    monitor: &Monitor,
) -> Result<(Surfaces, Draws, f64)> {
    let sampler = Sampler::new(evidence, threads, monitor);
    let start = |(noise, length, errors): (f64, f64, f64)| {
        let mut start = vec![0.0; Hyperprior::n_deviates(evidence.working.n_coordinates())];
        start.resize(evidence.working.n_deviates(), errors);
        (start[NOISE], start[LENGTH]) = (noise, length);
        start
    };
    let draws = sampler.draws(&sampler.mode(&STARTS.map(start))?)?;
    let surfaces = average(evidence, &draws.deviates, true, threads, monitor)?;
    let variance: f64 = draws.deviates.iter().map(|own| evidence.noise(own).powi(2)).sum();
    let sigma = (variance / draws.deviates.len() as f64).sqrt();
    Ok((surfaces, draws, sigma))
}
