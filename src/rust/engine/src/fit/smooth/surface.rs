//! The posterior of a smooth surface, averaged over draws of the hyperparameters.
//!
//! The result is the normal distribution with that mixture's mean and covariance, on terms that
//! interpolate between the tested blends and further anchors.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Col, Mat, MatRef, Par, Side};

use super::evidence::{Evidence, Solved};
use super::working::Working;
use crate::error::{Error, Result};
use crate::fit::batches::Grouping;
use crate::kernel::anchors::{Anchors, spread_points};
use crate::kernel::covariance::Covariances;
use crate::kernel::parameters::Kernel;
use crate::model::smooth::{Mixing, Smooth};
use crate::monitor::{self, Monitor};
use crate::prior::principal_axes;
use crate::vector::block_diagonal;

/// The further anchors: so many and so many for each input, up to the last number.
const FURTHER: (usize, usize, usize) = (10, 22, 200);
/// They are chosen among this many points.
const OFFERED: usize = 800;
/// Draws are summed in this many groups, however many threads there are.
const GROUPS: usize = 4;
/// This share of the largest variance is added to each, against rounding error.
const JITTER: f64 = 1e-13;

pub struct Surfaces {
    pub terms: Smooth,
    /// The anchors of the fit and then the further ones, at which the values are held.
    pub points: Vec<f64>,
    /// The coefficients of the terms, and of any current product, are this times the values.
    pub from_values: Mat<f64>,
    pub classes: Vec<Class>,
}

pub struct Class {
    /// The posterior mean of the values at the fit's own anchors, and then of any errors.
    pub unknowns: Col<f64>,
    pub coefficients: Col<f64>,
    /// `R` with the coefficients' covariance `R R'`.
    pub root: Mat<f64>,
    /// The effective number of parameters, and how many of them are for those errors.
    pub edf: f64,
    pub error_edf: f64,
}

impl Surfaces {
    /// The coefficients of all classes in turn, with a root of their covariance.
    pub fn stacked(&self) -> (Col<f64>, Mat<f64>) {
        let means = self.classes.iter().flat_map(|class| class.coefficients.iter().copied());
        (means.collect(), block_diagonal(self.classes.iter().map(|class| &class.root)))
    }

    pub fn edf(&self) -> f64 {
        self.classes.iter().map(|class| class.edf).sum()
    }
}

/// Sums over draws, for one class.
#[derive(Clone)]
struct Sums {
    means: Vec<Col<f64>>,
    covariance: Mat<f64>,
    errors: Col<f64>,
    edf: f64,
    error_edf: f64,
}

/// `constant` says whether the response shows the surface's level.
pub fn average(
    evidence: &Evidence<'_>,
    draws: &[Vec<f64>],
    constant: bool,
    threads: usize,
    monitor: &Monitor,
) -> Result<Surfaces> {
    let working = evidence.working;
    let (terms, points, from_values) = interpolation(working, draws, constant, monitor)?;
    let (size, m) = (from_values.ncols(), working.n_anchors());
    let own = Vec::from_iter((0..m).chain(working.model.has_current().then_some(size - 1)));
    let n_errors = working.groupings.iter().map(Grouping::n_levels).sum();
    let groups = Vec::from_iter(draws.chunks(draws.len().div_ceil(GROUPS)));
    let sums = monitor::map(groups.len(), threads, |group| {
        let (covariance, errors) = (Mat::zeros(size, size), Col::zeros(n_errors));
        let empty = Sums { means: Vec::new(), covariance, errors, edf: 0.0, error_edf: 0.0 };
        let mut sums = vec![empty; evidence.classes.len()];
        for deviates in groups[group] {
            add_draw(evidence, deviates, &points, &own, &mut sums, monitor)?;
            monitor.advance(0.3 / draws.len() as f64);
        }
        Ok(sums)
    })?;
    let class = |class: usize| {
        let (n, parts) = (draws.len() as f64, sums.iter().map(|group| &group[class]));
        let means = Vec::from_iter(parts.clone().flat_map(|part| &part.means));
        let mean = means.iter().fold(Col::<f64>::zeros(size), |sum, &own| sum + own) / n;
        let between = Mat::from_fn(size, means.len(), |i, k| means[k][i] - mean[i]);
        let total = &between * between.transpose();
        let covariance = parts.clone().fold(total, |sum, part| sum + &part.covariance) / n;
        let jitter = Mat::<f64>::identity(size, size) * (JITTER * covariance.norm_max());
        let errors = parts.clone().fold(Col::zeros(n_errors), |sum, part| sum + &part.errors) / n;
        Ok(Class {
            unknowns: own.iter().map(|&k| mean[k]).chain(errors.iter().copied()).collect(),
            coefficients: &from_values * &mean,
            root: &from_values * nonnegative_root((covariance + jitter).as_ref())?,
            edf: parts.clone().map(|part| part.edf).sum::<f64>() / n,
            error_edf: parts.map(|part| part.error_edf).sum::<f64>() / n,
        })
    };
    let classes = (0..evidence.classes.len()).map(class).collect::<Result<_>>()?;
    Ok(Surfaces { terms, points, from_values, classes })
}

