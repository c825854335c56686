//! Parameters that everyone shares although tastes differ: those of the effects.
//!
//! The likelihood takes them as further terms, of which each class has a copy. The steps of a fit
//! keep the copies equal, and its result has them once, after all other parameters.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};

use super::ascent::Metric;
use crate::fit::estimates::Fit;
use crate::fit::normal::Normal;
use crate::tastes::population::Tastes;

pub struct Shared {
    /// With the shared parameters as their last terms.
    pub tastes: Tastes,
    n_shared: usize,
    /// The parameters with copies are this times those of the result.
    copying: Mat<f64>,
}

impl Shared {
    pub fn new(own: &Tastes, n_shared: usize) -> Self {
        let (r, width) = (own.n_terms(), own.n_terms() + n_shared);
        let (mut directions, deviates) = own.spreads();
        directions.resize_with(width, directions.ncols(), |_, _| 0.0);
        let tastes = match own.n_deviates {
            0 => Tastes::segments(width, own.n_classes),
            _ => Tastes::normal(directions.as_ref(), &deviates),
        };
        let source = |p: usize| match (p < tastes.n_means(), p % width < r) {
            (true, true) => p / width * r + p % width,
            (true, false) => own.n_parameters() + p % width - r,
            (false, _) => p - own.n_classes * n_shared,
        };
        let size = own.n_parameters() + n_shared;
        let copying = Mat::from_fn(tastes.n_parameters(), size, |p, k| f64::from(source(p) == k));
        Self { tastes, n_shared, copying }
    }

    /// A prior on one class's terms, in which each copy has its part of the shared parameters' prior.
    pub fn class_prior(&self, prior: &Normal, precisions: &[f64]) -> Normal {
        let n_classes = self.tastes.n_classes as f64;
        prior.repeated(1, &Vec::from_iter(precisions.iter().map(|own| own / n_classes)))
    }

    /// A metric with an axis for each parameter of the result, along which the copies stay equal.
    pub fn tie(&self, free: &Metric) -> Metric {
        if self.n_shared == 0 {
            return Metric { colouring: free.colouring.clone(), whitening: free.whitening.clone() };
        }
        let axes = (&free.whitening * &self.copying).qr().compute_thin_Q();
        Metric { colouring: &free.colouring * &axes, whitening: axes.transpose() * &free.whitening }
    }

    /// Gives every copy the value that it has for people who are alike.
    pub fn equalise(&self, theta: &mut Col<f64>, plain: &Fit) {
        let width = self.tastes.n_terms();
        for p in (0..self.tastes.n_means()).filter(|p| p % width >= width - self.n_shared) {
            theta[p] = plain.coefficients[p % width];
        }
    }

    pub fn without_copies(&self, fit: Fit) -> Fit {
        if self.n_shared == 0 {
            return fit;
        }
        // Any parameters beyond those with copies go before the shared ones.
        let (n_rows, size) = self.copying.shape();
        let (n_more, first) = (fit.coefficients.nrows() - n_rows, size - self.n_shared);
        let copying =
            Mat::from_fn(n_rows + n_more, size + n_more, |p, k| match (p < n_rows, k < first) {
                (true, true) => self.copying[(p, k)],
                (true, false) if k >= first + n_more => self.copying[(p, k - n_more)],
                _ => f64::from(p >= n_rows && k == first + p - n_rows),
            });
        let qr = copying.qr();
        Fit {
            coefficients: qr.solve_lstsq(&fit.coefficients),
            root: qr.solve_lstsq(&fit.root),
            unclustered: fit.unclustered.as_ref().map(|root| qr.solve_lstsq(root)),
            ..fit
        }
    }
}
