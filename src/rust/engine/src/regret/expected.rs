//! The regret of simulated studies.

use std::borrow::Cow;

use faer::linalg::solvers::{Solve, SolveLstsq};
use faer::{Col, Mat, Side};

use super::study::{Study, deviates, estimates, shortfalls};
use crate::decide::quick::QuickMaximiser;
use crate::decide::surface::Surface;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::{self, Monitor};
use crate::problem::{Known, Problem};
use crate::random::Stream;
use crate::vector::add_multiple;

/// A simulated regret is far less precise than a panel's usual information, so this share of that
/// work will do.
const PANEL_EFFORT: f64 = 0.3;

/// Studies of one design, which are simulated in pairs.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    pub design: &'a Design,
    /// The sizes of the studies: how often each set is answered.
    pub repeats: &'a [f64],
    pub n_pairs: usize,
    pub seed: u64,
    pub threads: usize,
}

/// The regrets of a pair of studies, from the pair's number and that of its true draw.
type Pair<'a> = Box<dyn Fn(usize, usize) -> Result<Vec<f64>> + Sync + 'a>;

/// A column for each pair of studies, with the two regrets for each number of `repeats`. The model
/// of `problem` is fitted to answers that come from the draws of `truth` in turn, or else from its
/// own. Both must be for the same region.
pub fn regrets(
    problem: &Problem,
    truth: Option<&Problem>,
    simulation: Simulation<'_>,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let (mut problem, Simulation { n_pairs, threads, .. }) = (Cow::Borrowed(problem), simulation);
    if problem.panel.is_some() && truth.is_none() {
        problem.to_mut().panel.iter_mut().for_each(|panel| panel.effort *= PANEL_EFFORT);
    }
    let source = truth.unwrap_or(&problem);
    let (fitted, real) = (Surface::whole(&problem.model), Surface::whole(&source.model));
    let best = QuickMaximiser::new(&fitted);
    let pair = match (truth, &problem.known) {
        (Some(truth), _) => simulation.misfit(&problem, best, truth, &real, monitor)?,
        (None, Some(known)) => simulation.posterior(&problem, best, known, monitor),
        (None, None) => simulation.likelihood(&problem, best, monitor)?,
    };
    let columns = monitor::map(n_pairs, threads, |k| {
        pair(k, k % source.draws.ncols()).inspect(|_| monitor.advance(1.0 / n_pairs as f64))
    })?;
    Ok(Mat::from_fn(columns.first().map_or(0, Vec::len), n_pairs, |i, k| columns[k][i]))
}

impl<'a> Simulation<'a> {
    /// For estimates without a prior. Segments each get their own blend, and count by their shares.
    fn likelihood(
        self,
        problem: &'a Problem,
        best: QuickMaximiser<'a>,
        monitor: &'a Monitor,
    ) -> Result<Pair<'a>> {
        let Self { design, repeats, n_pairs, seed, threads } = self;
        let (study, r) = (Study::new(problem, design, threads, monitor)?, problem.model.n_terms());
        Ok(Box::new(move |pair, draw| {
            let mut stream = Stream::new(seed, pair as u64);
            let mut lost = vec![0.0; 2 * repeats.len()];
            for (class, share) in problem.shares(draw).into_iter().enumerate() {
                let (truth, precision) = (problem.mean(draw, class), study.precision(draw, class));
                let z = deviates(r, 1, &mut stream);
                let z = Mat::from_fn(r, lost.len(), |i, k| z[(i, k % 2)] / repeats[k / 2].sqrt());
                let (mut estimates, enough) =
                    (estimates(truth, &precision, z), study.normal_from(&precision));
                for k in (0..estimates.ncols()).filter(|k| repeats[k / 2] < enough) {
                    // Each study has its own stream, whatever others are asked for.
                    let mut stream = Stream::new(seed, (n_pairs + 2 * pair + k % 2) as u64);
                    let fitted = study.fitted(truth, repeats[k / 2], &mut stream, monitor)?;
                    estimates.col_mut(k).copy_from(fitted);
                }
                let terms = best.terms(truth, estimates.as_ref(), monitor)?;
                add_multiple(&mut lost, share, &shortfalls(&terms, truth));
            }
            Ok(lost)
        }))
    }

    /// For estimates that are a posterior, in the normal approximation to the likelihood.
    fn posterior(
        self,
        problem: &'a Problem,
        best: QuickMaximiser<'a>,
        known: &'a Known,
        monitor: &'a Monitor,
    ) -> Pair<'a> {
        let Self { design, repeats, seed, .. } = self;
        let (options, precision) = (problem.options(design), known.precision() * known.repeats);
        Box::new(move |pair, draw| {
            let (truth, mut stream) = (problem.draws.col(draw), Stream::new(seed, pair as u64));
            let (root, log_scale) = problem.response.root(&options, truth);
            let root = root * (log_scale.exp() * known.share.sqrt());
            let noise = &root * Col::from_fn(root.ncols(), |_| stream.normal());
            let (information, pull) =
                (&root * root.transpose(), &precision * (&known.mean - truth));
            let mut estimates = Mat::zeros(truth.nrows(), 2 * repeats.len());
            for (k, &n) in repeats.iter().enumerate() {
                let total = (&information * n + &precision).llt(Side::Lower);
                let total = total.map_err(|_| Error::Singular)?;
                for (column, sign) in [(2 * k, 1.0), (2 * k + 1, -1.0)] {
                    let error = total.solve(&pull + &noise * (sign * n.sqrt()));
                    estimates.col_mut(column).copy_from(truth + error);
                }
            }
            Ok(shortfalls(&best.terms(truth, estimates.as_ref(), monitor)?, truth))
        })
    }

    /// For a model that cannot express the `truth`, whose surface is `real`.
    fn misfit(
        self,
        problem: &'a Problem,
        best: QuickMaximiser<'a>,
        truth: &'a Problem,
        real: &'a Surface<'a>,
        monitor: &'a Monitor,
    ) -> Result<Pair<'a>> {
        let Self { design, repeats, seed, .. } = self;
        let (study, options) = (Study::new(problem, design, 1, monitor)?, truth.options(design));
        let (real, least_squares) =
            (QuickMaximiser::new(real), study.options.terms.transpose().qr());
        Ok(Box::new(move |pair, draw| {
            let beta = truth.draws.col(draw);
            let estimate = |n: f64, stream: &mut Stream| {
                if problem.response.uses_draws() {
                    let log_p = truth.response.log_probabilities(&options, beta)?;
                    return study.fitted_to(&log_p, n, stream, monitor);
                }
                let means = options.terms.transpose() * beta;
                let runs = Col::from_fn(means.nrows(), |k| means[k] + stream.normal() / n.sqrt());
                Ok(least_squares.solve_lstsq(runs))
            };
            let mut points = real.point(beta, None)?;
            for k in 0..2 * repeats.len() {
                monitor.check()?;
                let mut stream = Stream::new(seed, (2 * pair + k % 2) as u64);
                points.extend(best.point(estimate(repeats[k / 2], &mut stream)?.as_ref(), None)?);
            }
            Ok(shortfalls(&truth.model.expand(&points), beta))
        }))
    }
}
