//! Vectors that are mostly zero.

use crate::lanes::Number;

/// A vector as its non-zero entries, in increasing order of position.
///
/// Optimal mixtures lie on the region's boundary, where most terms of a large model vanish.
#[derive(Clone, Debug, Default)]
pub struct Sparse<T = f64> {
    pub support: Vec<usize>,
    pub values: Vec<T>,
}

impl<T: Number> Sparse<T> {
    /// Becomes a copy of `other`, in this precision.
    pub fn assign(&mut self, other: &Sparse) {
        self.support.clone_from(&other.support);
        self.values.clear();
        self.values.extend(other.values.iter().map(|&value| T::new(value)));
    }

    pub fn clear(&mut self) {
        self.support.clear();
        self.values.clear();
    }

    pub fn push(&mut self, position: usize, value: f64) {
        if value != 0.0 {
            self.support.push(position);
            self.values.push(T::new(value));
        }
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, T)> {
        self.support.iter().copied().zip(self.values.iter().copied())
    }
}

impl Sparse {
    /// Takes `values` as a whole vector, and drops its zeros.
    pub(super) fn compress(&mut self) {
        self.support.resize(self.values.len(), 0);
        let mut kept = 0;
        for k in 0..self.values.len() {
            (self.support[kept], self.values[kept]) = (k, self.values[k]);
            kept += usize::from(self.values[k] != 0.0);
        }
        self.support.truncate(kept);
        self.values.truncate(kept);
    }
}
