//! The regret of studies whose model cannot express the truth.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};

use super::study::{Study, for_each_pair, shortfalls};
use crate::decide::quick::QuickMaximiser;
use crate::decide::surface::Surface;
use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::random::Stream;

/// As [`regrets`](super::expected::regrets), where the answers come from the draws of `truth` and
/// the model of `problem` is fitted to them. Both must be for the same region.
pub fn misfit_regrets(
    problem: &Problem,
    truth: &Problem,
    design: &Design,
    repeats: &[f64],
    n_pairs: usize,
    (seed, threads): (u64, usize),
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let (study, true_options) = (Study::new(problem, design, 1, monitor)?, truth.options(design));
    let surfaces = [Surface::whole(&problem.model), Surface::whole(&truth.model)];
    let [fitted, real] = surfaces.each_ref().map(QuickMaximiser::new);
    let least_squares = study.options.terms.transpose().qr();
    for_each_pair(n_pairs, threads, monitor, |pair| {
        let beta = truth.draws.col(pair % truth.draws.ncols());
        let estimate = |n: f64, stream: &mut Stream| {
            if problem.response.uses_draws() {
                let log_p = truth.response.log_probabilities(&true_options, beta)?;
                return study.fitted_to(&log_p, n, stream, monitor);
            }
            let means = true_options.terms.transpose() * beta;
            let runs = Col::from_fn(means.nrows(), |k| means[k] + stream.normal() / n.sqrt());
            Ok(least_squares.solve_lstsq(runs))
        };
        let mut points = real.point(beta, None)?;
        for k in 0..2 * repeats.len() {
            monitor.check()?;
            let mut stream = Stream::new(seed, (2 * pair + k % 2) as u64);
            points.extend(fitted.point(estimate(repeats[k / 2], &mut stream)?.as_ref(), None)?);
        }
        Ok(shortfalls(&truth.model.expand(&points), beta))
    })
}
