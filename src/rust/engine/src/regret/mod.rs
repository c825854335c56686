//! Regret: the utility that is lost by recommending the blend that a study finds.

pub mod expected;
pub mod stand_in;
pub mod study;
pub(crate) mod summits;
