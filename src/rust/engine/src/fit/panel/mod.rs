//! Mixed and latent-class logit, for people who each keep their tastes over all their answers.

mod ascent;
mod distinct;
mod likelihood;
mod shared;
mod starts;

use faer::{Col, Mat};

use super::estimates::Fit;
use super::normal::Normal;
use super::plain::{self, Estimator, Prepared};
use crate::error::{Error, Result};
use crate::lanes::instructions::Instructions;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::random::Stream;
use crate::tastes::population::Tastes;
use crate::vector::block_diagonal;
use ascent::{Metric, Position, RIDGE};
use distinct::Distinct;
use likelihood::Likelihood;
use shared::Shared;
use starts::Starts;

/// As in the plain fit, but for a likelihood that costs far more.
const DECREMENT: f64 = 1e-9;
const CLOSE_ENOUGH: f64 = 1e-3;
const MAX_STEPS: usize = 300;
/// The first steps take this many nodes. Nodes follow the estimates until those have less than
/// `SETTLED` left to gain.
const PILOT_NODES: usize = 32;
const SETTLED: f64 = 0.05;
const MAX_ROUNDS: usize = 15;
/// The batches of starts for each segment after the first, and the best few that are finished.
const BATCHES: (usize, usize) = (2, 12);
const FINISHED: usize = 3;
/// A whitened parameter with a larger variance is held by little but the ridge.
const LOOSE: f64 = 3e-3 / RIDGE;
/// Beside a prior on the coefficients, the log odds of two shares get a standard deviation of 2.
const SHARE_PRECISION: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Settings {
    pub estimator: Estimator,
    pub n_nodes: usize,
    pub seed: u64,
    pub threads: usize,
    /// Whether the likelihood of a smooth surface is taken with the estimated errors of the batches.
    /// It always is where tastes are hidden, so fits that are compared with those need this.
    pub with_errors: bool,
}

