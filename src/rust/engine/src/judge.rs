//! Properties of a finished design beyond its criteria.

use faer::{ColRef, Mat};

use crate::design::Design;
use crate::error::Result;
use crate::lanes::slices::exp_in_place;
use crate::model::Model;
use crate::model::moments::Reference;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::region::Region;

/// Mixtures are expanded this many at a time, so that memory does not grow with their number.
const BATCH: usize = 512;
/// Shares take about this many probabilities in all.
const SHARE_BUDGET: usize = 100_000_000;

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

/// The product of each set's choice probabilities, averaged over the draws and the people.
pub fn utility_balance(problem: &Problem, design: &Design, monitor: &Monitor) -> Result<Vec<f64>> {
    let mut means = vec![0.0; design.n_sets()];
    problem.for_all_people(design, monitor, |log_p, weight| {
        for (mean, set) in means.iter_mut().zip(log_p.chunks(log_p.len() / design.n_sets())) {
            *mean += weight * set.iter().sum::<f64>().exp();
        }
    })?;
    Ok(means)
}

/// For each draw in a column, the share of people who choose each alternative. `sets` numbers their
/// sets from zero. `none` marks the none options, and `outside` the sets that have one without a row.
pub fn choice_shares(
    problem: &Problem,
    points: &[f64],
    sets: &[usize],
    none: &[usize],
    outside: &[usize],
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let mut terms = problem.model.expand(points);
    (0..sets.len()).filter(|&k| none[k] == 1).for_each(|k| terms.col_mut(k).fill(0.0));
    let mut shares = Mat::zeros(sets.len(), problem.draws.ncols());
    let n_people = (SHARE_BUDGET / sets.len() / shares.ncols()).clamp(64, 4096);
    for draw in 0..problem.draws.ncols() {
        let (betas, weights) = problem.people(draw, n_people, 0, monitor)?;
        for (beta, weight) in betas.col_iter().zip(weights) {
            monitor.check()?;
            let mut odds = Vec::from_iter((terms.transpose() * beta).iter().copied());
            let mut tops = Vec::from_iter(outside.iter().map(|&has| [f64::MIN, 0.0][has]));
            odds.iter().zip(sets).for_each(|(&utility, &set)| tops[set] = tops[set].max(utility));
            odds.iter_mut().zip(sets).for_each(|(utility, &set)| *utility -= tops[set]);
            exp_in_place(&mut odds);
            let unlisted = |(&has, top): (&usize, f64)| if has == 1 { (-top).exp() } else { 0.0 };
            let mut totals = Vec::from_iter(outside.iter().zip(tops).map(unlisted));
            odds.iter().zip(sets).for_each(|(odds, &set)| totals[set] += odds);
            for (share, (odds, &set)) in
                shares.col_as_slice_mut(draw).iter_mut().zip(odds.iter().zip(sets))
            {
                *share += weight * odds / totals[set];
            }
        }
    }
    Ok(shares)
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
