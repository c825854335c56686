//! The posterior of the hyperparameters: its mode, and then Markov chains that start from there.
//!
//! The chains propose Crank–Nicolson steps about the normal approximation at the mode, so
//! they move freely where that is good, and still have the right limit where not.

use faer::{Col, Mat};

use super::evidence::Evidence;
use crate::error::{Error, Result};
use crate::fit::batches::LogNormal;
use crate::fit::normal::inverse;
use crate::monitor::{self, Monitor};
use crate::prior::principal_axes;
use crate::random::Stream;

/// The multiplications that one search for the mode may take, and that the chains may.
const BUDGET: (f64, f64) = (3e10, 3e8);
/// The fewest and the most steps towards the mode, and of each chain.
const ASCENT_STEPS: (usize, usize) = (8, 50);
const SCOUTING_STEPS: usize = 4;
const CHAIN_STEPS: (usize, usize) = (32, 256);
const CHAINS: usize = 4;
const DRAWS_PER_CHAIN: usize = 6;
/// The mode is reached when a step gains less than this.
const GAIN: f64 = 0.1;
/// The differences that give slopes, and curvatures.
const SLOPE_STEP: f64 = 1e-3;
const CURVATURE_STEP: f64 = 0.3;

pub struct Sampler<'a> {
    evidence: &'a Evidence<'a>,
    /// The deviates that vary. The sampler's own vectors have only those.
    free: Vec<usize>,
    threads: usize,
    monitor: &'a Monitor,
}

pub struct Mode {
    at: Col<f64>,
    log_density: f64,
    /// An estimate of the inverse curvature.
    covariance: Mat<f64>,
}

pub struct Draws {
    /// A few that are equally likely.
    pub deviates: Vec<Vec<f64>>,
    /// The posterior of each grouping's standard deviation, from all the steps of the chains.
    pub error_sds: Vec<LogNormal>,
}

impl<'a> Sampler<'a> {
    pub fn new(evidence: &'a Evidence<'a>, threads: usize, monitor: &'a Monitor) -> Self {
        let working = evidence.working;
        let mut free = working.hyperprior.free(working.n_coordinates());
        free.extend(working.n_deviates() - working.groupings.len()..working.n_deviates());
        Self { evidence, free, threads, monitor }
    }

    fn all_deviates(&self, own: &Col<f64>) -> Vec<f64> {
        let mut all = vec![0.0; self.evidence.working.n_deviates()];
        self.free.iter().zip(own.iter()).for_each(|(&k, &z)| all[k] = z);
        all
    }

    pub fn deviates(&self, mode: &Mode) -> Vec<f64> {
        self.all_deviates(&mode.at)
    }

    fn log_density(&self, at: &Col<f64>) -> Result<f64> {
        self.monitor.check()?;
        Ok(self.evidence.log_likelihood(&self.all_deviates(at)) - 0.5 * at.squared_norm_l2())
    }

    /// The change in the log density from a step along each axis; zero where it has no value.
    fn changes(&self, at: &Col<f64>, value: f64, step: f64) -> Result<Col<f64>> {
        let changes = monitor::map(at.nrows(), self.threads, |k| {
            let mut moved = at.clone();
            moved[k] += step;
            Ok(self.log_density(&moved)? - value)
        })?;
        Ok(changes.into_iter().map(|x| if x.is_finite() { x } else { 0.0 }).collect())
    }

    /// The best of a few steps from each of the `starts`, carried on to the mode.
    pub fn mode(&self, starts: &[Vec<f64>]) -> Result<Mode> {
        let mut best = self.begin(&starts[0])?;
        if starts.len() > 1 {
            best = self.ascend(best, SCOUTING_STEPS)?;
            for start in &starts[1..] {
                let other = self.near_mode(start)?;
                best = if other.log_density > best.log_density { other } else { best };
            }
        }
        let affordable = BUDGET.0 / (self.evidence.cost() * (self.free.len() + 2) as f64);
        self.ascend(best, (affordable as usize).clamp(ASCENT_STEPS.0, ASCENT_STEPS.1))
    }

    /// A few steps towards the mode.
    pub fn near_mode(&self, start: &[f64]) -> Result<Mode> {
        self.ascend(self.begin(start)?, SCOUTING_STEPS)
    }

    fn begin(&self, start: &[f64]) -> Result<Mode> {
        let at: Col<f64> = self.free.iter().map(|&k| start[k]).collect();
        let (log_density, size) = (self.log_density(&at)?, at.nrows());
        if !log_density.is_finite() {
            return Err(Error::Unconverged);
        }
        Ok(Mode { at, log_density, covariance: Mat::identity(size, size) })
    }

