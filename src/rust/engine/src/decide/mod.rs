//! Decisions: the best blend, and the best range of blends, under limits.
//!
//! A [`Domain`](domain::Domain) says which points may be taken, and a
//! [`Maximand`](climb::Maximand) what is to be as high as possible there. The climbs know nothing
//! else, so another aim or another limit needs no change to them.

pub mod climb;
pub mod compromise;
pub mod constrained;
pub mod domain;
pub mod formula;
pub mod front;
pub mod known;
pub mod limits;
pub mod optimum;
pub mod predictor;
pub(crate) mod quick;
pub mod range;
pub mod surface;
pub mod tolerances;
