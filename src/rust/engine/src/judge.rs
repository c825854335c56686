//! Properties of a finished design beyond its criteria.

use faer::{ColRef, Mat};

use crate::design::Design;
use crate::error::Result;
use crate::model::Model;
use crate::model::moments::Reference;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::Region;

/// Mixtures are expanded this many at a time, so that memory does not grow with their number.
const BATCH: usize = 512;

/// Calls `each` with the terms of some mixtures, less the reference, one column for each.
fn map_centred(
    model: &Model,
    mixtures: &[f64],
    reference: &Reference,
    monitor: &Monitor,
    mut each: impl FnMut(&Mat<f64>),
) -> Result<()> {
    let centre = model.centre(reference, monitor)?;
    for batch in mixtures.chunks(BATCH * model.region().n_coordinates()) {
        monitor.check()?;
        let mut terms = model.expand(batch);
        for mut column in terms.col_iter_mut() {
            column -= ColRef::from_slice(&centre);
        }
        each(&terms);
    }
    Ok(())
}

/// `(f(x) - c)' V (f(x) - c)` for each mixture, where `V` is the coefficients' covariance.
pub fn prediction_variances(
    model: &Model,
    covariance: &Mat<f64>,
    mixtures: &[f64],
    reference: &Reference,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut variances = Vec::new();
    map_centred(model, mixtures, reference, monitor, |terms| {
        let products = covariance * terms;
        let columns = terms.col_iter().zip(products.col_iter());
        variances.extend(columns.map(|(f, product)| (f.transpose() * product).max(0.0)));
    })?;
    Ok(variances)
}

/// `(f(x) - c)' β` for each column of `betas`, mixture after mixture.
pub fn utilities(
    model: &Model,
    betas: &Mat<f64>,
    mixtures: &[f64],
    reference: &Reference,
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut utilities = Vec::new();
    map_centred(model, mixtures, reference, monitor, |terms| {
        let products = betas.transpose() * terms;
        utilities.extend(products.col_iter().flat_map(|column| column.iter()));
    })?;
    Ok(utilities)
}

/// The product of each set's choice probabilities, averaged over the draws.
pub fn utility_balance(problem: &Problem, design: &Design, monitor: &Monitor) -> Result<Vec<f64>> {
    let options = problem.options(design);
    let mut means = vec![0.0; design.n_sets()];
    for beta in problem.draws.col_iter() {
        monitor.check()?;
        let log_p = problem.response.log_probabilities(&options, beta)?;
        for (mean, set) in means.iter_mut().zip(log_p.chunks(log_p.len() / design.n_sets())) {
            *mean += set.iter().sum::<f64>().exp() / problem.draws.ncols() as f64;
        }
    }
    Ok(means)
}

/// The mean Euclidean distance between two mixtures of each set, in pseudocomponents.
pub fn set_distances(region: &Region, design: &Design) -> Vec<f64> {
    let n = design.n_alts();
    let mean_distance = |set: usize| {
        let distance = |(a, b): (usize, usize)| {
            let pairs = design.mixture(set, a).iter().zip(design.mixture(set, b));
            pairs.take(region.n_ingredients()).map(|(x, y)| (x - y).powi(2)).sum::<f64>().sqrt()
        };
        let pairs = (0..n).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.map(distance).sum::<f64>() / (n * (n - 1) / 2) as f64
    };
    (0..design.n_sets()).map(mean_distance).collect()
}
