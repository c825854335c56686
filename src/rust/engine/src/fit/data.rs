//! Observed choices, with equal sets pooled: an experiment repeats a few sets many times.

use std::collections::HashMap;
use std::ops::Range;

use faer::Mat;

use super::normal::Normal;
use crate::error::Result;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::vector::scale;

/// The answers, each as one choice. A ranking is a choice for each place.
pub struct Answers {
    /// The points of all alternatives, set after set.
    pub points: Vec<f64>,
    pub each: Vec<Answer>,
    pub extras: Extras,
}

impl Answers {
    /// The same sets without groups, positions or ties.
    pub(super) fn plain(&self) -> Self {
        let plain = |answer: &Answer| {
            let set = ShownSet { first: 0, n_first: 0, group: 0, reversed: false, ..answer.set };
            Answer { set, chosen: 0, ..*answer }
        };
        let extras = Extras { n_groups: 1, position: false, ties: false };
        Self { points: self.points.clone(), each: self.each.iter().map(plain).collect(), extras }
    }
}

pub struct Answer {
    pub set: ShownSet,
    /// The place of the chosen alternative in its set. One past the last stands for choosing none,
    /// or for a tie.
    pub chosen: usize,
    /// Numbered from zero.
    pub respondent: usize,
    pub weight: f64,
}

/// All that a set's options depend on, beside its points.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShownSet {
    pub size: usize,
    /// The none options after the alternatives. Tied ranks repeat options, so there may be several.
    pub n_none: usize,
    /// Whether the worst was picked, which turns the utilities round.
    pub reversed: bool,
    /// The place of the alternative that was tasted first, and the number of its copies from there.
    pub first: usize,
    pub n_first: usize,
    pub group: usize,
}

/// The parameters are the coefficients of each group in turn, then any advantage of being first,
/// and then any log odds of a tie.
#[derive(Clone, Copy)]
pub struct Extras {
    pub n_groups: usize,
    pub position: bool,
    /// In Davidson's (1970) model, a tie has the mean utility of the pair plus its own constant.
    pub ties: bool,
}

impl Extras {
    pub fn n_parameters(self, r: usize) -> usize {
        self.n_groups * r + usize::from(self.position) + usize::from(self.ties)
    }

    /// Fills the columns of a set's options, which hold zeros.
    fn expand(
        self,
        model: &Model,
        shown: ShownSet,
        points: &[f64],
        terms: &mut Mat<f64>,
        at: usize,
    ) {
        let (r, len, size) = (model.n_terms(), model.region().n_coordinates(), terms.nrows());
        for (k, point) in points.chunks(len).enumerate() {
            let column = terms.col_as_slice_mut(at + k);
            model.expand_into(point, &mut column[shown.group * r..][..r]);
            if self.position {
                column[self.n_groups * r] =
                    f64::from((shown.first..shown.first + shown.n_first).contains(&k));
            }
            scale(column, if shown.reversed { -1.0 } else { 1.0 });
        }
        if self.ties {
            (0..size)
                .for_each(|i| terms[(i, at + 2)] = (terms[(i, at)] + terms[(i, at + 1)]) / 2.0);
            terms[(size - 1, at + 2)] = 1.0;
        }
    }
}

pub(crate) struct Pooled {
    /// A column for each option of each different set.
    pub terms: Mat<f64>,
    /// How often each option was chosen.
    pub counts: Vec<f64>,
    pub sets: Vec<Range<usize>>,
    /// For each answer, the column that was chosen, and its weight.
    pub picks: Vec<usize>,
    pub weights: Vec<f64>,
    /// On all the parameters. A fit then finds the posterior mode.
    pub prior: Option<Normal>,
}

impl Pooled {
    pub fn new(model: &Model, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let (len, extras) = (model.region().n_coordinates(), answers.extras);
        let (mut known, mut rest) = (HashMap::new(), &answers.points[..]);
        let (mut different, mut sets, mut counts, mut picks) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &Answer { set, chosen, weight, .. } in &answers.each {
            monitor.check()?;
            let points;
            (points, rest) = rest.split_at(set.size * len);
            let key: Vec<u64> = points.iter().map(|x| x.to_bits()).collect();
            let start = *known.entry((key, set)).or_insert_with(|| {
                let start = counts.len();
                counts.resize(start + set.size + set.n_none + usize::from(extras.ties), 0.0);
                sets.push(start..counts.len());
                different.push((points, set));
                start
            });
            counts[start + chosen] += weight;
            picks.push(start + chosen);
        }
        let mut terms = Mat::zeros(extras.n_parameters(model.n_terms()), counts.len());
        for (&(points, shown), set) in different.iter().zip(&sets) {
            monitor.check()?;
            extras.expand(model, shown, points, &mut terms, set.start);
        }
        let weights = answers.each.iter().map(|answer| answer.weight).collect();
        Ok(Self { terms, counts, sets, picks, weights, prior: None })
    }

    /// The weight of a person whose answers all have the same.
    pub fn weight_of(&self, answers: &[usize]) -> f64 {
        self.weights[answers[0]]
    }
}
