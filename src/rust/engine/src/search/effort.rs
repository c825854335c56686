//! The most that the default search may do. That depends on the problem's size, never on the clock,
//! so a seed gives the same design on a slow machine and a fast one. A start does less if its gains
//! dry up first.

use crate::criterion::Objective;
use crate::problem::Problem;
use crate::rules::Rules;
use crate::rules::candidates::Candidates;
use crate::tracker::panel::source::rough_cost;

/// The multiplications that all starts together may spend, counting a kick as one gradient.
const BUDGET: f64 = 2.2e9;
/// More draws than this are always subsampled.
const MANY_DRAWS: usize = 128;
/// The budget of an efficiency bound.
const BOUND_BUDGET: f64 = 3.6e9;
/// The budget of stochastic steps, and the fewest and the most of them.
const STOCHASTIC: (f64, usize, usize) = (5e9, 500, 2000);
/// A descent from a random design costs about as much as this many kicks.
const KICKS_PER_DESCENT: f64 = 12.0;
/// A kick costs this many times as much where rules make it rely on exchange, and in a polytope.
const TIES_COST: f64 = 3.0;
const CANDIDATES_COST: f64 = 2.0;
const POLYTOPE_COST: f64 = 2.0;
/// Fewer draws than this do not make a design any cheaper to evaluate.
const MIN_DRAWS: usize = 12;
/// A subsample of the prior has this many draws. A start explores at most so many subsamples.
const SUBSAMPLE: usize = 32;
const CYCLES: usize = 4;
/// Where people differ: the draws of a subsample, and what a multiplication counts for. Their
/// searches are allowed several times as long, and their multiplications are in matrix products.
const PANEL_SUBSAMPLE: usize = 8;
const PANEL_COST: f64 = 0.3;
/// With more sets than this, starts end so close together that fewer are needed, unless Becker's
/// terms or a list add valleys of their own.
const FEW_SETS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    /// The default number of starts, which is even so that two threads finish together.
    pub starts: usize,
    /// The further random designs that each start races against its first.
    pub rivals: usize,
    /// The most kicks in one exploration, and how many in a row may fail.
    pub kicks: usize,
    pub patience: usize,
    /// If there are many draws: how many a subsample of them has, and the most subsamples to explore.
    pub subsamples: Option<(usize, usize)>,
    /// Whether each start ends with a descent to full precision.
    pub finish: bool,
}

impl Effort {
    /// A descent and no more.
    pub const DESCENT: Self =
        Self { starts: 1, rivals: 0, kicks: 0, patience: 0, subsamples: None, finish: true };

    /// `scale` multiplies the usual amount of work.
    pub fn new(
        problems: &[&Problem],
        n_sets: usize,
        n_alts: usize,
        rules: &Rules,
        scale: f64,
    ) -> Self {
        let rules_cost = match (rules.is_discrete(), rules.has_ties()) {
            (true, _) => CANDIDATES_COST,
            (_, true) => TIES_COST,
            _ => 1.0,
        };
        let slowness =
            rules_cost * if problems[0].model.region().is_simplex() { 1.0 } else { POLYTOPE_COST };
        let n_draws = problems.iter().map(|problem| problem.draws.ncols()).max().unwrap_or(1);
        let differ = problems.iter().any(|problem| problem.panel.is_some());
        let is_many = n_draws > MANY_DRAWS;
        // With many draws, the steps on all of them take time too. Kicks then cost more steps and
        // gain less the more sets there are.
        let budget = if is_many && !differ {
            0.5 * BUDGET * (FEW_SETS as f64 / n_sets as f64).sqrt().min(1.0)
        } else {
            BUDGET
        };
        let affordable = |n_draws: usize| {
            let cost = problems.iter().map(|p| operations(p, n_sets, n_alts, n_draws));
            scale * budget / cost.sum::<f64>() / slowness
        };
        let subsample = if differ { PANEL_SUBSAMPLE } else { SUBSAMPLE };
        let wanted = scale.sqrt() * (40 + 4 * n_sets) as f64;
        let subsampled =
            differ || is_many || (n_draws >= 2 * subsample && affordable(n_draws) < 8.0 * wanted);
        let is_listed = matches!(rules.candidates, Candidates::List(_));
        let rugged =
            n_sets <= FEW_SETS || is_listed || problems.iter().any(|p| !p.model.is_polynomial());
        let (total, cycles, most_starts) = match subsampled {
            true => (affordable(subsample), CYCLES as f64, if rugged { 6.0 } else { 4.0 }),
            false => (affordable(n_draws), 1.0, 8.0),
        };
        let pairs = (total / (2.0 * wanted * cycles)).min(scale.sqrt() * most_starts / 2.0);
        let starts = 2 * (pairs.round() as usize).max(1);
        let descents = total / starts as f64 / KICKS_PER_DESCENT;
        let cycles = cycles.min(descents.floor()).max(1.0);
        let kicks = KICKS_PER_DESCENT * (descents / cycles - 0.5);
        Self {
            starts,
            // Rivals help small designs. In large ones, chance evens out over the sets.
            rivals: ((descents / 8.0).min(scale * 8.0) as usize).min(160 / n_sets).min(8),
            kicks: kicks.min(wanted) as usize,
            patience: (scale.sqrt() * (10 + n_sets) as f64 * if subsampled { 1.0 } else { 1.5 })
                as usize,
            subsamples: subsampled.then_some((subsample, cycles as usize)),
            finish: true,
        }
    }

