//! One person's answers, and a normal approximation to the posterior of that person's deviates.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

use crate::lanes::packed;
use crate::vector::{add_multiple, dot, negate};

/// The proposal uses only this share of the answers' information, because the posterior has heavier
/// tails than the curvature at its mode suggests.
pub const TRUST: f64 = 0.8;
/// Newton's method ends after a step whose squared length, in standard deviations, is below this.
const DECREMENT: f64 = 0.1;
const MAX_STEPS: usize = 30;

#[derive(Default)]
pub struct Answered {
    /// For each rejected option, its features minus those of the chosen one.
    pub contrasts: Vec<f64>,
    /// The number of rejected options in each set.
    pub sizes: Vec<usize>,
}

impl Answered {
    pub fn clear(&mut self) {
        self.contrasts.clear();
        self.sizes.clear();
    }

    /// Adds one answer. `options` has a column of features for each option.
    pub fn push(&mut self, options: &Mat<f64>, set: Range<usize>, chosen: usize) {
        self.sizes.push(set.len() - 1);
        for rejected in set.filter(|&option| option != chosen) {
            let pairs = options.col_as_slice(rejected).iter().zip(options.col_as_slice(chosen));
            self.contrasts.extend(pairs.map(|(rejected, chosen)| rejected - chosen));
        }
    }
}

/// A proposal for importance sampling, near the posterior of a person's deviates: `mode + L⁻ᵀ ε`
/// for standard normal `ε`.
#[derive(Clone, Default)]
pub struct Proposal {
    pub mode: Vec<f64>,
    /// The packed `L`.
    pub root: Vec<f64>,
    /// Half the log determinant of the posterior's precision at its mode.
    pub log_precision: f64,
}

impl Proposal {
    /// Finds the posterior mode by Newton's method, starting from the present `mode`.
    /// `coefficients` has a column for the mean, and then one for each of `k` deviates.
    pub fn adapt(&mut self, answered: &Answered, coefficients: &Mat<f64>, k: usize) {
        if k == 0 {
            return;
        }
        self.mode.resize(k, 0.0);
        // For each contrast: its utility at the mean, and its slope in each deviate.
        let (m, n) = (coefficients.nrows(), answered.contrasts.len() / coefficients.nrows());
        let mut rows = vec![0.0; (k + 1) * n];
        matmul(
            MatMut::from_column_major_slice_mut(&mut rows, k + 1, n),
            Accum::Replace,
            coefficients.subcols(0, k + 1).transpose(),
            MatRef::from_column_major_slice(&answered.contrasts, m, n),
            1.0,
            Par::Seq,
        );
        let (mut step, mut information) = (vec![0.0; k], vec![0.0; packed::size(k)]);
        for _ in 0..MAX_STEPS {
            differentiate(&rows, &answered.sizes, &self.mode, &mut step, &mut information);
            self.factorise(&information, 1.0);
            for i in 0..k {
                let row = &self.root[packed::size(i)..];
                step[i] = (step[i] - dot(&row[..i], &step[..i])) / row[i];
            }
            let decrement = dot(&step, &step);
            for i in (0..k).rev() {
                let later: f64 = (i + 1..k).map(|j| self.root[packed::size(j) + i] * step[j]).sum();
                step[i] = (step[i] - later) / self.root[packed::index(i, i)];
            }
            // A step that changes some utility by much could overshoot, so it is shortened.
            let changes = rows.chunks_exact(k + 1).map(|row| dot(&row[1..], &step).abs());
            let excess = changes.fold(2.0, f64::max) - 2.0;
            let length = (2.0 + excess.ln_1p()) / (2.0 + excess);
            self.mode.iter_mut().zip(&step).for_each(|(mode, step)| *mode += length * step);
            if decrement < DECREMENT {
                break;
            }
        }
        self.log_precision = (0..k).map(|i| self.root[packed::index(i, i)].ln()).sum();
        self.factorise(&information, TRUST);
    }

    /// Sets `root` to the Cholesky factor of `I + share * information`.
    fn factorise(&mut self, information: &[f64], share: f64) {
        self.root.resize(information.len(), 0.0);
        // The entries of a column do not wait for each other, and share one division.
        for j in 0..self.mode.len() {
            let (other, mut reciprocal) = (packed::size(j), 0.0);
            for i in j..self.mode.len() {
                let own = packed::size(i);
                let mut rest = share * information[own + j];
                for (a, b) in self.root[own..own + j].iter().zip(&self.root[other..other + j]) {
                    rest -= a * b;
                }
                if i == j {
                    rest = 1.0 + rest.max(0.0);
                    reciprocal = rest.sqrt().recip();
                }
                self.root[own + j] = rest * reciprocal;
            }
        }
    }
}

/// The gradient of the log posterior at `z`, and the packed information of the answers.
fn differentiate(
    rows: &[f64],
    sizes: &[usize],
    z: &[f64],
    gradient: &mut [f64],
    information: &mut [f64],
) {
    let (k, mut rest) = (z.len(), rows);
    let (mut mean, mut odds) = (vec![0.0; k], Vec::new());
    negate(z, gradient);
    information.fill(0.0);
    for &size in sizes {
        let set;
        (set, rest) = rest.split_at(size * (k + 1));
        odds.clear();
        odds.extend(
            set.chunks_exact(k + 1).map(|row| (row[0] + dot(&row[1..], z)).min(300.0).exp()),
        );
        let total = 1.0 + odds.iter().sum::<f64>();
        // The covariance is built up from the chosen option: each other option adds its deviation
        // from the mean so far.
        mean.fill(0.0);
        let mut before = 1.0;
        for (row, &odds) in set.chunks_exact(k + 1).zip(&odds) {
            let (step, slopes) = (odds / (before + odds), &row[1..]);
            for i in 0..k {
                let scaled = before / total * step * (slopes[i] - mean[i]);
                let entries = information[packed::size(i)..][..=i].iter_mut();
                for (entry, (slope, mean)) in entries.zip(slopes.iter().zip(&mean)) {
                    *entry += scaled * (slope - mean);
                }
            }
            mean.iter_mut().zip(slopes).for_each(|(mean, slope)| *mean += step * (slope - *mean));
            before += odds;
        }
        add_multiple(gradient, -1.0, &mean);
    }
}
