//! How much of a model a design can still identify under the rules.

use super::Rules;
use super::candidates::Candidates;
use super::groups::Groups;
use crate::design::Design;
use crate::error::Result;
use crate::model::Form;
use crate::model::estimable::lost_terms;
use crate::monitor::Monitor;
use crate::problem::Problem;
use crate::random::Stream;
use crate::vector::add_multiple;

pub struct Capacity {
    /// The most alternatives that one set can take from the candidates. If there are many, this is
    /// only a lower bound.
    pub n_points: usize,
    /// The terms that are aliased with earlier ones in every design.
    pub lost: Vec<usize>,
}

impl Rules {
    /// Ignores the limits on the numbers of mixtures, recipes and sets.
    pub fn capacity(
        &self,
        problem: &Problem,
        n_alts: usize,
        monitor: &Monitor,
    ) -> Result<Capacity> {
        let (model, len) = (&problem.model, problem.model.region().n_coordinates());
        let mut points = self.offers(problem);
        let shared = |point: &Vec<f64>| Vec::from_iter(self.constant.iter().map(|&k| point[k]));
        let groups = |points: &[Vec<f64>]| {
            let keys = Vec::from_iter(points.iter().map(shared));
            Groups::new(keys.iter().map(Vec::as_slice)).into_list()
        };
        let n_points = match &self.candidates {
            Candidates::List(_) => groups(&points).iter().map(Vec::len).max().unwrap_or(0),
            Candidates::Grid(_) if points.is_empty() => 0,
            Candidates::Grid(grid)
                if len == model.region().n_ingredients() + self.constant.len() =>
            {
                grid.listed.len()
            }
            _ => usize::MAX,
        };
        points.extend(self.fixed_alternative.clone());
        let terms = |k: usize| model.expand(&points[k]).col_as_slice(0).to_vec();
        let contrasts = groups(&points).into_iter().flat_map(|group| {
            let relative = problem.response.form() == Form::Identified;
            let first = terms(group[0]);
            group.into_iter().map(move |k| {
                let mut own = terms(k);
                add_multiple(&mut own, -f64::from(relative), &first);
                own
            })
        });
        let fixed = problem.contrasts(&Design::new(len, n_alts, self.fixed_sets.clone()));
        let lost = lost_terms(model.n_terms(), fixed.into_iter().chain(contrasts), monitor)?;
        Ok(Capacity { n_points, lost })
    }

    /// The listed candidates, or else a sample that is large enough to represent all allowed
    /// points. Sampled points come in pairs that have the same constant settings.
    pub(super) fn offers(&self, problem: &Problem) -> Vec<Vec<f64>> {
        let (region, r) = (problem.model.region(), problem.model.n_terms());
        let listed = match &self.candidates {
            Candidates::List(points) => return points.clone(),
            Candidates::Grid(grid) if grid.listed.is_empty() => return Vec::new(),
            Candidates::Grid(grid) => &grid.listed[..],
            Candidates::Any => &[],
        };
        let (n, len) = (listed.len().max(20 * r) + 4 * r + 100, region.n_coordinates());
        let mut drawn = vec![0.0; n * len];
        region.sample(&mut Stream::new(0, 0), &mut drawn);
        let mut points = Vec::from_iter(drawn.chunks(len).map(<[f64]>::to_vec));
        for k in 0..n {
            match listed.get(k % listed.len().max(1)).filter(|_| k >= 4 * r + 100) {
                Some(known) => points[k][..known.len()].copy_from_slice(known),
                None => self.candidates.snap(region, &mut points[k]),
            }
            self.constant.iter().for_each(|&shared| points[k][shared] = points[k - k % 2][shared]);
        }
        points
    }
}
