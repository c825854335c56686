//! Fitting models to answers.

pub mod batches;
pub mod choices;
pub mod data;
mod differ;
pub mod estimates;
pub mod expansion;
pub mod lack_of_fit;
pub mod least_squares;
mod likelihood;
pub mod membership;
pub mod mixed;
pub(crate) mod newton;
pub mod normal;
pub mod panel;
pub mod person;
pub mod plain;
pub mod posterior;
pub mod ratings;
mod separation;
pub mod smooth;
pub mod wald;
