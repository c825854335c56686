//! A region's volume, and rules for integrating over its mixtures.

use std::collections::BTreeMap;
use std::rc::Rc;

use statrs::function::factorial::factorial;

use super::process::Process;
use super::{Region, walk};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::{Stream, primes};
use crate::vector::add_multiple;

/// Sweeps of a random walk between the nodes of an integral.
const NODE_SWEEPS: usize = 2;

impl Region {
    /// The volume in pseudocomponents and coded process variables, and its relative standard error.
    /// All levels of a variable together count as a volume of one, and so do all mixtures that meet
    /// a limit on the ingredients.
    pub fn volume(&self, monitor: &Monitor) -> Result<(f64, f64)> {
        let (volume, error) = match (&self.triangulation, &self.polytope) {
            _ if self.limit.is_some() => (1.0, 0.0),
            (None, Some(polytope)) => walk::volume(polytope, monitor)?,
            (parts, _) => (parts.as_ref().map_or(0.0, |parts| parts.volume()), 0.0),
        };
        Ok((volume * self.process.iter().map(Process::length).product::<f64>(), error))
    }

    /// Mixtures and weights whose sums give the exact mean of any polynomial up to `degree`: the
    /// rule of Grundmann and Möller (1978) on each simplex. None if that takes over `most` nodes.
    pub fn exact_nodes(
        &self,
        degree: usize,
        most: usize,
    ) -> Option<impl Iterator<Item = (Vec<f64>, f64)>> {
        let (parts, q) = (self.triangulation.as_ref()?, self.n_ingredients());
        let mut rules = BTreeMap::new();
        for size in parts.simplices.iter().map(Vec::len) {
            rules.entry(size).or_insert_with(|| Rc::new(simplex_rule(size, degree / 2)));
        }
        if parts.simplices.len() > (most / rules.values().next_back()?.len()).max(1) {
            return None;
        }
        Some(parts.simplices.iter().enumerate().flat_map(move |(k, simplex)| {
            let before = if k == 0 { 0.0 } else { parts.cumulative[k - 1] };
            let share = (parts.cumulative[k] - before) / parts.volume();
            let rule = rules[&simplex.len()].clone();
            (0..rule.len()).map(move |node| {
                let mut mixture = vec![0.0; q];
                for (&weight, &vertex) in rule[node].0.iter().zip(simplex) {
                    add_multiple(&mut mixture, weight, &parts.vertices[vertex]);
                }
                (mixture, share * rule[node].1)
            })
        }))
    }

    /// Evenly spread mixtures for a numerical integral; batches with other numbers are independent.
    /// They follow a randomly shifted Kronecker sequence where there is a triangulation.
    pub fn even_nodes(&self, batch: u64) -> impl Iterator<Item = Vec<f64>> {
        let (q, mut stream) = (self.n_ingredients(), Stream::new(0, 1 + batch));
        let steps: Vec<f64> = primes().take(q + 1).map(|p| (p as f64).sqrt()).collect();
        let mut phases: Vec<f64> = steps.iter().map(|_| stream.uniform()).collect();
        let mut walk = self.walk(&mut stream);
        std::iter::repeat_with(move || {
            let (mut mixture, mut k) = (vec![0.0; q], 0);
            let next = || {
                phases[k] = (phases[k] + steps[k]).fract();
                k += 1;
                phases[k - 1].max(1e-300)
            };
            match &mut walk {
                Some(walk) => walk.next_mixture(NODE_SWEEPS, &mut stream, &mut mixture),
                None => self.place(next, &mut mixture),
            }
            mixture
        })
    }
}

/// Barycentric nodes and weights for the mean over a simplex, exact to degree `2s + 1`.
fn simplex_rule(q: usize, s: usize) -> Vec<(Vec<f64>, f64)> {
    let mut rule = Vec::new();
    // Each list names, in increasing order and with repeats, `s - i` of the vertices.
    let mut lists: Vec<Vec<usize>> = vec![Vec::new()];
    for i in (0..=s).rev() {
        let divisor = (2 * s + q - 2 * i) as f64;
        let rising: f64 = (q..=2 * s + q - i).map(|k| k as f64).product();
        let weight = (-1.0_f64).powi(i as i32) * divisor.powi(2 * s as i32 + 1)
            / (4.0_f64.powi(s as i32) * factorial(i as u64) * rising);
        for list in &lists {
            let mut node = vec![1.0 / divisor; q];
            list.iter().for_each(|&vertex| node[vertex] += 2.0 / divisor);
            rule.push((node, weight));
        }
        if i > 0 {
            let longer = |list: &Vec<usize>| -> Vec<Vec<usize>> {
                (list.last().copied().unwrap_or(0)..q).map(|v| [&list[..], &[v]].concat()).collect()
            };
            lists = lists.iter().flat_map(longer).collect();
        }
    }
    rule
}
