//! Batches, and other levels that have errors of their own.

use mixchoice_engine::fit::batches::{Grouping, LogNormal};

use crate::read::{Several, arguments};
use crate::value::Value;

arguments! {
    pub struct GroupingArgs {
        /// For each alternative or run, from zero.
        levels: Vec<usize>,
        /// The prior median of the errors' standard deviation, and that of its logarithm.
        median: f64,
        width: f64,
    }
}

impl GroupingArgs {
    pub fn build(self) -> Grouping {
        Grouping { levels: self.levels, sd: LogNormal { median: self.median, width: self.width } }
    }

    pub fn build_all(all: Option<Several<Self>>) -> Vec<Grouping> {
        all.into_iter().flat_map(|all| all.0).map(Self::build).collect()
    }
}

/// The median and the width of each in turn.
pub fn describe_sds(sds: impl IntoIterator<Item = LogNormal>) -> Value {
    sds.into_iter().flat_map(|sd| [sd.median, sd.width]).collect()
}
