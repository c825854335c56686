//! Which points may be used: any, those of a grid, or those of a list.

use crate::vector::{Span, add_multiple};
use crate::{Form, Line, Monitor, Problem, Region, Result, Stream};

/// A grid is listed up to this many points, or this many steps of the search for them.
const MOST_LISTED: usize = 4000;
const MOST_STEPS: usize = 5_000_000;
/// A move tries this many of the nearest points of a list, and as many spread over the others.
const NEIGHBOURS: usize = 16;

#[derive(Clone, Debug, Default)]
pub enum Menu {
    #[default]
    Any,
    Grid(Grid),
    List(Vec<Vec<f64>>),
}

/// The mixtures whose real proportions are whole numbers of `1 / units`.
#[derive(Clone, Debug)]
pub struct Grid {
    units: f64,
    /// All of them if they are few; otherwise some, for when rounding finds none.
    listed: Vec<Vec<f64>>,
}

impl Grid {
    pub fn new(region: &Region, units: usize, monitor: &Monitor) -> Result<Self> {
        let mut grid = Self { units: units as f64, listed: Vec::new() };
        let ranges: Vec<(f64, f64)> = (0..region.n_ingredients())
            .map(|i| {
                let (low, high) = region.reach()[i];
                (
                    (grid.count(region, i, low) - 1e-7).ceil(),
                    (grid.count(region, i, high) + 1e-7).floor(),
                )
            })
            .collect();
        grid.list(region, &ranges, &mut Vec::new(), grid.units, &mut 0, monitor);
        monitor.check().map(|()| grid)
    }

    fn count(&self, region: &Region, i: usize, pseudo: f64) -> f64 {
        (region.lower()[i] + region.room() * pseudo) * self.units
    }

    fn pseudo(&self, region: &Region, i: usize, count: f64) -> f64 {
        let pseudo = (count / self.units - region.lower()[i]) / region.room();
        if pseudo.abs() < 1e-12 { 0.0 } else { pseudo }
    }

    /// Tries every count of the next ingredient that leaves the others, and each cut, a chance.
    fn list(
        &mut self,
        region: &Region,
        ranges: &[(f64, f64)],
        begun: &mut Vec<f64>,
        left: f64,
        steps: &mut usize,
        monitor: &Monitor,
    ) {
        let i = begun.len();
        let rest = 1.0 - begun.iter().sum::<f64>();
        let hopeless = region.cuts().iter().any(|cut| {
            let cheapest = cut.normal[i..].iter().copied().reduce(f64::min).unwrap_or(0.0);
            crate::vector::dot(&cut.normal[..i], begun) + rest * cheapest > cut.limit + 1e-10
        });
        if hopeless {
            return;
        }
        let Some(&(least, most)) = ranges.get(i) else {
            return self.listed.push(begun.clone());
        };
        let later = ranges[i + 1..].iter().fold((0.0, 0.0), |sum, r| (sum.0 + r.0, sum.1 + r.1));
        for count in least.max(left - later.1) as i64..=most.min(left - later.0) as i64 {
            *steps += 1;
            if *steps > MOST_STEPS || self.listed.len() >= MOST_LISTED || monitor.is_stopped() {
                return;
            }
            begun.push(self.pseudo(region, i, count as f64));
            self.list(region, ranges, begun, left - count as f64, steps, monitor);
            begun.pop();
        }
    }

    /// Rounds by largest remainders. If that leaves the region, takes the nearest feasible
    /// neighbour, or else the nearest listed mixture.
    fn snap(&self, region: &Region, mixture: &mut [f64]) {
        let q = mixture.len();
        let exact: Vec<f64> = (0..q).map(|i| self.count(region, i, mixture[i])).collect();
        let mut counts: Vec<f64> = exact.iter().map(|count| (count + 1e-7).floor()).collect();
        let mut order: Vec<usize> = (0..q).collect();
        order.sort_by(|&i, &j| (counts[i] - exact[i]).total_cmp(&(counts[j] - exact[j])));
        let missing = self.units - counts.iter().sum::<f64>();
        order.iter().take(missing as usize).for_each(|&i| counts[i] += 1.0);
        let rounded: Vec<f64> = (0..q).map(|i| self.pseudo(region, i, counts[i])).collect();
        if region.contains(&rounded) {
            return mixture.copy_from_slice(&rounded);
        }
        let neighbours = self.neighbours(region, &rounded);
        let others = if neighbours.is_empty() { &self.listed } else { &neighbours };
        if let Some(nearest) = nearest(others, mixture, 1).first() {
            mixture.copy_from_slice(nearest);
        }
    }

