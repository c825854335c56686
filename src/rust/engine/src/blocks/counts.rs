//! Tallies that a balanced plan keeps as even as it can.

/// How often each of `n` things has gone with each of some others.
#[derive(Clone)]
pub struct Counts {
    pub n: usize,
    pub counts: Vec<i32>,
}

impl Counts {
    pub fn new(n: usize, others: usize) -> Self {
        Self { n, counts: vec![0; n * others] }
    }

    pub fn get(&self, a: usize, b: usize) -> i64 {
        self.counts[b * self.n + a].into()
    }

    /// Returns the change in the sum of the squared counts.
    pub fn add(&mut self, a: usize, b: usize, by: i32) -> i64 {
        self.counts[b * self.n + a] += by;
        i64::from(by) * (2 * self.get(a, b) - i64::from(by))
    }

    /// The same for an item with each of the `others` but itself, in either order.
    pub fn add_pairs(&mut self, item: usize, others: &[usize], by: i32) -> i64 {
        let others = others.iter().filter(|&&other| other != item);
        others.map(|&other| self.add(item.min(other), item.max(other), by)).sum()
    }

    pub fn add_block(&mut self, block: &[usize]) {
        (0..block.len()).for_each(|k| _ = self.add_pairs(block[k], &block[..k], 1));
    }
}
