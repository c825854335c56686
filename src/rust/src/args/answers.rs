//! Observed choices, as `choice_args()` in R gives them.

use mixchoice_engine::error::Result;
use mixchoice_engine::fit::data::{Answer, Answers, ShownSet};
use mixchoice_engine::region::Region;

use super::batches::GroupingArgs;
use super::region::Alternatives;
use crate::read::{Several, arguments, invalid};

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
    }
}

impl AnswersArgs {
    pub fn build(self, weights: &[f64], n_groups: usize, region: &Region) -> Result<Answers> {
        let Self { at, size, n_none, reversed, group, chosen, respondent, effects, ties, batches } =
            self;
        let answer = |k: usize| {
            let reversed = reversed[k] == 1;
            let set = ShownSet { size: size[k], n_none: n_none[k], reversed, group: group[k] };
            Answer { set, chosen: chosen[k], respondent: respondent[k], weight: weights[k] }
        };
        let each = (0..weights.len()).map(answer).collect();
        let effects = effects.map_or(Vec::new(), |effects| effects.0);
        let batches = batches.map(GroupingArgs::build);
        let answers = Answers { points: at.points(region), each, effects, n_groups, ties, batches };
        let n_options: usize = answers.each.iter().map(|own| answers.n_options(own.set)).sum();
        if answers.effects.iter().any(|effect| effect.len() != n_options) {
            return invalid("effects");
        }
        Ok(answers)
    }
}
