//! The estimates that a study gives: in the normal approximation, or from simulated answers.

use faer::linalg::solvers::{DenseSolveCore, Llt};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::{Col, ColRef, Mat, Par, Side};

use crate::criterion::score::{WELL_CONDITIONED, invert};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::fit::data::Pooled;
use crate::fit::newton::maximise;
use crate::monitor::{self, Monitor};
use crate::problem::Problem;
use crate::random::Stream;
use crate::response::options::Options;

/// No direction has less than this share of the root of the information in the best one.
const LEAST_SHARE: f64 = 1e-9;
/// The normal approximation is trusted up to this variance of a utility difference within a set.
const LINEAR: f64 = 0.5;
/// A fit is close enough when a step would move it by the root of this, in standard errors.
const DECREMENT: f64 = 1e-3;

pub struct Study<'a> {
    pub problem: &'a Problem,
    pub options: Options,
    /// For a panel, each draw's precisions, which take too long to compute again.
    known: Vec<Vec<Mat<f64>>>,
}

impl<'a> Study<'a> {
    pub fn new(
        problem: &'a Problem,
        design: &Design,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (options, r) = (problem.options(design), problem.model.n_terms());
        let n_known = problem.panel.as_ref().map_or(0, |_| problem.draws.ncols());
        let known = monitor::map(n_known, threads, |draw| {
            let inverse = invert(problem, &options, draw, problem.threads_each(threads), monitor)?;
            let covariance = inverse.ok_or(Error::Singular)?.matrix;
            let precision = |class: usize| {
                let own = covariance.submatrix(class * r, class * r, r, r).llt(Side::Lower).ok()?;
                Some(own.inverse().llt(Side::Lower).ok()?.L().transpose().to_owned())
            };
            (0..problem.shares(draw).len())
                .map(precision)
                .collect::<Option<_>>()
                .ok_or(Error::Singular)
        })?;
        Ok(Self { problem, options, known })
    }

    /// An upper triangular `T`, with a positive diagonal, for which one answer to every set gives the
    /// coefficients of a class the covariance `(T' T)⁻¹`.
    pub fn precision(&self, draw: usize, class: usize) -> Mat<f64> {
        if let Some(known) = self.known.get(draw) {
            return known[class].clone();
        }
        let beta = self.problem.draws.col(draw);
        let (root, log_scale) = self.problem.response.root(&self.options, beta);
        let ((r, n), least) = (root.shape(), LEAST_SHARE * root.norm_max().max(1e-50));
        let (information, scale) = (&root * root.transpose(), log_scale.max(-100.0).exp());
        let least_pivot =
            |k: usize| information[(k, k)] / WELL_CONDITIONED + least * least * WELL_CONDITIONED;
        let is_sound = |llt: &Llt<f64>| (0..r).all(|k| llt.L()[(k, k)].powi(2) > least_pivot(k));
        if let Some(llt) = information.llt(Side::Lower).ok().filter(is_sound) {
            return llt.L().transpose() * scale;
        }
        let padded = Mat::from_fn(n + r, r, |i, k| match i.checked_sub(n) {
            None => root[(k, i)],
            Some(i) => least * f64::from(i == k),
        });
        let qr = padded.qr();
        let triangle = qr.thin_R();
        Mat::from_fn(r, r, |i, k| scale * triangle[(i, i)].signum() * triangle[(i, k)])
    }

    /// The fewest answers to each set for which the normal approximation holds. With fewer, some
    /// choices are so nearly certain that their outcome matters more than their variance.
    /// A panel takes too long to fit, so it is always approximated.
    pub fn normal_from(&self, precision: &Mat<f64>) -> f64 {
        if !self.problem.response.uses_draws() || self.problem.panel.is_some() {
            return 0.0;
        }
        let (Options { terms, per_set }, (r, n)) = (&self.options, self.options.terms.shape());
        let mut contrasts = Mat::from_fn(r, n, |i, k| terms[(i, k)] - terms[(i, k - k % per_set)]);
        solve_lower_triangular_in_place(precision.transpose(), contrasts.as_mut(), Par::Seq);
        contrasts.col_iter().map(|contrast| contrast.squared_norm_l2()).fold(0.0, f64::max) / LINEAR
    }

    /// Firth's estimates from about `repeats` simulated answers to each set.
    pub fn fitted(
        &self,
        beta: ColRef<'_, f64>,
        repeats: f64,
        stream: &mut Stream,
        monitor: &Monitor,
    ) -> Result<Col<f64>> {
        let log_p = self.problem.response.log_probabilities(&self.options, beta)?;
        self.fitted_to(&log_p, repeats, stream, monitor)
    }

    /// The same where the options have these log probabilities.
    pub fn fitted_to(
        &self,
        log_p: &[f64],
        repeats: f64,
        stream: &mut Stream,
        monitor: &Monitor,
    ) -> Result<Col<f64>> {
        let (Options { terms, per_set }, mut counts) = (&self.options, Vec::new());
        for set in log_p.chunks_exact(*per_set) {
            let mut left = (repeats + stream.uniform()).floor();
            for (k, own) in set.iter().enumerate() {
                let share = 1.0 / set[k..].iter().map(|other| (other - own).exp()).sum::<f64>();
                counts.push(stream.binomial(left, share));
                left -= counts[counts.len() - 1];
            }
        }
        let sets =
            (0..counts.len()).step_by(*per_set).map(|first| first..first + per_set).collect();
        let data = Pooled {
            terms: terms.clone(),
            counts,
            sets,
            picks: Vec::new(),
            weights: Vec::new(),
            prior: None,
        };
        Ok(maximise(&data, true, DECREMENT, monitor)?.beta)
    }
}

/// Standard normal columns, in pairs of opposite sign.
pub fn deviates(r: usize, n_pairs: usize, stream: &mut Stream) -> Mat<f64> {
    let half = Mat::from_fn(r, n_pairs, |_, _| stream.normal());
    Mat::from_fn(
        r,
        2 * n_pairs,
        |i, k| if k % 2 == 0 { half[(i, k / 2)] } else { -half[(i, k / 2)] },
    )
}

/// The estimates `beta + T⁻¹ z` for each column `z` of `deviates`.
pub fn estimates(beta: ColRef<'_, f64>, precision: &Mat<f64>, mut deviates: Mat<f64>) -> Mat<f64> {
    solve_upper_triangular_in_place(precision.as_ref(), deviates.as_mut(), Par::Seq);
    for mut column in deviates.col_iter_mut() {
        column += beta;
    }
    deviates
}

/// What each point but the first loses under `truth` against the best of them. `terms` has a column
/// for each.
pub fn shortfalls(terms: &Mat<f64>, truth: ColRef<'_, f64>) -> Vec<f64> {
    let utilities = terms.transpose() * truth;
    let best = utilities.iter().copied().fold(f64::MIN, f64::max);
    utilities.iter().skip(1).map(|utility| best - utility).collect()
}
