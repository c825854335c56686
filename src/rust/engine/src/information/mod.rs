//! Response models: how much one choice set, or one run, tells about the coefficients.
//!
//! The functions here take one draw at a time and favour accuracy. Searches use
//! [`contrasts`], which takes a block of draws.

pub(crate) mod contrasts;
mod problem;

use faer::{ColRef, Mat, MatMut};

use crate::{Design, Form, Model};
pub use problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    /// One alternative of each set is chosen, with multinomial logit probabilities.
    Logit,
    /// The same, with a further option of utility zero: to choose none.
    LogitOrNone,
    /// Each run is measured, with independent errors of unit variance.
    Gaussian,
}

impl Response {
    /// Whether the information depends on the coefficients through logit probabilities. The
    /// kernels take any other response to have the constant weight one.
    #[inline(always)]
    pub fn is_logit(self) -> bool {
        match self {
            Self::Logit | Self::LogitOrNone => true,
            Self::Gaussian => false,
        }
    }

    /// The form of a model that this response can identify.
    pub fn form(self) -> Form {
        match self {
            Self::Logit => Form::Identified,
            Self::LogitOrNone | Self::Gaussian => Form::Full,
        }
    }

    /// The largest rank that the information of one set can have.
    pub fn rank(self, n_alts: usize) -> usize {
        match self {
            Self::Logit => n_alts - 1,
            Self::LogitOrNone | Self::Gaussian => n_alts,
        }
    }

    /// The options of a set, counting that of choosing none.
    pub fn n_options(self, n_alts: usize) -> usize {
        n_alts + usize::from(self == Self::LogitOrNone)
    }
}

/// Replaces the utilities of one set by the logarithms of their choice probabilities.
pub fn log_softmax(set: &mut [f64]) {
    let largest = set.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let log_total = set.iter().map(|u| (u - largest).exp()).sum::<f64>().ln();
    set.iter_mut().for_each(|u| *u = *u - largest - log_total);
}

/// A design's model terms, ready to be combined with any coefficients.
pub struct Expanded {
    response: Response,
    n_options: usize,
    /// One column for each option.
    terms: Mat<f64>,
}

impl Expanded {
    pub fn new(model: &Model, response: Response, design: &Design) -> Self {
        let (n_alts, n_options) = (design.n_alts(), response.n_options(design.n_alts()));
        let mut terms = Mat::zeros(model.n_terms(), design.n_sets() * n_options);
        for (k, point) in design.points().enumerate() {
            model.expand_into(point, terms.col_as_slice_mut(k / n_alts * n_options + k % n_alts));
        }
        Self { response, n_options, terms }
    }

    pub fn n_terms(&self) -> usize {
        self.terms.nrows()
    }

    /// The logarithm of each alternative's choice probability, which never underflows.
    pub fn log_probabilities(&self, beta: ColRef<'_, f64>) -> Vec<f64> {
        let utilities = self.terms.transpose() * beta;
        let mut values: Vec<f64> = utilities.iter().copied().collect();
        values.chunks_exact_mut(self.n_options).for_each(log_softmax);
        values
    }

    /// A matrix `R` and a number `c` such that the information is `exp(2c) R R'`.
    pub fn root(&self, beta: ColRef<'_, f64>) -> (Mat<f64>, f64) {
        if !self.response.is_logit() {
            return (self.terms.clone(), 0.0);
        }
        let rank = self.n_options - 1;
        let mut root = Mat::zeros(self.n_terms(), self.terms.ncols() / self.n_options * rank);
        let mut log_weights = Vec::with_capacity(root.ncols());
        let mut work = (Vec::new(), Vec::new());
        let log_probabilities = self.log_probabilities(beta);
        for (set, log_p) in log_probabilities.chunks_exact(self.n_options).enumerate() {
            let columns = root.subcols_mut(set * rank, rank);
            self.deviations(set, log_p, columns, &mut log_weights, &mut work);
        }
        let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
        for (column, log_weight) in root.col_iter_mut().zip(log_weights) {
            let factor = (0.5 * (log_weight - largest)).exp();
            column.iter_mut().for_each(|entry| *entry *= factor);
        }
        (root, 0.5 * largest)
    }

    /// The information matrix, on the working scale.
    pub fn information(&self, beta: ColRef<'_, f64>) -> Mat<f64> {
        let (root, log_scale) = self.root(beta);
        let (product, factor) = (&root * root.transpose(), (2.0 * log_scale).exp());
        Mat::from_fn(self.n_terms(), self.n_terms(), |i, j| factor * product[(i.max(j), i.min(j))])
    }

    /// A set's information is the covariance of its terms under the choice probabilities. Built
    /// up from the likeliest alternative, it is a sum of weighted outer products with nothing
    /// subtracted: each alternative adds its deviation from the mean of those before it.
    fn deviations(
        &self,
        set: usize,
        log_p: &[f64],
        mut deviations: MatMut<'_, f64>,
        log_weights: &mut Vec<f64>,
        (order, mean): &mut (Vec<usize>, Vec<f64>),
    ) {
        order.clear();
        order.extend(0..self.n_options);
        order.sort_by(|&i, &j| log_p[j].total_cmp(&log_p[i]));
        let terms = |alt: usize| self.terms.col_as_slice(set * self.n_options + alt);
        terms(order[0]).clone_into(mean);
        let mut total = log_p[order[0]].exp();
        for (column, &alt) in order[1..].iter().enumerate() {
            let p = log_p[alt].exp();
            log_weights.push(log_p[alt] - (p / total).ln_1p());
            total += p;
            for (k, (mean, term)) in mean.iter_mut().zip(terms(alt)).enumerate() {
                deviations[(k, column)] = term - *mean;
                *mean += p / total * (term - *mean);
            }
        }
    }
}
