//! The moments of products on a whole simplex, with process variables in their own units.

use faer::Mat;
use statrs::function::factorial::factorial;

use super::term::Term;

/// `∫ f f' dx` for `q` ingredients and a range for each continuous variable. Each entry is a product
/// of Dirichlet's `Π a! / (Σ a + q - 1)!` for the powers `a`, and of the integral of `z^a` over each
/// range.
pub fn uncoded_moments(terms: &[Term], q: usize, ranges: &[(f64, f64)]) -> Mat<f64> {
    let power = |term: &Term, k: usize| {
        let settings = term.settings.iter().map(|setting| setting.coordinate());
        term.ingredients.iter().copied().chain(settings).filter(|&other| other == k).count()
    };
    Mat::from_fn(terms.len(), terms.len(), |row, column| {
        let power = |k: usize| power(&terms[row], k) + power(&terms[column], k);
        let degree: usize = (0..q).map(power).sum();
        let mixture: f64 = (0..q).map(|k| factorial(power(k) as u64)).product();
        let setting = |(k, (low, high)): (usize, &(f64, f64))| {
            let raised = power(q + k) as i32 + 1;
            (high.powi(raised) - low.powi(raised)) / f64::from(raised)
        };
        let settings: f64 = ranges.iter().enumerate().map(setting).product();
        mixture / factorial((degree + q - 1) as u64) * settings
    })
}
