//! Who tastes which batches, in which sets and in which order.
//!
//! Each person's order is chosen in view of everyone else's, to even out how often each batch is in
//! each position, is in a set with each other batch, and follows each other batch. People are taken in
//! turn, so that any first few are nearly balanced too.

use super::counts::Counts;
use super::incomplete::incomplete_blocks;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;

/// The weights of sharing a set, of the place within a set, of the position, and of following.
const WEIGHTS: [i64; 4] = [8, 6, 3, 1];
/// The cost of the same recipe twice in a set or in a row. The same batch costs a thousand times that.
const CLASH: i64 = 1_000_000;
/// The swaps that all random starts may try together, and the fewest and the most starts for a person.
const STARTS: (usize, usize, usize) = (400_000, 1, 24);
const PASSES: usize = 3;

#[derive(Clone, Copy)]
pub struct Rota<'a> {
    /// The recipe of each batch.
    pub recipes: &'a [usize],
    /// A multiple of `set_size`, which is one for ratings.
    pub n_cups: usize,
    pub set_size: usize,
    pub n_people: usize,
}

struct Tallies<'a> {
    rota: &'a Rota<'a>,
    together: Counts,
    places: Counts,
    positions: Counts,
    follows: Counts,
}

impl Tallies<'_> {
    fn add(&mut self, order: &[usize], by: i32) {
        let size = self.rota.set_size;
        for (k, &batch) in order.iter().enumerate() {
            self.together.add_pairs(batch, &order[k - k % size..k], by);
            self.places.add(batch, k % size, by);
            self.positions.add(batch, k, by);
            if k > 0 {
                self.follows.add(order[k - 1], batch, by);
            }
        }
    }

    fn clash(&self, a: usize, b: usize) -> i64 {
        CLASH * (i64::from(self.rota.recipes[a] == self.rota.recipes[b]) + 1000 * i64::from(a == b))
    }

    /// The cost of what is at `k` coming after what is before it.
    fn step(&self, order: &[usize], k: usize) -> i64 {
        if k == 0 || k == order.len() {
            return 0;
        }
        let (a, b) = (order[k - 1], order[k]);
        WEIGHTS[3] * self.follows.get(a, b) + self.clash(a, b) / 1000
    }

    /// The cost of the cup at `k`, with those of its set that are before `end`.
    fn cup(&self, order: &[usize], k: usize, end: usize) -> i64 {
        let (batch, size) = (order[k], self.rota.set_size);
        let others = (k - k % size..end.min(k - k % size + size)).filter(|&j| j != k);
        let pair = |other: usize| {
            WEIGHTS[0] * self.together.get(batch.min(other), batch.max(other))
                + self.clash(batch, other)
        };
        others.map(|j| pair(order[j])).sum::<i64>()
            + WEIGHTS[1] * self.places.get(batch, k % size)
            + WEIGHTS[2] * self.positions.get(batch, k)
    }

    fn cost(&self, order: &[usize]) -> i64 {
        (0..order.len()).map(|k| self.cup(order, k, k) + self.step(order, k)).sum()
    }

    /// The part of the cost that a swap of the cups at `a` and a later `b` can change.
    fn near(&self, order: &[usize], a: usize, b: usize) -> i64 {
        let between = if a + 1 < b { self.step(order, b) } else { 0 };
        let steps = self.step(order, a) + self.step(order, a + 1) + self.step(order, b + 1);
        self.cup(order, a, order.len()) + self.cup(order, b, order.len()) + steps + between
    }

    fn descend(&self, order: &mut [usize], monitor: &Monitor) -> Result<i64> {
        let mut improved = true;
        while std::mem::take(&mut improved) {
            monitor.check()?;
            for (a, b) in (0..order.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let before = self.near(order, a, b);
                order.swap(a, b);
                match self.near(order, a, b) < before {
                    true => improved = true,
                    false => order.swap(a, b),
                }
            }
        }
        Ok(self.cost(order))
    }
}

/// Each person's batches in serving order. Nobody gets a batch again before they have had them all.
pub fn serving_orders(rota: &Rota<'_>, seed: u64, monitor: &Monitor) -> Result<Vec<Vec<usize>>> {
    let (m, Rota { n_cups, set_size, n_people, .. }) = (rota.recipes.len(), *rota);
    let mut people = match n_cups % m {
        0 => vec![Vec::new(); n_people],
        some => incomplete_blocks(m, some, n_people, seed, monitor)?,
    };
    // In this order no set has a batch twice.
    for order in &mut people {
        let rest = Vec::from_iter((0..m).filter(|batch| !order.contains(batch)));
        *order = order.iter().chain(&rest).copied().cycle().take(n_cups).collect();
    }
    let counts = |others: usize| Counts::new(m, others);
    let (together, places, positions) = (counts(m), counts(set_size), counts(n_cups));
    let mut tallies = Tallies { rota, together, places, positions, follows: counts(m) };
    let n_starts = (STARTS.0 / (n_people * n_cups * n_cups)).clamp(STARTS.1, STARTS.2);
    let mut stream = Stream::new(seed, 1);
    for pass in 0..PASSES {
        for order in &mut people {
            if pass > 0 {
                tallies.add(order, -1);
            }
            let mut least = tallies.descend(order, monitor)?;
            for _ in 0..n_starts {
                let mut other =
                    Vec::from_iter(stream.permutation(n_cups).iter().map(|&k| order[k]));
                let cost = tallies.descend(&mut other, monitor)?;
                if cost < least {
                    (*order, least) = (other, cost);
                }
            }
            tallies.add(order, 1);
        }
    }
    Ok(people)
}
