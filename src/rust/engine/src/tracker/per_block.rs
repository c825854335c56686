//! Storage for what each block of draws has of its own.

use crate::error::Result;
use crate::lanes::Lanes;
use crate::monitor::Monitor;

/// Equally long arrays, one for each block of draws, in one allocation.
pub struct PerBlock<L> {
    len: usize,
    values: Vec<L>,
}

impl<L: Lanes> PerBlock<L> {
    pub fn empty() -> Self {
        Self { len: 0, values: Vec::new() }
    }

    /// Makes room, and leaves the contents arbitrary.
    pub fn reshape(
        &mut self,
        zero: L,
        n_blocks: usize,
        len: usize,
        monitor: &Monitor,
    ) -> Result<()> {
        self.len = len;
        if self.values.len() < n_blocks * len {
            self.values = monitor.allocate(zero, n_blocks * len)?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn get(&self, block: usize) -> &[L] {
        &self.values[block * self.len..][..self.len]
    }

    #[inline(always)]
    pub fn get_mut(&mut self, block: usize) -> &mut [L] {
        &mut self.values[block * self.len..][..self.len]
    }
}
