//! A further round of a study, planned on the fit to the earlier ones.
//!
//! [`aim`] turns the fit into a small problem for the usual search. [`forecast`] simulates what the
//! fit will be after the round, and [`uptake`] values a decision under any coefficients. [`served`]
//! counts what people's own sets show of the batches.

pub mod aim;
pub mod forecast;
pub mod served;
pub mod uptake;
