//! A limit on how many of each family of ingredients a mixture may contain. The mixtures that meet
//! it form a union of faces of the simplex.

/// An ingredient counts as absent if its pseudocomponent is below this.
pub const TRACE: f64 = 1e-10;

#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    /// In increasing order. They are more than `most`, and all have a lower bound of zero.
    pub among: Vec<usize>,
    pub most: usize,
}

/// No ingredient is in two families.
#[derive(Clone, Debug, PartialEq)]
pub struct Limit(pub Vec<Family>);

impl Family {
    pub fn count(&self, mixture: &[f64]) -> usize {
        self.among.iter().filter(|&&i| mixture[i] > TRACE).count()
    }

    /// The ingredients that a mixture contains, and those that it lacks.
    pub fn split(&self, mixture: &[f64]) -> (Vec<usize>, Vec<usize>) {
        self.among.iter().partition(|&&i| mixture[i] > TRACE)
    }

    /// The probability that `n` given ingredients of the family are all in a random face.
    fn chance(&self, n: usize) -> f64 {
        (0..n).map(|k| self.most.saturating_sub(k) as f64 / (self.among.len() - k) as f64).product()
    }

    /// Moves on to the next choice of `most` places in `among`. After the last, it starts again and
    /// returns false.
    fn advance(&self, picks: &mut [usize]) -> bool {
        let spare = self.among.len() - self.most;
        let place = (0..picks.len()).rfind(|&k| picks[k] < spare + k);
        let (k, first) = place.map_or((0, 0), |k| (k, picks[k] + 1));
        picks[k..].iter_mut().zip(first..).for_each(|(pick, next)| *pick = next);
        place.is_some()
    }
}

impl Limit {
    /// Whether a blend may have all the ingredients for which this is true.
    pub fn admits(&self, is_present: impl Fn(usize) -> bool) -> bool {
        self.0.iter().all(|own| own.among.iter().filter(|&&i| is_present(i)).count() <= own.most)
    }

    pub fn allows(&self, mixture: &[f64]) -> bool {
        self.admits(|i| mixture[i] > TRACE)
    }

    pub fn among(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|family| family.among.iter().copied())
    }

    pub fn family_of(&self, ingredient: usize) -> Option<&Family> {
        self.0.iter().find(|family| family.among.contains(&ingredient))
    }

    /// The families' ingredients that a mixture contains, and those that it lacks.
    pub fn split(&self, mixture: &[f64]) -> (Vec<usize>, Vec<usize>) {
        self.among().partition(|&i| mixture[i] > TRACE)
    }

    /// The number of ingredients that each face lacks.
    pub fn n_absent(&self) -> usize {
        self.0.iter().map(|family| family.among.len() - family.most).sum()
    }

    /// The probability that a random face has all these different ingredients.
    pub fn chance(&self, ingredients: &[usize]) -> f64 {
        let count = |own: &Family| ingredients.iter().filter(|i| own.among.contains(i)).count();
        self.0.iter().map(|family| family.chance(count(family))).product()
    }

    pub(super) fn n_faces(&self) -> f64 {
        self.0.iter().map(|family| family.chance(family.most).recip()).product()
    }

    /// The ingredients of each face, out of `q`, in increasing order.
    pub(super) fn faces(&self, q: usize) -> impl Iterator<Item = Vec<usize>> {
        let first = Vec::from_iter(self.0.iter().map(|family| Vec::from_iter(0..family.most)));
        let next = |picks: &Vec<Vec<usize>>| {
            let mut picks = picks.clone();
            self.0.iter().zip(&mut picks).any(|(family, own)| family.advance(own)).then_some(picks)
        };
        std::iter::successors(Some(first), next).map(move |picks| {
            let is_in = |i: &usize| {
                let mut each = self.0.iter().zip(&picks);
                each.all(|(own, picks)| {
                    own.among.binary_search(i).map_or(true, |k| picks.contains(&k))
                })
            };
            (0..q).filter(is_in).collect()
        })
    }
}
