//! Quasi-random points in the unit cube.

use faer::Mat;

use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Stream, primes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequence {
    /// Points `1..=n` of Halton's sequence, as in Becerra & Goos (2021).
    Halton,
    /// Halton's sequence with its digits permuted at random. That breaks the correlation between
    /// neighbouring large bases, but leaves uneven margins where the base is not far below `n`.
    /// So each coordinate is then replaced by its rank, as in a Latin hypercube.
    Scrambled { seed: u64 },
}

impl Sequence {
    /// `n` points with `dimension` coordinates, one column each, strictly inside the cube.
    pub fn points(self, dimension: usize, n: usize, monitor: &Monitor) -> Result<Mat<f64>> {
        let mut points = Mat::zeros(dimension, n);
        for (k, base) in primes().take(dimension).enumerate() {
            monitor.check()?;
            let coordinates = match self {
                Self::Halton => radical_inverses(base, n, || (0..base).collect()),
                Self::Scrambled { seed } => {
                    let mut stream = Stream::new(seed, k as u64);
                    stratify(&radical_inverses(base, n, || stream.permutation(base)))
                }
            };
            for (i, coordinate) in coordinates.into_iter().enumerate() {
                points[(k, i)] = coordinate;
            }
        }
        Ok(points)
    }
}

/// The radical inverses of `1..=n`: their digits, relabelled for each place, are mirrored in the
/// radix point.
fn radical_inverses(base: usize, n: usize, mut labels: impl FnMut() -> Vec<usize>) -> Vec<f64> {
    let mut values = vec![0.0; n];
    let mut place = 1;
    while place <= n {
        let labels = labels();
        let unit = 1.0 / (place as f64 * base as f64);
        for (i, value) in values.iter_mut().enumerate() {
            *value += unit * labels[(i + 1) / place % base] as f64;
        }
        place = place.saturating_mul(base);
    }
    values
}

/// Replaces the values by the midpoints of `n` equal cells of (0, 1), keeping their ranks.
fn stratify(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&i, &j| values[i].total_cmp(&values[j]));
    let mut midpoints = vec![0.0; values.len()];
    for (rank, i) in order.into_iter().enumerate() {
        midpoints[i] = (rank as f64 + 0.5) / values.len() as f64;
    }
    midpoints
}
