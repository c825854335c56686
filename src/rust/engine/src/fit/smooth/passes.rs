//! A smooth surface for the log odds that a batch passes.
//!
//! Passes and failures are often separated by a sharp edge. The posterior is then far from normal
//! about its mode, so its mean and covariance are found by expectation propagation instead.

use faer::{Col, Mat};
use statrs::distribution::{Continuous, ContinuousCDF, Normal as Gauss};

use super::evidence::{Evidence, Observations, Seen};
use super::sampler::Sampler;
use super::surface::{Surfaces, average};
use super::working::Working;
use crate::error::Result;
use crate::fit::normal::{Normal, inverse};
use crate::kernel::hyperprior::Hyperprior;
use crate::model::Model;
use crate::monitor::Monitor;

/// The logistic curve is within 0.01 of the normal one with this standard deviation.
const LOGISTIC_SD: f64 = 1.702;
const MOST_SWEEPS: usize = 80;
/// All sites move at once, so each takes only this share of its step.
const DAMPING: f64 = 0.5;
/// The sweeps end when no mean moves by more than this many standard deviations.
const SETTLED: f64 = 2e-3;

/// Each of the `points` has `passed` or not, and counts as often as its weight.
pub struct Trials<'a> {
    pub points: &'a [f64],
    pub passed: &'a [bool],
    pub weights: &'a [f64],
}

/// The normal likelihood `exp(pull f - precision f² / 2)` that stands for each of `count` equal
/// outcomes at one blend.
#[derive(Clone, Copy, Default)]
struct Site {
    count: f64,
    precision: f64,
    pull: f64,
}

pub fn fit_passes(
    model: &Model,
    hyperprior: &Hyperprior,
    trials: &Trials<'_>,
    threads: usize,
    monitor: &Monitor,
) -> Result<Surfaces> {
    let working = Working::new(model, hyperprior, trials.points, &[], monitor)?;
    let terms = working.terms();
    let mut sites = vec![[Site::default(); 2]; terms.table.ncols()];
    for (k, &sample) in working.samples.of.iter().enumerate() {
        sites[sample][usize::from(trials.passed[k])].count += trials.weights[k];
    }
    let mut approximate = |deviates: &[f64]| {
        let prior = working.prior_of(&terms, deviates)?;
        let seen = propagate(&terms.table, &prior, &mut sites, monitor)?;
        let classes = vec![Observations::new(seen, &terms, &working)];
        Ok(Evidence { working: &working, classes, rest: None })
    };
    // The sites are fitted under the typical kernel, and then again near the best one.
    let mut deviates = vec![0.0; working.n_deviates()];
    let evidence = approximate(&deviates)?;
    let sampler = Sampler::new(&evidence, threads, monitor);
    deviates = sampler.deviates(&sampler.near_mode(&deviates)?);
    let evidence = approximate(&deviates)?;
    let sampler = Sampler::new(&evidence, threads, monitor);
    let draws = sampler.draws(&sampler.mode(&[deviates])?)?;
    average(&evidence, &draws.deviates, true, threads, monitor)
}

/// `table` has the terms of each blend, and `sites` its failures and its passes.
fn propagate(
    table: &Mat<f64>,
    prior: &Normal,
    sites: &mut [[Site; 2]],
    monitor: &Monitor,
) -> Result<Seen> {
    let sums = |sites: &[[Site; 2]]| {
        let total = |k: usize, part: fn(&Site) -> f64| -> f64 {
            sites[k].iter().map(|site| site.count * part(site)).sum()
        };
        let weighted = Mat::from_fn(table.nrows(), table.ncols(), |i, k| {
            table[(i, k)] * total(k, |own| own.precision)
        });
        (
            weighted * table.transpose(),
            table * Col::from_fn(sites.len(), |k| total(k, |own| own.pull)),
        )
    };
    let mut before = Col::<f64>::full(sites.len(), f64::INFINITY);
    for _ in 0..MOST_SWEEPS {
        monitor.check()?;
        let (information, pull) = sums(sites);
        let gains = inverse(&(information + &prior.precision))? * table;
        let means: Col<f64> = gains.transpose() * (pull + &prior.precision * &prior.mean);
        let mut moved = 0.0_f64;
        for (k, own) in sites.iter_mut().enumerate() {
            let variance: f64 = (gains.col(k).transpose() * table.col(k)).max(1e-100);
            moved = moved.max((means[k] - before[k]).abs() / variance.sqrt());
            own[0].update(-1.0, means[k], variance);
            own[1].update(1.0, means[k], variance);
        }
        if moved < SETTLED {
            break;
        }
        before = means;
    }
    let (information, pull) = sums(sites);
    Ok(Seen::of_quadratic(&information, &pull)?.0)
}

impl Site {
    /// Matches the moments of the posterior without this site, times one outcome's likelihood.
    fn update(&mut self, sign: f64, mean: f64, variance: f64) {
        let own = self.count.min(1.0);
        let rest = (variance.recip() - own * self.precision).max(1e-6 / variance).recip();
        let centre = rest * (mean / variance - own * self.pull);
        let spread = (LOGISTIC_SD.powi(2) + rest).sqrt();
        let (z, gauss) = ((sign * centre / spread).max(-30.0), Gauss::standard());
        let hazard = gauss.pdf(z) / gauss.cdf(z);
        let curvature = hazard * (z + hazard) / spread.powi(2);
        let left = 1.0 - rest * curvature;
        // Many equal outcomes would all answer the same surprise at once.
        let step =
            DAMPING / (1.0 + (self.count - own) * rest * (curvature - self.precision).max(0.0));
        self.precision += step * (curvature / left - self.precision);
        self.pull += step * ((sign * hazard / spread + centre * curvature) / left - self.pull);
    }
}
