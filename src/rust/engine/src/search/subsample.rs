//! Importance sampling of the prior's draws, so that a search can run on a few of them.
//!
//! A draw is kept with a probability in proportion to its contribution to the loss, and is weighted
//! by the inverse of that probability. Its position in the list serves as the random number. The
//! draws are quasi-random, so those that are kept are spread evenly too. If all contribute equally,
//! the subsample is simply a run of consecutive draws.

use faer::linalg::matmul::matmul;
use faer::{Accum, Col, ColRef, Mat, MatRef, Par, Side};

use crate::criterion::{Average, Goal, Objective, by_rows};
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::Instructions;
use crate::monitor::{self, Monitor};
use crate::prior::principal_axes;
use crate::tracker::Tracker;
use crate::vector::squared_distance;

/// The draws' `φ` are computed this many at a time, so that memory does not grow with their number.
const BATCH: usize = 256;
/// When moments are matched, a direction in which the subsample has less than this share of the
/// variance is not stretched fully.
const RIDGE: f64 = 0.01;

/// The objective on at most `n` draws of each goal, chosen for designs `near` this one.
pub fn subsample_near(
    objective: &Objective,
    near: &Design,
    n: usize,
    threads: usize,
    monitor: &Monitor,
) -> Result<Objective> {
    let weigh = |(_, goal): &(f64, Goal)| {
        let n_draws = goal.problem.draws.ncols();
        let batches = monitor::map(n_draws.div_ceil(BATCH), threads, |batch| {
            let draws = batch * BATCH..n_draws.min((batch + 1) * BATCH);
            let part = goal.on_draws(&draws.clone().map(|draw| (draw, 1.0)).collect::<Vec<_>>());
            let part = Objective { goals: vec![(1.0, part)] };
            let mut tracker = Tracker::new(&part, Instructions::fastest(), monitor)?;
            let sound = tracker.refresh_roughly(near)?.is_finite();
            Ok(if sound { tracker.phi().remove(0) } else { vec![f64::NAN; draws.len()] })
        })?;
        Ok(batches.concat())
    };
    let phi = objective.goals.iter().map(weigh).collect::<Result<Vec<_>>>()?;
    let goals = objective.goals.iter().zip(&phi);
    let thin = |((weight, goal), phi): (&(f64, Goal), &Vec<f64>)| {
        (*weight, goal.on_draws(&priority_sample(goal, &contributions(goal, phi), n, 0.0)))
    };
    Ok(Objective { goals: goals.map(thin).collect() })
}

/// A subsample of `n` draws for known values of `φ`. Positions in the list are counted from the
/// share `from` of its length.
///
/// So few draws would have a wrong mean and covariance, which alone would misjudge designs. They
/// are therefore transformed to have the mean and covariance of the whole list.
pub fn subsample(
    objective: &Objective,
    phi: &[Vec<f64>],
    n: usize,
    from: f64,
) -> Result<Objective> {
    let thin = |((weight, goal), phi): (&(f64, Goal), &Vec<f64>)| {
        let contributions = contributions(goal, phi);
        let picked = priority_sample(goal, &contributions, n, from);
        let mut few = goal.on_draws(&picked);
        let own: Vec<f64> =
            picked.iter().map(|&(k, share)| share / goal.share(k) * contributions[k]).collect();
        match_moments(&mut few.problem.draws, &own, &goal.problem.draws, &contributions)?;
        if goal.roots.len() > picked.len() {
            pool_roots(goal, &picked, &mut few.roots);
        }
        few.rough = Some(from.to_bits());
        Ok((*weight, few))
    };
    Ok(Objective { goals: objective.goals.iter().zip(phi).map(thin).collect::<Result<_>>()? })
}

