//! Finding the equal items of a list.

use crate::order::Order;
use std::collections::HashMap;

/// For each different item, its positions in increasing order.
#[derive(Debug, PartialEq)]
pub struct Groups(HashMap<Vec<i64>, Vec<usize>>);

/// Items that differ by rounding error alone have the same key.
fn key(item: &[f64]) -> Vec<i64> {
    item.iter().map(|x| (x * 1e9).round() as i64).collect()
}

impl Groups {
    pub fn new<'a>(items: impl Iterator<Item = &'a [f64]>) -> Self {
        let mut groups = Self(HashMap::new());
        for (position, item) in items.enumerate() {
            groups.insert(position, item);
        }
        groups
    }

    /// The number of different items.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The positions of the items that equal this one.
    pub fn like(&self, item: &[f64]) -> &[usize] {
        self.0.get(&key(item)).map_or(&[], Vec::as_slice)
    }

    /// The first position of each different item, in increasing order.
    pub fn firsts(&self) -> Vec<usize> {
        let mut firsts: Vec<usize> = self.0.values().map(|group| group[0]).collect();
        firsts.sort_unstable();
        firsts
    }

    /// The groups in the order of their first positions.
    pub fn into_list(self) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = self.0.into_values().collect();
        groups.order_by_key(|group| group[0]);
        groups
    }

    pub fn insert(&mut self, position: usize, item: &[f64]) {
        let group = self.0.entry(key(item)).or_default();
        group.insert(group.partition_point(|&other| other < position), position);
    }

    pub fn remove(&mut self, position: usize, item: &[f64]) {
        let key = key(item);
        let Some(group) = self.0.get_mut(&key) else { return };
        if let Ok(place) = group.binary_search(&position) {
            group.remove(place);
        }
        if group.is_empty() {
            self.0.remove(&key);
        }
    }
}
