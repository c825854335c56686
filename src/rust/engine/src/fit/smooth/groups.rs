//! Whether known groups of people have different smooth surfaces.

use faer::{Col, Mat};

use super::evidence::{Evidence, Observations};
use crate::error::Result;
use crate::fit::estimates::ChiSquared;
use crate::fit::normal::inverse;

/// A score test of a surface of each group's own beside the one that they share. Its statistic is a
/// weighted sum of squares, which is matched to a chi-squared in mean and variance. With `own_levels`,
/// a constant between the groups' surfaces is no difference.
pub fn compare_groups(
    evidence: &Evidence<'_>,
    deviates: &[f64],
    own_levels: bool,
) -> Result<ChiSquared> {
    let (working, classes, noise) = (evidence.working, &evidence.classes, evidence.noise(deviates));
    let (mean, covariance) = working.prior(deviates, &working.anchors);
    let sizes = classes.iter().map(|class| class.data.nrows()).enumerate();
    let places = Vec::from_iter(sizes.flat_map(|(group, n)| (0..n).map(move |k| (group, k))));
    let n = places.len();
    let stacked = |part: &dyn Fn(&Observations) -> &Mat<f64>| {
        let entry = |i: usize, k| part(&classes[places[i].0])[(places[i].1, k)] / noise;
        Mat::from_fn(n, part(&classes[0]).ncols(), entry)
    };
    let within_groups = |all: &Mat<f64>| {
        Mat::from_fn(n, n, |i, k| if places[i].0 == places[k].0 { all[(i, k)] } else { 0.0 })
    };
    let rows = stacked(&|class| &class.rows);
    let data = Col::from_fn(n, |i| classes[places[i].0].data[places[i].1] / noise);
    let shared = &rows * covariance * rows.transpose();
    let own = within_groups(&shared);
    // Under the null, the shared surface could be anything that the prior allows.
    let mut null = shared * 100.0 + Mat::<f64>::identity(n, n);
    for (k, sd) in working.error_sds(deviates).into_iter().enumerate() {
        let loadings = stacked(&|class| &class.loadings[k]) * sd;
        null += &loadings * loadings.transpose();
    }
    if own_levels {
        let m = working.n_anchors();
        let level = rows.subcols(0, m) * Mat::<f64>::ones(m, 1) * (10.0 * working.hyperprior.level);
        null += within_groups(&(&level * level.transpose()));
    }
    let precision = inverse(&null)?;
    let residuals = &precision * (data - rows * mean);
    let weights = &precision * &own * &precision;
    let (expected, half_variance) =
        (weights.diagonal().column_vector().sum(), weights.squared_norm_l2());
    let scale = expected / half_variance.max(f64::MIN_POSITIVE);
    let statistic = scale * (residuals.transpose() * own * &residuals);
    Ok(ChiSquared { statistic, df: scale * expected })
}
