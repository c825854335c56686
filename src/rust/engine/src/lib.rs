//! Optimal designs for choice experiments, and for measured responses, with mixtures.
//!
//! Modules depend one way: `region` → `model` → `information` → `criterion` → `search`.

#![forbid(unsafe_code)]

mod criterion;
mod design;
mod error;
mod information;
pub mod judge;
mod lanes;
mod model;
mod monitor;
pub mod prior;
mod random;
mod region;
pub mod search;

pub use criterion::{
    Average, Criterion, Goal, Objective, Scores, Sensitivity, Tracker, covariance, rank, score,
};
pub use design::Design;
pub use error::{Error, Result};
pub use faer;
pub use information::{Problem, Response};
pub use lanes::Instructions;
pub use model::{Form, Model, Reference, Scale};
pub use monitor::Monitor;
pub use random::Stream;
pub use region::{Line, Region};
