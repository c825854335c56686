//! A prior that is stated in liking: a smooth random surface, fitted with the model's terms.
//!
//! Distances are in shares of each coordinate's own range, so that no ingredient or setting counts
//! for less by having a narrow one. Nothing depends on how the model's terms are written.

use faer::{Col, ColRef, Mat};

use crate::decide::surface::{Pool, Surface};
use crate::error::Result;
use crate::lanes::slices::exp_in_place;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::prior::principal_axes;
use crate::region::Region;

/// The surface's correlation at a distance `d` is `exp(-d² / (2 LENGTH²))`.
const LENGTH: f64 = 0.5;
/// Around a best blend, the mean falls by about this much as one coordinate goes to the far end of
/// its range, and the spread is this share of what it would otherwise be.
const FALL: f64 = 2.0;
const NARROWING: f64 = 0.7;
/// Directions with less than this share of the largest variance are left out.
const NEGLIGIBLE: f64 = 1e-12;
/// The correlations are computed for this many points at a time.
const BATCH: usize = 256;

/// The working coefficients are `mean + root z`, for standard normal `z` and a unit of liking.
pub struct Vague {
    pub mean: Col<f64>,
    pub root: Mat<f64>,
}

/// A point that liking peaks at, in the coordinates that are `stated`.
pub struct Peak {
    pub point: Vec<f64>,
    pub stated: Vec<bool>,
}

/// The model must be in the full form.
pub fn vague(model: &Model, peak: Option<&Peak>, monitor: &Monitor) -> Result<Vague> {
    let (region, r) = (model.region(), model.n_terms());
    let pool = Pool::new(&Surface::whole(model), 1500 + 3 * r);
    let (n, fit) = (pool.terms.ncols(), LeastSquares::new(&pool.terms)?);
    let mut covariance = Mat::zeros(fit.axes.nrows(), fit.axes.nrows());
    for first in (0..n).step_by(BATCH) {
        monitor.check()?;
        let batch = BATCH.min(n - first);
        let mut correlations = Mat::zeros(n, batch);
        for k in 0..batch {
            correlate(region, &pool, first + k, correlations.col_as_slice_mut(k));
        }
        covariance += &fit.axes * correlations * fit.axes.subcols(first, batch).transpose();
    }
    let surface =
        &fit.coefficients * principal_axes(&covariance, 0.5, NEGLIGIBLE * covariance.norm_max())?;

    let changes = crossings(model).transpose() * &surface;
    let mut sizes: Vec<f64> = changes.row_iter().map(|change| change.norm_l2()).collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    sizes.retain(|&size| size > 0.05 * largest);
    sizes.order_by(f64::total_cmp);
    // A model that bends but does not slope changes by nothing from end to end.
    let spread = (0..covariance.nrows()).map(|k| covariance[(k, k)] / n as f64).sum::<f64>().sqrt();
    let typical = sizes.get(sizes.len() / 2).map_or(spread, |&size| size.max(0.3 * spread));
    let scale = if peak.is_some() { NARROWING } else { 1.0 } / typical;

    // The level of the whole surface matters beside a none option.
    let root = Mat::from_fn(r, surface.ncols() + 1, |i, k| match k < surface.ncols() {
        true => scale * surface[(i, k)],
        false => fit.constant[i],
    });
    let mean =
        peak.map_or_else(|| Col::zeros(r), |peak| fit.of(hill(region, &pool, peak).as_ref()));
    Ok(Vague { mean, root })
}

/// The squared difference of two values of a coordinate, as a share of its range. Any two levels of
/// a factor differ fully.
fn square_in(region: &Region, k: usize) -> impl Fn(f64, f64) -> f64 {
    let per_unit = match (region.reach().get(k), region.levels(k)) {
        (Some((low, high)), _) => 1.0 / (high - low),
        (_, Some(_)) => 1.0,
        _ => 0.5,
    };
    move |a, b| ((a - b) * per_unit).powi(2).min(1.0)
}