    /// By the method of Broyden, Fletcher, Goldfarb and Shanno.
    fn ascend(&self, from: Mode, most_steps: usize) -> Result<Mode> {
        let Mode { mut at, log_density: mut value, mut covariance } = from;
        let mut slopes = self.changes(&at, value, SLOPE_STEP)? / SLOPE_STEP;
        for _ in 0..most_steps {
            let direction: Col<f64> = &covariance * &slopes;
            let mut step = &direction / direction.norm_l2().max(1.0);
            let mut next = self.log_density(&(&at + &step))?;
            while next <= value && step.norm_l2() > SLOPE_STEP {
                step *= 0.3;
                next = self.log_density(&(&at + &step))?;
            }
            if next <= value {
                break;
            }
            let gain = next - value;
            (at, value) = (at + &step, next);
            let next_slopes = self.changes(&at, value, SLOPE_STEP)? / SLOPE_STEP;
            update(&mut covariance, &step, &(&slopes - &next_slopes));
            slopes = next_slopes;
            if gain.max(0.5 * (slopes.transpose() * &covariance * &slopes)) < GAIN {
                break;
            }
        }
        Ok(Mode { at, log_density: value, covariance })
    }

    /// A root of the normal approximation's covariance. The ascent has learnt how the deviates go
    /// together, and differences give the curvature along each.
    fn proposal_root(&self, mode: &Mode) -> Result<Mat<f64>> {
        let both = self.changes(&mode.at, mode.log_density, CURVATURE_STEP)?
            + self.changes(&mode.at, mode.log_density, -CURVATURE_STEP)?;
        let (size, precision) = (both.nrows(), inverse(&mode.covariance)?);
        let factor =
            |k: usize| (precision[(k, k)] / (-both[k] / CURVATURE_STEP.powi(2)).max(0.8)).sqrt();
        let covariance =
            Mat::from_fn(size, size, |i, k| factor(i) * mode.covariance[(i, k)] * factor(k));
        let mut root = principal_axes(&covariance, 0.5, 0.0)?;
        for mut axis in root.col_iter_mut() {
            // The posterior is hardly ever wider than the prior.
            let excess = (axis.as_ref().norm_l2() / 1.2).max(1.0);
            axis /= excess;
        }
        Ok(root)
    }

    pub fn draws(&self, mode: &Mode) -> Result<Draws> {
        if self.free.is_empty() {
            return Ok(Draws { deviates: vec![self.deviates(mode)], error_sds: Vec::new() });
        }
        let root = self.proposal_root(mode)?;
        let affordable = BUDGET.1 / (self.evidence.cost() * CHAINS as f64);
        let n_steps = (affordable as usize).clamp(CHAIN_STEPS.0, CHAIN_STEPS.1);
        let chains = monitor::map(CHAINS, self.threads, |k| self.chain(mode, &root, n_steps, k))?;
        let (states, groupings) = (chains.concat(), self.evidence.working.groupings);
        let (weight, first) = (1.0 / states.len() as f64, states[0].len() - groupings.len());
        let error_sds = groupings.iter().enumerate().map(|(k, grouping)| {
            grouping.sd.matched(&Vec::from_iter(states.iter().map(|own| (own[first + k], weight))))
        });
        let stride = states.len() / (CHAINS * DRAWS_PER_CHAIN);
        let deviates = states.iter().skip(stride - 1).step_by(stride).cloned().collect();
        Ok(Draws { deviates, error_sds: error_sds.collect() })
    }

    /// The first quarter of the steps is left out.
    fn chain(
        &self,
        mode: &Mode,
        root: &Mat<f64>,
        n_steps: usize,
        k: usize,
    ) -> Result<Vec<Vec<f64>>> {
        let (mut stream, size) = (Stream::new(0, k as u64), root.ncols());
        let (mut now, mut weight) = (Col::<f64>::zeros(size), mode.log_density);
        let (mut reach, mut draws, stride) = (0.7_f64, Vec::new(), n_steps / (DRAWS_PER_CHAIN + 2));
        for step in 1..=stride * (DRAWS_PER_CHAIN + 2) {
            let kept = (1.0 - reach * reach).sqrt();
            let next = Col::from_fn(size, |j| kept * now[j] + reach * stream.normal());
            // The log of the posterior over the normal approximation.
            let next_weight =
                self.log_density(&(&mode.at + root * &next))? + 0.5 * next.squared_norm_l2();
            if stream.uniform().ln() < next_weight - weight {
                (now, weight, reach) = (next, next_weight, (1.1 * reach).min(1.0));
            } else {
                reach *= 0.94;
            }
            if step > 2 * stride {
                draws.push(self.all_deviates(&(&mode.at + root * &now)));
            }
            self.monitor.advance(0.6 / (CHAINS * n_steps) as f64);
        }
        Ok(draws)
    }
}

/// Learns from a `step` over which the slopes `fell` by so much.
fn update(covariance: &mut Mat<f64>, step: &Col<f64>, fell: &Col<f64>) {
    let curvature = step.transpose() * fell;
    if curvature > 1e-3 * step.squared_norm_l2() {
        let size = step.nrows();
        let turn = Mat::<f64>::identity(size, size) - step * fell.transpose() / curvature;
        *covariance = &turn * &*covariance * turn.transpose() + step * step.transpose() / curvature;
    }
}
