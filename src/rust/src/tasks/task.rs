//! What R can ask the engine to do.

use std::time::Duration;

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;

use crate::value::Value;

/// A task is its arguments. It calls the engine with them and shapes the result.
pub trait Task: Send {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value>;

    /// The time after which it is stopped, as soon as it has a result.
    fn time_limit(&self) -> Option<Duration> {
        None
    }
}
