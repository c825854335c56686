//! Moving a point along lines, and by jumps that no line can make.

use super::limit::TRACE;
use super::segment::Line;
use super::{Region, halfspaces};
use crate::order::Order;
use crate::random::Stream;
use crate::vector::{add_multiple, norm};

impl Region {
    /// How many lines [`Region::line`] may offer: first for the mixture, then for process
    /// variables.
    pub fn n_lines(&self) -> usize {
        self.n_mixture_lines() + self.process.len()
    }

    pub fn n_mixture_lines(&self) -> usize {
        self.n_ingredients() + self.polytope.as_ref().map_or(0, |polytope| polytope.dimension() + 1)
    }

    /// Sets `line` to line `k` through `point`. False if there is no room to move along it.
    ///
    /// The first `q` are the Cox directions. A polytope adds the directions along its faces, and
    /// one through its centre for the corners where more faces meet than there are dimensions.
    pub fn line(&self, point: &[f64], k: usize, line: &mut Line) -> bool {
        self.any_line(point, k, line) && self.is_within_limit(line) && self.cut_at_gaps(point, line)
    }

    /// Whether the points between a line's ends meet the limit on the ingredients.
    pub fn is_within_limit(&self, line: &Line) -> bool {
        let is_present = |i: usize| line.from[i].max(line.to[i]) > TRACE;
        self.limit.as_ref().is_none_or(|limit| limit.admits(is_present))
    }

    fn any_line(&self, point: &[f64], k: usize, line: &mut Line) -> bool {
        let q = self.n_ingredients();
        line.stay_at(point);
        if let Some(variable) = k.checked_sub(self.n_mixture_lines()) {
            (line.from[q + variable], line.to[q + variable]) = (-1.0, 1.0);
            line.at = (point[q + variable] + 1.0) / 2.0;
            return self.process[variable].is_continuous();
        }
        if k < q {
            line.at = cox_line(k, &mut line.from[..q], &mut line.to[..q]);
        }
        let Some(polytope) = &self.polytope else {
            return true;
        };
        let y = polytope.to_chart(&point[..q]);
        let direction = if k < q {
            add_multiple(&mut line.to[..q], -1.0, &line.from[..q]);
            polytope.direction_to_chart(&line.to[..q])
        } else if k < q + polytope.dimension() {
            polytope.face_direction(&y, k - q)
        } else {
            y.clone()
        };
        let (low, high) = halfspaces::chord(&polytope.halfspaces, &y, &direction);
        let length = (high - low) * norm(&direction);
        if !length.is_finite() || length < 1e-7 {
            return false;
        }
        for (end, reach) in [(&mut line.from, low), (&mut line.to, high)] {
            let mut moved = y.clone();
            add_multiple(&mut moved, reach, &direction);
            polytope.mixture_at(&moved, &mut end[..q]);
        }
        line.at = -low / (high - low);
        true
    }

    /// Moves a point to an end of each of a random number of lines, so that it can land on a face
    /// of any dimension.
    pub fn push_outwards(&self, point: &mut [f64], stream: &mut Stream) {
        let (lines, mut line) = (stream.permutation(self.n_lines()), Line::default());
        for &k in &lines[..stream.below(lines.len())] {
            if self.any_line(point, k, &mut line) && self.is_within_limit(&line) {
                // The near end of a Cox direction is a vertex, which would undo the earlier moves
                // of the mixture.
                let near = k >= self.n_ingredients() && stream.below(2) == 0;
                line.point(f64::from(!near), point);
            }
        }
        self.meet_floors(point);
    }

    /// The points that differ from this one in the level of one variable.
    pub fn other_levels(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let mut others = Vec::new();
        for (k, process) in (self.n_ingredients()..).zip(&self.process) {
            let at = |level: f64| [&point[..k], &[level], &point[k + 1..]].concat();
            others.extend(process.others(point[k]).into_iter().map(at));
        }
        others
    }

    /// The nearby points that no line leads to: those with another level of a variable, under a
    /// limit those with one ingredient replaced by another, and those across a floor's gap.
    pub fn discrete_neighbours(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let mut discrete_neighbours = self.other_levels(point);
        for mut other in self.substitutes(point) {
            self.meet_floors(&mut other);
            discrete_neighbours.push(other);
        }
        discrete_neighbours.extend(self.across_gaps(point));
        discrete_neighbours
    }

    /// The point with the ingredients that are within a quarter of each other made equal, if that
    /// is in the region.
    pub fn levelled(&self, point: &[f64]) -> Option<Vec<f64>> {
        let (mut order, mut levelled) = (Vec::from_iter(0..self.n_ingredients()), point.to_vec());
        order.order_by(|&i, &j| point[i].total_cmp(&point[j]));
        for group in order.chunk_by(|&i, &j| point[i] > 0.75 * point[j]) {
            let mean = group.iter().map(|&i| point[i]).sum::<f64>() / group.len() as f64;
            group.iter().for_each(|&i| levelled[i] = mean);
        }
        self.contains(&levelled).then_some(levelled)
    }

    /// How many times a trade can be made within the region: backwards (as a negative number) and
    /// forwards.
    pub fn trade_range(&self, point: &[f64], trade: &[(usize, f64)]) -> (f64, f64) {
        let size = trade.iter().fold(0.0, |size: f64, part| size.max(part.1.abs()));
        if trade
            .iter()
            .any(|part| self.floor_of(part.0).is_some_and(|floor| floor.is_absent(point)))
        {
            return (0.0, 0.0);
        }
        let room =
            |i: usize| point[i] - self.floor_of(i).map_or(0.0, |floor| floor.least.min(point[i]));
        let bounds = trade.iter().map(|&(i, rate)| (-rate, room(i)));
        let cuts = self.inequalities().iter().map(|cut| {
            let rate = trade.iter().map(|&(i, rate)| cut.normal[i] * rate).sum();
            (rate, cut.slack(&point[..self.n_ingredients()]))
        });
        halfspaces::interval(bounds.chain(cuts), size)
    }

    /// Keeps the share `kept` of a point and takes the rest from `other`. Levels stay as they are.
    /// The result may have too many ingredients for a limit.
    pub fn blend(&self, point: &mut [f64], other: &[f64], kept: f64) {
        for (k, (x, other)) in point.iter_mut().zip(other).enumerate() {
            if !self.is_discrete(k) {
                *x = kept * *x + (1.0 - kept) * other;
            }
        }
    }
}

/// Turns two copies of a mixture into the ends of the Cox direction of ingredient `k`, and returns
/// the mixture's place on it. The line runs from the ingredient's vertex to the opposite face, with
/// the others in their present ratios, or in equal parts if there are none of them.
fn cox_line(k: usize, from: &mut [f64], to: &mut [f64]) -> f64 {
    let others: f64 = to[..k].iter().chain(&to[k + 1..]).sum();
    let (own, n_others) = (to[k], (to.len() - 1) as f64);
    for (i, (from, to)) in from.iter_mut().zip(to).enumerate() {
        let share = if others == 0.0 { 1.0 / n_others } else { *to / others };
        (*from, *to) = if i == k { (1.0, 0.0) } else { (0.0, share) };
    }
    others / (others + own)
}
