//! What a search finds.

use crate::design::Design;

/// A design and its loss.
#[derive(Clone, Debug)]
pub struct ScoredDesign {
    pub design: Design,
    pub loss: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convergence {
    Reached,
    /// The descent ended at `max_passes`, or was stopped.
    CutShort,
    /// It had far to go, and is left to stochastic steps.
    Far,
}

/// How one start went.
#[derive(Clone, Debug, PartialEq)]
pub struct Record {
    pub start: usize,
    /// The loss at the outset and after each iteration: an exchange pass, a rival or a kick.
    pub losses: Vec<f64>,
    pub convergence: Convergence,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub best: ScoredDesign,
    pub best_start: usize,
    /// In the order of the starts. Those that were singular, or never began, are missing.
    pub records: Vec<Record>,
    /// Whether the monitor cut the search short.
    pub stopped: bool,
}