/// Where each draw has its own `W`, as for a regret, those differ far more than the information
/// does, and a search would fit the few that were picked. So each of those becomes the mean over the
/// draws that are nearest to its own, shrunk towards the mean over all.
fn pool_roots(goal: &Goal, picked: &[(usize, f64)], roots: &mut [Vec<f64>]) {
    let (size, draws) = (goal.roots[0].len().isqrt(), &goal.problem.draws);
    let mut cells = vec![Mat::<f64>::zeros(size, size); picked.len()];
    let mut shares = vec![0.0; picked.len()];
    for (draw, root) in goal.roots.iter().enumerate() {
        let distances = picked
            .iter()
            .map(|own| squared_distance(draws.col_as_slice(own.0), draws.col_as_slice(draw)));
        let cell = distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |own| own.0);
        let root = MatRef::from_row_major_slice(root, size, size);
        matmul(&mut cells[cell], Accum::Add, root, root.transpose(), goal.share(draw), Par::Seq);
        shares[cell] += goal.share(draw);
    }
    let typical = 1.0 / picked.len() as f64;
    let all = cells.iter().fold(Mat::<f64>::zeros(size, size), |all, cell| all + cell) * typical;
    for ((cell, share), root) in cells.iter().zip(shares).zip(roots) {
        if let Ok(llt) = ((cell + &all) / (share + typical)).llt(Side::Lower) {
            *root = by_rows(llt.L());
        }
    }
}

/// Each draw's contribution to the loss.
fn contributions(goal: &Goal, phi: &[f64]) -> Vec<f64> {
    let known = goal.average == Average::Mean && phi.iter().all(|&phi| phi > 0.0 && phi < 1e200);
    (0..phi.len()).map(|draw| goal.share(draw) * if known { phi[draw] } else { 1.0 }).collect()
}

fn match_moments(
    few: &mut Mat<f64>,
    weights: &[f64],
    all: &Mat<f64>,
    contributions: &[f64],
) -> Result<()> {
    let ((mean, covariance), (own_mean, own)) =
        (moments(all, contributions), moments(few, weights));
    let least = 1e-12 * covariance.norm_max() + 1e-200;
    let root = principal_axes(&covariance, 0.5, least)?;
    let whitener = principal_axes(&covariance, -0.5, least)?;
    let (own, rank) = (whitener.transpose() * own * &whitener, root.ncols());
    let ridged = &own + Mat::<f64>::identity(rank, rank) * RIDGE;
    let half = if rank > 0 { principal_axes(&ridged, -0.25, 0.0)? } else { ridged };
    let stretch = &half * half.transpose();
    // Too few draws cannot span every direction, but can still have the right total variance.
    let total = (&stretch * own * &stretch).diagonal().column_vector().sum();
    let map = &root * stretch * whitener.transpose() * (rank as f64 / total.max(RIDGE)).sqrt();
    few.col_iter_mut().for_each(|mut draw| draw -= &own_mean);
    *few = map * &*few;
    few.col_iter_mut().for_each(|mut draw| draw += &mean);
    Ok(())
}

fn moments(draws: &Mat<f64>, weights: &[f64]) -> (Col<f64>, Mat<f64>) {
    let total: f64 = weights.iter().sum();
    let mean = draws * ColRef::from_slice(weights) / total;
    let (r, n) = draws.shape();
    let scaled = Mat::from_fn(r, n, |i, k| (draws[(i, k)] - mean[i]) * (weights[k] / total).sqrt());
    (mean, &scaled * scaled.transpose())
}

/// Priority sampling (Duffield, Lund and Thorup). Each draw has the key `place / contribution`. The
/// `n` draws with the smallest keys are kept, in that order, and the next key gives their inclusion
/// probabilities.
fn priority_sample(goal: &Goal, contributions: &[f64], n: usize, from: f64) -> Vec<(usize, f64)> {
    let all = contributions.len();
    if all <= n {
        return (0..all).map(|draw| (draw, goal.share(draw))).collect();
    }
    let place = |draw: usize| ((draw as f64 + 0.5) / all as f64 + 1.0 - from).fract();
    let mut keys: Vec<(f64, usize)> =
        (0..all).map(|draw| (place(draw) / contributions[draw], draw)).collect();
    keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let chance = |draw: usize| (keys[n].0 * contributions[draw]).min(1.0);
    keys.iter().take(n).map(|&(_, draw)| (draw, goal.share(draw) / chance(draw))).collect()
}
