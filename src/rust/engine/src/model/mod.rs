//! Models: the expansion `f(x)` of a point into terms.

mod basis;
mod expand;
mod moments;
mod sparse;
mod term;

use std::sync::{Arc, OnceLock};

use crate::{Monitor, Region, Result};
use basis::Basis;
pub use basis::check_estimable;
pub use expand::LINE_COEFFICIENTS;
use moments::Integrals;
pub use moments::Reference;
pub use sparse::Sparse;
pub use term::{Blend, Term};

/// Whether a constant in the model would be seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Full,
    /// Only differences are observed, so the terms must not span a constant.
    Identified,
}

/// What the terms are functions of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Pseudo,
    Proportion,
}

/// Everything is computed with *working* terms. They are the user's, unless those are nearly
/// collinear and a [`Basis`] replaces them.
#[derive(Clone, Debug)]
pub struct Model {
    region: Arc<Region>,
    terms: Vec<Term>,
    /// The terms take `shift + stretch * pseudocomponent` as the amount of an ingredient.
    shift: Vec<f64>,
    stretch: f64,
    basis: Option<Basis>,
    /// Whether every term is a bare product of pseudocomponents, which has shorter code.
    bare: bool,
    integrals: OnceLock<Integrals>,
}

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
            model.basis = Basis::for_model(&model, form, monitor)?;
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

    pub fn region(&self) -> &Region {
        &self.region
    }

    pub fn n_terms(&self) -> usize {
        self.terms.len()
    }

    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }

    /// Whether [`Model::expand_line`] can be used on lines that go anywhere.
    pub fn is_polynomial(&self) -> bool {
        self.terms.iter().all(|term| term.degree().is_some())
    }
}
