//! The sum of the log determinants of the blocks' own information.

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::Llt;
use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Accum, Mat, Par, Side, concat};

use super::score::{Score, Swap};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::prior::principal_axes;
use crate::problem::Problem;

/// Each block is credited with this share of an average block's information. Blocks too small to
/// identify the model then still compete on rank and on precision.
const RIDGE: f64 = 1e-3;

pub struct Alone<'a> {
    /// A root of each set's information, which has few columns.
    roots: Vec<Mat<f64>>,
    kinds: &'a [usize],
    /// For each block: the kinds of its sets, its information, and the Cholesky factor of that.
    members: Vec<Vec<usize>>,
    totals: Vec<Mat<f64>>,
    factors: Vec<Option<Llt<f64>>>,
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
        let factors = totals.iter().map(|total| total.llt(Side::Lower).ok()).collect();
        let root = |set: &Mat<f64>| principal_axes(set, 0.5, 1e-12 * set.norm_max() + 1e-200);
        let roots = sets.iter().map(root).collect::<Result<_>>()?;
        Ok(Self { roots, kinds, members, totals, factors })
    }

    /// The rise in a block's log determinant if it gains one set and loses another. With their
    /// whitened roots `V` and `U`, the factor is `det(I + V'V) det(I - U'(I + V V')⁻¹ U)`. Those are
    /// the pivots of one small matrix.
    fn rise_of(&self, block: usize, gained: usize, lost: usize) -> Option<f64> {
        let (gained, lost) = (&self.roots[gained], &self.roots[lost]);
        let mut both = concat![[gained, lost]];
        solve_lower_triangular_in_place(self.factors[block].as_ref()?.L(), both.as_mut(), Par::Seq);
        let (mut gram, mut rise) = (both.transpose() * &both, 0.0);
        for k in 0..gram.nrows() {
            let sign = if k < gained.ncols() { 1.0 } else { -1.0 };
            let pivot = gram[(k, k)] + sign;
            rise += (sign * pivot).ln();
            for j in k + 1..gram.nrows() {
                for i in j..gram.nrows() {
                    gram[(i, j)] -= gram[(i, k)] * gram[(j, k)] / pivot;
                }
            }
        }
        rise.is_finite().then_some(rise)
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
        Some(self.rise_of(from, b, a)? + self.rise_of(to, a, b)?)
    }

    fn accept(&mut self, Swap { sets, blocks }: Swap) {
        for k in 0..2 {
            let total = &mut self.totals[blocks[k]];
            for (root, sign) in [(&self.roots[sets[1 - k]], 1.0), (&self.roots[sets[k]], -1.0)] {
                matmul(&mut *total, Accum::Add, root, root.transpose(), sign, Par::Seq);
            }
            self.factors[blocks[k]] = total.llt(Side::Lower).ok();
            let members = &mut self.members[blocks[k]];
            let place = members.iter().position(|&kind| kind == self.kinds[sets[k]]);
            members[place.unwrap_or(0)] = self.kinds[sets[1 - k]];
        }
    }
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
