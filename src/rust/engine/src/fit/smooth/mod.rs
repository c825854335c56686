//! Fitting a smooth surface, with its amplitudes and length scales integrated out.
//!
//! The surface is held as its *values*: those at some anchors, and last any current product's own
//! term. Those and the errors of any batches are the *unknowns*. The steps are the same for choices,
//! ratings, measurements and passes.
//! 1. [`working`] takes the tested blends as anchors, and gives terms that the usual fits can use.
//! 2. What such a fit learns is put as normal observations of the values, in [`evidence`].
//! 3. [`sampler`] draws the hyperparameters from their posterior.
//! 4. [`surface`] averages the surface's posterior over those draws, with further anchors where
//!    nothing was tested.

pub mod choices;
mod evidence;
mod groups;
pub mod measured;
pub mod passes;
pub mod rated;
mod sampler;
mod surface;
mod working;