    /// Only a descent, on a subsample if this effort has those.
    pub(super) fn descent(self) -> Self {
        Self { subsamples: self.subsamples.map(|(n_draws, _)| (n_draws, 1)), ..Self::DESCENT }
    }

    /// A few kicks, for a design that is nearly as good as it can be.
    pub(super) fn brief(self) -> Self {
        Self { kicks: self.kicks / 4, patience: self.patience / 2, ..self.descent() }
    }

    /// The same work as a number of explorations, and the effort of each.
    pub(super) fn in_cycles(self) -> (usize, Self) {
        match self.subsamples {
            Some((n_draws, cycles)) => (cycles, Self { subsamples: Some((n_draws, 1)), ..self }),
            None => (CYCLES, Self { kicks: self.kicks.div_ceil(CYCLES), ..self }),
        }
    }

    /// The most iterations of the search for an efficiency bound. One costs about as much as ten
    /// kicks of a design with a few sets for each term.
    pub(super) fn bound_iterations<'a>(
        problems: impl IntoIterator<Item = &'a Problem>,
        n_alts: usize,
    ) -> usize {
        let cost =
            |p: &Problem| 10.0 * operations(p, 64 + 4 * p.model.n_terms(), n_alts, usize::MAX);
        ((BOUND_BUDGET / problems.into_iter().map(cost).sum::<f64>()) as usize).clamp(2, 40)
    }
}

/// The number of stochastic steps, of which each takes so many `batches`.
pub(super) fn stochastic_steps(batches: &[Objective], n_sets: usize, n_alts: usize) -> usize {
    let problems = batches.iter().flat_map(Objective::problems);
    let cost: f64 = problems.map(|p| operations(p, n_sets, n_alts, usize::MAX)).sum();
    ((STOCHASTIC.0 / cost) as usize).clamp(STOCHASTIC.1, STOCHASTIC.2)
}

/// The multiplications in one loss with its gradient, on at most so many draws.
fn operations(problem: &Problem, n_sets: usize, n_alts: usize, most_draws: usize) -> f64 {
    if let Some(panel) = &problem.panel {
        let cost = rough_cost(panel, problem.response.n_options(n_alts));
        return PANEL_COST * cost * problem.draws.ncols().min(most_draws) as f64;
    }
    let r = problem.model.n_terms() as f64;
    let contrasts = (n_sets * problem.response.rank(n_alts)) as f64;
    let per_draw = 1.5 * r.powi(3) + contrasts * (60.0 + r * r.min(20.0));
    per_draw * problem.draws.ncols().min(most_draws).max(MIN_DRAWS) as f64
}
