//! Scheffé polynomials: the expansion `f(x)` of a mixture into model terms.

mod moments;
mod scale;

use faer::Mat;

use crate::Region;
use crate::region::Line;
pub use moments::Reference;
pub use scale::Rescaling;

/// The number of coefficients of a term along a line: no term is more than cubic.
pub const LINE_COEFFICIENTS: usize = 4;

/// Whether the model can express a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// All of Scheffé's terms.
    Full,
    /// Without the last linear term, since choices cannot reveal a constant utility.
    Identified,
}

/// What the user's coefficients multiply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Pseudo,
    Proportion,
}

/// Terms are always evaluated in pseudocomponents, which keeps narrow regions well conditioned.
/// A model in real proportions spans the same functions and carries a [`Rescaling`].
#[derive(Clone, Debug)]
pub struct Model {
    region: Region,
    /// The ingredients that each term multiplies, in increasing order.
    terms: Vec<Vec<usize>>,
    rescaling: Option<Rescaling>,
}

/// A vector as its non-zero entries, in increasing order of position.
///
/// Optimal mixtures lie on the region's boundary, where most terms of a large model vanish.
#[derive(Clone, Debug, Default)]
pub struct Sparse {
    pub support: Vec<usize>,
    pub values: Vec<f64>,
}

impl Sparse {
    pub fn clear(&mut self) {
        self.support.clear();
        self.values.clear();
    }

    pub fn push(&mut self, position: usize, value: f64) {
        if value != 0.0 {
            self.support.push(position);
            self.values.push(value);
        }
    }

    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        self.support
            .iter()
            .copied()
            .zip(self.values.iter().copied())
    }
}

impl Model {
    /// Linear terms, then pairs (order 2), then triples (order 3), each in lexicographic order.
    pub fn scheffe(region: Region, order: usize, form: Form, scale: Scale) -> Self {
        assert!((1..LINE_COEFFICIENTS).contains(&order));
        let q = region.n_ingredients();
        let mut terms: Vec<Vec<usize>> = (0..q).map(|i| vec![i]).collect();
        let mut latest = 0..q;
        for _ in 1..order {
            for k in latest.clone() {
                let stem = terms[k].clone();
                let next = stem[stem.len() - 1] + 1;
                terms.extend((next..q).map(|i| [&stem[..], &[i]].concat()));
            }
            latest = latest.end..terms.len();
        }
        if form == Form::Identified {
            terms.remove(q - 1);
        }
        let rescaling = (scale == Scale::Proportion && region.room() < 1.0)
            .then(|| Rescaling::new(&region, &terms, form));
        Self {
            region,
            terms,
            rescaling,
        }
    }

    pub fn region(&self) -> &Region {
        &self.region
    }

    pub fn n_terms(&self) -> usize {
        self.terms.len()
    }

    pub fn rescaling(&self) -> Option<&Rescaling> {
        self.rescaling.as_ref()
    }

    /// The terms of one mixture.
    pub fn terms_at(&self, mixture: &[f64]) -> impl Iterator<Item = f64> {
        let product = |term: &Vec<usize>| term.iter().map(|&i| mixture[i]).product();
        self.terms.iter().map(product)
    }

    pub fn expand_sparse(&self, mixture: &[f64], expansion: &mut Sparse) {
        expansion.clear();
        for (k, value) in self.terms_at(mixture).enumerate() {
            expansion.push(k, value);
        }
    }

    /// The terms of several mixtures, one column each.
    pub fn expand(&self, mixtures: &[f64]) -> Mat<f64> {
        let q = self.region.n_ingredients();
        let mut expansion = Mat::zeros(self.n_terms(), mixtures.len() / q);
        for (column, mixture) in mixtures.chunks_exact(q).enumerate() {
            for (k, value) in self.terms_at(mixture).enumerate() {
                expansion[(k, column)] = value;
            }
        }
        expansion
    }

    /// The vectors `powers[m]` for which `f(line(s)) = Σ sᵐ powers[m]`.
    pub fn expand_line(&self, line: &Line, powers: &mut [Sparse; LINE_COEFFICIENTS]) {
        powers.iter_mut().for_each(Sparse::clear);
        'terms: for (k, term) in self.terms.iter().enumerate() {
            let mut product = [1.0, 0.0, 0.0, 0.0];
            for &i in term {
                let (start, slope) = (line.from[i], line.to[i] - line.from[i]);
                if start == 0.0 && slope == 0.0 {
                    continue 'terms;
                }
                for m in (1..LINE_COEFFICIENTS).rev() {
                    product[m] = product[m] * start + product[m - 1] * slope;
                }
                product[0] *= start;
            }
            for (power, coefficient) in powers.iter_mut().zip(product) {
                power.push(k, coefficient);
            }
        }
    }

    /// The chain rule: adds `factor * J' by_term` to `by_ingredient`, for the Jacobian `J` of `f`.
    pub fn pull_back(
        &self,
        mixture: &[f64],
        factor: f64,
        by_term: &[f64],
        by_ingredient: &mut [f64],
    ) {
        for (term, slope) in self.terms.iter().zip(by_term) {
            for (k, &i) in term.iter().enumerate() {
                let others = term[..k].iter().chain(&term[k + 1..]);
                by_ingredient[i] += others.fold(factor * slope, |value, &j| value * mixture[j]);
            }
        }
    }
}
