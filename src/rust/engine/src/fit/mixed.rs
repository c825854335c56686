//! A measured response with random effects, by restricted maximum likelihood (REML).
//!
//! The parameters `θ` are the standard deviations of the effects over that of the error. For given
//! `θ`, generalised least squares is a ridge regression on the effects' standard normal deviates. The
//! first factor is integrated out of its levels' means in closed form.

use std::f64::consts::TAU;

use faer::linalg::triangular_inverse::invert_upper_triangular;
use faer::{Col, Mat, Par, Side};

use super::least_squares::Within;
use crate::error::{Error, Result};
use crate::model::Form;
use crate::model::estimable::check_estimable;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::search::line_search::{LineSearch, Probe};
use crate::vector::{dot, stack};

/// Each parameter is searched as `θ = s / (1 - s)` for `s` up to this.
const MOST_SHARE: f64 = 1.0 - 1e-5;
const MAX_SWEEPS: usize = 200;
/// The sweeps end when one lowers the deviance by less than this.
const GAIN: f64 = 1e-11;
/// The relative step of the differences that give derivatives.
const STEP: f64 = 1e-3;

pub struct MixedFit {
    /// Of any covariates and then the working terms, with a root of their covariance.
    pub coefficients: Col<f64>,
    pub root: Mat<f64>,
    /// The standard deviation of each random factor, and last that of the error.
    pub sds: Vec<f64>,
    pub log_likelihood: f64,
    /// Given the predicted effects.
    pub residuals: Vec<f64>,
    pub leverages: Vec<f64>,
    /// For Satterthwaite's degrees of freedom. Each independent error of the `sds` changes the
    /// covariance by `root * slope * root'`, and the variance of one new run by its `run_slope`.
    pub slopes: Vec<Mat<f64>>,
    pub run_slopes: Vec<f64>,
}

struct Mixed<'a> {
    within: &'a Within<'a>,
    /// The random factor of each column of deviates, counted from one.
    factors: Vec<usize>,
    /// For each size of the first factor's levels: that size, their number, and the triangular factor
    /// of their mean rows.
    between: Vec<(f64, f64, Mat<f64>)>,
    /// The number of runs less that of the fixed parameters.
    df: f64,
}

impl<'a> Mixed<'a> {
    fn new(within: &'a Within<'a>, n_random: usize) -> Self {
        let (size, levels) = (within.triangle.ncols(), &within.levels);
        let factors = Vec::from_iter((1..n_random).flat_map(|k| vec![k; levels[k]]));
        let mut means = Vec::from_iter(&within.means);
        means.order_by(|a, b| a.1.total_cmp(&b.1));
        let between = means.chunk_by(|a, b| a.1 == b.1).map(|same| {
            let rows = Mat::from_fn(same.len(), size, |i, k| same[i].0[k]);
            (same[0].1, same.len() as f64, rows.qr().thin_R().to_owned())
        });
        let df = within.runs.total_weight() + (factors.len() + 1) as f64 - size as f64;
        Self { within, between: between.collect(), factors, df }
    }

    fn scaled(&self, row: impl Iterator<Item = f64>, theta: &[f64]) -> Vec<f64> {
        row.enumerate()
            .map(|(k, x)| x * self.factors.get(k).map_or(1.0, |&own| theta[own]))
            .collect()
    }

    /// The triangular factor of the ridge regression, and the log determinant of the first factor.
    fn triangle(&self, theta: &[f64]) -> (Mat<f64>, f64) {
        let (own, mut log_determinant) = (&self.within.triangle, 0.0);
        let mut rows =
            Vec::from_iter(own.row_iter().map(|row| self.scaled(row.iter().copied(), theta)));
        for (size, count, means) in &self.between {
            let inflation = 1.0 + theta[0] * theta[0] * size;
            log_determinant += count * inflation.ln();
            let weight = (size / inflation).sqrt();
            rows.extend(
                means.row_iter().map(|row| self.scaled(row.iter().map(|x| weight * x), theta)),
            );
        }
        let (n, n_deviates) = (own.ncols(), self.factors.len());
        (
            stack(&Mat::from_fn(n, n, |i, k| f64::from(i == k && k < n_deviates)), &rows),
            log_determinant,
        )
    }

    /// Minus twice the restricted log-likelihood at an error's standard deviation, or else at the
    /// best one, which is returned too.
    fn deviance(&self, theta: &[f64], sigma: Option<f64>) -> (f64, f64) {
        let (triangle, log_determinant) = self.triangle(theta);
        let last = triangle.ncols() - 1;
        let logs: f64 = (0..last).map(|k| triangle[(k, k)].powi(2).ln()).sum();
        let squares = triangle[(last, last)].powi(2).max(1e-300);
        let variance = sigma.map_or(squares / self.df, |sigma| sigma * sigma);
        (
            log_determinant + logs + self.df * (TAU * variance).ln() + squares / variance,
            variance.sqrt(),
        )
    }

    /// One parameter at a time, each first over a grid, since the deviance may have several minima.
    fn minimise(&self, n_random: usize, monitor: &Monitor) -> Result<Vec<f64>> {
        let mut theta = vec![1.0; n_random];
        let mut least = self.deviance(&theta, None).0;
        for sweep in 0..MAX_SWEEPS {
            let before = least;
            for k in 0..n_random {
                monitor.check()?;
                let mut best = Probe { at: theta[k] / (1.0 + theta[k]) / MOST_SHARE, loss: least };
                let mut loss = |s: f64| {
                    theta[k] = s * MOST_SHARE / (1.0 - s * MOST_SHARE);
                    if monitor.check().is_ok() { self.deviance(&theta, None).0 } else { f64::MAX }
                };
                if sweep < 2 {
                    best = LineSearch::Grid(12).minimise(best, &mut loss);
                }
                best = LineSearch::Brent(1e-9).minimise(best, &mut loss);
                let at_zero = loss(0.0);
                least = if at_zero < best.loss + GAIN { at_zero } else { loss(best.at) };
            }
            if before - least < GAIN {
                break;
            }
        }
        monitor.check().map(|()| theta)
    }

