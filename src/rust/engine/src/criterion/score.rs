//! The values that are reported: computed afresh, draw by draw, with faer.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par, Side};

use super::Average;
use crate::design::Design;
use crate::error::Result;
use crate::model::estimable::lost_terms;
use crate::model::moments::Reference;
use crate::monitor::{self, Monitor};
use crate::problem::Problem;
use crate::response::options::Options;

/// Cholesky's method is used up to this variance inflation, which leaves ten good digits.
pub(crate) const WELL_CONDITIONED: f64 = 1e6;
/// A pivot of the QR factorisation below this share of the first leaves under five good digits.
const NEGLIGIBLE_PIVOT: f64 = 1e-11;
/// Draws are summed in this many groups at most, however many threads there are.
const GROUPS: usize = 16;

/// The criteria of a design. All are infinite if any draw is singular.
#[derive(Clone, Debug, PartialEq)]
pub struct Scores {
    /// `ln mean det(M)^(-1/r)`, or `mean(-ln det M)`.
    pub d: f64,
    /// `mean tr(M⁻¹ W)`, or the mean of its logarithm.
    pub i: f64,
    /// `mean tr(M⁻¹)`, or the mean of its logarithm.
    pub a: f64,
    /// `mean tr(M⁻¹ W)` over the region's volume, for either average.
    pub average_variance: f64,
    /// The draws whose information cannot be inverted in double precision.
    pub singular_draws: usize,
    /// The standard errors of the losses of D, I and A, if the draws were independent.
    pub errors: [f64; 3],
}

/// `M⁻¹ = exp(log_scale) * matrix`, which keeps extreme utilities within range.
pub(crate) struct Inverse {
    pub matrix: Mat<f64>,
    pub log_scale: f64,
    log_determinant: f64,
}

pub fn score(
    problem: &Problem,
    design: &Design,
    reference: &Reference,
    average: Average,
    threads: usize,
    monitor: &Monitor,
) -> Result<Scores> {
    let model = &problem.model;
    let (r, conversion) = (problem.n_parameters(), problem.conversion());
    let moments = model.moments(reference, monitor)?;
    let moments = problem.by_class(0, |_| &moments);
    let (root, shift) = (conversion.metric_root(r), conversion.log_determinant());
    let metric = &root * root.transpose();
    let add = |logs: &mut Vec<[f64; 3]>, inverse: Inverse| {
        let log_trace = |w: &Mat<f64>| inverse.log_scale + inner(&inverse.matrix, w).ln();
        let log_d = (inverse.log_determinant - 2.0 * shift) / r as f64;
        logs.push([log_d, log_trace(&moments), log_trace(&metric)]);
    };
    let logs = fold_inverses(problem, design, threads, monitor, Vec::new, add)?.concat();
    let singular_draws = problem.draws.ncols() - logs.len();
    let combine = |k: usize, average: Average| match average {
        _ if singular_draws > 0 => f64::INFINITY,
        Average::Log => logs.iter().map(|log| log[k]).sum::<f64>() / logs.len() as f64,
        Average::Mean => {
            let largest = logs.iter().map(|log| log[k]).fold(f64::MIN, f64::max);
            let total: f64 = logs.iter().map(|log| (log[k] - largest).exp()).sum();
            largest + (total / logs.len() as f64).ln()
        }
    };
    let losses = [0, 1, 2].map(|k| combine(k, average));
    let errors = [0, 1, 2].map(|k| {
        let deviation = |log: &[f64; 3]| match average {
            Average::Mean => (log[k] - losses[k]).exp_m1(),
            Average::Log => log[k] - losses[k],
        };
        logs.iter().map(|log| deviation(log).powi(2)).sum::<f64>().sqrt() / logs.len() as f64
    });
    let [d, i, a] = losses;
    let (d, i, a) = match average {
        Average::Mean => (d, i.exp(), a.exp()),
        Average::Log => (r as f64 * d, i, a),
    };
    Ok(Scores {
        d,
        i,
        a,
        average_variance: combine(1, Average::Mean).exp() / model.integrals(monitor)?.volume,
        singular_draws,
        errors,
    })
}

/// The mean of `ln tr(M⁻¹ W)` over the draws, for any `W` in the user's terms; infinite if a draw is
/// singular.
pub fn mean_log_trace(
    problem: &Problem,
    design: &Design,
    moments: &Mat<f64>,
    threads: usize,
    monitor: &Monitor,
) -> Result<f64> {
    let conversion = problem.conversion();
    let add = |logs: &mut Vec<f64>, inverse: Inverse| {
        let covariance = conversion.user_covariance(inverse.matrix);
        logs.push(inverse.log_scale + inner(&covariance, moments).ln());
    };
    let logs = fold_inverses(problem, design, threads, monitor, Vec::new, add)?.concat();
    let n = problem.draws.ncols();
    Ok(if logs.len() < n { f64::INFINITY } else { logs.iter().sum::<f64>() / n as f64 })
}

/// The covariance of the working coefficients, as the mean over the draws and any classes; none if
/// any draw is singular.
pub fn covariance(
    problem: &Problem,
    design: &Design,
    threads: usize,
    monitor: &Monitor,
) -> Result<Option<Mat<f64>>> {
    let (r, n, shares) = (problem.model.n_terms(), problem.draws.ncols(), problem.shares(0));
    let add = |(sum, count): &mut (Mat<f64>, usize), inverse: Inverse| {
        for (class, share) in shares.iter().enumerate() {
            let own = inverse.matrix.submatrix(class * r, class * r, r, r);
            *sum += own * (share * inverse.log_scale.exp() / n as f64);
        }
        *count += 1;
    };
    let empty = || (Mat::zeros(r, r), 0);
    let groups = fold_inverses(problem, design, threads, monitor, empty, add)?;
    let (mean, count) = groups.into_iter().fold(empty(), |all, one| (all.0 + one.0, all.1 + one.1));
    Ok((count == n && mean.is_all_finite()).then_some(mean))
}

