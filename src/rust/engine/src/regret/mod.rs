//! Regret: the utility that is lost by recommending the blend that a study finds.

pub mod expected;
pub mod smooth;
pub mod study;
pub mod surrogate;
