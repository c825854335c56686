//! Splitting a design's sets into blocks that are each informative alone.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, Par, Side};

use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::random::Stream;

/// Each block is credited with this share of an average block's information. Blocks too small to
/// identify the model then still compete on rank and on precision.
const RIDGE: f64 = 1e-3;
/// The loss of log determinant that a typical swap may bring at the outset.
const HEAT: f64 = 0.5;
/// The multiplications that the search for swaps may take.
const BUDGET: f64 = 2e9;

/// The block of each set, maximising the sum of the blocks' log determinants.
///
/// Sets of one `kind` are replicates. Sets are first dealt kind by kind, which makes the blocks, and
/// each kind's share of them, as equal as can be. Only swaps that keep that are tried.
pub fn assign_blocks(
    problem: &Problem,
    design: &Design,
    kinds: &[usize],
    n_blocks: usize,
    seed: u64,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (n, r, mut stream) = (design.n_sets(), problem.model.n_terms(), Stream::new(seed, 0));
    let sets = whitened_sets(problem, design, monitor)?;
    let mut order = stream.permutation(n);
    let rank = stream.permutation(n + 1);
    order.sort_by_key(|&set| rank[kinds[set]]);
    let (mut blocks, mut members) = (vec![0; n], vec![Vec::new(); n_blocks]);
    let mut totals = vec![Mat::<f64>::identity(r, r) * (RIDGE / n_blocks as f64); n_blocks];
    for (turn, &set) in order.iter().enumerate() {
        blocks[set] = turn % n_blocks;
        members[blocks[set]].push(kinds[set]);
        totals[blocks[set]] += &sets[set];
    }
    let mut values: Vec<f64> = totals.iter().map(log_determinant).collect();
    let tries = (BUDGET / ((r * r * r) as f64 + 1e4)) as usize;
    let tries = tries.min(20_000 + 20 * n * n);
    let (mut gain, mut best) = (0.0, (0.0, blocks.clone()));
    for turn in 0..tries {
        monitor.check()?;
        let (a, b) = (stream.below(n), stream.below(n));
        let (from, to) = (blocks[a], blocks[b]);
        let count =
            |block: usize, set: usize| members[block].iter().filter(|&&k| k == kinds[set]).count();
        if count(from, a) <= count(to, a) || count(to, b) <= count(from, b) {
            continue;
        }
        let change = &sets[b] - &sets[a];
        let swapped = [&totals[from] + &change, &totals[to] - &change];
        let new = swapped.each_ref().map(log_determinant);
        // Simulated annealing: early on, a swap may be taken although it loses a little.
        let temperature = HEAT * (1.0 - 1.25 * turn as f64 / tries as f64).max(0.0).powi(3);
        let rise = new[0] + new[1] - values[from] - values[to];
        if rise > 1e-10 + temperature * stream.uniform().ln() {
            [totals[from], totals[to]] = swapped;
            [values[from], values[to]] = new;
            blocks.swap(a, b);
            gain += rise;
            if gain > best.0 {
                best = (gain, blocks.clone());
            }
            for (block, gone, come) in [(from, a, b), (to, b, a)] {
                let place = members[block].iter().position(|&k| k == kinds[gone]);
                members[block][place.unwrap_or(0)] = kinds[come];
            }
        }
    }
    Ok(best.1)
}

/// Each set's mean information over the draws, in the basis where their sum is the identity.
fn whitened_sets(problem: &Problem, design: &Design, monitor: &Monitor) -> Result<Vec<Mat<f64>>> {
    let single = |set: &[f64]| Design::new(design.n_coordinates(), design.n_alts(), set.to_vec());
    let sets = design.sets().map(|set| problem.mean_information(&single(set), 1, monitor));
    let mut sets = sets.collect::<Result<Vec<_>>>()?;
    let total = sets[1..].iter().fold(sets[0].clone(), |total, set| total + set);
    let llt = total.llt(Side::Lower).map_err(|_| Error::Singular)?;
    for set in &mut sets {
        solve_lower_triangular_in_place(llt.L(), set.as_mut(), Par::Seq);
        solve_lower_triangular_in_place(llt.L(), set.transpose_mut(), Par::Seq);
    }
    Ok(sets)
}

fn log_determinant(matrix: &Mat<f64>) -> f64 {
    matrix.llt(Side::Lower).map_or(f64::NEG_INFINITY, |llt| {
        2.0 * llt.L().diagonal().column_vector().iter().map(|x| x.ln()).sum::<f64>()
    })
}
