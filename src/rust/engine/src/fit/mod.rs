//! Fitting models to answers.

pub mod data;
mod differ;
pub mod least_squares;
mod likelihood;
pub(crate) mod newton;
pub mod panel;
pub mod plain;
mod separation;
pub mod wald;
