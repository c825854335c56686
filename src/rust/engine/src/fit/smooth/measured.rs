//! A smooth surface for a measured response, which must come standardised.

use super::evidence::{Evidence, Observations};
use super::sampler::Sampler;
use super::surface::average;
use super::working::Working;
use crate::error::{Error, Result};
use crate::fit::least_squares::{Reduced, Runs, Within};
use crate::fit::steadied::Posterior;
use crate::kernel::hyperprior::{Hyperprior, LENGTH, NOISE};
use crate::model::smooth::Smooth;
use crate::monitor::Monitor;

/// The posterior often has one mode in which the runs scatter about a simple surface, and one in
/// which a rough surface passes through them. A search starts near each, at these deviates of the
/// noise and of the length scale.
const STARTS: [(f64, f64); 2] = [(0.3, 0.3), (-1.3, -0.7)];

/// The fitted terms, and the posterior of their coefficients.
pub fn fit_measured(
    runs: Runs<'_>,
    hyperprior: &Hyperprior,
    threads: usize,
    monitor: &Monitor,
) -> Result<(Smooth, Posterior)> {
    let (model, points) = runs.mixtures.ok_or(Error::Singular)?;
    let working = Working::new(model, hyperprior, points, monitor)?;
    let terms = working.terms(working.whitener.clone());
    let within = Within::new(Runs { mixtures: Some((&terms.model, points)), ..runs }, monitor)?;
    within.check_effects(monitor)?;
    let Reduced { rows, data, rest, df } = within.reduced();
    let rest = Some((rest, df - data.nrows() as f64));
    let classes = vec![Observations { rows: rows * &terms.from_values, data }];
    let evidence = Evidence { working: &working, classes, rest };

    let sampler = Sampler::new(&evidence, threads, monitor);
    let start = |(noise, length): (f64, f64)| {
        let mut start = vec![0.0; Hyperprior::n_deviates(working.n_coordinates())];
        (start[NOISE], start[LENGTH]) = (noise, length);
        start
    };
    let draws = sampler.draws(&sampler.mode(&STARTS.map(start))?)?;
    let mut surfaces = average(&evidence, &draws, true, threads, monitor)?;
    let class = surfaces.classes.remove(0);
    let variance: f64 = draws.iter().map(|deviates| evidence.noise(deviates).powi(2)).sum();
    let posterior = Posterior {
        residuals: within.residuals_at((&terms.from_values * class.values).as_ref()),
        coefficients: class.coefficients,
        root: class.root,
        sigma: (variance / draws.len() as f64).sqrt(),
        edf: class.edf,
        df,
    };
    Ok((surfaces.terms, posterior))
}
