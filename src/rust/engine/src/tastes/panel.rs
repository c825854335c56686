//! The Fisher information of a panel, in which each person keeps their tastes over all the sets of
//! their block. With one person for each block, it is the sum of `P(y) s(y) s(y)'` over the
//! sequences of answers `y`, where `s` is the score.

use std::ops::Range;
use std::sync::Arc;

use faer::{ColRef, Mat};

use super::answered::Answered;
use super::integral::integral;
use super::nodes::Nodes;
use super::population::Tastes;
use super::proposal::{AT_ONCE, Proposal, adapt};
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::random::Stream;
use crate::response::logit::log_softmax;
use crate::response::options::Options;
use crate::vector::add_multiple;

/// The number of multiplications that all draws together may take, and the most sequences for one
/// draw.
const BUDGET: f64 = 6e9;
const MOST_SEQUENCES: usize = 1 << 18;
/// The fewest simulated sequences for each parameter. The inverse information is then about 1% too
/// large.
const PER_PARAMETER: usize = 100;
/// With no more effort than this, an inverse up to a tenth too large will do, from fewer sequences.
pub const ROUGH_EFFORT: f64 = 0.01;
/// The range of the number of nodes for one sequence.
const NODES: (usize, usize) = (64, 2048);
/// Threads take this many sequences at a time. Each sequence uses one of `NODE_SETS` sets of nodes.
const BATCH: usize = 512;
const NODE_SETS: usize = 4;

#[derive(Clone, Debug)]
pub struct Panel {
    pub tastes: Arc<Tastes>,
    /// The sets of each block.
    pub blocks: Vec<Vec<usize>>,
    /// The share of the usual work to spend on the information.
    pub effort: f64,
}

/// The number of sequences of answers to so many sets, if that is at most `most`.
pub fn count_sequences(per_set: usize, n_sets: usize, most: usize) -> Option<usize> {
    per_set.checked_pow(n_sets.try_into().ok()?).filter(|&count| count <= most)
}

/// The option that is chosen in each set, in the sequence with this `number` among all possible
/// ones.
pub fn listed_picks(mut number: usize, per_set: usize) -> impl Iterator<Item = usize> {
    std::iter::repeat_with(move || {
        let pick = number % per_set;
        number /= per_set;
        pick
    })
}

impl Panel {
    /// `labels` has the block of each set, from zero.
    pub fn new(tastes: Arc<Tastes>, labels: &[usize]) -> Self {
        let mut blocks = vec![Vec::new(); labels.iter().max().map_or(0, |last| last + 1)];
        labels.iter().enumerate().for_each(|(set, &block)| blocks[block].push(set));
        blocks.retain(|sets| !sets.is_empty());
        Self { tastes, blocks, effort: 1.0 }
    }

    /// A random person's answers to some sets. `utilities` has a row for each option, and a column
    /// for a unit of each factor.
    pub fn simulate(
        &self,
        theta: ColRef<'_, f64>,
        utilities: &Mat<f64>,
        sets: &[usize],
        per_set: usize,
        stream: &mut Stream,
    ) -> Vec<usize> {
        let (factors, mut p) = (self.tastes.draw(theta, stream), vec![0.0; per_set]);
        let pick = |set: &usize| {
            for (k, p) in p.iter_mut().enumerate() {
                *p = utilities
                    .row(set * per_set + k)
                    .iter()
                    .zip(factors.iter())
                    .map(|(u, z)| u * z)
                    .sum();
            }
            log_softmax(&mut p);
            p.iter_mut().for_each(|p| *p = p.exp());
            stream.category(&p)
        };
        sets.iter().map(pick).collect()
    }

