//! Models: the expansion `f(x)` of a point into terms. Each kind of model has a file of its own,
//! and [`Model`] passes every question on to its kind.

mod basis;
pub mod combination;
pub mod condensed;
pub mod conversion;
pub(crate) mod estimable;
mod in_lanes;
pub mod leverage;
pub(crate) mod listed;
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
use crate::region::segment::Line;
use basis::Basis;
use condensed::Condensed;
use conversion::Conversion;
use listed::{LINE_COEFFICIENTS, Listed};
use smooth::Smooth;
use sparse::Sparse;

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
    kind: Kind,
    /// A current product has the terms of this point, and a constant of its own. A design holds it
    /// as a point without ingredients.
    current: Option<Vec<f64>>,
    integrals: OnceLock<Integrals>,
}

#[derive(Clone, Debug)]
enum Kind {
    Listed(Listed),
    Smooth(Arc<Smooth>),
    /// With the model whose terms it combines.
    Condensed(Condensed, Arc<Model>),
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
        match &self.kind {
            Kind::Listed(own) => own.terms.len(),
            Kind::Smooth(own) => own.n_terms() + usize::from(self.has_current()),
            Kind::Condensed(own, _) => own.mixing.ncols(),
        }
    }

    #[inline(always)]
    fn listed(&self) -> Option<&Listed> {
        if let Kind::Listed(own) = &self.kind { Some(own) } else { None }
    }

    pub fn smooth(&self) -> Option<&Smooth> {
        if let Kind::Smooth(own) = &self.kind { Some(own) } else { None }
    }

    /// Whether [`Model::expand_lanes`] can be used.
    pub fn has_listed_terms(&self) -> bool {
        self.listed().is_some()
    }

    /// Whether a value takes so long that climbs to the best blend should be few and short.
    pub fn is_costly(&self) -> bool {
        self.smooth().is_some()
    }

    /// The point whose terms a point has: itself, unless it is the current product.
    pub fn like<'a>(&'a self, point: &'a [f64]) -> &'a [f64] {
        self.current.as_deref().filter(|_| self.region.is_current_product(point)).unwrap_or(point)
    }

    pub fn has_current(&self) -> bool {
        self.current.is_some()
    }

    pub fn basis(&self) -> Option<&Basis> {
        self.listed()?.basis.as_ref()
    }

    /// Whether [`Model::expand_line`] can be used on lines that go anywhere.
    pub fn is_polynomial(&self) -> bool {
        self.listed().is_some_and(|own| own.products.is_some() || own.degree().is_some())
    }

    pub fn conversion(&self) -> Conversion<'_> {
        Conversion(self.basis().map(Cow::Borrowed))
    }

    pub fn expand_into(&self, point: &[f64], values: &mut [f64]) {
        let is_current = self.has_current() && self.region.is_current_product(point);
        match &self.kind {
            Kind::Listed(own) => own.expand_into(self.like(point), is_current, values),
            Kind::Smooth(own) => {
                own.expand_into(self.like(point), values);
                if self.has_current() {
                    values[own.n_terms()] = f64::from(is_current);
                }
            }
            Kind::Condensed(own, whole) => {
                let is_current = self.region.is_current_product(point);
                if is_current && !whole.has_current() {
                    // The fit of another response need not know that product.
                    return values[..own.mixing.ncols()].fill(0.0);
                }
                own.expand_into(point, is_current, values, |at, to| whole.expand_into(at, to));
            }
        }
    }

    pub fn expand_sparse(&self, point: &[f64], expansion: &mut Sparse) {
        expansion.values.resize(self.n_terms(), 0.0);
        self.expand_into(point, &mut expansion.values);
        expansion.compress();
    }

    /// The terms of several points, one column each.
    pub fn expand(&self, points: &[f64]) -> Mat<f64> {
        let points = points.chunks_exact(self.region.n_coordinates());
        let mut expansion = Mat::zeros(self.n_terms(), points.len());
        for (column, point) in points.enumerate() {
            self.expand_into(point, expansion.col_as_slice_mut(column));
        }
        expansion
    }

    /// The vectors `powers[m]` for which `f(line(s)) = Σ sᵐ powers[m]`. A line moves either the
    /// mixture or one process variable.
    pub fn expand_line(&self, line: &Line, powers: &mut [Sparse; LINE_COEFFICIENTS]) {
        self.listed().expect("only a polynomial has powers").expand_line(line, powers);
    }

    /// The chain rule: adds `factor * J' by_term` to `slopes`, for the Jacobian `J` of `f`.
    pub fn pull_back(&self, point: &[f64], factor: f64, by_term: &[f64], slopes: &mut [f64]) {
        match &self.kind {
            Kind::Listed(own) => own.pull_back(point, factor, by_term, slopes),
            Kind::Smooth(own) => {
                own.covariances.add_slopes(point, factor, &own.feature_weights(by_term), slopes);
            }
            Kind::Condensed(own, whole) => {
                let terms = |values: &mut [f64]| self.expand_into(point, values);
                own.pull_back(point, factor, by_term, slopes, terms, |at, by, to| {
                    whole.pull_back(at, factor, by, to)
                });
            }
        }
    }
}
