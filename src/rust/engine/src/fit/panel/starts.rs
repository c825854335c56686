//! Starting values for segments: the EM algorithm from random points, with a start in each lane.
//!
//! Its M-step is one Newton step on each class's expected counts. Terms and coefficients are
//! whitened.

use faer::{Col, ColRef};

use super::distinct::Distinct;
use crate::error::Result;
use crate::fit::data::Pooled;
use crate::fit::normal::Normal;
use crate::lanes::instructions::WithLanes;
use crate::lanes::inverter::Inverter;
use crate::lanes::{Double, packed, vectorised};
use crate::monitor::Monitor;
use crate::random::Stream;

/// The steps end when none gains this much.
const GAIN: f64 = 2e-3;
const STEPS: (usize, usize) = (15, 300);
/// Each class is held towards zero by this share of one answer's information, and has a person's
/// worth of this beyond its own.
const RIDGE: f64 = 1e-2;

/// No option's utility counts as more than this far below the highest.
const DEEPEST: f64 = -300.0;

/// One batch of starts. It gives each one's log-likelihood and whitened parameters.
pub struct Starts<'a> {
    pub data: &'a Pooled,
    pub distinct: &'a Distinct,
    /// Any prior on a class's whitened coefficients.
    pub prior: Option<&'a Normal>,
    pub people: &'a [Vec<usize>],
    /// The coefficients if people were alike.
    pub centre: ColRef<'a, f64>,
    pub n_classes: usize,
    pub stream: Stream,
    pub monitor: &'a Monitor,
}

impl WithLanes for Starts<'_> {
    type Output = Result<Vec<(f64, Col<f64>)>>;

    fn with_lanes<L: Double>(mut self, zero: L) -> Self::Output {
        let ((r, n), n_classes) = (self.distinct.terms.shape(), self.n_classes);
        let by_class = |n: usize| self.monitor.allocate(zero, n * n_classes);
        let mut betas = vec![zero; n_classes * r];
        for lane in 0..L::WIDTH {
            let spread = (0.5 + 2.5 * self.stream.uniform()) / (r as f64).sqrt();
            for (k, beta) in betas.iter_mut().enumerate() {
                beta.set_lane(lane, self.centre[k % r] + spread * self.stream.normal());
            }
        }
        let mut state = State {
            zero,
            betas,
            log_shares: vec![zero.splat(-(n_classes as f64).ln()); n_classes],
            utilities: by_class(n)?,
            odds: by_class(n)?,
            counts: by_class(n)?,
            totals: by_class(self.data.sets.len())?,
            log_totals: by_class(self.data.sets.len())?,
            answers: by_class(self.data.sets.len())?,
            inverter: Inverter::new(zero, r, self.monitor)?,
            starts: &self,
        };
        let value = vectorised!(zero, state.iterate())?;
        let result = |lane: usize| {
            let (first, later) = state.log_shares.split_at(1);
            let shares = later.iter().map(|log| log.lanes()[lane] - first[0].lanes()[lane]);
            (
                value.lanes()[lane],
                state.betas.iter().map(|beta| beta.lanes()[lane]).chain(shares).collect(),
            )
        };
        Ok((0..L::WIDTH).map(result).collect())
    }
}

struct State<'a, L> {
    zero: L,
    starts: &'a Starts<'a>,
    betas: Vec<L>,
    log_shares: Vec<L>,
    /// By column, and within that by class: the utility, its exponential, and how often it was chosen.
    utilities: Vec<L>,
    odds: Vec<L>,
    counts: Vec<L>,
    /// The same by set: the sum of its odds, the logarithm of that, and how often it was answered.
    totals: Vec<L>,
    log_totals: Vec<L>,
    answers: Vec<L>,
    inverter: Inverter<L>,
}

