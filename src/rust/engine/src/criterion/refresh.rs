//! The loss of a whole design, from scratch.

use super::state::State;
use crate::information::contrasts::{Contrasts, logit_weights, probabilities};
use crate::lanes::{Inverter, Lanes, packed};
use crate::{Design, Monitor, Result};

/// Sets are taken this many at a time, so that their sums stay in the cache.
pub(super) const BATCH: usize = 64;

/// Room for computing the loss and its derivatives.
pub(super) struct Workspace<L> {
    pub contrasts: Contrasts,
    pub inverter: Inverter<L>,
    /// The choice probabilities of a batch of sets.
    pub p: Vec<L>,
    /// A row of `Ω`.
    pub weights: Vec<L>,
    /// `G dⱼ` for each contrast of a set.
    pub products: Vec<L>,
    /// `gⱼ' G gⱼ` for each alternative's deviation `gⱼ` from its set's mean.
    pub spread: Vec<L>,
    /// For each set of a batch: `ψ`, then its derivative in each contrast.
    pub sums: Vec<L>,
    pub by_term: Vec<f64>,
}

impl<L: Lanes> Workspace<L> {
    pub fn new(zero: L, n_terms: usize, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            contrasts: Contrasts::default(),
            inverter: Inverter::new(zero, n_terms, monitor)?,
            p: Vec::new(),
            weights: Vec::new(),
            products: Vec::new(),
            spread: Vec::new(),
            sums: Vec::new(),
            by_term: vec![0.0; n_terms],
        })
    }
}

impl<L: Lanes> State<'_, L> {
    #[inline(always)]
    pub fn expand(&mut self, design: &Design) {
        let (problem, work) = (&self.goal.problem, &mut self.workspace);
        work.contrasts.fill(&problem.model, problem.response, design);
        let rank = work.contrasts.rank();
        work.p.resize(BATCH * (rank + 1), self.zero);
        work.weights.resize(rank, self.zero);
        work.spread.resize(rank + 1, self.zero);
        work.products.resize(rank * self.n_terms, self.zero);
    }

    /// The probabilities of a batch come first, because their `exp` calls can then overlap.
    #[inline(always)]
    pub fn batch_probabilities(&mut self, block: usize, sets: std::ops::Range<usize>) {
        let work = &mut self.workspace;
        if self.goal.problem.response.is_logit() {
            let rows = work.p.chunks_exact_mut(work.contrasts.rank() + 1);
            for (set, p) in sets.zip(rows) {
                probabilities(self.zero, work.contrasts.set(set), self.beta.get(block), p);
            }
        }
    }

    #[inline(always)]
    pub fn factorise(&mut self, design: &Design, weights: &[f64]) -> Result<f64> {
        self.expand(design);
        let size = packed::size(self.n_terms);
        for block in 0..self.n_blocks {
            self.assemble(block, weights)?;
            let inverter = &mut self.workspace.inverter;
            let (inverse, sandwich) = self.matrices.get_mut(block).split_at_mut(size);
            if !inverter.invert(inverse, self.monitor)? {
                return Ok(f64::INFINITY);
            }
            self.phi[block] = match &self.goal.root {
                Some(root) => inverter.sandwich(inverse, root, sandwich, self.monitor)?,
                None => (inverter.log_determinant() * (1.0 / self.n_terms as f64)).exp(),
            };
        }
        Ok(self.loss(&self.phi))
    }

    /// Puts the information matrix where its inverse will be.
    #[inline(always)]
    fn assemble(&mut self, block: usize, weights: &[f64]) -> Result<()> {
        let size = packed::size(self.n_terms);
        self.matrices.get_mut(block)[..size].fill(self.zero);
        let n_sets = self.workspace.contrasts.n_sets();
        for first in (0..n_sets).step_by(BATCH) {
            let sets = first..n_sets.min(first + BATCH);
            self.batch_probabilities(block, sets.clone());
            let (work, information) = (&mut self.workspace, self.matrices.get_mut(block));
            for (k, p) in sets.zip(work.p.chunks_exact(work.contrasts.rank() + 1)) {
                let set = work.contrasts.set(k);
                let weight = self.zero.splat(weights.get(k).copied().unwrap_or(1.0));
                match (self.goal.problem.response.is_logit(), p) {
                    (false, _) => set.add_outer(0, &[weight], information),
                    (_, &[a, b]) => set.add_outer(0, &[weight * a * b], information),
                    _ => {
                        for j in 0..set.rank {
                            logit_weights(p, j, weight, &mut work.weights);
                            set.add_outer(j, &work.weights, information);
                        }
                    }
                }
                self.monitor.check()?;
            }
        }
        Ok(())
    }
}
