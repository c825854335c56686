//! Moving a point along lines, and by jumps that no line can make.

use super::limit::TRACE;
use super::{Region, halfspaces};
use crate::random::Stream;
use crate::vector::{add_multiple, norm};

/// The feasible segment `from + s (to - from)` for `s` in [0, 1], through a point at `s = at`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub from: Vec<f64>,
    pub to: Vec<f64>,
    pub at: f64,
}

impl Line {
    /// Sets `point` to the line's point at `s`. It is exact at both ends, and in the coordinates
    /// that do not move.
    pub fn point(&self, s: f64, point: &mut [f64]) {
        for (x, (&from, &to)) in point.iter_mut().zip(self.from.iter().zip(&self.to)) {
            *x = if from == to { from } else { (1.0 - s) * from + s * to };
        }
    }

    /// Shrinks the line to the single `point`.
    pub fn stay_at(&mut self, point: &[f64]) {
        self.from.resize(point.len(), 0.0);
        self.to.resize(point.len(), 0.0);
        for ((from, to), &x) in self.from.iter_mut().zip(&mut self.to).zip(point) {
            (*from, *to) = (x, x);
        }
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12);
        (near(&self.from, &other.to) && near(&self.to, &other.from))
            || (near(&self.from, &other.from) && near(&self.to, &other.to))
    }
}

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
        self.any_line(point, k, line) && self.is_within_limit(line)
    }

    /// Whether the points between a line's ends meet the limit on the ingredients.
    pub fn is_within_limit(&self, line: &Line) -> bool {
        let is_present = |&&i: &&usize| line.from[i].max(line.to[i]) > TRACE;
        self.limit.as_ref().is_none_or(|by| by.among.iter().filter(is_present).count() <= by.most)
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
            if self.line(point, k, &mut line) {
                // The near end of a Cox direction is a vertex, which would undo the earlier moves
                // of the mixture.
                let near = k >= self.n_ingredients() && stream.below(2) == 0;
                line.point(f64::from(!near), point);
            }
        }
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

    /// The nearby points that no line leads to: those with another level of a variable, and under a
    /// limit, those with one ingredient replaced by another.
    pub fn discrete_neighbours(&self, point: &[f64]) -> Vec<Vec<f64>> {
        let mut discrete_neighbours = self.other_levels(point);
        discrete_neighbours.extend(self.substitutes(point));
        discrete_neighbours
    }

    /// The point with the ingredients that are within a quarter of each other made equal, if that
    /// is in the region.
    pub fn levelled(&self, point: &[f64]) -> Option<Vec<f64>> {
        let (mut order, mut levelled) = (Vec::from_iter(0..self.n_ingredients()), point.to_vec());
        order.sort_by(|&i, &j| point[i].total_cmp(&point[j]));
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
        let bounds = trade.iter().map(|&(i, rate)| (-rate, point[i]));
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
