//! Ratings by people who are a sample. Each has a generosity and tastes of their own, and belongs to
//! a known group or a latent segment.
//!
//! 1. [`people`] says how one person's ratings hang together, and estimates those variances.
//! 2. [`segments`] finds any latent segments.
//! 3. [`linear`] fits the classes' coefficients and the effects that they share, by generalised least
//!    squares with a normal prior.
//!
//! A polynomial's fit, in [`listed`], is that last step. A smooth fit goes on from it.

pub mod input;
pub(super) mod linear;
pub mod listed;
pub mod people;
pub mod segments;
