//! Observed choices, with equal sets pooled: an experiment repeats a few sets many times.

use std::collections::HashMap;
use std::ops::Range;

use faer::Mat;

use super::batches::Grouping;
use super::expansion::Expansion;
use super::normal::Normal;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::vector::scale;

/// The answers, each as one choice. A ranking is a choice for each place.
///
/// A set's *options* are its alternatives, then any none options, and then any tie. The parameters
/// are the coefficients of each group in turn, and then one for each effect.
#[derive(Clone)]
pub struct Answers {
    /// The points of all alternatives, set after set.
    pub points: Vec<f64>,
    pub each: Vec<Answer>,
    /// Each has a value for every option, set after set, and adds its parameter times that value to
    /// the option's utility. Everyone shares that parameter, whatever their group or their tastes.
    pub effects: Vec<Vec<f64>>,
    pub n_groups: usize,
    /// In Davidson's (1970) model, a tie has the mean utility of the pair plus its own effects.
    pub ties: bool,
    /// The batch of each alternative, if batches have errors of their own.
    pub batches: Option<Grouping>,
    /// A column for each respondent, with the standardised covariates that predict their segment.
    pub covariates: Option<Mat<f64>>,
}

impl Answers {
    pub fn n_options(&self, set: ShownSet) -> usize {
        set.size + set.n_none + usize::from(self.ties)
    }

    /// The same sets without groups, effects or ties.
    pub(super) fn plain(&self) -> Self {
        let plain = |answer: &Answer| {
            let set = ShownSet { group: 0, reversed: false, ..answer.set };
            Answer { set, chosen: 0, ..*answer }
        };
        let (points, each) = (self.points.clone(), self.each.iter().map(plain).collect());
        let (batches, covariates) = (None, None);
        Self { points, each, effects: Vec::new(), n_groups: 1, ties: false, batches, covariates }
    }

    /// The same answers with a further effect for each batch.
    pub(super) fn with_effects_of(&self, batches: &Grouping) -> Self {
        let (mut levels, mut of_options) = (batches.levels.iter().copied(), Vec::new());
        for Answer { set, .. } in &self.each {
            of_options.extend(levels.by_ref().take(set.size).map(Some));
            of_options.extend(vec![None; self.n_options(*set) - set.size]);
        }
        let effect = |batch| of_options.iter().map(|&own| f64::from(own == Some(batch))).collect();
        let mut answers = self.clone();
        answers.effects.extend((0..batches.n_levels()).map(effect));
        answers
    }
}

#[derive(Clone)]
pub struct Answer {
    pub set: ShownSet,
    /// The place of the chosen alternative in its set. One past the last stands for choosing none,
    /// or for a tie.
    pub chosen: usize,
    /// Numbered from zero.
    pub respondent: usize,
    pub weight: f64,
}

/// All that a set's options depend on, beside its points and its effects.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShownSet {
    pub size: usize,
    /// The none options after the alternatives. Tied ranks repeat options, so there may be several.
    pub n_none: usize,
    /// Whether the worst was picked, which turns the utilities round.
    pub reversed: bool,
    pub group: usize,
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
    pub fn new(expansion: Expansion<'_>, answers: &Answers, monitor: &Monitor) -> Result<Self> {
        let r = expansion.n_terms();
        let (mut known, mut alternatives, mut options) = (HashMap::new(), 0..0, 0..0);
        let (mut different, mut sets, mut counts, mut picks) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &Answer { set, chosen, weight, .. } in &answers.each {
            monitor.check()?;
            alternatives = alternatives.end..alternatives.end + set.size;
            options = options.end..options.end + answers.n_options(set);
            let values = answers.effects.iter().flat_map(|effect| &effect[options.clone()]);
            let mut key = Vec::from_iter(values.map(|x| x.to_bits()));
            alternatives.clone().for_each(|k| expansion.add_key(k, &mut key));
            let start = *known.entry((key, set)).or_insert_with(|| {
                let start = counts.len();
                counts.resize(start + options.len(), 0.0);
                sets.push(start..counts.len());
                different.push((set, alternatives.start, options.start));
                start
            });
            counts[start + chosen] += weight;
            picks.push(start + chosen);
        }
        let first_effect = answers.n_groups * r;
        let mut terms = Mat::zeros(first_effect + answers.effects.len(), counts.len());
        for (&(shown, first, first_option), set) in different.iter().zip(&sets) {
            monitor.check()?;
            for k in 0..set.len() {
                let column = terms.col_as_slice_mut(set.start + k);
                if k < shown.size {
                    expansion.fill(first + k, &mut column[shown.group * r..][..r]);
                }
                for (term, effect) in column[first_effect..].iter_mut().zip(&answers.effects) {
                    *term = effect[first_option + k];
                }
                scale(column, if shown.reversed { -1.0 } else { 1.0 });
            }
            if answers.ties {
                for mut row in terms.subcols_mut(set.start, 3).row_iter_mut() {
                    row[2] += (row[0] + row[1]) / 2.0;
                }
            }
        }
        let weights = answers.each.iter().map(|answer| answer.weight).collect();
        Ok(Self { terms, counts, sets, picks, weights, prior: None })
    }

    /// The weight of a person whose answers all have the same.
    pub fn weight_of(&self, answers: &[usize]) -> f64 {
        self.weights[answers[0]]
    }
}
