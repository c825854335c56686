//! What a design must obey.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::Region;
use mixchoice_engine::rules::Rules;
use mixchoice_engine::rules::blocks::BlockRules;
use mixchoice_engine::rules::candidates::Candidates;
use mixchoice_engine::rules::grid::Grid;

use super::region::Alternatives;
use crate::read::arguments;

arguments! {
    pub struct CandidatesArgs {
        listed: Option<Alternatives>,
        /// For each ingredient that varies, in shares of one; zero if it is continuous.
        steps: Option<Vec<f64>>,
    }
}

impl CandidatesArgs {
    /// A grid is listed if it has up to `most` mixtures.
    pub fn build(self, region: &Region, most: usize, monitor: &Monitor) -> Result<Candidates> {
        Ok(match (self.steps, self.listed.map(|given| given.points(region))) {
            (Some(steps), _) => Candidates::Grid(Grid::new(region, steps, most, monitor)?),
            (_, Some(list)) => {
                Candidates::List(list.chunks(region.n_coordinates()).map(<[f64]>::to_vec).collect())
            }
            _ => Candidates::Any,
        })
    }
}

/// A search scores a grid of up to this many mixtures whole.
const MOST_LISTED: usize = 4000;

arguments! {
    pub struct RulesArgs {
        fixed_sets: Option<Alternatives>,
        fixed_alternative: Option<Alternatives>,
        candidates: CandidatesArgs,
        max_mixtures: Option<usize>,
        max_distinct_sets: Option<usize>,
        max_recipes: Option<usize>,
        /// Coordinates, from zero.
        constant: Option<Vec<usize>>,
        reserved: Option<Alternatives>,
        /// The block of each set, the coordinates that a block shares, and its most recipes.
        blocks: Option<Vec<usize>>,
        per_block: Option<Vec<usize>>,
        max_per_block: Option<usize>,
    }
}

impl RulesArgs {
    pub fn build(self, region: &Region, monitor: &Monitor) -> Result<Rules> {
        let points = |given: Option<Alternatives>| given.map(|given| given.points(region));
        Ok(Rules {
            fixed_sets: points(self.fixed_sets).unwrap_or_default(),
            fixed_alternative: points(self.fixed_alternative),
            candidates: self.candidates.build(region, MOST_LISTED, monitor)?,
            max_mixtures: self.max_mixtures,
            max_distinct_sets: self.max_distinct_sets,
            max_recipes: self.max_recipes,
            constant: self.constant.unwrap_or_default(),
            reserved: points(self.reserved),
            blocks: BlockRules {
                labels: self.blocks.unwrap_or_default(),
                settings: self.per_block.unwrap_or_default(),
                max_recipes: self.max_per_block,
            },
        })
    }
}
