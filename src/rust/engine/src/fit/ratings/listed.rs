//! Ratings under a model with listed terms, and a flat or a normal prior.

use faer::Mat;

use super::input::{Classes, Ratings, RatingsFit};
use super::linear::{Linear, Posterior};
use crate::error::Result;
use crate::fit::batches::{Averaged, Samples, average_over_sd};
use crate::fit::normal::Normal;
use crate::model::Form;
use crate::model::estimable::check_estimable;
use crate::monitor::Monitor;
use crate::prior::covariance_root;

/// A prior with this standard deviation, over the largest rating, is as good as flat.
const FLAT: f64 = 1e4;

/// The errors of the groupings are shared effects, whose standard deviations are averaged over.
pub fn fit_listed(
    ratings: &Ratings<'_>,
    prior: Option<Normal>,
    monitor: &Monitor,
) -> Result<RatingsFit> {
    let (len, groupings) = (ratings.model.region().n_coordinates(), ratings.groupings);
    let samples = Samples::new(ratings.points, len, groupings, monitor)?;
    let table = ratings.model.expand(&samples.points);
    if prior.is_none() {
        check_groups(ratings, &table, &samples, monitor)?;
    }
    let largest = ratings.runs.response.iter().fold(0.0, |most, y| y.abs().max(most));
    let prior = prior.unwrap_or_else(|| Normal::centred(table.nrows(), (FLAT * largest).powi(-2)));
    let (mut shared, mut precisions) = ratings.fixed_effects(FLAT);
    let (n_fixed, mut places) = (shared.nrows(), Vec::new());
    for grouping in groupings {
        let own = shared.nrows()..shared.nrows() + grouping.n_levels();
        let indicator = |i, run| f64::from(own.start + grouping.levels[run] == i);
        shared.resize_with(own.end, shared.ncols(), indicator);
        precisions.resize(own.end, grouping.sd.median.powi(-2));
        places.push(own);
    }
    let average = |linear: &Linear<'_>, of: &Posterior, k: usize| -> Result<Averaged> {
        let (first, own) = (linear.first_shared(), &places[k]);
        let (errors, assumed) = (first + own.start..first + own.end, linear.precisions[own.start]);
        average_over_sd(&of.mean, &of.covariance, errors, assumed.powf(-0.5), groupings[k].sd)
    };
    let adjust = |linear: &mut Linear<'_>, of: &Posterior| {
        for (k, own) in places.iter().enumerate() {
            let sd = average(linear, of, k)?.sd.median;
            linear.precisions[own.clone()].fill(sd.powi(-2));
        }
        Ok(())
    };
    let mut linear = Linear::new(ratings, &table, &samples, prior, shared, precisions, monitor)?;
    let mut posterior = linear.fit(adjust, monitor)?;
    let mut error_sds = Vec::new();
    for k in 0..groupings.len() {
        let Averaged { sd, mean_change, covariance_change } = average(&linear, &posterior, k)?;
        posterior.mean += mean_change;
        posterior.covariance += covariance_change;
        error_sds.push(sd);
    }

    let (first, sigma) = (linear.first_shared(), linear.sigma);
    let covariates = first + n_fixed - ratings.runs.covariates.len()..first + n_fixed;
    let kept = Vec::from_iter((0..first).chain(covariates));
    let edf = posterior.edf + posterior.shared_edf[n_fixed..].iter().sum::<f64>();
    let panel = linear.panel(&posterior.mean, &posterior, n_fixed)?;
    // The variance of Student's distribution allows for the estimate of the error.
    let df = (panel.df - edf).max(3.0);
    let entry = |i: usize, k: usize| posterior.covariance[(kept[i], kept[k])] * df / (df - 2.0);
    Ok(RatingsFit {
        coefficients: kept.iter().map(|&k| posterior.mean[k]).collect(),
        root: covariance_root(Mat::from_fn(kept.len(), kept.len(), entry).as_ref())?,
        sigma,
        edf,
        error_sds,
        panel,
        terms: None,
        tastes: ratings.tastes.clone(),
        group_test: None,
    })
}

/// Fails unless the samples of each known group, or else all of them, tell the terms apart.
fn check_groups(
    ratings: &Ratings<'_>,
    table: &Mat<f64>,
    samples: &Samples,
    monitor: &Monitor,
) -> Result<()> {
    let Classes::Known(groups) = ratings.classes else {
        return check_estimable(table.transpose().to_owned(), Form::Full, 1e-7, monitor);
    };
    let mut rated = Mat::<f64>::zeros(table.ncols(), ratings.classes.count());
    for (&sample, &who) in samples.of.iter().zip(ratings.people) {
        rated[(sample, groups[who])] = 1.0;
    }
    rated.col_iter().try_for_each(|own| {
        let values = Mat::from_fn(table.ncols(), table.nrows(), |i, k| own[i] * table[(k, i)]);
        check_estimable(values, Form::Full, 1e-7, monitor)
    })
}
