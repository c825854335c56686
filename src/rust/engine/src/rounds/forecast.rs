//! The estimates that a fit will have after a further round, in the normal approximation.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, MatRef, Side};

use super::served::Served;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::{self, Monitor};
use crate::problem::Problem;
use crate::random::Stream;
use crate::response::options::Options;
use crate::vector::triangular_root;

/// The people whose spread stands for that of normal tastes.
const PEOPLE: usize = 128;
/// A block's level is so many times as uncertain as any run, which is as good as unknown.
const UNKNOWN_LEVEL: f64 = 100.0;

pub struct Round<'a> {
    pub design: &'a Design,
    /// For each class, how often each set is answered, over the variance of any measurement.
    pub repeats: &'a [f64],
    /// The people who taste each blend.
    pub n_people: f64,
    /// The block of each run, from zero, if each has a level of its own. Otherwise it is empty.
    pub blocks: &'a [usize],
    /// The batch of each alternative, from zero, and the standard deviation of a batch's error.
    pub batches: &'a [usize],
    pub batch_sd: f64,
    /// If people get sets of their own. The design then has each batch once, and `repeats` is for
    /// each of these sets.
    pub served: Option<Served<'a>>,
}

/// The problem's first draw is today's estimate, and `root` is a root of its covariance. Each other
/// draw is taken as the truth, and gives a column of new estimates.
pub fn later_estimates(
    problem: &Problem,
    root: MatRef<'_, f64>,
    round: &Round<'_>,
    seed: u64,
    threads: usize,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let r = problem.model.n_terms();
    let options = match round.served {
        Some(_) => Options { per_set: 1, terms: problem.model.expand(&round.design.mixtures) },
        None => problem.options(round.design),
    };
    let n_truths = problem.draws.ncols() - 1;
    let mut estimates = Mat::from_fn(root.nrows(), n_truths, |i, _| problem.draws[(i, 0)]);
    for (class, &repeats) in round.repeats.iter().enumerate() {
        let root = triangular_root(root.subrows(class * r, r));
        let of_fit = root.transpose() * &options.terms;
        let nuisances = nuisances(problem, &options, &of_fit, round, repeats, monitor)?;
        let loadings = faer::concat![[of_fit], [nuisances]];
        let moves = monitor::map(n_truths, threads, |k| {
            monitor.check()?;
            let mut stream = Stream::new(seed, (class * n_truths + k) as u64);
            let truth = problem.mean(k + 1, class);
            let luck = Col::from_fn(nuisances.nrows(), |_| stream.normal());
            let surprise = (truth - problem.mean(0, class)).transpose() * &options.terms
                + luck.transpose() * &nuisances;
            // With the true utilities as the only term that counts, the response gives the root of
            // its information for the other rows too.
            let utilities = truth.transpose() * &options.terms;
            let terms = faer::concat![[utilities.as_mat()], [surprise.as_mat()], [loadings]];
            let first = Col::from_fn(terms.nrows(), |i| f64::from(i == 0));
            let (seen, log_scale) = match &round.served {
                Some(served) => (&terms * served.root(utilities.transpose(), &mut stream)?, 0.0),
                None => problem
                    .response
                    .root(&Options { per_set: options.per_set, terms }, first.as_ref()),
            };
            let seen = seen * (log_scale.exp() * repeats.sqrt());
            let data = Col::from_fn(seen.ncols(), |j| seen[(1, j)] + stream.normal());
            let errors = posterior_mean(seen.subrows(2, loadings.nrows()), data)?;
            Ok(&root * errors.subrows(0, root.ncols()))
        })?;
        for (k, change) in moves.into_iter().enumerate() {
            let mut own = estimates.col_mut(k).subrows_mut(class * r, r);
            own += change;
        }
    }
    Ok(estimates)
}

/// What else moves the round's answers together, in a row for each standard normal cause: the levels
/// of its blocks, the errors of its batches, and the tastes of the people who happen to take part.
fn nuisances(
    problem: &Problem,
    options: &Options,
    of_fit: &Mat<f64>,
    round: &Round<'_>,
    repeats: f64,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let widest = of_fit.col_iter().map(|run| run.norm_l2()).fold(repeats.sqrt().recip(), f64::max);
    let count = |labels: &[usize]| labels.iter().max().map_or(0, |last| last + 1);
    let n_options = options.terms.ncols();
    let levels = Mat::from_fn(count(round.blocks), n_options, |block, run| {
        UNKNOWN_LEVEL * widest * f64::from(round.blocks[run] == block)
    });
    let (n_alts, per_set) = (round.design.n_alts(), options.per_set);
    let errors = Mat::from_fn(count(round.batches), n_options, |batch, option| {
        let (set, place) = (option / per_set, option % per_set);
        round.batch_sd * f64::from(place < n_alts && round.batches[set * n_alts + place] == batch)
    });
    let mut tastes = Mat::zeros(0, n_options);
    if problem.panel.is_some() && round.repeats.len() == 1 {
        let (people, weights) = problem.people(0, PEOPLE, 0, monitor)?;
        let mean = problem.mean(0, 0);
        let departures = Mat::from_fn(people.nrows(), people.ncols(), |i, k| {
            (people[(i, k)] - mean[i]) * (weights[k] / round.n_people).sqrt()
        });
        tastes = departures.transpose() * &options.terms;
    }
    Ok(faer::concat![[levels], [errors], [tastes]])
}

/// Of standard normal `u`, given `data = loadings' u` plus standard normal errors. Of the two equal
/// forms it takes the one with the smaller matrix.
fn posterior_mean(loadings: MatRef<'_, f64>, data: Col<f64>) -> Result<Col<f64>> {
    let solve = |gram: Mat<f64>, right: Col<f64>| {
        let ridge = 1.0_f64.max(1e-13 * gram.norm_max());
        let total = Mat::<f64>::identity(gram.nrows(), gram.nrows()) * ridge + gram;
        Ok(total.llt(Side::Lower).map_err(|_| Error::Singular)?.solve(right))
    };
    if loadings.ncols() < loadings.nrows() {
        Ok(loadings * solve(loadings.transpose() * loadings, data)?)
    } else {
        solve(loadings * loadings.transpose(), loadings * data)
    }
}
