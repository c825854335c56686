//! Tastes that differ between people, under the logit response: mixed and latent-class logit.

pub(crate) mod answered;
pub(crate) mod integral;
pub mod nodes;
pub mod panel;
pub mod population;
pub(crate) mod proposal;
