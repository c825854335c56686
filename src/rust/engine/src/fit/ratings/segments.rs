//! Latent segments of raters, by the EM algorithm.
//!
//! It sees each person's ratings about their own mean. So segments follow what people like, and not
//! how high they score.

use std::f64::consts::TAU;
use std::ops::Range;

use faer::{Col, Mat};

use crate::error::{Error, Result};
use crate::fit::membership::Membership;
use crate::fit::normal::{Normal, inverse};
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::random::Stream;
use crate::response::logit::log_softmax;

/// The starts for each segment after the first, and the best few that are finished.
const STARTS: (usize, usize) = (12, 3);
/// The steps of each start, and the most of its finish.
const STEPS: (usize, usize) = (8, 300);
/// The steps end when one gains less than this.
const GAIN: f64 = 1e-5;
/// Each segment's share counts this many further people, so that it stays above zero.
const PRIOR_PEOPLE: f64 = 0.25;

pub struct Centred<'a> {
    /// A column for each rating, person after person.
    pub terms: Mat<f64>,
    pub ratings: Col<f64>,
    /// Each one's ratings, and their weight.
    pub people: Vec<(Range<usize>, f64)>,
    pub prior: &'a Normal,
    pub least_sigma: f64,
    /// A column for each person, with the standardised covariates that predict their segment.
    pub covariates: Option<&'a Mat<f64>>,
}

pub struct Segments {
    /// A column for each person.
    pub membership: Mat<f64>,
    /// The log-likelihood, and its effective number of parameters.
    pub selection: (f64, f64),
    variance: f64,
    /// With the prior.
    objective: f64,
}

impl Centred<'_> {
    fn df(&self) -> f64 {
        self.people
            .iter()
            .map(|(own, weight)| weight * (own.len() - 1) as f64)
            .sum::<f64>()
            .max(1.0)
    }

    /// For people who count with these chances: each one's sum of squares, the log prior, and the
    /// effective number of coefficients.
    fn fit_class(&self, chances: &[f64], variance: f64) -> Result<(Vec<f64>, f64, f64)> {
        let mut weighted = self.terms.clone();
        for ((own, weight), chance) in self.people.iter().zip(chances) {
            let mut columns = weighted.subcols_mut(own.start, own.len());
            columns *= weight * chance / variance;
        }
        let information = &weighted * self.terms.transpose();
        // Centred terms lack a direction, which rounding error must not make indefinite.
        let mut precision = &information + &self.prior.precision;
        (0..precision.nrows()).for_each(|k| precision[(k, k)] *= 1.0 + 1e-10);
        let covariance = inverse(&precision)?;
        let pull = weighted * &self.ratings + &self.prior.precision * &self.prior.mean;
        let beta = &covariance * pull;
        let residuals = &self.ratings - self.terms.transpose() * &beta;
        let squares =
            |own: &Range<usize>| residuals.subrows(own.start, own.len()).squared_norm_l2();
        let edf = (0..beta.nrows()).map(|k| covariance.row(k) * information.col(k)).sum();
        let squares = self.people.iter().map(|(own, _)| squares(own)).collect();
        Ok((squares, self.prior.log_density(&beta).0, edf))
    }

    fn step(&self, from: &Segments, mut predicted: Option<&mut Membership>) -> Result<Segments> {
        let (n, n_people) = from.membership.shape();
        let (mut squares, mut sizes) = (Vec::new(), Vec::new());
        let (mut log_prior, mut edf, mut total) = (0.0, 0.0, 0.0);
        for chances in from.membership.row_iter() {
            let chances = Vec::from_iter(chances.iter().copied());
            let (own, log_density, own_edf) = self.fit_class(&chances, from.variance)?;
            let counts = (0..n_people).map(|i| chances[i] * self.people[i].1);
            total += counts.clone().zip(&own).map(|(count, own)| count * own).sum::<f64>();
            sizes.push(counts.sum::<f64>());
            squares.push(own);
            (log_prior, edf) = (log_prior + log_density, edf + own_edf);
        }
        // At a start only a few people count, and they say little of the variance or of the shares.
        let is_start = from.objective == f64::MIN;
        let variance = if is_start { from.variance } else { total / self.df() };
        let variance = variance.max(self.least_sigma.powi(2));
        let size = |&own: &f64| if is_start { 0.0 } else { (own + PRIOR_PEOPLE).ln() };
        let mut log_shares = Vec::from_iter(sizes.iter().map(size));
        log_softmax(&mut log_shares);
        let mut log_likelihood = -0.5 * self.df() * (TAU * variance).ln();
        let mut membership = Mat::zeros(n, n_people);
        let (mut share_prior, mut n_shares) =
            (PRIOR_PEOPLE * log_shares.iter().sum::<f64>(), n - 1);
        if let Some(predicted) = &mut predicted {
            predicted.improve(from.membership.as_ref())?;
            (share_prior, n_shares) = (predicted.log_prior(), predicted.coefficients.nrows());
        }
        for (i, (_, weight)) in self.people.iter().enumerate() {
            predicted.iter().for_each(|predicted| log_shares = predicted.log_shares(i));
            let joint = |k: usize| log_shares[k] - 0.5 * squares[k][i] / variance;
            let mut logs = Vec::from_iter((0..n).map(joint));
            log_softmax(&mut logs);
            log_likelihood += weight * (joint(0) - logs[0]);
            (0..n).for_each(|k| membership[(k, i)] = logs[k].exp());
        }
        let objective = log_likelihood + log_prior + share_prior;
        Ok(Segments {
            membership,
            selection: (log_likelihood, edf + (n_shares + 1) as f64),
            variance,
            objective,
        })
    }

    /// Covariates come in once the segments have taken shape.
    fn ascend(&self, mut now: Segments, most: usize, monitor: &Monitor) -> Result<Segments> {
        let mut predicted = self.covariates.filter(|_| now.objective != f64::MIN).map(|own| {
            let weights = self.people.iter().map(|person| person.1).collect();
            Membership::new(own.as_ref(), weights, now.membership.nrows())
        });
        for _ in 0..most {
            monitor.check()?;
            let before = now.objective;
            now = self.step(&now, predicted.as_mut())?;
            if (now.objective - before).abs() < GAIN {
                break;
            }
        }
        Ok(now)
    }
}