/// The fit for people who are alike, and from there that for any `tastes`. Their parameters are
/// followed by those of any covariates of the segments, and then by those of the effects.
pub fn fit_people(
    prepared: &Prepared,
    tastes: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<Fit> {
    let plain = plain::fit(prepared, settings.estimator, monitor)?;
    let Some(tastes) = tastes else { return Ok(plain) };
    let Prepared {
        data,
        people,
        null_root,
        class_prior,
        spread_precision,
        effect_precisions,
        covariates,
    } = prepared;
    let shared = Shared::new(tastes, data.terms.nrows() - tastes.n_terms());
    let (tastes, class_prior) = (
        &shared.tastes,
        class_prior.as_ref().map(|own| shared.class_prior(own, effect_precisions)),
    );
    let n_contrasts = (data.terms.ncols() - data.sets.len()) as f64;
    let mut spread = null_root * null_root.transpose();
    class_prior.iter().for_each(|prior| spread += &prior.precision);
    let free = Metric::new(tastes, &(spread / n_contrasts))?;
    let metric = shared.tie(&free);
    let mut likelihood = Likelihood::new(tastes, data, people, settings.threads, monitor);
    likelihood.prior = class_prior.as_ref().map(|prior| {
        let mut further = vec![*spread_precision; tastes.first_share() - tastes.n_means()];
        further.resize(tastes.n_parameters() - tastes.n_means(), SHARE_PRECISION);
        prior.repeated(tastes.n_classes, &further)
    });
    let best = match tastes.n_deviates {
        0 => {
            let mut starts = segment_starts(prepared, &plain, tastes, &free, settings, monitor)?;
            starts.iter_mut().for_each(|start| shared.equalise(start, &plain));
            finish_segments(&mut likelihood, &metric, starts, monitor)?
        }
        _ => fit_normal(&mut likelihood, &metric, &plain, settings, monitor)?,
    };
    let (best, metric) = match covariates.as_ref().filter(|_| tastes.n_classes > 1) {
        Some(covariates) => predict_segments(&mut likelihood, &metric, best, covariates)?,
        None => (best, metric),
    };
    if best.decrement() > CLOSE_ENOUGH {
        return Err(Error::Unconverged);
    }
    let mut fit = summarise(best, &metric, settings.estimator, likelihood.prior.as_ref(), plain)?;
    make_spreads_positive(&mut fit, tastes);
    Ok(shared.without_copies(fit))
}

fn fit_normal(
    likelihood: &mut Likelihood<'_>,
    metric: &Metric,
    plain: &Fit,
    settings: Settings,
    monitor: &Monitor,
) -> Result<Position> {
    let tastes = likelihood.tastes;
    let theta = Col::from_fn(tastes.n_parameters(), |p| match p < tastes.n_means() {
        true => plain.coefficients[p],
        false if is_diagonal(tastes, p) => {
            1.0 / (metric.whitening.col(p).norm_l2() * (tastes.n_deviates as f64).sqrt())
        }
        false => 0.0,
    });
    likelihood.use_nodes(PILOT_NODES.min(settings.n_nodes), settings.seed)?;
    let pilot = settle(likelihood, metric, theta, 20.0 * SETTLED, monitor)?;
    likelihood.use_nodes(settings.n_nodes, settings.seed)?;
    let near = settle(likelihood, metric, pilot.theta, SETTLED, monitor)?;
    near.ascend(likelihood, metric, DECREMENT, MAX_STEPS)
}

/// Moves the nodes and the estimates in turn, until that has gained, or would gain, under `enough`.
fn settle(
    likelihood: &mut Likelihood<'_>,
    metric: &Metric,
    mut theta: Col<f64>,
    enough: f64,
    monitor: &Monitor,
) -> Result<Position> {
    let (mut before, mut rounds) = (f64::MIN, 0);
    loop {
        likelihood.adapt(theta.as_ref())?;
        let position = Position::new(likelihood, metric, theta)?;
        monitor.advance(0.15 * (1.0 - monitor.progress()));
        if position.decrement().min(position.objective - before) < enough || rounds == MAX_ROUNDS {
            return Ok(position);
        }
        (before, rounds) = (position.objective, rounds + 1);
        theta = position.ascend(likelihood, metric, enough, 3)?.theta;
    }
}

/// Whether a spread is the first of its deviate.
fn is_diagonal(tastes: &Tastes, p: usize) -> bool {
    tastes.loadings[..p].iter().all(|other| other.factor != tastes.loadings[p].factor)
}

/// The parameters that the best few different starts end at.
fn segment_starts(
    prepared: &Prepared,
    plain: &Fit,
    tastes: &Tastes,
    metric: &Metric,
    settings: Settings,
    monitor: &Monitor,
) -> Result<Vec<Col<f64>>> {
    let Prepared { data, people, .. } = prepared;
    let (r, n_classes) = (tastes.n_terms(), tastes.n_classes);
    let distinct = Distinct::new(data, metric.colouring.submatrix(0, 0, r, r).transpose());
    let centre = metric.whitening.submatrix(0, 0, r, r) * &plain.coefficients;
    let n_batches = (2 + BATCHES.0 * (n_classes - 1)).min(BATCHES.1);
    let prior = data.prior.as_ref().map(|prior| {
        let colouring = metric.colouring.submatrix(0, 0, r, r);
        Normal {
            mean: metric.whitening.submatrix(0, 0, r, r) * &prior.mean,
            precision: colouring.transpose() * &prior.precision * colouring,
        }
    });
    let batches = monitor::map(n_batches, settings.threads, |batch| {
        let (stream, centre) = (Stream::new(settings.seed, batch as u64), centre.as_ref());
        let (distinct, prior) = (&distinct, prior.as_ref());
        let starts = Starts { data, distinct, prior, people, centre, n_classes, stream, monitor };
        Instructions::fastest()
            .dispatch(starts)
            .inspect(|_| monitor.advance(0.7 / n_batches as f64))
    })?;
    let mut ends: Vec<_> = batches.into_iter().flatten().filter(|end| end.0.is_finite()).collect();
    ends.order_by(|a, b| b.0.total_cmp(&a.0));
    ends.dedup_by(|later, earlier| earlier.0 - later.0 < 0.05);
    let best = ends.first().ok_or(Error::Unconverged)?.0;
    let close = ends.into_iter().take(FINISHED).filter(|end| end.0 > best - 5.0);
    Ok(close.map(|end| &metric.colouring * end.1).collect())
}

/// The best of the starts, with its segments in order of size.
fn finish_segments(
    likelihood: &mut Likelihood<'_>,
    metric: &Metric,
    starts: Vec<Col<f64>>,
    monitor: &Monitor,
) -> Result<Position> {
    let (tastes, r) = (likelihood.tastes, likelihood.tastes.n_terms());
    likelihood.use_nodes(0, 0)?;
    let finish = |theta: Col<f64>| {
        monitor.advance(0.3 / (FINISHED + 1) as f64);
        Position::new(likelihood, metric, theta)?.ascend(likelihood, metric, DECREMENT, MAX_STEPS)
    };
    let ends = starts.into_iter().map(finish).collect::<Result<Vec<_>>>()?;
    let best = ends.iter().max_by(|a, b| a.objective.total_cmp(&b.objective));
    let theta = &best.ok_or(Error::Unconverged)?.theta;
    let (logs, mut order) =
        (tastes.log_shares(theta.as_ref()), Vec::from_iter(0..tastes.n_classes));
    order.order_by(|&a, &b| logs[b].total_cmp(&logs[a]));
    let means = order.iter().flat_map(|class| (0..r).map(move |k| theta[class * r + k]));
    finish(means.chain(order[1..].iter().map(|&class| logs[class] - logs[order[0]])).collect())
}

/// Goes on from the segments of people without covariates, with the coefficients of those at zero.
fn predict_segments<'a>(
    likelihood: &mut Likelihood<'a>,
    metric: &Metric,
    without: Position,
    covariates: &'a Mat<f64>,
) -> Result<(Position, Metric)> {
    let n = (likelihood.tastes.n_classes - 1) * covariates.nrows();
    let widened = |own: &Mat<f64>| block_diagonal([own, &Mat::identity(n, n)]);
    let metric =
        Metric { colouring: widened(&metric.colouring), whitening: widened(&metric.whitening) };
    likelihood.covariates = Some(covariates);
    likelihood.prior =
        likelihood.prior.take().map(|own| own.repeated(1, &vec![SHARE_PRECISION; n]));
    let theta = without.theta.iter().copied().chain(vec![0.0; n]).collect();
    let start = Position::new(likelihood, &metric, theta)?;
    Ok((start.ascend(likelihood, &metric, DECREMENT, MAX_STEPS)?, metric))
}

