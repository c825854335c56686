//! What a search is asked to do.

use std::ops::Range;
use std::sync::Arc;

use super::effort::Effort;
use super::line_search::LineSearch;
use crate::design::Design;
use crate::lanes::instructions::Instructions;
use crate::region::Region;
use crate::rules::Rules;
use crate::rules::candidates::Candidates;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// The coordinate exchange of Becerra & Goos (2021).
    Exchange(LineSearch),
    /// Exchange, quasi-Newton steps and perturbation together.
    Iterated(Effort),
    /// Quasi-Newton steps alone, for a design that is already near the right local minimum.
    Polish,
    /// Stochastic gradient steps, for a design that is still far from one.
    Travel,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub n_sets: usize,
    pub n_alts: usize,
    pub rules: Rules,
    /// The [`Candidates::hull`] of the search's own rules, which gradient steps keep to.
    pub hull: Option<Arc<Region>>,
    /// Whether the candidates are only a few of a longer list.
    pub is_shortlist: bool,
    pub method: Method,
    /// A descent ends after this many passes, or after one that lowers the loss by under `tol`.
    pub max_passes: usize,
    pub tol: f64,
    /// Whether the last descent should end early where [`Method::Travel`] would be quicker.
    pub may_travel: bool,
    pub seed: u64,
    /// The starts to run. Each depends on the seed and on its own number alone.
    pub starts: Range<usize>,
    /// The designs that starts 0, 1, ... begin from. Further starts begin at random.
    pub given: Vec<Design>,
    pub threads: usize,
    pub instructions: Instructions,
}

impl Settings {
    /// The same search among other candidates. In the place of a grid, it keeps to that grid's hull.
    pub(super) fn among(&self, candidates: Candidates) -> Self {
        Self {
            rules: self.rules.among(candidates),
            hull: self.hull.clone(),
            is_shortlist: matches!(self.rules.candidates, Candidates::List(_)),
            starts: self.starts.clone(),
            given: self.given.clone(),
            ..*self
        }
    }
}
