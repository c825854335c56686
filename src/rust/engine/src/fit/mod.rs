//! Fitting models to answers.

pub mod data;
mod differ;
pub mod lack_of_fit;
pub mod least_squares;
mod likelihood;
pub mod mixed;
pub(crate) mod newton;
pub mod normal;
pub mod panel;
pub mod plain;
mod separation;
pub mod smooth;
pub mod steadied;
pub mod wald;
