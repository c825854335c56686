//! Tasks on text.

use mixchoice_engine::Result;

use crate::input::Job;
use crate::value::Value;

/// The nearest doubles to some decimals that spaces separate; NaN for what is not one.
pub fn decimals(job: Job<'_>) -> Result<Value> {
    Ok(job.args.word("text")?.split(' ').map(|text| text.parse().unwrap_or(f64::NAN)).collect())
}
