//! Reproducible random numbers: one independent stream for each seed and task.

use rand_pcg::Pcg64;
use rand_pcg::rand_core::{RngCore, SeedableRng};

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

    /// Uniform on `0..n`.
    pub fn below(&mut self, n: usize) -> usize {
        ((u128::from(self.0.next_u64()) * n as u128) >> 64) as usize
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