impl<L: Double> State<'_, L> {
    #[inline(always)]
    fn iterate(&mut self) -> Result<L> {
        let mut before = self.zero.splat(f64::MIN);
        for step in 0.. {
            self.weigh()?;
            let value = self.expect()? + self.log_prior();
            if step >= STEPS.1 || (step >= STEPS.0 && (before - value + GAIN).all_positive()) {
                return Ok(value);
            }
            before = value;
            for class in 0..self.starts.n_classes {
                self.maximise(class)?;
            }
        }
        Ok(before)
    }

    /// The log density of any prior at the classes' coefficients, but for a constant.
    #[inline(always)]
    fn log_prior(&self) -> L {
        let mut total = self.zero;
        let Some(prior) = self.starts.prior else { return total };
        for beta in self.betas.chunks_exact(prior.mean.nrows()) {
            for (k, &own) in beta.iter().enumerate() {
                total += prior_slope(prior, beta, k) * (own + -prior.mean[k]) * 0.5;
            }
        }
        total
    }

    #[inline(always)]
    fn weigh(&mut self) -> Result<()> {
        let (&Starts { distinct, n_classes, monitor, .. }, zero) = (self.starts, self.zero);
        let (r, n) = distinct.terms.shape();
        for (class, beta) in self.betas.chunks_exact(r).enumerate() {
            let (place, mut top) = (|k: usize| k * n_classes + class, zero.splat(f64::MIN));
            for column in 0..n {
                let mut utility = zero;
                for (&beta, &term) in beta.iter().zip(distinct.terms.col_as_slice(column)) {
                    utility = utility.plus_scaled(beta, term);
                }
                (self.utilities[place(column)], top) = (utility, top.max(utility));
            }
            for at in (0..n).map(place) {
                self.utilities[at] = (self.utilities[at] - top).max(zero.splat(DEEPEST));
                self.odds[at] = self.utilities[at].exp();
            }
            for (set, columns) in distinct.sets.iter().enumerate() {
                monitor.check()?;
                let mut total = zero;
                for &(column, copies) in columns {
                    total = total.plus_scaled(self.odds[place(column)], copies);
                }
                (self.totals[place(set)], self.log_totals[place(set)]) = (total, total.ln());
            }
        }
        Ok(())
    }

    /// Shares each person's answers among the classes, renews the shares and returns the
    /// log-likelihood.
    #[inline(always)]
    fn expect(&mut self) -> Result<L> {
        let (Starts { data, distinct, people, n_classes, monitor, .. }, zero) =
            (self.starts, self.zero);
        let (mut value, mut members) = (zero, vec![zero.splat(RIDGE); *n_classes]);
        let (mut posterior, one) = (members.clone(), zero.splat(1.0));
        let mut everyone = RIDGE * *n_classes as f64;
        self.counts.fill(zero);
        self.answers.fill(zero);
        for answers in *people {
            monitor.check()?;
            posterior.copy_from_slice(&self.log_shares);
            for &answer in answers {
                let (column, set) = distinct.places[data.picks[answer]];
                packed::add_multiple(&mut posterior, one, &self.utilities[column * n_classes..]);
                packed::add_multiple(&mut posterior, -one, &self.log_totals[set * n_classes..]);
            }
            let (mut top, mut total) = (posterior[0], zero);
            for &log in &posterior {
                top = top.max(log);
            }
            for odds in &mut posterior {
                *odds = (*odds - top).max(zero.splat(-200.0)).exp();
                total += *odds;
            }
            let weight = data.weight_of(answers);
            (value, everyone) = (value.plus_scaled(top + total.ln(), weight), everyone + weight);
            let share = total.recip() * weight;
            packed::add_multiple(&mut members, share, &posterior);
            for &answer in answers {
                let (column, set) = distinct.places[data.picks[answer]];
                packed::add_multiple(&mut self.counts[column * n_classes..], share, &posterior);
                packed::add_multiple(&mut self.answers[set * n_classes..], share, &posterior);
            }
        }
        for (log, &members) in self.log_shares.iter_mut().zip(&members) {
            *log = members.ln() + -everyone.ln();
        }
        Ok(value)
    }

    #[inline(always)]
    fn maximise(&mut self, class: usize) -> Result<()> {
        let (Starts { distinct, n_classes, monitor, .. }, zero) = (self.starts, self.zero);
        let (terms, place) = (&distinct.terms, |k: usize| k * n_classes + class);
        let r = terms.nrows();
        let beta = &mut self.betas[class * r..][..r];
        let (mut score, mut information) = (vec![zero; r], vec![zero; packed::size(r)]);
        let (mut mean, mut deviation) = (vec![zero; r], vec![zero; r]);
        packed::add_multiple(&mut score, zero.splat(-RIDGE), beta);
        (0..r).for_each(|k| information[packed::index(k, k)] = zero.splat(RIDGE));
        if let Some(prior) = self.starts.prior {
            for k in 0..r {
                score[k] += prior_slope(prior, beta, k);
                for l in 0..=k {
                    information[packed::index(k, l)] += zero.splat(prior.precision[(k, l)]);
                }
            }
        }
        // The information is that of each column's expected count, less that of each set's mean.
        let mut expected = vec![zero; terms.ncols()];
        for (set, columns) in distinct.sets.iter().enumerate() {
            monitor.check()?;
            let (answers, share) = (self.answers[place(set)], self.totals[place(set)].recip());
            mean.fill(zero);
            for &(column, copies) in columns {
                let p = self.odds[place(column)] * share * copies;
                for (mean, &term) in mean.iter_mut().zip(terms.col_as_slice(column)) {
                    *mean = mean.plus_scaled(p, term);
                }
                expected[column] = expected[column].plus(answers, p);
            }
            add_square(&mut information, -answers, &mean);
        }
        for (column, &expected) in expected.iter().enumerate() {
            monitor.check()?;
            for (own, &term) in mean.iter_mut().zip(terms.col_as_slice(column)) {
                *own = zero.splat(term);
            }
            add_square(&mut information, expected, &mean);
            packed::add_multiple(&mut score, self.counts[place(column)] - expected, &mean);
        }
        if self.inverter.invert(&mut information, monitor)? {
            for (i, step) in deviation.iter_mut().enumerate() {
                *step = zero;
                for (j, &slope) in score.iter().enumerate() {
                    *step = step.plus(information[packed::index(i, j)], slope);
                }
            }
            // A long step could overshoot.
            let excess = packed::dot(zero, &deviation, &deviation).max(zero.splat(1.0));
            packed::add_multiple(beta, (excess.ln() * -0.5).exp(), &deviation);
        }
        Ok(())
    }
}

/// Adds `weight x x'` to a packed matrix.
#[inline(always)]
fn add_square<L: Double>(matrix: &mut [L], weight: L, x: &[L]) {
    for (k, &own) in x.iter().enumerate() {
        packed::add_multiple(&mut matrix[packed::size(k)..][..=k], weight * own, x);
    }
}

/// The slope of a prior's log density in coefficient `k`.
#[inline(always)]
fn prior_slope<L: Double>(prior: &Normal, beta: &[L], k: usize) -> L {
    let mut slope = beta[0].splat(0.0);
    for (l, &own) in beta.iter().enumerate() {
        slope = slope.plus_scaled(own + -prior.mean[l], -prior.precision[(l, k)]);
    }
    slope
}
