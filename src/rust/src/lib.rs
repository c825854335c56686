//! The binding between R and the engine: conversion, interrupts and progress. No mathematics.

mod args;
mod cache;
mod read;
mod tasks;
mod value;
mod watch;

use extendr_api::prelude::*;
use mixchoice_engine::lanes::instructions::Instructions;

use tasks::task::Task;
use value::Value;

#[extendr]
fn engine_cores() -> i32 {
    std::thread::available_parallelism().map_or(1, |n| n.get() as i32)
}

#[extendr]
fn engine_instructions() -> &'static str {
    Instructions::fastest().name()
}

#[extendr]
fn engine_tasks() -> Vec<&'static str> {
    tasks::NAMES.to_vec()
}

// Runs a task on arguments that R has validated, while `poll` watches for interrupts. A failure
// comes back as data, because extendr hands the text of an error to R as a format string.
#[extendr]
fn engine_run(task: &str, args: Robj, poll: Function) -> List {
    let run = |task: Box<dyn Task>| {
        let time_limit = task.time_limit();
        watch::watch(|monitor| task.run(monitor), &poll, time_limit)
    };
    match tasks::read(task, Value::from_r(&args)).map_or_else(|error| (Err(error), false), run) {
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
    fn engine_tasks;
}