    /// The information for one of the `draws`, which share a budget. Where a block has too many
    /// sequences to list, they are simulated, with random tastes that are independent of the nodes.
    pub fn information(
        &self,
        options: &Options,
        draws: &Mat<f64>,
        draw: usize,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let (tastes, per_set, theta) = (&*self.tastes, options.per_set, draws.col(draw));
        let (size, features) =
            (tastes.n_parameters(), tastes.features.transpose() * &options.terms);
        let coefficients = tastes.coefficients(theta);
        let utilities = features.transpose() * &coefficients;
        let (most, n_nodes) = self.affordable_sizes(options, draws.ncols());
        let nodes = |k: usize| Nodes::new(tastes, n_nodes, (draw * NODE_SETS + k) as u64, monitor);
        let nodes = (0..NODE_SETS).map(nodes).collect::<Result<Vec<_>>>()?;
        let scorer = Scorer { tastes, theta, per_set, features, coefficients, nodes, monitor };

        let mut total = Mat::zeros(size, size);
        for (block, sets) in self.blocks.iter().enumerate() {
            let listed = count_sequences(per_set, sets.len(), most);
            let n = listed.unwrap_or(most);
            let picks = |number: usize, stream: &mut Stream| match listed {
                Some(_) => listed_picks(number, per_set).take(sets.len()).collect(),
                None => self.simulate(theta, &utilities, sets, per_set, stream),
            };
            let batches = monitor::map(n.div_ceil(BATCH), threads, |batch| {
                let stream = Stream::new(draw as u64, (block * MOST_SEQUENCES + batch) as u64);
                let numbers = batch * BATCH..n.min((batch + 1) * BATCH);
                scorer.sum(sets, numbers, &picks, listed.is_some(), stream)
            })?;
            let weights: f64 = batches.iter().map(|batch| batch.1).sum();
            batches.into_iter().for_each(|(sum, _)| total += sum / weights);
        }
        Ok(Mat::from_fn(size, size, |p, q| total[(p.max(q), p.min(q))]))
    }

    /// What the budget allows: the most sequences for one block, and the number of nodes for each
    /// sequence.
    fn affordable_sizes(&self, options: &Options, n_draws: usize) -> (usize, usize) {
        let (tastes, n_blocks) = (&self.tastes, self.blocks.len());
        let (k, size) = (tastes.n_deviates, tastes.n_parameters());
        let least_nodes = if k == 0 { tastes.n_classes.max(8) } else { NODES.0.max(8 * k) };
        let per_node = (options.terms.ncols() * (tastes.n_features() + 12) + n_blocks * size) / 4;
        let setup = options.terms.ncols() * (60 + 3 * k * k) + n_blocks * size * size / 8;
        let budget = self.effort * BUDGET / n_draws as f64;
        let most = (budget / (setup + least_nodes * per_node) as f64) as usize;
        let fewest = (PER_PARAMETER * size / n_blocks).max(512);
        let fewest = if self.effort <= ROUGH_EFFORT { fewest / 8 } else { fewest };
        let most = most.min(MOST_SEQUENCES / n_blocks).max(fewest);
        let longest = self.blocks.iter().map(Vec::len).max().unwrap_or(0);
        let n = count_sequences(options.per_set, longest, most).unwrap_or(most);
        (most, ((budget / (3 * n * per_node) as f64) as usize).min(NODES.1).max(least_nodes))
    }
}

/// Finds the scores of sequences under one draw.
struct Scorer<'a> {
    tastes: &'a Tastes,
    theta: ColRef<'a, f64>,
    per_set: usize,
    features: Mat<f64>,
    coefficients: Mat<f64>,
    nodes: Vec<Nodes>,
    monitor: &'a Monitor,
}

impl Scorer<'_> {
    /// The weighted sum of `s s'` over the sequences with these `numbers`, and that of the weights.
    /// A listed sequence weighs its probability, and a simulated one weighs one.
    fn sum(
        &self,
        sets: &[usize],
        numbers: Range<usize>,
        picks: &dyn Fn(usize, &mut Stream) -> Vec<usize>,
        is_listed: bool,
        mut stream: Stream,
    ) -> Result<(Mat<f64>, f64)> {
        let Self { tastes, theta, per_set, .. } = *self;
        let (mut integral, mut weights) = (integral(tastes, theta), 0.0);
        let mut people = vec![Answered::default(); AT_ONCE];
        let (mut proposals, mut node_sets) = (vec![Proposal::default(); AT_ONCE], [0; AT_ONCE]);
        let mut scores = Mat::zeros(tastes.n_parameters(), numbers.len());
        for first in (0..numbers.len()).step_by(AT_ONCE) {
            self.monitor.check()?;
            let len = AT_ONCE.min(numbers.len() - first);
            for (k, answered) in people[..len].iter_mut().enumerate() {
                let picks = picks(numbers.start + first + k, &mut stream);
                answered.clear();
                for (first, pick) in sets.iter().map(|set| set * per_set).zip(picks) {
                    answered.push(&self.features, first..first + per_set, first + pick);
                }
                node_sets[k] = stream.below(NODE_SETS);
            }
            adapt(&mut proposals[..len], &people, &self.coefficients, tastes.n_deviates);
            for k in 0..len {
                let person = integral.of(&people[k], &proposals[k], &self.nodes[node_sets[k]], 0.0);
                let root = if is_listed { (0.5 * person.log_likelihood).exp() } else { 1.0 };
                add_multiple(scores.col_as_slice_mut(first + k), root, &person.score);
                weights += root * root;
            }
        }
        Ok((&scores * scores.transpose(), weights))
    }
}
