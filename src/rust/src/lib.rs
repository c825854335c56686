//! The binding between R and the engine: conversion, interrupts and progress. No mathematics.

mod cache;
mod input;
mod tasks;
mod value;
mod watch;

use std::time::Duration;

use extendr_api::prelude::*;
use mixchoice_engine::Instructions;

use input::Job;
use value::Value;

#[extendr]
fn engine_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |n| n.get() as i32)
}

#[extendr]
fn engine_instructions() -> &'static str {
    Instructions::fastest().name()
}

// Runs a task on arguments that R has validated, while `poll` watches for interrupts. A failure
// comes back as data, because extendr hands the text of an error to R as a format string.
#[extendr]
fn engine_run(task: &str, args: Robj, poll: Function) -> List {
    let args = &Value::from_r(&args);
    let seconds = args.number("time_limit").ok();
    let time_limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let work = |monitor: &_| tasks::run(task, Job { args, monitor });
    match watch::watch(work, &poll, time_limit) {
        (Ok(value), interrupted) => list!(value = value.into_r(), interrupted = interrupted),
        (Err(failure), interrupted) => {
            let culprits = Value::positions(failure.culprits().iter().copied()).into_r();
            list!(failure = failure.to_string(), culprits = culprits, interrupted = interrupted)
        }
    }
}

extendr_module! {
    mod mixchoice;
    fn engine_cores;
    fn engine_instructions;
    fn engine_run;
}
