//! Optimal designs for choice experiments, and for measured responses, with mixtures.
//!
//! Modules depend one way: `region` → `model` → `information` → `criterion`, `rules` → `search`.
//! `judge`, `blocks` and `fit` work on finished designs and their data, and nothing depends on them.

#![forbid(unsafe_code)]

pub mod blocks;
mod criterion;
mod design;
mod error;
pub mod fit;
mod information;
pub mod judge;
mod lanes;
mod model;
mod monitor;
pub mod prior;
mod random;
mod region;
pub mod rules;
pub mod search;
mod vector;

pub use criterion::{
    Average, Criterion, Goal, Objective, Scores, Sensitivity, Slot, Tracker, covariance, rank,
    score,
};
pub use design::Design;
pub use error::{Error, Result};
pub use faer;
pub use information::{Problem, Response};
pub use lanes::Instructions;
pub use model::{Blend, Form, Model, Reference, Scale, Term};
pub use monitor::Monitor;
pub use random::Stream;
pub use region::{Halfspace, Line, Process, Region};
