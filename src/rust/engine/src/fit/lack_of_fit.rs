//! A test of whether the choices of repeated sets stray from a fitted model.
//!
//! The statistic is Pearson's, without the part that the model's terms could take up. A person's
//! answers to different sets may hang together, so its distribution is a scaled chi-squared with the
//! mean and the variance that those covariances give, as in the Rao–Scott correction.

use faer::{Col, Mat};

use super::data::Pooled;
use super::estimates::{ChiSquared, Fit};
use super::likelihood::log_probabilities;
use super::plain::Prepared;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::tastes::nodes::Nodes;
use crate::tastes::population::Tastes;
use crate::vector::Span;

/// The test takes the most often answered sets, up to this many options in all.
const MOST_OPTIONS: usize = 600;
/// No residual is divided by less than the root of this, so that one rare answer cannot rule.
const LEAST_EXPECTED: f64 = 2.0;
/// This many people stand for a population with normal tastes.
const N_NODES: usize = 2048;

/// What the weights stand for.
#[derive(Clone, Copy)]
pub struct Counting {
    /// Whether each respondent is one person, or several who answered alike.
    pub by_person: bool,
    /// Whether they are survey weights, and not counts.
    pub survey: bool,
}

/// A set that is part of the test.
struct Tested {
    /// Its first option among all, and among those of the test.
    first: usize,
    place: usize,
    size: usize,
    answers: f64,
    /// The variance of a count is this times that of one answer.
    spread: f64,
}

/// None if no set is repeated, or if the model can match every repeated set.
pub(super) fn test(
    prepared: &Prepared,
    fit: &Fit,
    tastes: Option<&Tastes>,
    counting: Counting,
    monitor: &Monitor,
) -> Result<Option<ChiSquared>> {
    let Prepared { data, people, .. } = prepared;
    let p = choice_shares(data, fit, tastes, monitor)?;
    let power = if counting.survey { 2 } else { 1 };
    let sets = tested_sets(data, power);
    let n = sets.last().map_or(0, |set| set.place + set.size);
    let (mut residuals, mut units, mut covariance) =
        (Col::zeros(n), vec![0.0; n], Mat::zeros(n, n));
    let mut slopes = Mat::zeros(n, data.terms.nrows());
    for &Tested { first, place, size, answers, spread } in &sets {
        let p = &p[first..][..size];
        let mean = data.terms.subcols(first, size) * Col::from_fn(size, |k| p[k]);
        let effective = answers * answers / spread;
        for k in 0..size {
            units[place + k] = (spread * p[k].max(LEAST_EXPECTED / effective)).sqrt().recip();
        }
        for k in 0..size {
            let (i, unit) = (place + k, units[place + k]);
            residuals[i] = unit * (data.counts[first + k] - answers * p[k]);
            let slope = (data.terms.col(first + k) - &mean) * (unit * answers * p[k]);
            slopes.row_mut(i).copy_from(slope.transpose());
            for l in 0..size {
                let own = p[k] * (f64::from(k == l) - p[l]);
                covariance[(i, place + l)] = spread * own * unit * units[place + l];
            }
        }
    }
    let mut span = Span::default();
    for k in 0..slopes.ncols() {
        monitor.check()?;
        span.add(slopes.col_as_slice(k), 1e-7);
    }
    let (n_contrasts, df) = (n - sets.len(), (n - sets.len()).saturating_sub(span.rank()));
    if df == 0 {
        return Ok(None);
    }
    let mut noise = 0.0;
    for answers in people.iter().filter(|_| counting.by_person) {
        monitor.check()?;
        let weight = data.weight_of(answers).powi(power);
        noise += add_person(&mut covariance, data, &sets, &units, answers, weight);
    }
    let axes = Mat::from_fn(n, span.rank(), |i, k| span.axis(k)[i]);
    let project = |matrix: Mat<f64>| &matrix - &axes * (axes.transpose() * &matrix);
    let covariance = project(project(covariance).transpose().to_owned());
    let mean = covariance.diagonal().column_vector().sum();
    let noise = noise * (df as f64 / n_contrasts as f64).powi(2);
    let half_variance = (covariance.squared_norm_l2() - noise).max(mean * mean / df as f64);
    let squares = project(residuals.as_mat().to_owned()).squared_norm_l2();
    let scale = mean / half_variance;
    Ok((mean > 0.0).then_some(ChiSquared { statistic: scale * squares, df: scale * mean }))
}

