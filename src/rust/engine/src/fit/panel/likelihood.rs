//! The log-likelihood of people who keep their tastes, with its exact derivatives.

use std::ops::Range;

use faer::{Col, ColRef, Mat};

use crate::error::Result;
use crate::fit::data::Pooled;
use crate::fit::normal::Normal;
use crate::monitor::{self, Monitor};
use crate::tastes::answered::Answered;
use crate::tastes::integral::integral;
use crate::tastes::nodes::Nodes;
use crate::tastes::population::Tastes;
use crate::tastes::proposal::{AT_ONCE, Proposal, adapt};

/// People are summed in this many groups at most, however many threads there are.
const GROUPS: usize = 32;
/// They take turns with this many sets of nodes, so that their errors cancel.
const NODE_SETS: usize = 32;

pub struct Likelihood<'a> {
    pub tastes: &'a Tastes,
    /// On all the parameters. It is no part of an [`Evaluation`].
    pub prior: Option<Normal>,
    /// A column for each person. The parameters then end with their coefficients in the log odds of each
    /// later segment in turn.
    pub covariates: Option<&'a Mat<f64>>,
    data: &'a Pooled,
    /// Each person's answers.
    people: &'a [Vec<usize>],
    /// A column for each option.
    features: Mat<f64>,
    nodes: Vec<Nodes>,
    proposals: Vec<Proposal>,
    threads: usize,
    monitor: &'a Monitor,
}

pub struct Evaluation {
    pub log_likelihood: f64,
    pub hessian: Mat<f64>,
    /// A column for each person: their weighted score, and the posterior mean of their factors.
    pub scores: Mat<f64>,
    pub factors: Mat<f64>,
}

/// As an [`Evaluation`], for some of the people.
struct Sums {
    log_likelihood: f64,
    hessian: Mat<f64>,
    scores: Vec<f64>,
    factors: Vec<f64>,
}

impl Evaluation {
    pub fn score(&self) -> Col<f64> {
        &self.scores * Col::<f64>::ones(self.scores.ncols())
    }
}

impl<'a> Likelihood<'a> {
    pub fn new(
        tastes: &'a Tastes,
        data: &'a Pooled,
        people: &'a [Vec<usize>],
        threads: usize,
        monitor: &'a Monitor,
    ) -> Self {
        let features = tastes.features.transpose() * &data.terms;
        let proposals = vec![Proposal::default(); people.len()];
        Self {
            tastes,
            prior: None,
            covariates: None,
            data,
            people,
            features,
            nodes: Vec::new(),
            proposals,
            threads,
            monitor,
        }
    }

    pub fn use_nodes(&mut self, n: usize, seed: u64) -> Result<()> {
        let seed = |k: usize| seed.wrapping_mul(NODE_SETS as u64).wrapping_add(k as u64);
        let nodes = |k: usize| Nodes::new(self.tastes, n, seed(k), self.monitor);
        self.nodes = monitor::map(NODE_SETS.min(self.people.len()), self.threads, nodes)?;
        Ok(())
    }

    fn by_groups<T: Send>(
        &self,
        each: impl Fn(Range<usize>) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let (n, size) = (self.people.len(), self.people.len().div_ceil(GROUPS));
        monitor::map(n.div_ceil(size), self.threads, |k| each(k * size..n.min((k + 1) * size)))
    }

    fn gather(&self, person: usize, answered: &mut Answered) -> Result<()> {
        answered.clear();
        for &answer in &self.people[person] {
            let pick = self.data.picks[answer];
            let set = self.data.sets.partition_point(|set| set.end <= pick);
            answered.push(&self.features, self.data.sets[set].clone(), pick);
        }
        self.monitor.check()
    }

