//! What a further round should learn, in a few terms whose coefficients are independent and
//! standard normal under the fit.
//!
//! In such terms, the regret that is left with the covariance `S` is about `tr(S W) / 2`, where `W`
//! is the square root of the covariance of the decision's terms over the fit's draws. That is exact
//! for a quadratic peak. A share of the covariance over the whole region keeps the round looking for
//! a peak that no draw has shown.

use faer::{Col, ColRef, Mat, MatRef};

use super::uptake::uptakes;
use crate::decide::surface::Surface;
use crate::error::Result;
use crate::kernel::anchors::spread_points;
use crate::model::Form;
use crate::monitor::Monitor;
use crate::prior::principal_axes;
use crate::problem::Problem;
use crate::region::Region;
use crate::vector::triangular_root;

/// The points that stand for the whole region.
const SPREAD: usize = 500;
/// A direction with less than this share of the largest variance is left out.
const NEGLIGIBLE: f64 = 1e-9;
/// The weight of the whole region against the blends that may be best: in `W`, and in the choice of
/// the terms.
const EVEN_SHARE: f64 = 0.02;
const EVEN_SHOWN: f64 = 0.3;
/// The weight of the difference from a current product.
const CURRENT_SHARE: f64 = 0.1;
/// At a boundary: the weight of the level there, and the power of the covariance that is `W`.
const LEVEL_SHARE: f64 = 0.3;
const BOUNDARY_POWER: f64 = 1.5;

/// For one class of people.
pub struct Aim {
    /// As in `Condensed`. The last term is the fitted surface itself.
    pub mixing: Mat<f64>,
    /// `W` for the other terms.
    pub weights: Mat<f64>,
    /// The root mean square of the surface's standard deviation about its average.
    pub spread: f64,
}

/// What a round has to show at the blends that may be decided on.
pub enum Question {
    /// Which of them is highest.
    Peak,
    /// Which side of a limit each is on. These are the terms that the limit is relative to.
    Boundary(Vec<f64>),
}

/// The round is to answer its `question` with up to `n_terms` terms beside the fitted surface.
pub struct Brief {
    pub question: Question,
    pub n_terms: usize,
}

/// `best` has the decision under each of the problem's draws, of which the first is the estimate.
/// `root` is a root of the parameters' covariance.
pub fn aims(
    problem: &Problem,
    surface: &Surface<'_>,
    best: &[f64],
    root: MatRef<'_, f64>,
    brief: &Brief,
    monitor: &Monitor,
) -> Result<Vec<Aim>> {
    let (model, r) = (&problem.model, problem.model.n_terms());
    let mut at_best = surface.expand(best);
    let uptakes = uptakes(problem, &at_best, monitor)?;
    let centre = centre_columns(&mut at_best);
    let mut everywhere = surface.expand(&spread_points(surface.domain.region, SPREAD));
    centre_columns(&mut everywhere);
    let current = model
        .has_current()
        .then(|| model.expand(&vec![0.0; model.region().n_coordinates()]) - centre.as_mat());
    let (current, level) = match &brief.question {
        Question::Peak => (current, None),
        Question::Boundary(from) => {
            (None, Some(centre.as_mat() - ColRef::from_slice(from).as_mat()))
        }
    };
    let is_relative = problem.response.form() == Form::Identified;

    let aim = |(class, share): (usize, f64)| {
        monitor.check()?;
        let root = triangular_root(root.subrows(class * r, r));
        let covariance = |centred: MatRef<'_, f64>| {
            let whitened = root.transpose() * centred;
            &whitened * whitened.transpose() / centred.ncols() as f64
        };
        let mut slopes = Mat::from_fn(r, uptakes.len(), |i, k| uptakes[k].slopes[(i, class)]);
        centre_columns(&mut slopes);
        let (decided, even) = (covariance(slopes.as_ref()), covariance(everywhere.as_ref()));
        let openness = (trace(&decided) / (share * share * trace(&even))).clamp(1e-3, 1.0);
        let mut matters = decided + &even * (EVEN_SHARE * openness * share * share);
        let mut shown =
            unit_trace(covariance(at_best.as_ref())) + unit_trace(even.clone()) * EVEN_SHOWN;
        if let Some(current) = &current {
            let versus = covariance(current.as_ref());
            matters += &versus * (CURRENT_SHARE * share * share);
            shown += unit_trace(versus);
        }
        if let Some(level) = &level {
            let versus = covariance(level.as_ref());
            matters += &versus * (LEVEL_SHARE * share * share);
            shown += unit_trace(versus);
        }
        if !is_relative {
            shown += unit_trace(covariance(centre.as_mat()));
        }
        let axes = principal_axes(&shown, 0.0, NEGLIGIBLE)?;
        let axes = axes.subcols(0, axes.ncols().min(brief.n_terms));
        let power = if level.is_some() { BOUNDARY_POWER } else { 0.5 };
        let half = principal_axes(&(axes.transpose() * matters * axes), power / 2.0, 0.0)?;

        let mut mixing = faer::concat![[&root * axes, problem.mean(0, class).as_mat()]];
        // A large constant would cost the search its precision, and choices cannot see one.
        let constants = centre.transpose() * &mixing * -f64::from(is_relative);
        mixing.resize_with(r + 1, mixing.ncols(), |_, k| constants[k]);
        Ok(Aim { mixing, weights: &half * half.transpose(), spread: trace(&even).sqrt() })
    };
    problem.shares(0).into_iter().enumerate().map(aim).collect()
}

/// Where the `best` points lie: their mean, and for each coordinate their variance over that of the
/// whole region, and that variance. A coordinate that cannot vary has zeros for both.
pub fn whereabouts(best: &[f64], region: &Region) -> [Vec<f64>; 3] {
    let len = region.n_coordinates();
    let moments = |points: &[f64]| {
        let mut all = MatRef::from_column_major_slice(points, len, points.len() / len).to_owned();
        let mean = Vec::from_iter(centre_columns(&mut all).iter().copied());
        (mean, Vec::from_iter(all.row_iter().map(|row| row.squared_norm_l2() / row.ncols() as f64)))
    };
    let ((centre, near), (_, mut whole)) = (moments(best), moments(&spread_points(region, SPREAD)));
    whole.iter_mut().filter(|own| **own < 1e-20).for_each(|own| *own = 0.0);
    let shares =
        near.iter().zip(&whole).map(|(near, &whole)| if whole > 0.0 { near / whole } else { 0.0 });
    [centre, shares.collect(), whole]
}

/// Subtracts the mean of the columns, and returns it.
fn centre_columns(matrix: &mut Mat<f64>) -> Col<f64> {
    let mean = &*matrix * Col::<f64>::ones(matrix.ncols()) / matrix.ncols() as f64;
    matrix.col_iter_mut().for_each(|mut column| column -= &mean);
    mean
}

fn trace(matrix: &Mat<f64>) -> f64 {
    matrix.diagonal().column_vector().sum().max(f64::MIN_POSITIVE)
}

fn unit_trace(matrix: Mat<f64>) -> Mat<f64> {
    let trace = trace(&matrix);
    matrix / trace
}
