//! The sum of the log determinants of the blocks' own information.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, Par, Side};

use super::score::{Score, Swap, log_determinant};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::problem::Problem;

/// Each block is credited with this share of an average block's information. Blocks too small to
/// identify the model then still compete on rank and on precision.
const RIDGE: f64 = 1e-3;

pub struct Alone<'a> {
    sets: Vec<Mat<f64>>,
    kinds: &'a [usize],
    /// For each block: the kinds of its sets, and its information with the log determinant.
    members: Vec<Vec<usize>>,
    totals: Vec<(Mat<f64>, f64)>,
    /// The totals of the two blocks after the swap that was tried last.
    tried: Vec<(Mat<f64>, f64)>,
}

impl<'a> Alone<'a> {
    pub fn new(
        problem: &Problem,
        design: &Design,
        kinds: &'a [usize],
        blocks: &[usize],
        monitor: &Monitor,
    ) -> Result<Self> {
        let sets = whitened_sets(problem, design, monitor)?;
        let (r, n_blocks) = (sets[0].nrows(), blocks.iter().max().map_or(1, |last| last + 1));
        let mut members = vec![Vec::new(); n_blocks];
        let mut before = Mat::<f64>::identity(r, r) * RIDGE;
        if problem.known.is_some() {
            // What the sets leave of the identity is the prior's part.
            before += sets.iter().fold(Mat::<f64>::identity(r, r), |rest, set| rest - set);
        }
        let mut totals = vec![before / n_blocks as f64; n_blocks];
        for (set, &block) in blocks.iter().enumerate() {
            members[block].push(kinds[set]);
            totals[block] += &sets[set];
        }
        let totals = totals.into_iter().map(with_log_determinant).collect();
        Ok(Self { sets, kinds, members, totals, tried: Vec::new() })
    }

    fn replicates_in(&self, block: usize, set: usize) -> usize {
        self.members[block].iter().filter(|&&kind| kind == self.kinds[set]).count()
    }
}

impl Score for Alone<'_> {
    /// Only swaps that keep the replicates evenly spread are allowed.
    fn rise(&mut self, Swap { sets: [a, b], blocks: [from, to] }: Swap) -> Option<f64> {
        if self.replicates_in(from, a) <= self.replicates_in(to, a)
            || self.replicates_in(to, b) <= self.replicates_in(from, b)
        {
            return None;
        }
        let change = &self.sets[b] - &self.sets[a];
        let swapped = [&self.totals[from].0 + &change, &self.totals[to].0 - &change];
        self.tried = swapped.map(with_log_determinant).into();
        Some(self.tried[0].1 + self.tried[1].1 - self.totals[from].1 - self.totals[to].1)
    }

    fn accept(&mut self, Swap { sets, blocks }: Swap) {
        for (k, total) in self.tried.drain(..).enumerate() {
            self.totals[blocks[k]] = total;
            let members = &mut self.members[blocks[k]];
            let place = members.iter().position(|&kind| kind == self.kinds[sets[k]]);
            members[place.unwrap_or(0)] = self.kinds[sets[1 - k]];
        }
    }
}

fn with_log_determinant(matrix: Mat<f64>) -> (Mat<f64>, f64) {
    let value = log_determinant(&matrix);
    (matrix, value)
}

/// Each set's mean information over the draws, in the basis where their sum is the identity.
fn whitened_sets(problem: &Problem, design: &Design, monitor: &Monitor) -> Result<Vec<Mat<f64>>> {
    let single = |set: &[f64]| Design::new(design.n_coordinates(), design.n_alts(), set.to_vec());
    let sets = design.sets().map(|set| problem.mean_information(&single(set), 1, monitor));
    let mut sets = sets.collect::<Result<Vec<_>>>()?;
    let total = sets.iter().fold(problem.known_precision(), |total, set| total + set);
    let llt = total.llt(Side::Lower).map_err(|_| Error::Singular)?;
    for set in &mut sets {
        solve_lower_triangular_in_place(llt.L(), set.as_mut(), Par::Seq);
        solve_lower_triangular_in_place(llt.L(), set.transpose_mut(), Par::Seq);
    }
    Ok(sets)
}
