//! What stands for regret where a study's estimates are a posterior, as for a smooth model.

use faer::{Col, Mat};

use crate::criterion::{Average, Criterion, Goal};
use crate::decide::surface::{Pool, Surface};
use crate::error::Result;
use crate::model::moments::Reference;
use crate::monitor::Monitor;
use crate::problem::{Known, Problem};

/// The points among which each draw's best is looked for.
const POOL: usize = 1500;
/// While the prior leaves the best blend wide open, this share of the weight is spread evenly.
const EVEN_SHARE: f64 = 0.5;

/// What a search minimises in the place of regret: the posterior variance of the utility among
/// the blends that may be best, each weighted by the share of the draws in which it is.
pub fn variance_near_the_best(problem: Problem, known: &Known, monitor: &Monitor) -> Result<Goal> {
    let (model, (r, n)) = (&problem.model, problem.draws.shape());
    let pool = Pool::new(&Surface::whole(model), POOL);
    let utilities = pool.terms.transpose() * &problem.draws;
    let mut best = Mat::zeros(r, n);
    for (draw, own) in utilities.col_iter().enumerate() {
        let top = (0..own.nrows()).max_by(|&a, &b| own[a].total_cmp(&own[b])).unwrap_or(0);
        best.col_mut(draw).copy_from(pool.terms.col(top));
    }
    let mean = Col::from_fn(r, |k| best.row(k).sum() / n as f64);
    best.col_iter_mut().for_each(|mut terms| terms -= &mean);
    let among_best = &best * best.transpose() / n as f64;
    let even = model.moments(&Reference::Average, monitor)? / model.integrals(monitor)?.volume;
    let trace = |w: &Mat<f64>| w.diagonal().column_vector().sum();
    let openness = (trace(&among_best) / trace(&even)).clamp(1e-3, 1.0);
    let mut w = among_best * (1.0 - EVEN_SHARE) + even * (EVEN_SHARE * openness);
    if model.has_current() {
        // The study should also say whether the best blend beats the current product.
        let versus = model.expand(&vec![0.0; model.region().n_coordinates()]).col(0) - &mean;
        w += &versus * versus.transpose() * 0.1;
    }
    let w = w / known.repeats;
    Goal::new(problem, Criterion::Traces([w].into()), Average::Mean, monitor)
}
