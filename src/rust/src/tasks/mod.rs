//! The engine's tasks, by the names that `run_engine()` in R knows them by.

mod decide;
mod fit;
mod judge;
mod model;
mod people;
mod prior;
mod ratings;
mod reformulate;
mod region;
mod regression;
mod rounds;
mod search;
mod smooth;
pub mod task;
mod tasting;
mod text;

use mixchoice_engine::error::Result;

use crate::read::{Read, invalid};
use crate::value::Value;
use task::Task;

macro_rules! register {
    ($($name:literal => $task:ty),* $(,)?) => {
        pub const NAMES: &[&str] = &[$($name),*];

        pub fn read(name: &str, args: Value) -> Result<Box<dyn Task>> {
            match name {
                $($name => Ok(Box::new(<$task>::read(args, "args")?)),)*
                _ => invalid("task"),
            }
        }
    };
}

register! {
    "reach" => region::Reach,
    "vertices" => region::Vertices,
    "sample" => region::Sample,
    "project" => region::Project,
    "only_mixture" => region::OnlyMixture,
    "normal" => prior::Normal,
    "errors" => prior::Errors,
    "uniform" => prior::Uniform,
    "vague" => prior::Vague,
    "crossings" => prior::Crossings,
    "people" => prior::People,
    "estimable" => model::Estimable,
    "dependent" => model::Dependent,
    "terms" => model::Terms,
    "moments" => model::Moments,
    "accuracy" => model::Accuracy,
    "utilities" => model::Utilities,
    "leverages" => model::Leverages,
    "rescaling" => model::Rescaling,
    "uncoded_moments" => model::UncodedMoments,
    "information" => judge::Information,
    "probabilities" => judge::Probabilities,
    "rank" => judge::Rank,
    "lost" => judge::Lost,
    "score" => judge::Score,
    "mean_log_trace" => judge::MeanLogTrace,
    "variances_by_draw" => judge::VariancesByDraw,
    "regrets" => judge::Regrets,
    "variances" => judge::Variances,
    "balance" => judge::Balance,
    "distances" => judge::Distances,
    "capacity" => search::Capacity,
    "default_starts" => search::DefaultStarts,
    "search" => search::Search,
    "serve" => search::Serve,
    "bound" => search::Bound,
    "blocks" => search::Blocks,
    "fit" => fit::Fit,
    "regression" => regression::Regression,
    "regression_with_prior" => regression::WithPrior,
    "mixed_regression" => regression::Mixed,
    "ratings" => ratings::FitRatings,
    "passes" => regression::Passes,
    "smooth_terms" => smooth::Terms,
    "smooth_mean" => smooth::Mean,
    "projection" => smooth::Projection,
    "unexplained" => smooth::Unexplained,
    "segment_odds" => people::SegmentOdds,
    "person_root" => people::PersonRoot,
    "wald" => fit::Wald,
    "optimum" => decide::Optimum,
    "allowed" => decide::Allowed,
    "compromise" => decide::Compromise,
    "ranges" => decide::BestRanges,
    "shares" => decide::Shares,
    "formula" => reformulate::FormulaValues,
    "front" => reformulate::FrontPoints,
    "known_decisions" => reformulate::KnownDecisions,
    "tolerances" => reformulate::Tolerances,
    "aims" => rounds::Aims,
    "later_estimates" => rounds::LaterEstimates,
    "worth" => rounds::Worth,
    "part_twins" => rounds::PartTwins,
    "incomplete_blocks" => tasting::IncompleteBlocks,
    "serving_orders" => tasting::ServingOrders,
    "append" => tasting::Append,
    "secret" => tasting::Secret,
    "decimals" => text::Decimals,
}