/// A column for each draw: the variances of the user's parameters, and then the average variance
/// of a prediction. They are infinite for a singular draw.
pub fn variances_by_draw(
    problem: &Problem,
    design: &Design,
    reference: &Reference,
    threads: usize,
    monitor: &Monitor,
) -> Result<Mat<f64>> {
    let (model, options) = (&problem.model, problem.options(design));
    let moments = model.moments(reference, monitor)? / model.integrals(monitor)?.volume;
    let (moments, conversion) = (problem.by_class(0, |_| &moments), problem.conversion());
    let ((r, n), each) = (problem.draws.shape(), problem.threads_each(threads));
    let columns = monitor::map(n, threads, |draw| {
        monitor.check()?;
        let Some(Inverse { matrix, log_scale, .. }) =
            invert(problem, &options, draw, each, monitor)?
        else {
            return Ok(vec![f64::INFINITY; r + 1]);
        };
        let (prediction, covariance) =
            (inner(&matrix, &moments), conversion.user_covariance(matrix));
        let variances = (0..r).map(|k| covariance[(k, k)]).chain([prediction]);
        Ok(variances.map(|variance| variance * log_scale.exp()).collect())
    })?;
    Ok(Mat::from_fn(r + 1, n, |k, draw| columns[draw][k]))
}

/// The rank of the information matrix, which in exact arithmetic is the same for all coefficients.
pub fn rank(problem: &Problem, design: &Design) -> usize {
    let zero = faer::Col::zeros(problem.model.n_terms());
    let (root, _) = problem.response.root(&problem.options(design), zero.as_ref());
    numerical_rank(root.transpose().col_piv_qr().thin_R())
}

fn numerical_rank(triangle: faer::MatRef<'_, f64>) -> usize {
    (0..triangle.nrows().min(triangle.ncols()))
        .take_while(|&k| triangle[(k, k)].abs() > NEGLIGIBLE_PIVOT * triangle[(0, 0)].abs())
        .count()
}

/// Folds the inverses of the draws that have one, group by group.
fn fold_inverses<T: Send>(
    problem: &Problem,
    design: &Design,
    threads: usize,
    monitor: &Monitor,
    empty: impl Fn() -> T + Sync,
    add: impl Fn(&mut T, Inverse) + Sync,
) -> Result<Vec<T>> {
    let options = problem.options(design);
    let (n, each) = (problem.draws.ncols(), problem.threads_each(threads));
    let size = n.div_ceil(GROUPS);
    monitor::map(n.div_ceil(size), threads, |group| {
        let mut total = empty();
        for draw in group * size..n.min((group + 1) * size) {
            monitor.check()?;
            if let Some(inverse) = invert(problem, &options, draw, each, monitor)? {
                add(&mut total, inverse);
            }
            monitor.advance(1.0 / n as f64);
        }
        Ok(total)
    })
}

pub(crate) fn invert(
    problem: &Problem,
    options: &Options,
    draw: usize,
    threads: usize,
    monitor: &Monitor,
) -> Result<Option<Inverse>> {
    let (root, log_scale) = problem.root(options, draw, threads, monitor)?;
    Ok(by_cholesky(&root).or_else(|| by_qr(&root)).map(|(matrix, log_determinant)| Inverse {
        log_determinant: log_determinant - 2.0 * log_scale * matrix.nrows() as f64,
        log_scale: -2.0 * log_scale,
        matrix,
    }))
}

fn by_cholesky(root: &Mat<f64>) -> Option<(Mat<f64>, f64)> {
    let information = root * root.transpose();
    let (inverse, log_determinant) = from_triangle(information.llt(Side::Lower).ok()?.L());
    (0..inverse.nrows())
        .all(|k| inverse[(k, k)] * information[(k, k)] < WELL_CONDITIONED)
        .then_some((inverse, log_determinant))
}

/// Factorises the root itself, whose condition number is the square root of the information's.
fn by_qr(root: &Mat<f64>) -> Option<(Mat<f64>, f64)> {
    let r = root.nrows();
    if root.ncols() < r {
        return None;
    }
    let qr = root.transpose().col_piv_qr();
    if numerical_rank(qr.thin_R()) < r {
        return None;
    }
    let (permuted, log_determinant) = from_triangle(qr.thin_R().transpose());
    let (_, place) = qr.P().arrays();
    let inverse = Mat::from_fn(r, r, |i, j| permuted[(place[i], place[j])]);
    Some((inverse, log_determinant))
}

/// The inverse of `L L'`, and that inverse's log determinant.
fn from_triangle(lower: faer::MatRef<'_, f64>) -> (Mat<f64>, f64) {
    let r = lower.nrows();
    let mut inverse = Mat::zeros(r, r);
    invert_lower_triangular(inverse.as_mut(), lower, Par::Seq);
    let log_determinant = (0..r).map(|k| -2.0 * lower[(k, k)].abs().ln()).sum();
    (inverse.transpose() * &inverse, log_determinant)
}

/// `tr(a b)` for symmetric matrices, of which `b` may weigh only the first rows.
fn inner(a: &Mat<f64>, b: &Mat<f64>) -> f64 {
    (0..b.ncols()).map(|j| a.col(j).subrows(0, b.nrows()).transpose() * b.col(j)).sum()
}

/// The terms that a design cannot tell from earlier ones.
pub fn lost_by(problem: &Problem, design: &Design, monitor: &Monitor) -> Result<Vec<usize>> {
    lost_terms(problem.model.n_terms(), problem.contrasts(design).into_iter(), monitor)
}
