//! Quasi-random points in the unit cube.

use std::cell::LazyCell;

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
        self.quantiles(dimension, n, &|p| p, monitor)
    }

    /// The same after a `quantile` function. Scrambled coordinates share the midpoints of `n` equal
    /// cells, so it is called only `n` times for them.
    pub fn quantiles(
        self,
        dimension: usize,
        n: usize,
        quantile: &dyn Fn(f64) -> f64,
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let mut points = Mat::zeros(dimension, n);
        let midpoints = (0..n).map(|rank| quantile((rank as f64 + 0.5) / n as f64));
        let levels = LazyCell::new(|| Vec::from_iter(midpoints));
        for (k, base) in primes().take(dimension).enumerate() {
            monitor.check()?;
            let coordinates = match self {
                Self::Halton => {
                    let plain = radical_inverses(base, n, || (0..base).collect());
                    plain.into_iter().map(quantile).collect()
                }
                Self::Scrambled { seed } => {
                    let mut stream = Stream::new(seed, k as u64);
                    stratify(&radical_inverses(base, n, || stream.permutation(base)), &levels)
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
        // The digit stays the same for `place` numbers in a row, and zero is left out.
        let (first, rest) = values.split_at_mut(place - 1);
        for (run, &label) in
            [first].into_iter().chain(rest.chunks_mut(place)).zip(labels.iter().cycle())
        {
            run.iter_mut().for_each(|value| *value += unit * label as f64);
        }
        place = place.saturating_mul(base);
    }
    values
}

/// Replaces the values, which are not negative, by the `levels` of the same ranks.
fn stratify(values: &[f64], levels: &[f64]) -> Vec<f64> {
    let key = |(i, value): (usize, &f64)| (u128::from(value.to_bits()) << 64) | i as u128;
    let mut keys = Vec::from_iter(values.iter().enumerate().map(key));
    keys.sort_unstable();
    let mut replaced = vec![0.0; values.len()];
    keys.into_iter().zip(levels).for_each(|(key, &level)| replaced[key as u64 as usize] = level);
    replaced
}
