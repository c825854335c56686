//! Optimal designs for choice experiments, and for measured responses, with mixtures.
//!
//! The modules are listed in the order in which they depend on each other: each uses only those in
//! its own group or above it, and no two files use each other.

#![forbid(unsafe_code)]

pub use faer;

// Foundations.
pub mod error;
pub mod lanes;
pub mod monitor;
mod order;
pub mod random;
mod vector;

// What is studied.
pub mod design;
pub mod kernel;
pub mod model;
pub mod prior;
pub mod region;

// What a design tells, and how good that makes it.
pub mod criterion;
pub mod problem;
pub mod response;
pub mod tastes;
pub mod tracker;

// Finding a design.
pub mod rules;
pub mod search;

// Finding the best blends.
pub mod decide;

// Work that builds on those.
pub mod blocks;
pub mod fit;
pub mod judge;
pub mod regret;
pub mod rounds;
pub mod vague;
