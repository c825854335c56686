//! The sets of one block under one draw.

use faer::{Mat, MatRef};

use super::quadrature::Quadrature;
use crate::monitor::Monitor;
use crate::tastes::population::{Loading, Tastes};

pub struct Block<'a> {
    pub tastes: &'a Tastes,
    pub quadrature: &'a Quadrature,
    pub contrasts: &'a Mat<f64>,
    /// The number of contrasts in one set.
    pub rank: usize,
    pub monitor: &'a Monitor,
}

impl Block<'_> {
    /// `Λ`: the features' coefficients for a unit of each deviate.
    pub fn lambda(&self) -> MatRef<'_, f64> {
        self.quadrature.by_factor.subcols(self.tastes.n_classes, self.tastes.n_deviates)
    }

    /// The parameters of the spreads, each with its feature and its deviate.
    pub fn spreads(&self) -> impl Iterator<Item = (usize, usize, usize)> + Clone {
        let tastes = self.tastes;
        (tastes.n_means()..tastes.first_share()).map(|p| {
            let Loading { feature, factor } = tastes.loadings[p];
            (p, feature, factor - tastes.n_classes)
        })
    }

    /// Every ordered pair of contrasts of one set, with its number.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let rank = self.rank;
        (0..self.contrasts.ncols() * rank)
            .map(move |k| (k, k / rank, k / rank / rank * rank + k % rank))
    }
}
