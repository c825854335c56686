//! The arguments that several tasks share, and the engine's types that they describe.
//! In R, `region_args()`, `model_args()` and their like build them.

pub mod answers;
pub mod batches;
pub mod design;
pub mod domain;
pub mod formula;
pub mod model;
pub mod objective;
pub mod region;
pub mod rules;
pub mod runs;
pub mod smooth;
pub mod tastes;
