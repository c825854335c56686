//! How hard the default search works. It depends on the problem's size, never on the clock, so a
//! seed gives the same design on a slow machine and a fast one.

use crate::problem::Problem;
use crate::rules::Rules;

/// The arithmetic that one start may spend on rivals and kicks: about two seconds' worth.
const BUDGET: f64 = 6e8;
/// A descent from a random design costs about as much as this many kicks.
const KICKS_PER_DESCENT: f64 = 12.0;
/// A kick costs this many times as much where rules make it rely on exchange.
const RULES_COST: f64 = 6.0;
/// Fewer draws than this do not make a design any cheaper to evaluate.
const MIN_DRAWS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    /// The default number of starts, which is even so that two threads finish together.
    pub starts: usize,
    /// The further random designs that each start races against its first.
    pub rivals: usize,
    pub kicks: usize,
}

impl Effort {
    pub fn new<'a>(
        problems: impl IntoIterator<Item = &'a Problem>,
        n_sets: usize,
        n_alts: usize,
        rules: &Rules,
    ) -> Self {
        let cost: f64 = problems.into_iter().map(|p| operations(p, n_sets, n_alts)).sum();
        let kicks = BUDGET / cost / if rules.is_restrictive() { RULES_COST } else { 1.0 };
        let descents = kicks / KICKS_PER_DESCENT;
        Self {
            starts: 2 * ((4.0 * descents) as usize).clamp(1, 4),
            // Rivals help small designs. In large ones, chance evens out over the sets.
            rivals: ((descents / 8.0) as usize).min(160 / n_sets).min(8),
            kicks: ((kicks - KICKS_PER_DESCENT / 2.0) as usize).min(40 + 4 * n_sets),
        }
    }

    /// The most rounds of the search for an efficiency bound. A round costs about as much as ten
    /// kicks of a design with a few sets for each term.
    pub(super) fn bound_rounds<'a>(
        problems: impl IntoIterator<Item = &'a Problem>,
        n_alts: usize,
    ) -> usize {
        let cost = |p: &Problem| 10.0 * operations(p, 64 + 4 * p.model.n_terms(), n_alts);
        ((6.0 * BUDGET / problems.into_iter().map(cost).sum::<f64>()) as usize).clamp(2, 40)
    }
}

/// The multiplications in one loss with its gradient.
fn operations(problem: &Problem, n_sets: usize, n_alts: usize) -> f64 {
    let r = problem.model.n_terms() as f64;
    let contrasts = (n_sets * problem.response.rank(n_alts)) as f64;
    let per_draw = 1.5 * r.powi(3) + contrasts * (60.0 + r * r.min(20.0));
    per_draw * problem.draws.ncols().max(MIN_DRAWS) as f64
}
