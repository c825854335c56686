//! How much doubt is left about one person's coefficients, where tastes are normal.

use faer::{Mat, MatRef};

use super::normal::inverse;
use crate::error::Result;
use crate::prior::covariance_root;

/// A root of that covariance, in the normal approximation at the person's own estimate.
///
/// Their answers have the information `H = S S'` for `S` in `shown`. Tastes have the covariance `L L'`
/// for `L` in `spreads`, and `mean` is a root of the covariance of the population's estimate. Given
/// that estimate, the covariance is `V = L (I + L'H L)⁻¹ L'`. An error in it moves the person's own by
/// `I - V H` times as much.
pub fn person_root(
    shown: MatRef<'_, f64>,
    spreads: MatRef<'_, f64>,
    mean: MatRef<'_, f64>,
) -> Result<Mat<f64>> {
    let (seen, n) = (spreads.transpose() * shown, spreads.ncols());
    let left = inverse(&(Mat::<f64>::identity(n, n) + &seen * seen.transpose()))?;
    let passed_on = mean - spreads * (&left * seen * (shown.transpose() * mean));
    Ok(faer::concat![[spreads * covariance_root(left.as_ref())?, passed_on]])
}