    /// The feasible points that move one unit from one ingredient to another.
    fn neighbours(&self, region: &Region, point: &[f64]) -> Vec<Vec<f64>> {
        let q = region.n_ingredients();
        let moved = |(i, j): (usize, usize)| {
            let mut point = point.to_vec();
            for (k, change) in [(i, 1.0), (j, -1.0)] {
                point[k] = self.pseudo(region, k, self.count(region, k, point[k]).round() + change);
            }
            point
        };
        let pairs = (0..q).flat_map(|i| (0..q).map(move |j| (i, j)));
        pairs.filter(|(i, j)| i != j).map(moved).filter(|p| region.contains(p)).collect()
    }

    /// Sets `line` to the grid points that trade ingredient `i` for `j`; returns its steps.
    pub fn line(
        &self,
        region: &Region,
        point: &[f64],
        (i, j): (usize, usize),
        line: &mut Line,
    ) -> usize {
        let unit = 1.0 / (self.units * region.room());
        let (low, high) = region.transfer_range(point, i, j);
        let (down, up) = ((-low / unit + 1e-7).floor(), (high / unit + 1e-7).floor());
        line.stay_at(point);
        for (end, steps) in [(&mut line.from, -down), (&mut line.to, up)] {
            end[i] += steps * unit;
            end[j] -= steps * unit;
        }
        line.at = down / (down + up);
        (down + up) as usize
    }
}

fn nearest<'a>(points: &'a [Vec<f64>], to: &[f64], n: usize) -> Vec<&'a Vec<f64>> {
    let distance =
        |point: &Vec<f64>| point.iter().zip(to).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    let mut ranked: Vec<(f64, usize)> = points.iter().map(distance).zip(0..).collect();
    if n < ranked.len() {
        ranked.select_nth_unstable_by(n, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    ranked.iter().take(n).map(|&(_, k)| &points[k]).collect()
}

impl Menu {
    /// Moves a point to one close by that may be used.
    pub fn snap(&self, region: &Region, point: &mut [f64]) {
        match self {
            Self::Any => {}
            Self::Grid(grid) => grid.snap(region, &mut point[..region.n_ingredients()]),
            Self::List(points) => point.copy_from_slice(nearest(points, point, 1)[0]),
        }
    }

    pub fn offers(&self, region: &Region, point: &[f64]) -> bool {
        let mut snapped = point.to_vec();
        self.snap(region, &mut snapped);
        region.separation(point, &snapped) < 1e-9
    }

    /// A random point that may be used.
    pub fn draw(&self, region: &Region, stream: &mut Stream, point: &mut [f64]) {
        if let Self::List(points) = self {
            return point.copy_from_slice(&points[stream.below(points.len())]);
        }
        region.sample(stream, point);
        self.snap(region, point);
    }

    /// The points that are worth trying in the place of this one.
    pub fn neighbours(&self, region: &Region, point: &[f64]) -> Vec<Vec<f64>> {
        match self {
            Self::Any => Vec::new(),
            Self::Grid(grid) => grid.neighbours(region, point),
            Self::List(points) if points.len() <= 2 * NEIGHBOURS => points.clone(),
            Self::List(points) => {
                let spread = points.iter().step_by(points.len().div_ceil(NEIGHBOURS));
                nearest(points, point, NEIGHBOURS).into_iter().chain(spread).cloned().collect()
            }
        }
    }

    /// The number of points on offer (at least that many, for a large grid), and how many
    /// coefficients they can identify together with the `fixed` points.
    pub fn capacity(&self, problem: &Problem, fixed: &[f64]) -> (usize, usize) {
        let (model, mut stream) = (&problem.model, Stream::new(0, 0));
        let (region, r) = (model.region(), model.n_terms());
        let listed = match self {
            Self::Any => return (usize::MAX, r),
            Self::Grid(grid) => &grid.listed,
            Self::List(points) => points,
        };
        if listed.is_empty() {
            return (0, 0);
        }
        let (mut points, mut point) = (fixed.to_vec(), vec![0.0; region.n_coordinates()]);
        for k in 0..listed.len().max(20 * r) + 4 * r {
            self.draw(region, &mut stream, &mut point);
            if k >= 4 * r {
                let known = &listed[k % listed.len()];
                point[..known.len()].copy_from_slice(known);
            }
            points.extend(&point);
        }
        let (mut span, mut rank) = (Span::default(), 0);
        let (mut first, mut terms) = (vec![0.0; r], vec![0.0; r]);
        if problem.response.form() == Form::Identified {
            model.expand_into(&point, &mut first);
        }
        for point in points.chunks(region.n_coordinates()) {
            model.expand_into(point, &mut terms);
            add_multiple(&mut terms, -1.0, &first);
            rank += usize::from(crate::vector::norm(&terms) > 1e-12 && span.add(&terms, 1e-8));
            if rank == r {
                break;
            }
        }
        (listed.len(), rank)
    }
}