fn summarise(
    best: Position,
    metric: &Metric,
    estimator: Estimator,
    prior: Option<&Normal>,
    plain: Fit,
) -> Result<Fit> {
    let Position { theta, at, axes, curvatures, .. } = best;
    let size = axes.nrows();
    let whitened = Mat::from_fn(size, size, |p, k| axes[(p, k)] / curvatures[k].max(RIDGE).sqrt());
    let loose = (0..size).filter(|&p| whitened.row(p).squared_norm_l2() > LOOSE).collect();
    let (root, log_likelihood, factors) =
        (&metric.colouring * whitened, at.log_likelihood, at.factors);
    let mut fit = Fit { coefficients: theta, root, log_likelihood, factors, loose, ..plain };
    if estimator.clustered {
        fit.cluster(at.scores, prior)?;
    }
    Ok(fit)
}

/// A deviate and its spreads can change sign together. Its first spread is made positive.
fn make_spreads_positive(fit: &mut Fit, tastes: &Tastes) {
    let spreads = tastes.n_means()..tastes.first_share();
    for first in spreads.clone().filter(|&p| is_diagonal(tastes, p)) {
        let (factor, sign) = (tastes.loadings[first].factor, fit.coefficients[first].signum());
        fit.factors.row_mut(factor).iter_mut().for_each(|z| *z *= sign);
        for p in spreads.clone().filter(|&p| tastes.loadings[p].factor == factor) {
            fit.coefficients[p] *= sign;
            fit.root.row_mut(p).iter_mut().for_each(|entry| *entry *= sign);
        }
    }
}
