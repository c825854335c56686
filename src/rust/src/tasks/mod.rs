//! The engine's tasks by name. Each reads its arguments, calls the engine and shapes the result.

mod fit;
mod judge;
mod model;
mod prior;
mod region;
mod search;
mod text;

use mixchoice_engine::Result;

use crate::input::Job;
use crate::value::{Value, invalid};

pub fn run(task: &str, job: Job<'_>) -> Result<Value> {
    match task {
        "reach" => region::reach(job),
        "vertices" => region::vertices(job),
        "sample" => region::sample(job),
        "project" => region::project(job),
        "normal" => prior::normal(job),
        "uniform" => prior::uniform(job),
        "model" => model::check(job),
        "terms" => model::terms(job),
        "moments" => model::moments(job),
        "accuracy" => model::accuracy(job),
        "utilities" => model::utilities(job),
        "information" => judge::information(job),
        "probabilities" => judge::probabilities(job),
        "rank" => judge::rank(job),
        "score" => judge::score(job),
        "covariance" => judge::covariance(job),
        "variances" => judge::variances(job),
        "balance" => judge::balance(job),
        "distances" => judge::distances(job),
        "capacity" => search::capacity(job),
        "default_starts" => search::default_starts(job),
        "search" => search::search(job),
        "bound" => search::bound(job),
        "blocks" => search::blocks(job),
        "fit" => fit::fit(job),
        "optimum" => fit::optimum(job),
        "decimals" => text::decimals(job),
        _ => invalid("task"),
    }
}
