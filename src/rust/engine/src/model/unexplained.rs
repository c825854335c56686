//! The variance of a smooth surface that its values at the anchors leave open.
//!
//! For a combination `c` of the values at some points it is `c' K c - |W A c|²`. Here `K` has the
//! covariances among the points, `A` those with the anchors, and `W` whitens the anchors.

use faer::Mat;

use super::smooth::Smooth;
use crate::error::Result;
use crate::kernel::covariance::Covariances;
use crate::monitor::Monitor;
use crate::vector::{add_multiple, dot};

/// The combinations that are whitened in one product.
const BATCH: usize = 256;

/// A weighted sum of the surface's values.
struct Sum {
    among: Covariances,
    weights: Vec<f64>,
    /// Its covariances with the anchors.
    anchored: Vec<f64>,
    variance: f64,
}

impl Sum {
    fn new(smooth: &Smooth, parts: &[(&[f64], f64)], monitor: &Monitor) -> Result<Self> {
        let Covariances { frame, kernel, .. } = &smooth.covariances;
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for &(point, weight) in parts {
            let levels = frame.at_all_levels(point);
            let n = levels.len() / point.len();
            weights.extend(vec![weight / n as f64; n]);
            points.extend(levels);
        }
        let among = Covariances::new(frame.clone(), kernel.clone(), &points);
        let (mut own, mut variance) = (vec![0.0; weights.len()], 0.0);
        let mut anchored = vec![0.0; smooth.covariances.n_points()];
        let mut across = anchored.clone();
        for (point, &weight) in points.chunks(kernel.strengths.len()).zip(&weights) {
            monitor.check()?;
            among.with_point(point, &mut own);
            variance += weight * dot(&own, &weights);
            smooth.covariances.with_point(point, &mut across);
            add_multiple(&mut anchored, weight, &across);
        }
        Ok(Self { among, weights, anchored, variance })
    }

    fn covariance(&self, point: &[f64]) -> f64 {
        let mut own = vec![0.0; self.weights.len()];
        self.among.averaged(point, &mut own);
        dot(&own, &self.weights)
    }
}

/// The *baseline* of a group is the sum of the values at its points, times their `weights`. This
/// gives the open variance of each point's value less its group's baseline, and then that of each
/// baseline. Groups are numbered from zero.
pub fn unexplained(
    smooth: &Smooth,
    points: &[&[f64]],
    groups: &[usize],
    weights: &[f64],
    monitor: &Monitor,
) -> Result<Vec<f64>> {
    let mut members = vec![Vec::new(); groups.iter().max().map_or(0, |last| last + 1)];
    groups.iter().enumerate().for_each(|(place, &group)| members[group].push(place));
    let whitener = smooth.whitener(monitor)?;
    let mut variances = vec![0.0; points.len() + members.len()];
    let mut waiting: Vec<(usize, Vec<f64>)> = Vec::new();
    let settle = |waiting: &mut Vec<(usize, Vec<f64>)>, variances: &mut [f64]| {
        let anchored = Mat::from_fn(whitener.ncols(), waiting.len(), |i, k| waiting[k].1[i]);
        for ((place, _), explained) in waiting.drain(..).zip((whitener * anchored).col_iter()) {
            variances[place] = (variances[place] - explained.squared_norm_l2()).max(0.0);
        }
    };
    for (group, members) in members.iter().enumerate() {
        let parts = members.iter().map(|&k| (points[k], weights[k])).filter(|part| part.1 != 0.0);
        let baseline = Sum::new(smooth, &Vec::from_iter(parts), monitor)?;
        for &place in members {
            let mut own = Sum::new(smooth, &[(points[place], 1.0)], monitor)?;
            add_multiple(&mut own.anchored, -1.0, &baseline.anchored);
            let shared = baseline.covariance(points[place]);
            variances[place] = own.variance - 2.0 * shared + baseline.variance;
            waiting.push((place, own.anchored));
            if waiting.len() >= BATCH {
                settle(&mut waiting, &mut variances);
            }
        }
        variances[points.len() + group] = baseline.variance;
        waiting.push((points.len() + group, baseline.anchored));
    }
    settle(&mut waiting, &mut variances);
    Ok(variances)
}