/// In order of size.
pub fn find_segments(
    centred: &Centred<'_>,
    n: usize,
    seed: u64,
    threads: usize,
    monitor: &Monitor,
) -> Result<Segments> {
    let n_people = centred.people.len();
    let begin = |membership: Mat<f64>, variance: f64| Segments {
        membership,
        selection: (0.0, 0.0),
        variance,
        objective: f64::MIN,
    };
    let variance = centred.ratings.squared_norm_l2() / centred.df() + centred.least_sigma.powi(2);
    let pooled = centred.ascend(begin(Mat::ones(1, n_people), variance), STEPS.1, monitor)?;
    if n == 1 {
        return Ok(pooled);
    }
    // Each segment starts from one person and a little of everyone. Those whom the pooled fit serves
    // worst are the likeliest to be picked, since a minority is among them.
    let misfits = centred.fit_class(&vec![1.0; n_people], pooled.variance)?.0;
    let total: f64 = misfits.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let chances = Vec::from_iter(misfits.iter().map(|own| own / total));
    let mut ends = monitor::map(STARTS.0 * (n - 1), threads, |start| {
        let mut stream = Stream::new(seed, start as u64);
        let firsts = Vec::from_iter((0..n).map(|_| stream.category(&chances)));
        let weight = |k: usize, i: usize| f64::from(firsts[k] == i) + 1.0 / n_people as f64;
        centred.ascend(begin(Mat::from_fn(n, n_people, weight), pooled.variance), STEPS.0, monitor)
    })?;
    ends.order_by(|a, b| b.objective.total_cmp(&a.objective));
    ends.truncate(STARTS.1);
    let ends = ends.into_iter().map(|end| centred.ascend(end, STEPS.1, monitor));
    let ends = ends.collect::<Result<Vec<_>>>()?.into_iter();
    let best = ends.max_by(|a, b| a.objective.total_cmp(&b.objective)).ok_or(Error::Unconverged)?;
    let sizes = &best.membership * Col::from_fn(n_people, |i| centred.people[i].1);
    let mut order = Vec::from_iter(0..n);
    order.order_by(|&a, &b| sizes[b].total_cmp(&sizes[a]));
    let membership = Mat::from_fn(n, n_people, |k, i| best.membership[(order[k], i)]);
    Ok(Segments { membership, ..best })
}
