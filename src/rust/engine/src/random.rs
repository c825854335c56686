//! Reproducible random numbers: one independent stream for each seed and task.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::{RngCore, SeedableRng};
use statrs::distribution::{ContinuousCDF, Normal};

pub struct Stream(Pcg64);

impl Stream {
    /// Streams with the same state and neighbouring increments are correlated, so the task number
    /// is hashed into the state together with the seed.
    pub fn new(seed: u64, task: u64) -> Self {
        let key = Pcg64::seed_from_u64(seed).next_u64();
        Self(Pcg64::seed_from_u64(key.wrapping_add(task)))
    }

    /// Uniform on the open interval (0, 1).
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// Standard normal.
    pub fn normal(&mut self) -> f64 {
        Normal::standard().inverse_cdf(self.uniform())
    }

    /// The successes in `n` tries. Where both outcomes are many, it is a rounded normal number.
    pub fn binomial(&mut self, n: f64, p: f64) -> f64 {
        if p > 0.5 {
            return n - self.binomial(n, 1.0 - p);
        }
        if n * p > 50.0 {
            return (n * p + (n * p * (1.0 - p)).sqrt() * self.normal()).round().clamp(0.0, n);
        }
        // Count the geometric waiting times that fit.
        let (mut tries, mut successes) = (0.0, 0.0);
        loop {
            tries += (self.uniform().ln() / (-p).ln_1p()).abs().ceil();
            if tries > n {
                return successes;
            }
            successes += 1.0;
        }
    }

    /// Uniform on `0..n`.
    pub fn below(&mut self, n: usize) -> usize {
        ((u128::from(self.0.next_u64()) * n as u128) >> 64) as usize
    }

    /// A position, with these probabilities.
    pub fn category(&mut self, probabilities: &[f64]) -> usize {
        let (mut rest, last) = (self.uniform(), probabilities.len() - 1);
        let reached = |p: &f64| {
            rest -= p;
            rest < 0.0
        };
        probabilities.iter().position(reached).unwrap_or(last)
    }

    /// The numbers `0..n` in random order.
    pub fn permutation(&mut self, n: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..n).collect();
        for k in (1..n).rev() {
            order.swap(k, self.below(k + 1));
        }
        order
    }
}

/// The bases of quasi-random sequences.
pub fn primes() -> impl Iterator<Item = usize> {
    (2_usize..).filter(|n| (2..=n.isqrt()).all(|divisor| n % divisor != 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binomial_numbers_have_their_mean_and_variance() {
        let (mut stream, size) = (Stream::new(1, 0), 40_000);
        for (n, p) in [(0.0, 0.3), (1.0, 0.5), (30.0, 0.9), (9.0, 0.0), (9.0, 1.0), (1e6, 0.2)] {
            let deviations: Vec<f64> = (0..size).map(|_| stream.binomial(n, p) - n * p).collect();
            let moment = |k| deviations.iter().map(|x| x.powi(k)).sum::<f64>() / f64::from(size);
            let variance: f64 = n * p * (1.0 - p);
            assert!(moment(1).abs() <= 0.02 * variance.sqrt(), "{n} {p}");
            assert!((moment(2) - variance).abs() <= 0.03 * variance, "{n} {p}");
        }
    }
}
