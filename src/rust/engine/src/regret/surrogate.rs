//! A trace that a search can minimise in the place of regret.
//!
//! For estimates with errors `e ~ N(0, S)`, regret is about `tr(S W) / 2`, where `W` is the
//! curvature of `max f(x)'β` in `β`, smoothed over `e`. The smoothing depends on the design, so the
//! surrogate holds near one design, and a search renews it as it goes.

use faer::linalg::triangular_inverse::invert_upper_triangular;
use faer::{Col, Mat, Par};

use super::study::{Study, deviates, estimates};
use crate::criterion::{Average, Criterion, Goal};
use crate::decide::quick::QuickMaximiser;
use crate::decide::surface::Surface;
use crate::design::Design;
use crate::error::Result;
use crate::model::Form;
use crate::model::moments::Reference;
use crate::monitor::{self, Monitor};
use crate::prior::principal_axes;
use crate::problem::Problem;
use crate::random::Stream;
use crate::tastes::panel::ROUGH_EFFORT;

/// The pairs of errors that are tried over all draws, and the fewest for each.
const PAIRS: (usize, usize) = (2048, 4);
/// Errors are made this much larger, which smooths the curvature and lowers the regret found.
const WIDENING: f64 = 1.25;
/// The weight of the average prediction variance, over the utilities' standard deviation. It keeps
/// every term estimable where the prior is sure of the best blend.
const SAFETY: f64 = 0.02;
/// The weight of the utilities' level within that, where it can be seen. No blend depends on it.
const LEVEL: f64 = 0.05;

/// The surrogate near a design whose sets are each answered `repeats` times.
pub fn surrogate(
    mut problem: Problem,
    near: &Design,
    repeats: f64,
    seed: u64,
    threads: usize,
    monitor: &Monitor,
) -> Result<Goal> {
    problem.panel.iter_mut().for_each(|panel| panel.effort = ROUGH_EFFORT);
    let (model, r, n_draws) = (&problem.model, problem.model.n_terms(), problem.draws.ncols());
    let (study, surface) = (Study::new(&problem, near, threads, monitor)?, Surface::whole(model));
    let maximiser = QuickMaximiser::new(&surface);
    let volume = model.integrals(monitor)?.volume;
    let spread = model.moments(&Reference::Average, monitor)? / volume;
    let mut safety = spread.clone();
    if problem.response.form() == Form::Full {
        safety += model.moments(&Reference::None, monitor)? * (LEVEL / volume);
    }
    if model.has_current() {
        safety[(r - 1, r - 1)] = LEVEL.powi(2) * spread.norm_max();
    }
    let curvature = |draw: usize, class: usize| -> Result<Mat<f64>> {
        let truth = problem.mean(draw, class);
        let precision = study.precision(draw, class) * (repeats.sqrt() / WIDENING);
        let n_pairs = (PAIRS.0 / n_draws).max(PAIRS.1);
        let z = deviates(r, n_pairs, &mut Stream::new(seed, (class * n_draws + draw) as u64));
        let estimates = estimates(truth, &precision, z.clone());
        let found = maximiser.terms(truth, estimates.as_ref(), monitor)?;

        let mut root = Mat::zeros(r, r);
        invert_upper_triangular(root.as_mut(), precision.as_ref(), Par::Seq);
        let noise = (root.transpose() * &spread * &root).diagonal().column_vector().sum();
        let size = (truth.transpose() * &spread * truth + noise).sqrt();
        let whitened = root.transpose() * found.subcols(1, z.ncols());
        let curvature = precision.transpose() * curvature_root(whitened, &z)?;
        Ok((&curvature * curvature.transpose() + &safety * (SAFETY / size)) * (0.5 / repeats))
    };
    let mut each = monitor::map(n_draws, threads, |draw| {
        let classes = (0..problem.shares(draw).len()).map(|class| curvature(draw, class));
        let classes = classes.collect::<Result<Vec<_>>>()?;
        Ok(problem.by_class(draw, |class| &classes[class]))
    })?;
    if !problem.response.uses_draws() {
        each = vec![each.iter().fold(Mat::zeros(r, r), |sum, w| sum + w) / n_draws as f64];
        problem.draws = Mat::zeros(r, 1);
    }
    Goal::new(problem, Criterion::Traces(each.into()), Average::Mean, monitor)
}

/// A root of `W` from the terms `found` at the errors `z`, in coordinates in which `S = I`.
///
/// By Stein's lemma `W = Cov(z, f)`, but that estimate is noisy and indefinite, so it gives only the
/// trace. The shape is the square root of `Cov(f)`, which is `W` wherever `f` is linear in `z`.
fn curvature_root(mut found: Mat<f64>, z: &Mat<f64>) -> Result<Mat<f64>> {
    let n = found.ncols() as f64;
    let mean = Col::from_fn(found.nrows(), |i| found.row(i).sum() / n);
    found.col_iter_mut().for_each(|mut column| column -= &mean);
    let trace = found.col_iter().zip(z.col_iter()).map(|(f, z)| f.transpose() * z).sum::<f64>() / n;
    let axes =
        |gram: Mat<f64>, power: f64| principal_axes(&gram, power, 1e-12 * gram.norm_max() + 1e-200);
    // The two products of `found` with itself have the same eigenvalues, so the smaller will do.
    let shape = match found.ncols() < found.nrows() {
        true => &found * axes(found.transpose() * &found, -0.25)?,
        false => axes(&found * found.transpose(), 0.25)?,
    };
    Ok(&shape * (trace.max(0.0) / shape.squared_norm_l2().max(1e-100)).sqrt())
}
