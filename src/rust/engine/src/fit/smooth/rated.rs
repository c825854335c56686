//! A smooth surface for ratings, or one for each group or segment. They must come standardised.

use faer::Mat;

use super::choices::GROUP_TERMS;
use super::evidence::{Evidence, Observations, Seen};
use super::groups::compare_groups;
use super::measured::posterior;
use super::working::Working;
use crate::error::Result;
use crate::fit::ratings::input::{Classes, Ratings, RatingsFit};
use crate::fit::ratings::linear::Linear;
use crate::kernel::hyperprior::Hyperprior;
use crate::monitor::Monitor;
use crate::prior::covariance_root;
use crate::vector::block_diagonal;

/// The most terms of each latent segment.
const HIDDEN_TERMS: usize = 96;
/// The standard deviation of a fixed effect's prior.
const EFFECT_SD: f64 = 30.0;

/// How people differ is estimated under the typical kernel. The ratings are then normal observations
/// of each class's surface.
pub fn fit_rated(
    ratings: &Ratings<'_>,
    hyperprior: &Hyperprior,
    monitor: &Monitor,
) -> Result<RatingsFit> {
    let Ratings { model, points, groupings, classes, threads, .. } = *ratings;
    let working = Working::new(model, hyperprior, points, groupings, monitor)?;
    let (all, n_classes) = (working.terms(), classes.count());
    let most = match classes {
        Classes::Latent { .. } => HIDDEN_TERMS,
        _ => GROUP_TERMS / n_classes,
    };
    let seen = all.table.clone();
    let terms = all.best_shown(&seen, most)?;
    let typical = vec![0.0; working.n_deviates()];
    let prior = working.prior_of(&terms, &typical)?;
    let (shared, precisions) = ratings.fixed_effects(EFFECT_SD);
    let (r, n_fixed) = (terms.table.nrows(), shared.nrows());
    let mut linear =
        Linear::new(ratings, &terms.table, &working.samples, prior, shared, precisions, monitor)?;
    let first = linear.fit(|_, _| Ok(()), monitor)?;

    let observe = |class: usize| {
        let (information, pull) = linear.likelihood(&first, class)?;
        let Seen { rows, data } = Seen::of_quadratic(&information, &pull)?.0;
        let seen = Seen { rows: rows * linear.sigma, data: data * linear.sigma };
        Ok(Observations::new(seen, &terms, &working))
    };
    let observed = (0..n_classes).map(observe).collect::<Result<Vec<_>>>()?;
    let n_seen: usize = observed.iter().map(|class| class.data.nrows()).sum();
    let df = (ratings.runs.total_weight() - (n_seen + n_fixed) as f64).max(0.0);
    let rest = Some((df * linear.sigma.powi(2), df));
    let evidence = Evidence { working: &working, classes: observed, rest };
    let (surfaces, draws, sigma) = posterior(&evidence, threads, monitor)?;

    let mut mean = first.mean.clone();
    for (k, class) in surfaces.classes.iter().enumerate() {
        mean.subrows_mut(k * r, r).copy_from(&terms.from_unknowns * &class.unknowns);
    }
    let group_test = match classes {
        Classes::Known(_) => Some(compare_groups(&evidence, &central(&draws.deviates), true)?),
        _ => None,
    };
    // The covariates' coefficients are taken to be independent of the surfaces.
    let n = ratings.runs.covariates.len();
    let (start, (means, root)) = (mean.nrows() - n, surfaces.stacked());
    let further: Mat<f64> = covariance_root(first.covariance.submatrix(start, start, n, n))?;
    Ok(RatingsFit {
        coefficients: means.iter().chain(mean.iter().skip(start)).copied().collect(),
        root: block_diagonal([&root, &further]),
        sigma,
        edf: surfaces.edf(),
        error_sds: draws.error_sds,
        panel: linear.panel(&mean, &first, n_fixed)?,
        tastes: working.tastes_in(ratings.tastes, &surfaces.points, &surfaces.from_values),
        terms: Some(surfaces.terms),
        group_test,
    })
}

fn central(draws: &[Vec<f64>]) -> Vec<f64> {
    let mean = |k: usize| draws.iter().map(|own| own[k]).sum::<f64>() / draws.len() as f64;
    (0..draws[0].len()).map(mean).collect()
}
