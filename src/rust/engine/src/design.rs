//! A design: choice sets of equal size, or the runs of a measured response as sets of one.

use crate::{Region, Stream};

#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    n_ingredients: usize,
    n_alts: usize,
    /// Pseudocomponents by set, then alternative, then ingredient.
    pub mixtures: Vec<f64>,
}

impl Design {
    pub fn new(n_ingredients: usize, n_alts: usize, mixtures: Vec<f64>) -> Self {
        assert_eq!(mixtures.len() % (n_ingredients * n_alts), 0);
        Self {
            n_ingredients,
            n_alts,
            mixtures,
        }
    }

    pub fn random(region: &Region, n_alts: usize, n_sets: usize, stream: &mut Stream) -> Self {
        let mut mixtures = vec![0.0; region.n_ingredients() * n_alts * n_sets];
        region.sample(stream, &mut mixtures);
        Self::new(region.n_ingredients(), n_alts, mixtures)
    }

    pub fn n_ingredients(&self) -> usize {
        self.n_ingredients
    }

    pub fn n_alts(&self) -> usize {
        self.n_alts
    }

    pub fn n_sets(&self) -> usize {
        self.mixtures.len() / self.set_len()
    }

    /// The number of proportions in one set.
    pub fn set_len(&self) -> usize {
        self.n_ingredients * self.n_alts
    }

    pub fn sets(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.mixtures.chunks_exact(self.set_len())
    }

    pub fn set(&self, set: usize) -> &[f64] {
        &self.mixtures[set * self.set_len()..][..self.set_len()]
    }

    pub fn set_mut(&mut self, set: usize) -> &mut [f64] {
        let len = self.set_len();
        &mut self.mixtures[set * len..][..len]
    }

    pub fn mixture(&self, set: usize, alt: usize) -> &[f64] {
        &self.set(set)[alt * self.n_ingredients..][..self.n_ingredients]
    }

    pub fn mixture_mut(&mut self, set: usize, alt: usize) -> &mut [f64] {
        let len = self.n_ingredients;
        &mut self.set_mut(set)[alt * len..][..len]
    }
}
