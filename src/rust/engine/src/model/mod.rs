//! Models: the expansion `f(x)` of a point into terms.

mod basis;
pub mod combination;
mod condensed;
pub mod conversion;
pub(crate) mod estimable;
pub(crate) mod expand;
mod in_lanes;
pub mod leverage;
pub mod moments;
mod product;
pub mod projection;
pub mod rescale;
pub mod setup;
pub mod smooth;
pub(crate) mod sparse;
pub mod term;
pub mod uncoded;
pub mod unexplained;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use faer::Mat;

use crate::region::Region;
use basis::Basis;
use condensed::Condensed;
use conversion::Conversion;
use smooth::Smooth;
use term::Term;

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
    /// A polynomial's terms. Other models have none of these, but one of the next two.
    terms: Vec<Term>,
    smooth: Option<Arc<Smooth>>,
    condensed: Option<(Arc<Model>, Condensed)>,
    /// The terms take `shift + stretch * pseudocomponent` as the amount of an ingredient.
    shift: Vec<f64>,
    stretch: f64,
    basis: Option<Basis>,
    /// A current product has the terms of this point, and a constant of its own. A design holds it
    /// as a point without ingredients.
    current: Option<Vec<f64>>,
    /// Whether every term is a bare product of pseudocomponents, which has shorter code.
    bare: bool,
    /// The terms before any `basis`, if all are products of a point's own coordinates.
    products: Option<Vec<product::Product>>,
    integrals: OnceLock<Integrals>,
}

/// The working terms' means and covariances over the region.
#[derive(Clone, Debug)]
pub struct Integrals {
    means: Vec<f64>,
    covariance: Mat<f64>,
    pub volume: f64,
    /// The largest relative standard error of a mean square, and that of the volume; 0 if exact.
    pub error: f64,
    pub volume_error: f64,
}

impl Model {
    pub fn region(&self) -> &Region {
        &self.region
    }

    pub fn n_terms(&self) -> usize {
        match (&self.smooth, &self.condensed) {
            (Some(smooth), _) => smooth.n_terms() + usize::from(self.has_current()),
            (_, Some((_, condensed))) => condensed.mixing.ncols(),
            _ => self.terms.len(),
        }
    }

    /// Whether each term is a function of the mixture times one of the settings, as a [`Term`] is.
    pub fn has_listed_terms(&self) -> bool {
        self.smooth.is_none() && self.condensed.is_none()
    }

    pub fn smooth(&self) -> Option<&Smooth> {
        self.smooth.as_deref()
    }

    /// The point whose terms a point has: itself, unless it is the current product.
    pub fn like<'a>(&'a self, point: &'a [f64]) -> &'a [f64] {
        self.current.as_deref().filter(|_| self.region.is_current_product(point)).unwrap_or(point)
    }

    pub fn has_current(&self) -> bool {
        self.current.is_some()
    }

    pub fn basis(&self) -> Option<&Basis> {
        self.basis.as_ref()
    }

    /// Whether [`Model::expand_line`] can be used on lines that go anywhere.
    pub fn is_polynomial(&self) -> bool {
        self.has_listed_terms() && self.terms.iter().all(|term| term.degree().is_some())
    }

    pub fn conversion(&self) -> Conversion<'_> {
        Conversion(self.basis.as_ref().map(Cow::Borrowed))
    }
}
