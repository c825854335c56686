//! Setting a model up: checking that it can be estimated, and choosing its working terms.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, Par};

use super::basis::Basis;
use super::condensed::{Condensed, Focus};
use super::estimable::{centre, check_estimable};
use super::listed::Listed;
use super::product::Product;
use super::smooth::Smooth;
use super::term::Term;
use super::{Form, Kind, Model, Scale};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::{Span, norm};

/// Terms are used as they are up to this variance inflation.
const WELL_CONDITIONED: f64 = 1e5;
/// A term is a combination of earlier ones if less than this share of it is its own.
const DEPENDENT: f64 = 1e-11;

impl Model {
    fn of_kind(region: Arc<Region>, kind: Kind) -> Self {
        Self { region, kind, current: None, integrals: OnceLock::new() }
    }

    /// Smooth terms need no check: a prior makes up for what the data cannot tell apart.
    pub fn of_smooth(region: Arc<Region>, smooth: Arc<Smooth>) -> Self {
        Self::of_kind(region, Kind::Smooth(smooth))
    }

    /// Combinations of these terms on another region, which must fix at least the same ingredients.
    /// `places` has each column's place among that region's. The rest is as in [`Condensed`].
    pub fn condense(
        self: Arc<Self>,
        region: Arc<Region>,
        places: &[usize],
        mixing: Mat<f64>,
        focus: Option<Focus>,
    ) -> Self {
        let condensed = Condensed { links: self.region.links_by(&region, places), mixing, focus };
        Self::of_kind(region, Kind::Condensed(condensed, self))
    }

    /// The same region and current product, with these terms.
    pub fn with_terms(&self, smooth: Arc<Smooth>) -> Self {
        Self { current: self.current.clone(), ..Self::of_smooth(self.region.clone(), smooth) }
    }

    pub fn new(
        region: Arc<Region>,
        terms: Vec<Term>,
        form: Form,
        scale: Scale,
        monitor: &Monitor,
    ) -> Result<Self> {
        let mut own = listed(&region, terms, scale);
        if own.stretch == 1.0 && own.shift.iter().all(|&shift| shift == 0.0) {
            own.products = own.terms.iter().map(Product::new).collect();
        }
        // Scheffé's terms are estimable and well conditioned, and may be very many.
        let linear = own.terms.iter().filter(|term| term.ingredients.len() == 1).count();
        if !own.is_scheffe(&region) || (form != Form::Full && linear >= region.n_ingredients()) {
            own.basis = find_basis(&own, &region, form, monitor)?;
        }
        Ok(Self::of_kind(region, Kind::Listed(own)))
    }

    /// The same terms on a part of their region, which has the same coordinates.
    pub fn narrowed(self, region: Arc<Region>) -> Self {
        Self { current: self.current, ..Self::of_kind(region, self.kind) }
    }

    /// Adds the constant of a current product, whose other terms are those of the point `like`.
    pub fn with_current(mut self, like: Vec<f64>) -> Self {
        if let Kind::Listed(own) = &mut self.kind {
            own.add_current();
        }
        Self { current: Some(like), ..Self::of_kind(self.region, self.kind) }
    }
}

fn listed(region: &Region, terms: Vec<Term>, scale: Scale) -> Listed {
    let (shift, stretch) = match scale {
        Scale::Pseudo => (vec![0.0; region.n_ingredients()], 1.0),
        Scale::Proportion => (region.lower().to_vec(), region.room()),
    };
    Listed { terms, shift, stretch, basis: None, products: None }
}

/// Enough points of the region to tell whether the terms differ there, and a row of terms for each.
fn sample(model: &Listed, region: &Region) -> (Vec<f64>, Mat<f64>) {
    let (r, len) = (model.terms.len(), region.n_coordinates());
    let (mut points, mut values) = (vec![0.0; (2000 + 4 * r) * len], Mat::zeros(r, 2000 + 4 * r));
    region.sample(&mut Stream::new(0, 0), &mut points);
    for (k, point) in points.chunks(len).enumerate() {
        model.expand_into(point, false, values.col_as_slice_mut(k));
    }
    (points, values.transpose().to_owned())
}

/// The terms that are combinations of earlier ones in a region, and the weights with which the other
/// linear terms sum to one. The weights are empty if there are none.
pub fn dependent_terms(
    region: Arc<Region>,
    terms: Vec<Term>,
    scale: Scale,
    monitor: &Monitor,
) -> Result<(Vec<usize>, Vec<f64>)> {
    let model = listed(&region, terms, scale);
    let values = sample(&model, &region).1;
    let (mut all, mut linear) = (Span::default(), Span::default());
    let (mut dependent, mut kept) = (Vec::new(), Vec::new());
    for (k, term) in model.terms.iter().enumerate() {
        monitor.check()?;
        if !all.add(values.col_as_slice(k), 2.0 * DEPENDENT) {
            dependent.push(k);
        } else if term.ingredients.len() == 1 && term.settings.is_empty() {
            kept.extend(linear.add(values.col_as_slice(k), 0.0).then_some(k));
        }
    }
    let (mut rest, mut weights) = (vec![1.0; values.nrows()], vec![0.0; model.terms.len()]);
    kept.into_iter().zip(linear.regress(&mut rest)).for_each(|(k, weight)| weights[k] = weight);
    Ok((dependent, if norm(&rest) < 1e-8 { weights } else { Vec::new() }))
}

/// Checks on a sample of the region that `model` can be estimated, and finds a basis if it
/// needs one.
fn find_basis(
    model: &Listed,
    region: &Region,
    form: Form,
    monitor: &Monitor,
) -> Result<Option<Basis>> {
    let (points, values) = sample(model, region);
    let (n, r) = values.shape();
    check_estimable(values, form, DEPENDENT, monitor)?;

    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (k, term) in model.terms.iter().enumerate() {
        groups.entry(&term.settings).or_default().push(k);
    }
    let points: Vec<&[f64]> = points.chunks(region.n_coordinates()).collect();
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
