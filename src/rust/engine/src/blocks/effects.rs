//! The log determinant of the information that is left when each block has an effect of its own.
//!
//! With terms for which `X' X = I`, that information is `I - Σ s s' / n + t t' / Σ (1 / n)`. Here `s`
//! sums the terms of a block of `n` runs, and `t = Σ s / n`.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Col, Mat, Par, Side};

use super::score::{Score, Swap, log_determinant};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::problem::Problem;

/// With this on the diagonal, a split that confounds fewer terms scores higher.
const RIDGE: f64 = 1e-7;

pub struct WithEffects {
    /// A column for each run.
    terms: Mat<f64>,
    sizes: Vec<f64>,
    sums: Vec<Col<f64>>,
    now: State,
    tried: State,
}

#[derive(Clone)]
struct State {
    /// `I - Σ s s' / n`, and `t`.
    within: Mat<f64>,
    level: Col<f64>,
    value: f64,
}

impl State {
    fn new(within: Mat<f64>, level: Col<f64>, sizes: &[f64]) -> Self {
        let total: f64 = sizes.iter().map(|size| 1.0 / size).sum();
        let value = log_determinant(&(&within + outer(&level) / total));
        Self { within, level, value }
    }
}

fn outer(vector: &Col<f64>) -> Mat<f64> {
    vector * vector.transpose()
}

impl WithEffects {
    pub fn new(problem: &Problem, design: &Design, blocks: &[usize]) -> Result<Self> {
        let mut terms = problem.model.expand(&design.mixtures);
        let information = &terms * terms.transpose() + problem.known_precision();
        let cholesky = information.llt(Side::Lower).map_err(|_| Error::Singular)?;
        solve_lower_triangular_in_place(cholesky.L(), terms.as_mut(), Par::Seq);
        let (r, n_blocks) = (terms.nrows(), blocks.iter().max().map_or(1, |last| last + 1));
        let (mut sums, mut sizes) = (vec![Col::zeros(r); n_blocks], vec![0.0; n_blocks]);
        for (run, &block) in terms.col_iter().zip(blocks) {
            sums[block] += run;
            sizes[block] += 1.0;
        }
        let (mut within, mut level) = (Mat::<f64>::identity(r, r) * (1.0 + RIDGE), Col::zeros(r));
        for (sum, &size) in sums.iter().zip(&sizes) {
            within -= outer(sum) / size;
            level += sum / size;
        }
        let now = State::new(within, level, &sizes);
        Ok(Self { terms, sizes, sums, tried: now.clone(), now })
    }

    /// What the swap adds to the sums of its two blocks.
    fn changes(&self, Swap { sets: [a, b], .. }: Swap) -> [Col<f64>; 2] {
        let change = self.terms.col(b) - self.terms.col(a);
        [change.clone(), -change]
    }
}

impl Score for WithEffects {
    fn rise(&mut self, swap: Swap) -> Option<f64> {
        let State { mut within, mut level, .. } = self.now.clone();
        for (block, change) in swap.blocks.into_iter().zip(self.changes(swap)) {
            let (sum, size) = (&self.sums[block], self.sizes[block]);
            within += (outer(sum) - outer(&(sum + &change))) / size;
            level += change / size;
        }
        self.tried = State::new(within, level, &self.sizes);
        Some(self.tried.value - self.now.value)
    }

    fn accept(&mut self, swap: Swap) {
        for (block, change) in swap.blocks.into_iter().zip(self.changes(swap)) {
            self.sums[block] += change;
        }
        std::mem::swap(&mut self.now, &mut self.tried);
    }
}
