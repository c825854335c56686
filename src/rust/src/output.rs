//! From the engine's results to R's values.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use extendr_api::{Function, List, Robj, list};
use mixchoice_engine::faer::Mat;
use mixchoice_engine::search::Outcome;
use mixchoice_engine::{Monitor, Objective, Result, Scores};

use crate::input::{Fields, Parsed};
use crate::watch::{panic_text, watch};

/// A result that a worker can build without touching R. Matrices go column by column.
pub enum Value {
    Numbers(Vec<f64>),
    Record(Vec<(&'static str, Value)>),
}

impl Value {
    fn into_r(self) -> Robj {
        match self {
            Self::Numbers(numbers) => numbers.into(),
            Self::Record(fields) => {
                let pairs = fields
                    .into_iter()
                    .map(|(name, value)| (name, value.into_r()));
                List::from_pairs(pairs.collect::<Vec<_>>()).into()
            }
        }
    }
}

impl FromIterator<f64> for Value {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        Self::Numbers(numbers.into_iter().collect())
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Numbers(vec![number])
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        (count as f64).into()
    }
}

impl From<Mat<f64>> for Value {
    fn from(matrix: Mat<f64>) -> Self {
        matrix
            .col_iter()
            .flat_map(|column| column.iter().copied())
            .collect()
    }
}

impl From<Scores> for Value {
    fn from(scores: Scores) -> Self {
        Self::Record(vec![
            ("D", scores.d.into()),
            ("I", scores.i.into()),
            ("A", scores.a.into()),
            ("average_variance", scores.average_variance.into()),
            ("singular_draws", scores.singular_draws.into()),
        ])
    }
}

/// Starts are numbered from one, and `values` holds their histories one after the other.
pub fn search_outcome(objective: &Objective, outcome: Outcome) -> Value {
    let mut mixtures = outcome.best.design.mixtures;
    objective.region().to_proportions(&mut mixtures);
    let records = || outcome.records.iter();
    let losses = records().flat_map(|record| &record.losses);
    Value::Record(vec![
        ("mixtures", Value::Numbers(mixtures)),
        ("loss", outcome.best.loss.into()),
        ("best_start", (outcome.best_start + 1).into()),
        ("stopped", f64::from(outcome.stopped).into()),
        ("starts", records().map(|r| (r.start + 1) as f64).collect()),
        (
            "converged",
            records().map(|r| f64::from(r.converged)).collect(),
        ),
        (
            "lengths",
            records().map(|r| r.losses.len() as f64).collect(),
        ),
        (
            "values",
            losses.map(|&loss| objective.value(loss)).collect(),
        ),
    ])
}

/// Reads the arguments with `prepare`, runs the job that it returns, and answers R.
pub fn respond<Job>(
    args: List,
    poll: Function,
    prepare: impl FnOnce(&Fields) -> Parsed<Job>,
) -> List
where
    Job: FnOnce(&Monitor) -> Result<Value> + Send,
{
    let args = Fields(args);
    let seconds = args.number("time_limit").ok();
    let time_limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let (result, interrupted) = match catch_unwind(AssertUnwindSafe(|| prepare(&args))) {
        Ok(Ok(job)) => watch(job, &poll, time_limit),
        Ok(Err(failure)) => (Err(failure), false),
        Err(panic) => (Err(panic_text(&*panic)), false),
    };
    match result {
        Ok(value) => list!(value = value.into_r(), interrupted = interrupted),
        Err(failure) => list!(failure = failure, interrupted = interrupted),
    }
}
