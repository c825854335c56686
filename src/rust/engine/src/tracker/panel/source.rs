//! Where each block's information comes from: all its sequences of answers, simulated sequences, or
//! the linear surrogate.

use faer::Mat;

use super::block::Block;
use super::quadrature::Quadrature;
use super::sequences::Sequences;
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::model::moments::Reference;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::random::Stream;
use crate::tastes::nodes::Nodes;
use crate::tastes::panel::{Panel, count_sequences, listed_picks};

/// The number of nodes for all draws together, and then the fewest and the most for one draw.
const NODES: [usize; 3] = [4096, 64, 512];
const ROUGH_NODES: [usize; 3] = [256, 32, 64];
const LINEAR_NODES: [usize; 3] = [256, 16, 128];
/// The most sequences that are listed for a block: with normal deviates, and without.
const LISTED: (usize, usize) = (1024, 4096);
/// When sequences are simulated at an anchor design: their number over all draws and blocks, and
/// the fewest that one draw gets for each parameter.
const SIMULATED: (usize, usize) = (1 << 15, 40);

pub struct Source {
    /// One for each draw.
    pub quadratures: Vec<Quadrature>,
    /// For each block: one list that all draws share, a list for each draw, or none if the
    /// surrogate is used.
    sequences: Vec<Vec<Sequences>>,
}

/// Whether a search can list the sequences of every block.
pub fn is_listed(panel: &Panel, per_set: usize) -> bool {
    let most = if panel.tastes.n_deviates > 0 { LISTED.0 } else { LISTED.1 };
    panel.blocks.iter().all(|sets| count_sequences(per_set, sets.len(), most).is_some())
}

/// Whether a search has the quick and exact sums of listed segments, which need no [`Source`].
pub fn is_in_lanes(panel: &Panel, per_set: usize) -> bool {
    panel.tastes.n_deviates == 0 && is_listed(panel, per_set)
}

/// Roughly how many multiplications the information of all blocks takes, for one draw of a
/// subsample.
pub fn rough_cost(panel: &Panel, per_set: usize) -> f64 {
    let (tastes, size) = (&panel.tastes, panel.tastes.n_parameters());
    let n_nodes = if tastes.n_deviates > 0 { ROUGH_NODES[1] } else { tastes.n_classes };
    let cost = |sets: &Vec<usize>| {
        let (m, n_options) = (tastes.n_features(), sets.len() * per_set);
        if is_in_lanes(panel, per_set) {
            let each_pair =
                30 * per_set.pow(sets.len() as u32) + 4 * n_options * m * (n_options + m);
            return each_pair * tastes.n_classes * (tastes.n_classes - 1) / 2 + 30_000;
        }
        let own = match is_listed(panel, per_set) {
            true => {
                per_set.pow(sets.len() as u32) * (n_nodes * (m + size + 25) + size * (size + 40))
            }
            false => tastes.n_classes * (8 * m * m * m + n_options * m * (m + 30) + 10_000),
        };
        own + 60 * n_nodes * n_options + 30_000
    };
    (panel.blocks.iter().map(cost).sum::<usize>() + 3 * size * size * size) as f64
}

/// A column for each option but the last of each set of a block.
pub fn contrasts(problem: &Problem, panel: &Panel, design: &Design) -> Mat<f64> {
    let (r, rank) = (problem.model.n_terms(), problem.response.rank(design.n_alts()));
    let (mut terms, mut last) = (Mat::zeros(r, design.n_sets() * rank), vec![0.0; r]);
    for set in 0..design.n_sets() {
        if rank < design.n_alts() {
            problem.model.expand_into(design.mixture(set, rank), &mut last);
        }
        for alt in 0..rank {
            let column = terms.col_as_slice_mut(set * rank + alt);
            problem.model.expand_into(design.mixture(set, alt), column);
            column.iter_mut().zip(&last).for_each(|(term, last)| *term -= last);
        }
    }
    panel.tastes.features.transpose() * terms
}

