//! How coefficients differ between people.
//!
//! A person has *factors*: an indicator of each class, and then some standard normal deviates.
//! Their coefficient of a *feature* is a sum of parameters times factors. The features are the
//! terms and any further combinations of them in which people differ. Segments are classes without
//! deviates, and normal tastes are one class with deviates.
//!
//! The parameters `θ` are each class's mean coefficients, then the *spreads* that multiply
//! deviates, and then the logarithm of each later class's share over the first's.

use faer::{Col, ColRef, Mat, MatRef};

use crate::model::Model;
use crate::model::conversion::Conversion;
use crate::random::Stream;
use crate::response::logit::log_softmax;

/// The feature and the factor that a parameter multiplies. The parameters of the shares have a
/// feature of their own, numbered one past the last, whose coefficient is added to a class's log
/// weight.
#[derive(Clone, Copy, Debug)]
pub struct Loading {
    pub feature: usize,
    pub factor: usize,
}

#[derive(Clone, Debug)]
pub struct Tastes {
    pub n_classes: usize,
    pub n_deviates: usize,
    /// For each feature, the change in the working coefficients that a unit of it makes.
    pub features: Mat<f64>,
    /// One for each parameter.
    pub loadings: Vec<Loading>,
}

impl Tastes {
    pub fn segments(r: usize, n_classes: usize) -> Self {
        let means = (0..n_classes * r).map(|k| Loading { feature: k % r, factor: k / r });
        let shares = (1..n_classes).map(|factor| Loading { feature: r, factor });
        let loadings = means.chain(shares).collect();
        Self { n_classes, n_deviates: 0, features: Mat::identity(r, r), loadings }
    }

    /// Each spread moves the working coefficients in one of `directions`, by one of the deviates.
    pub fn normal(directions: MatRef<'_, f64>, deviates: &[usize]) -> Self {
        let mut tastes = Self::segments(directions.nrows(), 1);
        for (direction, &deviate) in directions.col_iter().zip(deviates) {
            let known = tastes.features.col_iter().position(|feature| feature == direction);
            let feature = known.unwrap_or(tastes.n_features());
            if known.is_none() {
                tastes.features.push_col(direction);
            }
            tastes.loadings.push(Loading { feature, factor: 1 + deviate });
            tastes.n_deviates = tastes.n_deviates.max(deviate + 1);
        }
        tastes
    }

    /// The directions and the deviates that [`Tastes::normal`] was given.
    pub fn spreads(&self) -> (Mat<f64>, Vec<usize>) {
        let own = &self.loadings[self.n_means()..self.first_share()];
        let directions =
            Mat::from_fn(self.n_terms(), own.len(), |i, k| self.features[(i, own[k].feature)]);
        (directions, own.iter().map(|loading| loading.factor - 1).collect())
    }

    pub fn n_terms(&self) -> usize {
        self.features.nrows()
    }

    pub fn n_features(&self) -> usize {
        self.features.ncols()
    }

    pub fn n_factors(&self) -> usize {
        self.n_classes + self.n_deviates
    }

    pub fn n_parameters(&self) -> usize {
        self.loadings.len()
    }

    pub fn n_means(&self) -> usize {
        self.n_classes * self.n_terms()
    }

    /// The position of the first parameter of the shares.
    pub fn first_share(&self) -> usize {
        self.n_parameters() + 1 - self.n_classes
    }

    pub fn conversion<'a>(&self, model: &'a Model) -> Conversion<'a> {
        model.conversion().repeated(self.n_classes, self.n_parameters())
    }

    pub fn log_shares(&self, theta: ColRef<'_, f64>) -> Vec<f64> {
        let later = (self.first_share()..self.n_parameters()).map(|p| theta[p]);
        let mut logs: Vec<f64> = [0.0].into_iter().chain(later).collect();
        log_softmax(&mut logs);
        logs
    }

    pub fn shares(&self, theta: ColRef<'_, f64>) -> Vec<f64> {
        self.log_shares(theta).into_iter().map(f64::exp).collect()
    }

    /// The features' coefficients, with a column for a unit of each factor.
    pub fn coefficients(&self, theta: ColRef<'_, f64>) -> Mat<f64> {
        let mut coefficients = Mat::zeros(self.n_features(), self.n_factors());
        for (p, loading) in self.loadings[..self.first_share()].iter().enumerate() {
            coefficients[(loading.feature, loading.factor)] += theta[p];
        }
        coefficients
    }

    /// The working coefficients of some people, with a column for each row of `factors`.
    pub fn betas(&self, theta: ColRef<'_, f64>, factors: MatRef<'_, f64>) -> Mat<f64> {
        &self.features * self.coefficients(theta) * factors.transpose()
    }

    /// The factors of a random person.
    pub fn draw(&self, theta: ColRef<'_, f64>, stream: &mut Stream) -> Col<f64> {
        let class = stream.category(&self.shares(theta));
        Col::from_fn(self.n_factors(), |k| match k < self.n_classes {
            true => f64::from(k == class),
            false => stream.normal(),
        })
    }
}
