//! The points that an alternative may jump to, however far away they are.

use std::collections::BTreeMap;

use crate::criterion::Objective;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::rules::Rules;
use crate::rules::candidates::Candidates;
use crate::rules::groups::Groups;
use crate::vector::{add_multiple, extremes, squared_distance};

/// The number of draws on which a list is screened, and the number of its best points that are then
/// tried on all draws.
const LIST: (usize, usize) = (3, 3);
/// The same where the screening leaves block effects out, and so is only a guide.
const GUIDE: (usize, usize) = (8, 6);
/// The same two numbers for a problem with one draw, where the screening is exact.
const EXACT: (usize, usize) = (1, 2);
const MOST_VERTICES: usize = 3000;
/// For a smooth model, a list of more points than this is thinned to one in each cell, whose sides
/// are this share of each coordinate's range in the list.
const MOST_LISTED: usize = 1000;
const CELL: f64 = 0.08;

#[derive(Default)]
pub struct Jumps {
    /// The points, stored one after the other.
    pub points: Vec<f64>,
    pub n_draws: usize,
    pub n_tried: usize,
}

impl Jumps {
    /// The points of a long list of candidates. With `extra` and one draw, a whole grid or the
    /// vertices of a polytope are used too, since they then cost little next to the line searches.
    pub fn new(
        objective: &Objective,
        region: &Region,
        rules: &Rules,
        extra: bool,
        monitor: &Monitor,
    ) -> Result<Self> {
        let one_draw = objective.problems().all(|problem| problem.draws.ncols() == 1);
        let (points, (n_draws, n_tried)) = match &rules.candidates {
            // Screening needs the information to be a sum over the sets, which a panel's is not.
            _ if objective.problems().any(|problem| problem.panel.is_some()) => {
                return Ok(Self::default());
            }
            Candidates::List(points) if !rules.candidates.is_short() => {
                // A point that shares a part with others needs the very points that have it.
                let is_whole = one_draw
                    || rules.shares_parts()
                    || points.len() <= MOST_LISTED
                    || objective.problems().all(|problem| problem.model.has_listed_terms());
                let points = if is_whole { points.concat() } else { thinned(region, points) };
                (points, if one_draw { EXACT } else { LIST })
            }
            Candidates::Grid(grid) if extra && one_draw => {
                (with_settings(region, grid.all()), EXACT)
            }
            Candidates::Any
                if extra && one_draw && !region.is_simplex() && region.is_triangulated() =>
            {
                let mut vertices = region.vertices(MOST_VERTICES, monitor)?.unwrap_or_default();
                vertices.retain(|vertex| region.contains(vertex));
                // The faces under a limit share their vertices.
                let different = Groups::new(vertices.iter().map(Vec::as_slice)).firsts();
                let different =
                    different.into_iter().take(MOST_VERTICES).map(|k| vertices[k].clone());
                (with_settings(region, &Vec::from_iter(different)), EXACT)
            }
            _ => return Ok(Self::default()),
        };
        let is_guide = objective.problems().any(|problem| problem.block_effects.is_some());
        let (n_draws, n_tried) = if is_guide { GUIDE } else { (n_draws, n_tried) };
        Ok(Self { points, n_draws, n_tried })
    }
}

/// A smooth model's terms are costly, and nearly equal at close points. So its screen gets one of
/// those: the outermost, since optimal points tend to lie on the edge of a list. A move then tries
/// the nearest others. A polynomial would lose 0.5% that way, for it needs the very extremes.
fn thinned(region: &Region, points: &[Vec<f64>]) -> Vec<f64> {
    let (mut centre, mut cells) = (vec![0.0; region.n_coordinates()], BTreeMap::new());
    points.iter().for_each(|point| add_multiple(&mut centre, 1.0 / points.len() as f64, point));
    let side = |k: usize| {
        let (low, high) = extremes(&Vec::from_iter(points.iter().map(|point| point[k])));
        if region.levels(k).is_some() { 1.0 } else { (CELL * (high - low)).max(1e-12) }
    };
    let sides = Vec::from_iter((0..centre.len()).map(side));
    for point in points {
        let cell = point.iter().zip(&sides).map(|(x, side)| (x / side).floor() as i64);
        let kept = cells.entry(Vec::from_iter(cell)).or_insert(point);
        if squared_distance(point, &centre) > squared_distance(kept, &centre) {
            *kept = point;
        }
    }
    cells.into_values().flatten().copied().collect()
}

/// Each mixture with some random extreme settings of any process variables.
fn with_settings(region: &Region, mixtures: &[Vec<f64>]) -> Vec<f64> {
    let (q, len, mut stream) = (region.n_ingredients(), region.n_coordinates(), Stream::new(0, 0));
    let copies = (1 << (len - q).min(3)).min(MOST_VERTICES / mixtures.len().max(1)).max(1);
    let mut points = vec![0.0; copies * mixtures.len() * len];
    for (point, mixture) in points.chunks_exact_mut(len).zip(mixtures.iter().cycle()) {
        point[..q].copy_from_slice(mixture);
        for (k, setting) in point.iter_mut().enumerate().skip(q) {
            *setting = region.process(k).map_or(0.0, |process| process.extreme(&mut stream));
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::region::RegionSpec;
    use crate::region::process::Process;
    use crate::vector::gap;

    #[test]
    fn a_thinned_list_has_a_near_point_at_the_same_level_for_every_one_of_the_list() {
        let spec = RegionSpec {
            lower: vec![0.0; 3],
            process: vec![Process::categorical(2)],
            ..Default::default()
        };
        let region = Region::new(spec, &Monitor::default()).unwrap();
        let mut sample = vec![0.0; 4 * 3000];
        region.sample(&mut Stream::new(1, 0), &mut sample);
        let mut list = Vec::from_iter(sample.chunks(4).map(<[f64]>::to_vec));
        list.push(vec![1.0, 0.0, 0.0, 1.0]);
        let kept = thinned(&region, &list);
        assert!(kept.len() < sample.len() / 5);
        assert!(kept.chunks(4).all(|point| list.iter().any(|own| own == point)));
        assert!(list.iter().all(|own| kept.chunks(4).any(|point| gap(own, point) <= CELL)));
        assert!(kept.chunks(4).any(|point| point == list[3000]));
    }
}
