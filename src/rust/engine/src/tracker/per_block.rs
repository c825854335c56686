//! Storage with a separate array for each block of draws.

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

    /// Puts each draw's array in its lane. Copies of the first draw fill the last block.
    pub fn from_draws<'a>(
        zero: L,
        n_draws: usize,
        draw: impl Fn(usize) -> &'a [f64],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (mut blocks, n_blocks) = (Self::empty(), n_draws.div_ceil(L::WIDTH));
        blocks.reshape(zero, n_blocks, draw(0).len(), monitor)?;
        for slot in 0..n_blocks * L::WIDTH {
            let values = draw(if slot < n_draws { slot } else { 0 });
            for (entry, &value) in blocks.get_mut(slot / L::WIDTH).iter_mut().zip(values) {
                entry.set_lane(slot % L::WIDTH, value);
            }
        }
        Ok(blocks)
    }

    /// Resizes the arrays, whose contents are arbitrary afterwards.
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

    /// The arrays of `n` blocks at a time.
    pub fn chunks_mut(&mut self, n: usize) -> std::slice::ChunksMut<'_, L> {
        self.values.chunks_mut(n * self.len)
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
