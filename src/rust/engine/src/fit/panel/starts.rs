//! Starting values for segments: the EM algorithm from random points, with a start in each lane.
//!
//! Its M-step is one Newton step on each class's expected counts. Terms and coefficients are
//! whitened.

use faer::{Col, ColRef, Mat};

use crate::error::Result;
use crate::fit::data::Pooled;
use crate::fit::normal::Normal;
use crate::lanes::instructions::WithLanes;
use crate::lanes::inverter::Inverter;
use crate::lanes::{Double, packed, vectorised};
use crate::monitor::Monitor;
use crate::random::Stream;

pub const LANES: usize = 8;
/// The steps end when none gains this much.
const GAIN: f64 = 2e-3;
const STEPS: (usize, usize) = (15, 300);
/// Each class is held towards zero by this share of one answer's information, and has a person's
/// worth of this beyond its own.
const RIDGE: f64 = 1e-2;

/// One batch of starts. It gives each one's log-likelihood and whitened parameters.
pub struct Starts<'a> {
    pub data: &'a Pooled,
    pub terms: &'a Mat<f64>,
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
        let ((r, n), n_classes) = (self.terms.shape(), self.n_classes);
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
            log_p: self.monitor.allocate(zero, n * n_classes)?,
            counts: self.monitor.allocate(zero, n * n_classes)?,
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
    /// By option, and within that by class.
    log_p: Vec<L>,
    counts: Vec<L>,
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
        let Starts { data, terms, n_classes, monitor, .. } = *self.starts;
        for set in &data.sets {
            monitor.check()?;
            for (class, beta) in self.betas.chunks_exact(terms.nrows()).enumerate() {
                let (mut top, mut total) = (self.zero.splat(f64::MIN), self.zero);
                for option in set.clone() {
                    let mut utility = self.zero;
                    for (&beta, &term) in beta.iter().zip(terms.col_as_slice(option)) {
                        utility = utility.plus_scaled(beta, term);
                    }
                    (self.log_p[option * n_classes + class], top) = (utility, top.max(utility));
                }
                for option in set.clone() {
                    total += (self.log_p[option * n_classes + class] - top).exp();
                }
                let log_total = top + total.ln();
                for option in set.clone() {
                    self.log_p[option * n_classes + class] += -log_total;
                }
            }
        }
        Ok(())
    }

    /// Shares each person's answers among the classes, renews the shares and returns the
    /// log-likelihood.
    #[inline(always)]
    fn expect(&mut self) -> Result<L> {
        let (Starts { data, people, n_classes, monitor, .. }, zero) = (self.starts, self.zero);
        let (mut value, mut members) = (zero, vec![zero.splat(RIDGE); *n_classes]);
        let (mut posterior, one) = (members.clone(), zero.splat(1.0));
        let mut everyone = RIDGE * *n_classes as f64;
        self.counts.fill(zero);
        for answers in *people {
            monitor.check()?;
            posterior.copy_from_slice(&self.log_shares);
            for &answer in answers {
                packed::add_multiple(
                    &mut posterior,
                    one,
                    &self.log_p[data.picks[answer] * n_classes..],
                );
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
                packed::add_multiple(
                    &mut self.counts[data.picks[answer] * n_classes..],
                    share,
                    &posterior,
                );
            }
        }
        for (log, &members) in self.log_shares.iter_mut().zip(&members) {
            *log = members.ln() + -everyone.ln();
        }
        Ok(value)
    }

    #[inline(always)]
    fn maximise(&mut self, class: usize) -> Result<()> {
        let (Starts { data, terms, n_classes, monitor, .. }, zero) = (self.starts, self.zero);
        let (r, place) = (terms.nrows(), |option: usize| option * n_classes + class);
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
        for set in &data.sets {
            monitor.check()?;
            let mut answers = zero;
            mean.fill(zero);
            for option in set.clone() {
                let p = self.log_p[place(option)].max(zero.splat(-200.0)).exp();
                for (mean, &term) in mean.iter_mut().zip(terms.col_as_slice(option)) {
                    *mean = mean.plus_scaled(p, term);
                }
                // The logarithm is not needed again.
                self.log_p[place(option)] = p;
                answers += self.counts[place(option)];
            }
            for option in set.clone() {
                for (k, &term) in terms.col_as_slice(option).iter().enumerate() {
                    deviation[k] = -mean[k] + term;
                    let weight = answers * self.log_p[place(option)] * deviation[k];
                    packed::add_multiple(
                        &mut information[packed::size(k)..][..=k],
                        weight,
                        &deviation,
                    );
                }
                packed::add_multiple(&mut score, self.counts[place(option)], &deviation);
            }
        }
        if self.inverter.invert(&mut information, monitor)? {
            let inverse = self.inverter.unpack(&information);
            for (step, row) in deviation.iter_mut().zip(inverse.chunks_exact(r)) {
                *step = packed::dot(zero, row, &score);
            }
            // A long step could overshoot.
            let excess = packed::dot(zero, &deviation, &deviation).max(zero.splat(1.0));
            packed::add_multiple(beta, (excess.ln() * -0.5).exp(), &deviation);
        }
        Ok(())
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
