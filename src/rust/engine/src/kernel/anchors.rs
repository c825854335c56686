//! Choosing the points whose values stand for a whole surface, by Cholesky's method with pivoting.

use std::ops::Range;

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par};

use super::covariance::Covariances;
use crate::error::Result;
use crate::lanes::slices::with_widest;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::{add_multiple, scale};

/// A point adds nothing if the chosen ones leave less than this share of its variance.
const EXPLAINED: f64 = 1e-10;

/// Some of the fixed points of a [`Covariances`].
pub struct Anchors<'a> {
    among: &'a Covariances,
    pub chosen: Vec<usize>,
    /// A column of the Cholesky factor for each chosen point, with a row for every point.
    columns: Vec<Vec<f64>>,
    variances: Vec<f64>,
    unexplained: Vec<f64>,
}

impl<'a> Anchors<'a> {
    pub fn new(among: &'a Covariances) -> Self {
        let variances = Vec::from_iter((0..among.n_points()).map(|k| among.own_variance(k)));
        Self {
            among,
            chosen: Vec::new(),
            columns: Vec::new(),
            unexplained: variances.clone(),
            variances,
        }
    }

    /// Adds up to `most` of these points, each time the one that the others explain least.
    pub fn add(&mut self, from: Range<usize>, most: usize, monitor: &Monitor) -> Result<()> {
        for _ in 0..most {
            monitor.check()?;
            let unexplained = &self.unexplained;
            let open = from.clone().filter(|&k| unexplained[k] > EXPLAINED * self.variances[k]);
            let Some(pivot) = open.max_by(|&a, &b| unexplained[a].total_cmp(&unexplained[b]))
            else {
                break;
            };
            let mut column = vec![0.0; self.variances.len()];
            self.among.with_own(pivot, &mut column);
            with_widest(
                #[inline(always)]
                || {
                    for old in &self.columns {
                        add_multiple(&mut column, -old[pivot], old);
                    }
                },
            );
            scale(&mut column, unexplained[pivot].sqrt().recip());
            self.unexplained.iter_mut().zip(&column).for_each(|(left, x)| *left -= x * x);
            self.unexplained[pivot] = 0.0;
            self.chosen.push(pivot);
            self.columns.push(column);
        }
        Ok(())
    }

    /// `L⁻¹`, where `L L'` is the covariance of the chosen points.
    pub fn whitener(&self) -> Mat<f64> {
        let n = self.chosen.len();
        let lower =
            Mat::from_fn(n, n, |i, k| if k <= i { self.columns[k][self.chosen[i]] } else { 0.0 });
        let mut inverse = Mat::zeros(n, n);
        invert_lower_triangular(inverse.as_mut(), lower.as_ref(), Par::Seq);
        inverse
    }

    /// A row for every point: `L⁻¹` times its covariances with the chosen ones.
    pub fn whitened(&self) -> Mat<f64> {
        Mat::from_fn(self.variances.len(), self.columns.len(), |i, k| self.columns[k][i])
    }

    /// The chosen ones among the `points`, which have `len` coordinates each.
    pub fn points(&self, points: &[f64], len: usize) -> Vec<f64> {
        self.chosen.iter().flat_map(|&k| &points[k * len..][..len]).copied().collect()
    }
}

/// Points to choose anchors from. Every third lies on a face, where best blends often do.
pub fn spread_points(region: &Region, n: usize) -> Vec<f64> {
    let (len, mut stream) = (region.n_coordinates(), Stream::new(0, 0));
    let mut points = vec![0.0; n * len];
    region.sample(&mut stream, &mut points);
    for point in points.chunks_exact_mut(len).step_by(3) {
        region.push_outwards(point, &mut stream);
    }
    points
}
