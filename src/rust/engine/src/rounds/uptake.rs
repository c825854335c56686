//! What some products are worth when each person takes their favourite.

use faer::{Mat, MatRef};

use crate::error::Result;
use crate::monitor::Monitor;
use crate::problem::Problem;

/// The people who stand for normal tastes.
const PEOPLE: usize = 256;

pub struct Uptake {
    /// The mean utility of each person's favourite.
    pub value: f64,
    /// Its gradient in the mean coefficients, with a column for each class.
    pub slopes: Mat<f64>,
}

/// Under one of the problem's draws. `terms` has a column for each product.
pub fn uptake(
    problem: &Problem,
    draw: usize,
    terms: MatRef<'_, f64>,
    monitor: &Monitor,
) -> Result<Uptake> {
    let (betas, weights) = problem.people(draw, PEOPLE, 0, monitor)?;
    let (utilities, n_classes) = (terms.transpose() * betas, problem.shares(draw).len());
    let mut uptake = Uptake { value: 0.0, slopes: Mat::zeros(terms.nrows(), n_classes) };
    for (person, (own, weight)) in utilities.col_iter().zip(weights).enumerate() {
        let favourite = (0..own.nrows()).max_by(|&a, &b| own[a].total_cmp(&own[b])).unwrap_or(0);
        uptake.value += weight * own[favourite];
        // Each segment is one person, and all people of normal tastes are in one class.
        let mut slope = uptake.slopes.col_mut(person % n_classes);
        slope += terms.col(favourite) * weight;
    }
    Ok(uptake)
}

/// One for each draw. `terms` has the same number of products for each, draw after draw.
pub fn uptakes(problem: &Problem, terms: &Mat<f64>, monitor: &Monitor) -> Result<Vec<Uptake>> {
    let n = terms.ncols() / problem.draws.ncols();
    let one = |draw: usize| {
        monitor.check()?;
        uptake(problem, draw, terms.subcols(draw * n, n), monitor)
    };
    (0..problem.draws.ncols()).map(one).collect()
}