/// The probability of each option, averaged over the population.
fn choice_shares(
    data: &Pooled,
    fit: &Fit,
    tastes: Option<&Tastes>,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let theta = fit.coefficients.as_ref();
    let (betas, weights) = match tastes {
        Some(tastes) => {
            let nodes = Nodes::new(tastes, N_NODES, 0, monitor)?;
            let mut betas = tastes.betas(theta, nodes.factors.as_ref());
            let effect = |i: usize, _| theta[tastes.n_parameters() + i - tastes.n_terms()];
            betas.resize_with(data.terms.nrows(), betas.ncols(), effect);
            (betas, nodes.weights(tastes, theta))
        }
        None => (theta.as_mat().to_owned(), vec![1.0]),
    };
    let mut p = vec![0.0; data.counts.len()];
    for (beta, weight) in betas.col_iter().zip(weights) {
        let logs = log_probabilities(data, beta, monitor)?;
        p.iter_mut().zip(logs).for_each(|(p, log)| *p += weight * log.exp());
    }
    Ok(p)
}

/// In the order of the data.
fn tested_sets(data: &Pooled, power: i32) -> Vec<Tested> {
    let mut spreads = vec![0.0; data.counts.len()];
    data.picks.iter().zip(&data.weights).for_each(|(&pick, w)| spreads[pick] += w.powi(power));
    let tested = |set: &std::ops::Range<usize>| Tested {
        first: set.start,
        place: 0,
        size: set.len(),
        answers: data.counts[set.clone()].iter().sum(),
        spread: spreads[set.clone()].iter().sum(),
    };
    let effective = |set: &Tested| set.answers.powi(2) / set.spread;
    let mut sets = Vec::from_iter(data.sets.iter().map(tested).filter(|set| effective(set) > 1.5));
    sets.order_by(|a, b| effective(b).total_cmp(&effective(a)));
    let mut n = 0;
    sets.retain(|set| {
        n += set.size;
        n <= MOST_OPTIONS
    });
    sets.order_by_key(|set| set.first);
    let mut place = 0;
    for set in &mut sets {
        set.place = place;
        place += set.size;
    }
    sets
}

/// Adds the products of one person's different answers, each less its set's observed shares. Returns
/// what chance alone adds by them to the sum of squares of the covariances.
fn add_person(
    covariance: &mut Mat<f64>,
    data: &Pooled,
    sets: &[Tested],
    units: &[f64],
    answers: &[usize],
    weight: f64,
) -> f64 {
    let (mut total, mut seen) = (vec![0.0; units.len()], Vec::new());
    let (mut squares, mut fourths) = (0.0, 0.0);
    for pick in answers.iter().map(|&answer| data.picks[answer]) {
        let found = sets.get(sets.partition_point(|set| set.first + set.size <= pick));
        let Some(set) = found.filter(|set| set.first <= pick) else { continue };
        let deviation = |k: usize| {
            let observed = data.counts[set.first + k] / set.answers;
            units[set.place + k] * (f64::from(set.first + k == pick) - observed)
        };
        for k in 0..set.size {
            total[set.place + k] += deviation(k);
            for l in 0..set.size {
                covariance[(set.place + k, set.place + l)] -= weight * deviation(k) * deviation(l);
            }
        }
        seen.extend(set.place..set.place + set.size);
        let own: f64 = (0..set.size).map(|k| deviation(k).powi(2)).sum();
        (squares, fourths) = (squares + own, fourths + own * own);
    }
    seen.sort_unstable();
    seen.dedup();
    for &k in &seen {
        seen.iter().for_each(|&l| covariance[(l, k)] += weight * total[k] * total[l]);
    }
    weight * weight * (squares * squares - fourths)
}
