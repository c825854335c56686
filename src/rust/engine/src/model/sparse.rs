//! Vectors that are mostly zero.

/// A vector as its non-zero entries, in increasing order of position.
///
/// Optimal mixtures lie on the region's boundary, where most terms of a large model vanish.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    pub support: Vec<usize>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub fn clear(&mut self) {
        self.support.clear();
        self.values.clear();
    }

    pub fn push(&mut self, position: usize, value: f64) {
        if value != 0.0 {
            self.support.push(position);
            self.values.push(value);
        }
    }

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

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.support.iter().copied().zip(self.values.iter().copied())
    }
}
