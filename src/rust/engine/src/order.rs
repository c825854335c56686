//! Stable sorting. The standard library compiles its whole algorithm again for every call in the
//! source, so the engine sorts through one copy of it.

use std::cmp::Ordering;

/// Up to this many items are sorted by insertion, which needs no memory.
const FEW: usize = 12;

pub trait Order<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        sort(self, &mut compare);
    }
}

#[inline(never)]
fn sort<T>(items: &mut [T], compare: &mut dyn FnMut(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        for last in 1..items.len() {
            let mut k = last;
            while k > 0 && compare(&items[k], &items[k - 1]).is_lt() {
                items.swap(k, k - 1);
                k -= 1;
            }
        }
        return;
    }
    let mut sources = positions(items.len(), &mut |i, j| compare(&items[i], &items[j]));
    // Each cycle of the permutation is followed once.
    for first in 0..items.len() {
        let mut place = first;
        while sources[place] != first {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[inline(never)]
fn positions(n: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions = Vec::from_iter(0..n);
    positions.sort_by(|&i, &j| compare(i, j));
    positions
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    #[test]
    fn the_order_is_that_of_the_standard_stable_sort() {
        let mut stream = Stream::new(1, 0);
        for n in 0..200 {
            let mut items = Vec::from_iter((0..n).map(|k| (stream.below(9), k)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