/// Sets `column`, which holds zeros, to the correlation of every point of the pool with one of them.
fn correlate(region: &Region, pool: &Pool, with: usize, column: &mut [f64]) {
    let len = region.n_coordinates();
    for (k, &own) in pool.point(with).iter().enumerate() {
        let (square, others) = (square_in(region, k), pool.points[k..].iter().step_by(len));
        for (sum, &other) in column.iter_mut().zip(others) {
            *sum -= square(own, other) * (0.5 / LENGTH.powi(2));
        }
    }
    exp_in_place(column);
}

/// A paraboloid at the pool's points.
fn hill(region: &Region, pool: &Pool, peak: &Peak) -> Col<f64> {
    let mut furthest = 0.0;
    let apart = Col::from_fn(pool.terms.ncols(), |k| {
        let pairs = pool.point(k).iter().zip(&peak.point).enumerate();
        let squares = pairs.map(|(i, (&a, &b))| square_in(region, i)(a, b)).zip(&peak.stated);
        let stated = squares.filter(|(_, stated)| **stated).map(|(square, _)| square);
        stated.inspect(|square| furthest = square.max(furthest)).sum::<f64>()
    });
    // As one ingredient moves, those that make way add about half as much again to the distance.
    apart * (-FALL / (1.5 * furthest))
}

/// The change in the terms, a column for each coordinate, as it crosses its range through the
/// region's centre. The other ingredients make way as they do on average.
pub fn crossings(model: &Model) -> Mat<f64> {
    let (region, pool) = (model.region(), Pool::new(&Surface::whole(model), 2000));
    let (q, len, n) = (region.n_ingredients(), region.n_coordinates(), pool.terms.ncols());
    let mean = |i: usize| (0..n).map(|k| pool.point(k)[i]).sum::<f64>() / n as f64;
    let centre: Vec<f64> = (0..len).map(|i| if i < q { mean(i) } else { 0.0 }).collect();
    let deviations = Mat::from_fn(q, n, |i, k| pool.point(k)[i] - centre[i]);
    let covariance = &deviations * deviations.transpose();
    let mut ends = Vec::new();
    for i in 0..len {
        let (low, high) = match (region.reach().get(i), region.levels(i)) {
            (Some(&reach), _) => reach,
            (_, Some(levels)) => (1.0, levels as f64),
            _ => (-1.0, 1.0),
        };
        for value in [low, high] {
            let mut end = centre.clone();
            for j in (0..q).filter(|_| i < q) {
                end[j] += covariance[(j, i)] / covariance[(i, i)] * (value - centre[i]);
            }
            end[i] = value;
            ends.extend(end);
        }
    }
    region.move_inside(&mut ends);
    let terms = model.expand(&ends);
    Mat::from_fn(model.n_terms(), len, |k, i| terms[(k, 2 * i + 1)] - terms[(k, 2 * i)])
}

/// Fits values at some points by the terms, up to a constant.
struct LeastSquares {
    /// Orthonormal rows that span the centred terms, and the coefficients that give each.
    axes: Mat<f64>,
    coefficients: Mat<f64>,
    /// The coefficients that give a constant one, or zeros if the terms cannot.
    constant: Col<f64>,
}

impl LeastSquares {
    fn new(terms: &Mat<f64>) -> Result<Self> {
        let (r, n) = terms.shape();
        let means = Col::from_fn(r, |i| terms.row(i).sum() / n as f64);
        let centred = Mat::from_fn(r, n, |i, k| terms[(i, k)] - means[i]);
        let mut coefficients = whitener(&centred)?;
        let axes = coefficients.transpose() * &centred;
        let constant = if coefficients.ncols() < r {
            let whitener = whitener(terms)?;
            &whitener * (whitener.transpose() * &means) * n as f64
        } else {
            Col::zeros(r)
        };
        coefficients -= &constant * (means.transpose() * &coefficients);
        Ok(Self { axes, coefficients, constant })
    }

    fn of(&self, values: ColRef<'_, f64>) -> Col<f64> {
        &self.coefficients * (&self.axes * values)
    }
}

/// Combinations of the rows, one in each column, that are orthonormal.
fn whitener(rows: &Mat<f64>) -> Result<Mat<f64>> {
    let products = rows * rows.transpose();
    principal_axes(&products, -0.5, NEGLIGIBLE * products.norm_max())
}