    /// The inverse of the ridge regression's triangle.
    fn inverse(&self, theta: &[f64]) -> (Mat<f64>, Col<f64>) {
        let triangle = self.triangle(theta).0;
        let last = triangle.ncols() - 1;
        let mut inverse = Mat::zeros(last, last);
        invert_upper_triangular(inverse.as_mut(), triangle.submatrix(0, 0, last, last), Par::Seq);
        let all = &inverse * triangle.col(last).subrows(0, last);
        (inverse, all)
    }

    /// For `θ` and then the error's standard deviation, a column for each independent error.
    fn parameter_errors(&self, at: &[f64], monitor: &Monitor) -> Result<Mat<f64>> {
        let (n, step) =
            (at.len(), |k: usize| STEP * at[k].max(if k + 1 < at.len() { 0.1 } else { 0.0 }));
        let deviance = |moves: [(usize, f64); 2]| {
            let mut moved = at.to_vec();
            moves.iter().for_each(|&(k, sign)| moved[k] += sign * step(k));
            self.deviance(&moved[..n - 1], Some(moved[n - 1])).0
        };
        let mut curvature = Mat::<f64>::zeros(n, n);
        for (i, k) in (0..n).flat_map(|i| (0..=i).map(move |k| (i, k))) {
            monitor.check()?;
            let signs = [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)];
            curvature[(i, k)] =
                signs.iter().map(|&(a, b)| a * b * deviance([(i, a), (k, b)]) / 4.0).sum();
        }
        let eigen = curvature.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Unconverged)?;
        let values: Col<f64> = eigen.S().column_vector().to_owned();
        let kept = Vec::from_iter((0..n).filter(|&k| values[k] > 1e-6 * STEP * STEP));
        Ok(Mat::from_fn(n, kept.len(), |i, k| {
            step(i) * eigen.U()[(i, kept[k])] * (2.0 / values[kept[k]]).sqrt()
        }))
    }
}

/// The first `n_random` factors of the runs are random. An error numbers the contrasts of the others
/// before the terms, or else names a random factor whose variance the runs cannot show.
pub fn fit_mixed(within: &Within<'_>, n_random: usize, monitor: &Monitor) -> Result<MixedFit> {
    let (mixed, zero) = (Mixed::new(within, n_random), vec![0.0; n_random]);
    let (first, last) = (mixed.factors.len(), within.triangle.ncols() - 1);
    let fixed =
        mixed.triangle(&zero).0.submatrix(first, first, last - first, last - first).to_owned();
    check_estimable(fixed, Form::Full, 1e-7, monitor)?;
    let is_flat = |&k: &usize| {
        let one = Vec::from_iter((0..n_random).map(|j| f64::from(j == k)));
        (mixed.deviance(&one, None).0 - mixed.deviance(&zero, None).0).abs() < 1e-7
    };
    if let Some(flat) = (0..n_random).find(|k| mixed.df < 2.0 || is_flat(k)) {
        return Err(Error::HiddenVariance(vec![flat]));
    }
    let theta = mixed.minimise(n_random, monitor)?;
    let ((deviance, sigma), (inverse, all)) = (mixed.deviance(&theta, None), mixed.inverse(&theta));
    let (start, r) = (within.first_reported(), last - within.first_reported());
    let root_at =
        |at: &[f64]| mixed.inverse(&at[..n_random]).0.submatrix(start, start, r, r) * at[n_random];
    let at = [&theta[..], &[sigma]].concat();
    let whitener = mixed.triangle(&theta).0.submatrix(start, start, r, r) / sigma;

    let (mut slopes, mut run_slopes) = (Vec::new(), Vec::new());
    for error in mixed.parameter_errors(&at, monitor)?.col_iter() {
        let [(up, run_up), (down, run_down)] = [STEP, -STEP].map(|step| {
            let moved = Vec::from_iter(at.iter().zip(error.iter()).map(|(x, e)| x + step * e));
            let (root, theta) = (&whitener * root_at(&moved), &moved[..n_random]);
            (&root * root.transpose(), moved[n_random].powi(2) * (1.0 + dot(theta, theta)))
        });
        slopes.push((up - down) / (2.0 * STEP));
        run_slopes.push((run_up - run_down) / (2.0 * STEP));
    }

    let (mut residuals, mut leverages) = (Vec::new(), Vec::new());
    for run in 0..within.n_runs() {
        monitor.check()?;
        let (means, size) = within.level_of(run);
        let kept = 1.0 / (1.0 + theta[0] * theta[0] * size);
        let row = within.centred(run).into_iter().zip(means).map(|(x, mean)| x + kept * mean);
        let row: Col<f64> = mixed.scaled(row, &theta).into_iter().collect();
        residuals.push(row[last] - row.subrows(0, last).transpose() * &all);
        let own = (inverse.transpose() * row.subrows(0, last)).squared_norm_l2();
        leverages.push(within.runs.weight(run) * ((1.0 - kept) / size + own));
    }
    Ok(MixedFit {
        coefficients: all.subrows(start, r).to_owned(),
        root: root_at(&at),
        sds: theta.iter().chain(&[1.0]).map(|own| own * sigma).collect(),
        log_likelihood: -0.5 * deviance,
        residuals,
        leverages,
        slopes,
        run_slopes,
    })
}
