//! Incomplete blocks for people who each taste only some of the items, and their serving orders.
//!
//! The blocks are as near to a balanced incomplete block design as annealing finds: every item comes
//! equally often, to within one, and so does every pair if that can be had. The people come in an
//! order in which any first few are nearly balanced too.

use super::counts::Counts;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::random::Stream;

/// People get their sets this many at a time, each batch in view of the earlier ones.
const BATCH: usize = 500;
/// The swaps that are tried for each serving, and the fewest and the most in all.
const SWAPS: (usize, usize, usize) = (400, 400_000, 2_000_000);
/// The temperatures at which annealing begins and ends, in squared counts of pairs.
const HEAT: (f64, f64) = (1.5, 0.25);

/// The items of each person in serving order. `size` must be below `n_items`.
pub fn incomplete_blocks(
    n_items: usize,
    size: usize,
    n_people: usize,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<Vec<usize>>> {
    let (mut stream, mut people) = (Stream::new(seed, 0), Vec::new());
    let (mut uses, mut pairs) = (vec![0; n_items], Counts::new(n_items, n_items));
    let mut orders = Orders { places: Counts::new(n_items, size), follows: pairs.clone() };
    while people.len() < n_people {
        let n = BATCH.min(n_people - people.len());
        let mut blocks = least_used(uses.clone(), size, n, &mut stream);
        anneal(&mut blocks, pairs.clone(), &mut stream, monitor)?;
        let mut blocks = best_turns(&blocks, &uses, &pairs, &mut stream, monitor)?;
        for block in &blocks {
            block.iter().for_each(|&item| uses[item] += 1);
            pairs.add_block(block);
        }
        orders.arrange(&mut blocks, &mut stream, monitor)?;
        people.extend(blocks);
    }
    Ok(people)
}

/// Each block takes the items that have been used least so far.
fn least_used(mut uses: Vec<i64>, size: usize, n: usize, stream: &mut Stream) -> Vec<Vec<usize>> {
    let block = |_| {
        let mut items = stream.permutation(uses.len());
        items.order_by_key(|&item| uses[item]);
        items.truncate(size);
        items.iter().for_each(|&item| uses[item] += 1);
        items
    };
    (0..n).map(block).collect()
}

/// Swaps items between blocks, to lower the sum of the squared counts of pairs.
fn anneal(
    blocks: &mut Vec<Vec<usize>>,
    mut pairs: Counts,
    stream: &mut Stream,
    monitor: &Monitor,
) -> Result<()> {
    let (n, size) = (blocks.len(), blocks[0].len());
    blocks.iter().for_each(|block| pairs.add_block(block));
    let (total, squares) = (pairs.counts.iter().map(|&count| i64::from(count)))
        .fold((0, 0), |(total, squares), count| (total + count, squares + count * count));
    let n_pairs = (pairs.n * (pairs.n - 1) / 2) as i64;
    let (each, more) = (total / n_pairs, total % n_pairs);
    let mut excess = squares - n_pairs * each * each - more * (2 * each + 1);
    let (mut best, mut least) = (blocks.clone(), excess);
    let n_swaps = (SWAPS.0 * n * size).clamp(SWAPS.1, SWAPS.2);
    for step in 0..n_swaps {
        monitor.check()?;
        if least == 0 {
            break;
        }
        let (a, b, i, j) =
            (stream.below(n), stream.below(n), stream.below(size), stream.below(size));
        if blocks[a].contains(&blocks[b][j]) || blocks[b].contains(&blocks[a][i]) {
            continue;
        }
        let mut swap = |blocks: &mut Vec<Vec<usize>>| {
            let (x, y) = (blocks[a][i], blocks[b][j]);
            let lost = pairs.add_pairs(x, &blocks[a], -1) + pairs.add_pairs(y, &blocks[b], -1);
            (blocks[a][i], blocks[b][j]) = (y, x);
            lost + pairs.add_pairs(y, &blocks[a], 1) + pairs.add_pairs(x, &blocks[b], 1)
        };
        let heat = HEAT.0 * (HEAT.1 / HEAT.0).powf(step as f64 / n_swaps as f64);
        let change = swap(blocks);
        if change > 0 && stream.uniform() > (-change as f64 / heat).exp() {
            swap(blocks);
            continue;
        }
        excess += change;
        if excess < least {
            least = excess;
            best.clone_from(blocks);
        }
    }
    *blocks = best;
    Ok(())
}

/// Of several greedy orders, the one whose items are most evenly used along the way.
fn best_turns(
    blocks: &[Vec<usize>],
    uses: &[i64],
    pairs: &Counts,
    stream: &mut Stream,
    monitor: &Monitor,
) -> Result<Vec<Vec<usize>>> {
    let cost = (blocks.len() * blocks[0].len()).pow(2) + pairs.counts.len();
    let tried = (0..(2_000_000 / cost).clamp(1, 200)).map(|_| {
        let shuffled = stream.permutation(blocks.len()).into_iter().map(|k| blocks[k].clone());
        in_turn(shuffled.collect(), uses.to_vec(), pairs.clone(), monitor)
    });
    let tried = tried.collect::<Result<Vec<_>>>()?;
    Ok(tried.into_iter().min_by_key(|(_, unevenness)| *unevenness).unwrap_or_default().0)
}

/// Each next block is the one whose items, and then whose pairs, have come least often. The number
/// sums the squared spread of the items' uses after each block.
fn in_turn(
    mut blocks: Vec<Vec<usize>>,
    mut uses: Vec<i64>,
    mut pairs: Counts,
    monitor: &Monitor,
) -> Result<(Vec<Vec<usize>>, i64)> {
    let mut unevenness = 0;
    let mut ordered = Vec::new();
    while !blocks.is_empty() {
        monitor.check()?;
        let of_items = |block: &Vec<usize>| block.iter().map(|&item| uses[item]).sum::<i64>();
        let of_pairs = |block: &Vec<usize>| {
            block
                .iter()
                .flat_map(|&a| block.iter().map(move |&b| (a, b)))
                .map(|(a, b)| pairs.get(a, b))
                .sum::<i64>()
        };
        let fewest = blocks.iter().map(of_items).min();
        let rarest = (0..blocks.len()).filter(|&k| Some(of_items(&blocks[k])) == fewest);
        let next = blocks.swap_remove(rarest.min_by_key(|&k| of_pairs(&blocks[k])).unwrap_or(0));
        next.iter().for_each(|&item| uses[item] += 1);
        pairs.add_block(&next);
        ordered.push(next);
        let spread =
            uses.iter().max().zip(uses.iter().min()).map_or(0, |(most, least)| most - least);
        unevenness += spread * spread;
    }
    Ok((ordered, unevenness))
}

/// How often each item has had each place, and has followed each other item.
struct Orders {
    places: Counts,
    follows: Counts,
}

impl Orders {
    /// An uneven place counts as much as so many uneven neighbours.
    const PLACE_WEIGHT: i64 = 8;
    const PASSES: usize = 300;

    /// Returns the change in the weighted sum of the squared counts.
    fn add(&mut self, block: &[usize], by: i32) -> i64 {
        let places =
            block.iter().enumerate().map(|(place, &item)| self.places.add(item, place, by));
        let places: i64 = places.sum();
        let follows: i64 = block.windows(2).map(|two| self.follows.add(two[0], two[1], by)).sum();
        Self::PLACE_WEIGHT * places + follows
    }

    /// Tries so many swaps within a block, and keeps those that do no more harm than `slack`.
    fn shuffle(&mut self, block: &mut [usize], tries: usize, slack: f64, stream: &mut Stream) {
        for _ in 0..tries {
            let (i, j) = (stream.below(block.len()), stream.below(block.len()));
            let mut swap = || {
                let lost = self.add(block, -1);
                block.swap(i, j);
                lost + self.add(block, 1)
            };
            if swap() as f64 > -slack * stream.uniform().ln() {
                swap();
            }
        }
    }

    /// Whether each item has had all places equally often, to within one.
    fn are_places_even(&self, size: usize) -> bool {
        (0..self.places.n).all(|item| {
            let counts = || (0..size).map(|place| self.places.get(item, place));
            counts().max() <= counts().min().map(|least| least + 1)
        })
    }

    /// Each block is put in order in view of those before it, so that any first few are nearly
    /// balanced. The last blocks then change until the places are even over all of them.
    fn arrange(
        &mut self,
        blocks: &mut [Vec<usize>],
        stream: &mut Stream,
        monitor: &Monitor,
    ) -> Result<()> {
        let size = blocks[0].len();
        let tries = (4 * size * size).min(2000);
        for block in blocks.iter_mut() {
            monitor.check()?;
            self.add(block, 1);
            self.shuffle(block, tries, 0.0, stream);
        }
        let first = blocks.len().saturating_sub(3 * self.places.n);
        for pass in 0..Self::PASSES {
            if self.are_places_even(size) {
                break;
            }
            let slack = 0.6 * Self::PLACE_WEIGHT as f64 * (1.0 - pass as f64 / Self::PASSES as f64);
            for block in &mut blocks[first..] {
                monitor.check()?;
                self.shuffle(block, 2 * size, slack, stream);
            }
        }
        Ok(())
    }
}
