//! The covariance of a smooth surface, which is a Gaussian process over a region.

pub mod anchors;
pub mod covariance;
pub mod frame;
pub mod hyperprior;
pub mod parameters;