/// Rounding error may leave a variance just below zero where measurements have next to no error.
fn nonnegative_root(covariance: MatRef<'_, f64>) -> Result<Mat<f64>> {
    match covariance.llt(Side::Lower) {
        Ok(cholesky) => Ok(cholesky.L().to_owned()),
        Err(_) => principal_axes(&covariance.to_owned(), 0.5, 0.0),
    }
}

/// `own` has the places of the fit's values among those at the `points`.
fn add_draw(
    evidence: &Evidence<'_>,
    deviates: &[f64],
    points: &[f64],
    own: &[usize],
    sums: &mut [Sums],
    monitor: &Monitor,
) -> Result<()> {
    let (mean, covariance) = evidence.working.prior(deviates, points);
    let across = Mat::from_fn(own.len(), mean.nrows(), |i, k| covariance[(own[i], k)]);
    let among = Mat::from_fn(own.len(), own.len(), |i, k| across[(i, own[k])]);
    let (own_mean, noise) = (own.iter().map(|&k| mean[k]).collect(), evidence.noise(deviates));
    let sds = evidence.working.error_sds(deviates);
    for (class, sums) in evidence.classes.iter().zip(sums) {
        monitor.check()?;
        let solved = class.solve(&own_mean, &among, noise, &sds);
        let Solved { lower, surprise } = solved.ok_or(Error::Unconverged)?;
        let (mut gain, n) = (&class.rows * &across, lower.nrows());
        let mut unit = Mat::<f64>::identity(n, n) * noise;
        solve_lower_triangular_in_place(lower.as_ref(), gain.as_mut(), Par::Seq);
        solve_lower_triangular_in_place(lower.as_ref(), unit.as_mut(), Par::Seq);
        let weights: Col<f64> = unit.transpose() * &surprise / noise;
        let errors = class.loadings.iter().zip(&sds).flat_map(|(loadings, sd)| {
            Vec::from_iter((loadings.transpose() * &weights * (sd * sd)).iter().copied())
        });
        sums.errors += errors.collect::<Col<f64>>();
        for (loadings, sd) in class.loadings.iter().zip(&sds) {
            sums.error_edf += (&unit * loadings * (sd / noise)).squared_norm_l2();
        }
        sums.means.push(&mean + gain.transpose() * surprise);
        sums.covariance += &covariance - gain.transpose() * &gain;
        sums.edf += n as f64 - unit.squared_norm_l2();
    }
    Ok(())
}

/// The terms, the points that hold the values, and the matrix from those to the coefficients.
fn interpolation(
    working: &Working<'_>,
    draws: &[Vec<f64>],
    constant: bool,
    monitor: &Monitor,
) -> Result<(Smooth, Vec<f64>, Mat<f64>)> {
    let (m, len, frame) = (working.n_anchors(), working.n_coordinates(), &working.frame);
    let kernel = mean_kernel(working, draws);
    let offered = [&working.anchors[..], &spread_points(working.model.region(), OFFERED)].concat();
    let among = Covariances::new(frame.clone(), kernel.clone(), &offered);
    let mut anchors = Anchors::new(&among);
    anchors.add(0..m, m, monitor)?;
    let n_tested = anchors.chosen.len();
    let n_further = (FURTHER.0 + FURTHER.1 * frame.inputs.len()).min(FURTHER.2);
    anchors.add(m..m + OFFERED, n_further, monitor)?;

    let (chosen, n) = (anchors.points(&offered, len), anchors.chosen.len());
    let points = [&working.anchors, &chosen[n_tested * len..]].concat();
    let place = |k: usize| if k < n_tested { anchors.chosen[k] } else { m + k - n_tested };
    // The mean of the values is the constant, and the kernel interpolates what is left.
    let mut centring = Mat::zeros(n, points.len() / len);
    for k in 0..n {
        (0..n).for_each(|i| centring[(i, place(k))] = f64::from(i == k) - 1.0 / n as f64);
    }
    let whitener = anchors.whitener();
    let mut from_values = whitener.transpose() * (&whitener * centring);
    if constant {
        from_values.resize_with(n + 1, points.len() / len, |_, _| 0.0);
        (0..n).for_each(|k| from_values[(n, place(k))] = 1.0 / n as f64);
    }
    let terms = Smooth::new(frame.clone(), kernel, chosen, Mixing::None { constant });
    Ok((terms, points, working.with_current(from_values, 1.0)))
}

/// The kernel at the mean of the deviates, with the bumps' mean variances.
fn mean_kernel(working: &Working<'_>, draws: &[Vec<f64>]) -> Kernel {
    let (n, draws) =
        (draws.len() as f64, Vec::from_iter(draws.iter().map(|own| working.of_kernel(own))));
    let mean = |k: usize| draws.iter().map(|deviates| deviates[k]).sum::<f64>() / n;
    let kernels = Vec::from_iter(draws.iter().map(|own| working.hyperprior.kernel(own)));
    let typical = |sd: fn(&Kernel) -> f64| {
        (kernels.iter().map(|kernel| sd(kernel).powi(2)).sum::<f64>() / n).sqrt()
    };
    Kernel {
        rough: typical(|kernel| kernel.rough),
        round: typical(|kernel| kernel.round),
        single: typical(|kernel| kernel.single),
        ..working.hyperprior.kernel(&Vec::from_iter((0..draws[0].len()).map(mean)))
    }
}
