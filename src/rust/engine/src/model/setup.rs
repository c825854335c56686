//! Setting a model up: checking that it can be estimated, and choosing its working terms.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par};

use super::basis::Basis;
use super::estimable::{centre, check_estimable};
use super::term::{Blend, Term};
use super::{Form, Model, Scale};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::norm;

/// Terms are used as they are up to this variance inflation.
const WELL_CONDITIONED: f64 = 1e5;
/// A term is a combination of earlier ones if less than this share of it is its own.
const DEPENDENT: f64 = 1e-11;

impl Model {
    pub fn new(
        region: Arc<Region>,
        terms: Vec<Term>,
        form: Form,
        scale: Scale,
        monitor: &Monitor,
    ) -> Result<Self> {
        let (shift, stretch) = match scale {
            Scale::Pseudo => (vec![0.0; region.n_ingredients()], 1.0),
            Scale::Proportion => (region.lower().to_vec(), region.room()),
        };
        let mut model = Self {
            region,
            terms,
            shift,
            stretch,
            basis: None,
            bare: false,
            integrals: OnceLock::new(),
        };
        model.bare = model.is_plain(form);
        if !model.bare {
            model.basis = find_basis(&model, form, monitor)?;
        }
        Ok(model)
    }

    /// Scheffé's terms on a whole simplex are estimable and well conditioned, and may be very many.
    fn is_plain(&self, form: Form) -> bool {
        let is_scheffe = |term: &Term| {
            let distinct =
                term.ingredients.is_sorted_by(|a, b| a < b) && !term.ingredients.is_empty();
            term.blend == Blend::Product && term.settings.is_empty() && distinct
        };
        let linear = self.terms.iter().filter(|term| term.ingredients.len() == 1).count();
        self.region.is_simplex()
            && self.stretch == 1.0
            && self.terms.iter().all(is_scheffe)
            && (form == Form::Full || linear < self.region.n_ingredients())
    }
}

/// Checks on a sample of the region that `model` can be estimated, and finds a basis if it
/// needs one.
fn find_basis(model: &Model, form: Form, monitor: &Monitor) -> Result<Option<Basis>> {
    let (r, n) = (model.n_terms(), 2000 + 4 * model.n_terms());
    let mut points = vec![0.0; n * model.region.n_coordinates()];
    model.region.sample(&mut Stream::new(0, 0), &mut points);
    check_estimable(model.expand(&points).transpose().to_owned(), form, DEPENDENT, monitor)?;

    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (k, term) in model.terms.iter().enumerate() {
        groups.entry(&term.settings).or_default().push(k);
    }
    let points: Vec<&[f64]> = points.chunks(model.region.n_coordinates()).collect();
    let (mut forward, mut offset, mut lengths) = (Mat::zeros(r, r), vec![0.0; r], vec![0.0; r]);
    for (settings, terms) in groups {
        monitor.check()?;
        let mut values = Mat::from_fn(n, terms.len(), |i, k| model.of_mixture(terms[k], points[i]));
        for (k, &term) in terms.iter().enumerate() {
            if form == Form::Identified && settings.is_empty() {
                offset[term] = centre(values.col_as_slice_mut(k));
            }
            lengths[term] = norm(values.col_as_slice(k)) / (n as f64).sqrt();
        }
        let qr = values.qr();
        for (k, &row) in terms.iter().enumerate() {
            for (l, &column) in terms[..=k].iter().enumerate() {
                forward[(row, column)] = qr.thin_R()[(l, k)] / (n as f64).sqrt();
            }
        }
    }
    let mut backward = Mat::zeros(r, r);
    invert_lower_triangular(backward.as_mut(), forward.as_ref(), Par::Seq);
    // Line searches subtract whole terms, so a large constant in one hurts as collinearity does.
    let inflation =
        |k: usize| backward.col(k).squared_norm_l2() * (lengths[k].powi(2) + offset[k].powi(2));
    let needed = (0..r).any(|k| inflation(k) > WELL_CONDITIONED || lengths[k] < 1e-5);
    let log_determinant = (0..r).map(|k| forward[(k, k)].abs().ln()).sum();
    Ok(needed.then_some(Basis { forward, backward, offset, log_determinant }))
}
