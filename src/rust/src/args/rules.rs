//! What a design must obey.

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::Region;
use mixchoice_engine::rules::Rules;
use mixchoice_engine::rules::grid::Grid;
use mixchoice_engine::rules::menu::Menu;

use super::region::Alternatives;
use crate::read::arguments;

arguments! {
    pub struct RulesArgs {
        fixed_sets: Option<Alternatives>,
        fixed_alternative: Option<Alternatives>,
        candidates: Option<Alternatives>,
        /// The number of steps in a whole mixture.
        units: Option<usize>,
        max_mixtures: Option<usize>,
        max_distinct_sets: Option<usize>,
    }
}

impl RulesArgs {
    pub fn build(self, region: &Region, monitor: &Monitor) -> Result<Rules> {
        let points = |given: Option<Alternatives>| given.map(|given| given.points(region));
        let menu = match (self.units, points(self.candidates)) {
            (Some(units), _) => Menu::Grid(Grid::new(region, units, monitor)?),
            (_, Some(list)) => {
                Menu::List(list.chunks(region.n_coordinates()).map(<[f64]>::to_vec).collect())
            }
            _ => Menu::Any,
        };
        Ok(Rules {
            fixed_sets: points(self.fixed_sets).unwrap_or_default(),
            fixed_alternative: points(self.fixed_alternative),
            menu,
            max_mixtures: self.max_mixtures,
            max_distinct_sets: self.max_distinct_sets,
        })
    }
}
