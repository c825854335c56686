//! A limit on how many of a group of ingredients a mixture may contain. The mixtures that meet it
//! form a union of faces of the simplex.

/// An ingredient counts as absent if its pseudocomponent is below this.
pub const TRACE: f64 = 1e-10;

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    /// The limited group, in increasing order. It has more than `most` ingredients, all with a
    /// lower bound of zero.
    pub among: Vec<usize>,
    pub most: usize,
}

impl Limit {
    pub fn count(&self, mixture: &[f64]) -> usize {
        self.among.iter().filter(|&&i| mixture[i] > TRACE).count()
    }

    pub fn allows(&self, mixture: &[f64]) -> bool {
        self.count(mixture) <= self.most
    }

    /// The group's ingredients that a mixture contains, and those that it lacks.
    pub fn split(&self, mixture: &[f64]) -> (Vec<usize>, Vec<usize>) {
        self.among.iter().partition(|&&i| mixture[i] > TRACE)
    }

    /// The probability that `n` given ingredients of the group are all in a random face.
    pub fn chance(&self, n: usize) -> f64 {
        (0..n).map(|k| self.most.saturating_sub(k) as f64 / (self.among.len() - k) as f64).product()
    }

    pub(super) fn n_faces(&self) -> f64 {
        1.0 / self.chance(self.most)
    }

    /// The ingredients of each face, out of `q`, in increasing order.
    pub(super) fn faces(&self, q: usize) -> impl Iterator<Item = Vec<usize>> {
        let spare = self.among.len() - self.most;
        let next = move |picks: &Vec<usize>| {
            let k = (0..picks.len()).rfind(|&k| picks[k] < spare + k)?;
            Some(picks[..k].iter().copied().chain(picks[k] + 1..).take(picks.len()).collect())
        };
        std::iter::successors(Some(Vec::from_iter(0..self.most)), next).map(move |picks| {
            let is_in =
                |i: &usize| self.among.binary_search(i).map_or(true, |k| picks.contains(&k));
            (0..q).filter(is_in).collect()
        })
    }
}
