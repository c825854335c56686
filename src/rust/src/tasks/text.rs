//! Tasks on text.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::read::arguments;
use crate::value::Value;

arguments! {
    /// The nearest doubles to some decimals that spaces separate; NaN for what is not one.
    pub struct Decimals {
        text: String,
    }
}

impl Task for Decimals {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        Ok(self.text.split(' ').map(|text| text.parse().unwrap_or(f64::NAN)).collect())
    }
}
