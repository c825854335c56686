//! Observed choices, as `choice_args()` in R gives them.

use mixchoice_engine::error::Result;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::fit::data::{Answer, Answers, ShownSet};
use mixchoice_engine::region::Region;

use super::batches::GroupingArgs;
use super::region::Alternatives;
use crate::read::{Several, arguments, invalid, matrix};

arguments! {
    /// The fields from `size` to `respondent` have a number for each choice.
    pub struct AnswersArgs {
        at: Alternatives,
        size: Vec<usize>,
        n_none: Vec<usize>,
        reversed: Vec<usize>,
        group: Vec<usize>,
        chosen: Vec<usize>,
        respondent: Vec<usize>,
        effects: Option<Several<Vec<f64>>>,
        ties: bool,
        batches: Option<GroupingArgs>,
        /// Those of each respondent in turn.
        covariates: Option<Vec<f64>>,
    }
}

impl AnswersArgs {
    pub fn build(self, weights: &[f64], n_groups: usize, region: &Region) -> Result<Answers> {
        let Self {
            at,
            size,
            n_none,
            reversed,
            group,
            chosen,
            respondent,
            effects,
            ties,
            batches,
            covariates,
        } = self;
        let answer = |k: usize| {
            let reversed = reversed[k] == 1;
            let set = ShownSet { size: size[k], n_none: n_none[k], reversed, group: group[k] };
            Answer { set, chosen: chosen[k], respondent: respondent[k], weight: weights[k] }
        };
        let each = (0..weights.len()).map(answer).collect();
        let effects = effects.map_or(Vec::new(), |effects| effects.0);
        let batches = batches.map(GroupingArgs::build);
        let covariates = by_person(covariates, &respondent)?;
        let answers = Answers {
            points: at.points(region),
            each,
            effects,
            n_groups,
            ties,
            batches,
            covariates,
        };
        let n_options: usize = answers.each.iter().map(|own| answers.n_options(own.set)).sum();
        if answers.effects.iter().any(|effect| effect.len() != n_options) {
            return invalid("effects");
        }
        Ok(answers)
    }
}

/// A column for each of the `people`, who are numbered from zero.
pub fn by_person(values: Option<Vec<f64>>, people: &[usize]) -> Result<Option<Mat<f64>>> {
    let n = people.iter().max().map_or(1, |last| last + 1);
    values.map(|own| Ok(matrix(&own, own.len() / n, "covariates")?.to_owned())).transpose()
}