impl Source {
    pub fn new(goal: &Goal, panel: &Panel, n_alts: usize, monitor: &Monitor) -> Result<Self> {
        let (problem, tastes, seed) = (&goal.problem, &*panel.tastes, goal.rough.unwrap_or(0));
        let (n_draws, per_set) = (problem.draws.ncols(), problem.response.n_options(n_alts));
        let listed = is_listed(panel, per_set);
        let anchor = goal.anchor.as_ref().filter(|_| !listed && goal.rough.is_none());
        let [all, fewest, most] = match (listed || anchor.is_some(), goal.rough) {
            (false, _) => LINEAR_NODES,
            (true, Some(_)) => ROUGH_NODES,
            (true, None) => NODES,
        };
        let reference = if per_set > n_alts { Reference::None } else { Reference::Average };
        let spread =
            problem.model.moments(&reference, monitor)? / problem.model.integrals(monitor)?.volume;
        let n_sets = panel.blocks.iter().map(Vec::len).max().unwrap_or(0);
        let typical = tastes.features.transpose()
            * spread
            * &tastes.features
            * (n_sets as f64 * (per_set as f64 - 1.0).sqrt());
        let quadrature = |draw: usize| {
            // Inverting the bits keeps these nodes apart from those behind any reported value.
            let seed = !seed.wrapping_add(draw as u64);
            let nodes = Nodes::new(tastes, (all / n_draws).clamp(fewest, most), seed, monitor)?;
            Ok(Quadrature::new(tastes, problem.draws.col(draw), nodes, &typical))
        };
        let quadratures = (0..n_draws).map(quadrature).collect::<Result<_>>()?;
        let mut source = Self { quadratures, sequences: Vec::new() };
        for sets in &panel.blocks {
            let list = |count: usize| {
                let picks = (0..count).map(|k| listed_picks(k, per_set).take(sets.len()).collect());
                Sequences {
                    picks: indicators(picks.collect(), per_set),
                    is_listed: true,
                    importance_weights: Vec::new(),
                }
            };
            source.sequences.push(match anchor {
                Some(anchor) => source.simulate(problem, panel, anchor, sets, monitor)?,
                None => Vec::from_iter(listed.then(|| list(per_set.pow(sets.len() as u32)))),
            });
        }
        Ok(source)
    }

    fn simulate(
        &self,
        problem: &Problem,
        panel: &Panel,
        anchor: &Design,
        sets: &[usize],
        monitor: &Monitor,
    ) -> Result<Vec<Sequences>> {
        let (tastes, options) = (&*panel.tastes, problem.options(anchor));
        let (contrasts, rank) =
            (contrasts(problem, panel, &anchor.of_sets(sets)), options.per_set - 1);
        let n = (SIMULATED.0 / self.quadratures.len()).max(SIMULATED.1 * tastes.n_parameters());
        // The seed depends on the anchor, so that each anchor gets its own simulated people.
        let seed = anchor.mixtures.iter().fold(0, |seed: u64, x| seed.rotate_left(7) ^ x.to_bits());
        let mut stream = Stream::new(seed, sets[0] as u64);
        let simulate = |(draw, quadrature): (usize, &Quadrature)| {
            let utilities = options.terms.transpose() * (&tastes.features * &quadrature.by_factor);
            let person = |_| {
                monitor.check()?;
                Ok(panel.simulate(problem.draws.col(draw), &utilities, sets, rank + 1, &mut stream))
            };
            let picks = (0..n.div_ceil(panel.blocks.len())).map(person).collect::<Result<_>>()?;
            let mut sequences = Sequences {
                picks: indicators(picks, rank + 1),
                is_listed: false,
                importance_weights: Vec::new(),
            };
            let block = Block { tastes, quadrature, contrasts: &contrasts, rank, monitor };
            sequences.importance_weights =
                sequences.probabilities(&block)?.into_iter().map(f64::recip).collect();
            Ok(sequences)
        };
        self.quadratures.iter().enumerate().map(simulate).collect()
    }

    pub fn sequences(&self, block: usize, draw: usize) -> Option<&Sequences> {
        self.sequences[block].get(draw).or(self.sequences[block].first())
    }
}

fn indicators(picks: Vec<Vec<usize>>, per_set: usize) -> Mat<f64> {
    let rank = per_set - 1;
    Mat::from_fn(picks.len(), picks[0].len() * rank, |k, j| {
        f64::from(picks[k][j / rank] == j % rank)
    })
}
