//! Where a fit finds the terms of each alternative or run.

use faer::Mat;

use crate::model::Model;

#[derive(Clone, Copy)]
pub enum Expansion<'a> {
    /// A model, and the points one after the other.
    Model(&'a Model, &'a [f64]),
    /// A column of terms for each different sample, and the column of each alternative or run.
    Table(&'a Mat<f64>, &'a [usize]),
}

impl Expansion<'_> {
    pub fn n_terms(&self) -> usize {
        match self {
            Self::Model(model, _) => model.n_terms(),
            Self::Table(table, _) => table.nrows(),
        }
    }

    pub(super) fn fill(&self, k: usize, terms: &mut [f64]) {
        match self {
            Self::Model(model, points) => model.expand_into(point(model, points, k), terms),
            Self::Table(table, columns) => terms.copy_from_slice(table.col_as_slice(columns[k])),
        }
    }

    /// Adds numbers that are the same for equal alternatives.
    pub(super) fn add_key(&self, k: usize, key: &mut Vec<u64>) {
        match self {
            Self::Model(model, points) => {
                key.extend(point(model, points, k).iter().map(|x| x.to_bits()));
            }
            Self::Table(_, columns) => key.push(columns[k] as u64),
        }
    }

    /// Only a smooth fit makes a table for its choices.
    pub(super) fn is_smooth(&self) -> bool {
        match self {
            Self::Model(model, _) => model.smooth().is_some(),
            Self::Table(..) => true,
        }
    }
}

fn point<'a>(model: &Model, points: &'a [f64], k: usize) -> &'a [f64] {
    let len = model.region().n_coordinates();
    &points[k * len..][..len]
}
