//! Fitting models to answers.

pub mod data;
mod differ;
mod likelihood;
pub(crate) mod newton;
pub mod panel;
pub mod plain;
mod separation;