    /// Moves each person's nodes to where their answers put them under `theta`.
    pub fn adapt(&mut self, theta: ColRef<'_, f64>) -> Result<()> {
        let (coefficients, k) = (self.tastes.coefficients(theta), self.tastes.n_deviates);
        if k == 0 {
            return Ok(());
        }
        let groups = self.by_groups(|group| {
            let mut people = vec![Answered::default(); AT_ONCE];
            let mut proposals = self.proposals[group.clone()].to_vec();
            for (first, own) in group.step_by(AT_ONCE).zip(proposals.chunks_mut(AT_ONCE)) {
                for (person, answered) in (first..first + own.len()).zip(&mut people) {
                    self.gather(person, answered)?;
                }
                adapt(own, &people, &coefficients, k);
            }
            Ok(proposals)
        })?;
        self.proposals = groups.into_iter().flatten().collect();
        Ok(())
    }

    fn sum(&self, theta: ColRef<'_, f64>, people: Range<usize>) -> Result<Sums> {
        let (mut integral, mut answered) = (integral(self.tastes, theta), Answered::default());
        let (mut log_likelihood, mut scores, mut factors) = (0.0, Vec::new(), Vec::new());
        for k in people {
            self.gather(k, &mut answered)?;
            let nodes = &self.nodes[k % self.nodes.len()];
            let weight = self.data.weight_of(&self.people[k]);
            let person = integral.of(&answered, &self.proposals[k], nodes, weight);
            log_likelihood += weight * person.log_likelihood;
            scores.extend(person.score.iter().map(|score| weight * score));
            factors.extend(&person.factors);
        }
        Ok(Sums { log_likelihood, hessian: integral.hessian(), scores, factors })
    }

    /// Each person has log odds of their own, which are linear in `theta`. So the chain rule only copies
    /// the derivatives in those, times the person's covariates.
    fn sum_with(
        &self,
        covariates: &Mat<f64>,
        theta: ColRef<'_, f64>,
        people: Range<usize>,
    ) -> Result<Sums> {
        let (n_own, width, size) = (self.tastes.n_parameters(), covariates.nrows(), theta.nrows());
        let (hessian, scores, factors) = (Mat::zeros(size, size), Vec::new(), Vec::new());
        let mut all = Sums { log_likelihood: 0.0, hessian, scores, factors };
        for k in people {
            let loading = |p: usize| match p.checked_sub(n_own) {
                Some(p) => (self.tastes.first_share() + p / width, covariates[(p % width, k)]),
                None => (p, 1.0),
            };
            let (loadings, mut own) = (Vec::from_iter((0..size).map(loading)), Col::zeros(n_own));
            loadings.iter().zip(theta.iter()).for_each(|(&(p, by), value)| own[p] += by * value);
            let one = self.sum(own.as_ref(), k..k + 1)?;
            all.log_likelihood += one.log_likelihood;
            all.hessian += Mat::from_fn(size, size, |p, q| {
                loadings[p].1 * loadings[q].1 * one.hessian[(loadings[p].0, loadings[q].0)]
            });
            all.scores.extend(loadings.iter().map(|&(p, by)| by * one.scores[p]));
            all.factors.extend(one.factors);
        }
        Ok(all)
    }

    pub fn evaluate(&self, theta: ColRef<'_, f64>) -> Result<Evaluation> {
        let groups = self.by_groups(|people| match self.covariates {
            Some(covariates) => self.sum_with(covariates, theta, people),
            None => self.sum(theta, people),
        })?;
        let (size, n_factors, n) = (theta.nrows(), self.tastes.n_factors(), self.people.len());
        let scores: Vec<f64> = groups.iter().flat_map(|group| &group.scores).copied().collect();
        let factors: Vec<f64> = groups.iter().flat_map(|group| &group.factors).copied().collect();
        Ok(Evaluation {
            log_likelihood: groups.iter().map(|group| group.log_likelihood).sum(),
            hessian: groups.iter().fold(Mat::zeros(size, size), |sum, group| sum + &group.hessian),
            scores: Mat::from_fn(size, n, |p, person| scores[person * size + p]),
            factors: Mat::from_fn(n_factors, n, |k, person| factors[person * n_factors + k]),
        })
    }
}
