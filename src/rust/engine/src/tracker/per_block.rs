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

    /// Puts the values at some `places` of each draw's array in its lane. Copies of the first draw
    /// fill the last block.
    pub fn from_draws<'a>(
        zero: L,
        n_draws: usize,
        draw: &dyn Fn(usize) -> &'a [f64],
        places: &[usize],
        monitor: &Monitor,
    ) -> Result<Self> {
        let (mut blocks, n_blocks) = (Self::empty(), n_draws.div_ceil(L::WIDTH));
        blocks.reshape(zero, n_blocks, places.len(), monitor)?;
        for block in 0..n_blocks {
            let slots = block * L::WIDTH..(block + 1) * L::WIDTH;
            let draws =
                Vec::from_iter(slots.map(|slot| draw(if slot < n_draws { slot } else { 0 })));
            for (entry, &place) in blocks.get_mut(block).iter_mut().zip(places) {
                (0..L::WIDTH).for_each(|lane| entry.set_lane(lane, draws[lane][place]));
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
