//! Splitting a finished design into blocks, by simulated annealing over swaps of two sets.

mod alone;
mod counts;
mod effects;
pub mod incomplete;
pub mod rota;
mod score;

use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::problem::Problem;
use crate::random::Stream;
use alone::Alone;
use effects::WithEffects;
use score::{Score, Swap};

/// The loss of log determinant that a typical swap may bring at the outset.
const HEAT: f64 = 0.5;
/// The multiplications that the search for swaps may take.
const BUDGET: f64 = 2e9;

/// What makes a split good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Each block should be informative alone, as when a respondent answers only one.
    Alone,
    /// The blocks' effects should take little from the model. This is for measured runs.
    Effects,
}

pub struct Request<'a> {
    pub aim: Aim,
    pub n_blocks: usize,
    /// Sets of one kind, which is at most the number of sets, are replicates.
    pub kinds: &'a [usize],
    /// So many of the first sets are from an earlier round. Each round is shared out evenly.
    pub n_earlier: usize,
    /// The blocks that those sets keep; empty if they have none yet.
    pub kept: &'a [usize],
    pub seed: u64,
}

/// The block of each set.
pub fn assign_blocks(
    problem: &Problem,
    design: &Design,
    request: &Request<'_>,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, r) = (design.n_sets(), problem.model.n_terms());
    let mut stream = Stream::new(request.seed, 0);
    let mut blocks = deal(request, &mut stream);
    let mut score: Box<dyn Score> = match request.aim {
        Aim::Alone => Box::new(Alone::new(problem, design, request.kinds, &blocks, monitor)?),
        Aim::Effects => Box::new(WithEffects::new(problem, design, &blocks)?),
    };
    let tries = (BUDGET / ((r * r * r) as f64 + 1e4)) as usize;
    let tries = tries.min(20_000 + 20 * n * n);
    let (mut gain, mut best) = (0.0, (0.0, blocks.clone()));
    let first = request.kept.len();
    for turn in 0..tries {
        monitor.check()?;
        let (a, b) = (first + stream.below(n - first), first + stream.below(n - first));
        let swap = Swap { sets: [a, b], blocks: [blocks[a], blocks[b]] };
        let same_round = (a < request.n_earlier) == (b < request.n_earlier);
        if !same_round || blocks[a] == blocks[b] {
            continue;
        }
        let Some(rise) = score.rise(swap) else { continue };
        // Early on, a swap may be taken although it loses a little.
        let temperature = HEAT * (1.0 - 1.25 * turn as f64 / tries as f64).max(0.0).powi(3);
        if rise > 1e-10 + temperature * stream.uniform().ln() {
            score.accept(swap);
            blocks.swap(a, b);
            gain += rise;
            if gain > best.0 {
                best = (gain, blocks.clone());
            }
        }
    }
    Ok(best.1)
}

/// Deals the sets round by round and kind by kind, beginning with the smallest blocks. That makes
/// the blocks, and each round's and each kind's share of them, as equal as can be.
fn deal(request: &Request<'_>, stream: &mut Stream) -> Vec<usize> {
    let &Request { n_blocks, kinds, n_earlier, kept, .. } = request;
    let mut order = stream.permutation(kinds.len());
    let rank = stream.permutation(kinds.len() + 1);
    order.order_by_key(|&set| (set >= n_earlier, rank[kinds[set]]));
    let mut by_size = Vec::from_iter(0..n_blocks);
    by_size.order_by_key(|block| kept.iter().filter(|&other| other == block).count());
    let mut blocks = kept.to_vec();
    blocks.resize(kinds.len(), 0);
    for (turn, &set) in order[kept.len()..].iter().enumerate() {
        blocks[set] = by_size[turn % n_blocks];
    }
    blocks
}
