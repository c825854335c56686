//! The moments matrix `W = ∫ (f(x) - c)(f(x) - c)' dx` of the I-criterion.

use faer::Mat;

use super::Model;

/// What a prediction is compared with, which fixes `c`.
#[derive(Clone, Debug, PartialEq)]
pub enum Reference {
    /// `c = 0`: the prediction itself.
    None,
    /// `c = E f(x)`: the average over the region.
    Average,
    /// `c = f(x₀)` for a mixture in pseudocomponents.
    Mixture(Vec<f64>),
}

impl Model {
    /// The vector `c`.
    pub fn centre(&self, reference: &Reference) -> Vec<f64> {
        match reference {
            Reference::None => vec![0.0; self.n_terms()],
            Reference::Average => self.term_means(),
            Reference::Mixture(mixture) => self.terms_at(mixture).collect(),
        }
    }

    /// The exact moments, as `volume * (Cov f + (E f - c)(E f - c)')`.
    pub fn moments(&self, reference: &Reference) -> Mat<f64> {
        let (means, centre) = (self.term_means(), self.centre(reference));
        let volume = self.region.volume();
        let mut factors = Vec::new();
        Mat::from_fn(self.n_terms(), self.n_terms(), |i, j| {
            factors.clone_from(&self.terms[i.min(j)]);
            factors.extend(&self.terms[i.max(j)]);
            let covariance = self.region.mean_product(&factors) - means[i] * means[j];
            volume * (covariance + (means[i] - centre[i]) * (means[j] - centre[j]))
        })
    }

    fn term_means(&self) -> Vec<f64> {
        let mean = |term: &Vec<usize>| self.region.mean_product(term);
        self.terms.iter().map(mean).collect()
    }
}
