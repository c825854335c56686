//! The range of products that is best when each person takes their favourite.
//!
//! Utility is linear in the coefficients, so the best product for a group is the best blend for its
//! mean. Assigning people and renewing the products in turn (Lloyd's algorithm) finds a good range,
//! and several starts find the best.

use faer::{Col, ColRef, Mat};

use super::optimum::best_points;
use super::quick::QuickMaximiser;
use super::surface::Surface;
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::problem::Problem;
use crate::random::Stream;
use crate::vector::{add_multiple, scale};

/// The people who stand for normal tastes.
const PEOPLE: usize = 2048;
const STARTS: usize = 24;
/// Other draws begin from this many of the best different ranges.
const RIVALS: usize = 3;
/// The steps end when one gains less than this much utility, for the first draw and for the others.
const GAIN: (f64, f64) = (1e-8, 1e-4);
const MAX_STEPS: usize = 200;

#[derive(Clone)]
pub struct Range {
    /// One after the other.
    pub points: Vec<f64>,
    /// The share of people whose favourite each is.
    pub shares: Vec<f64>,
    /// The mean utility of each person's favourite.
    pub value: f64,
}

pub struct Ranges {
    /// One for each draw. Products are in order of share for the first, and matched to those after.
    pub by_draw: Vec<Range>,
    /// For each draw, the mean utility that is lost by offering the first draw's range.
    pub regrets: Vec<f64>,
    /// The people of the first draw.
    pub people: Vec<Served>,
}

/// How well a range serves one person.
pub struct Served {
    pub weight: f64,
    pub favourite: usize,
    /// How far that product falls short of the person's own best blend.
    pub shortfall: f64,
}

/// The people who stand for the population under one draw.
struct Consumers<'a> {
    surface: &'a Surface<'a>,
    maximiser: &'a QuickMaximiser<'a>,
    betas: Mat<f64>,
    weights: Vec<f64>,
    monitor: &'a Monitor,
}

impl Consumers<'_> {
    /// Each person's favourite product and its utility.
    fn favourites(&self, points: &[f64]) -> Vec<(usize, f64)> {
        let utilities = self.surface.expand(points).transpose() * &self.betas;
        let favourite = |column: ColRef<'_, f64>| {
            let better =
                |best: (usize, f64), (k, &u): (usize, &f64)| if u > best.1 { (k, u) } else { best };
            column.iter().enumerate().fold((0, f64::MIN), better)
        };
        utilities.col_iter().map(favourite).collect()
    }

    /// The range, and in a column for each product the weighted sum of its people's coefficients.
    fn offer(&self, points: Vec<f64>) -> (Range, Mat<f64>) {
        let n = points.len() / self.surface.n_coordinates();
        let (mut sums, mut shares, mut value) =
            (Mat::zeros(self.betas.nrows(), n), vec![0.0; n], 0.0);
        for (person, (product, utility)) in self.favourites(&points).into_iter().enumerate() {
            let weight = self.weights[person];
            add_multiple(sums.col_as_slice_mut(product), weight, self.betas.col_as_slice(person));
            shares[product] += weight;
            value += weight * utility;
        }
        (Range { points, shares, value }, sums)
    }

    fn improve(&self, points: Vec<f64>, gain: f64) -> Result<Range> {
        let (mut range, mut sums) = self.offer(points);
        for _ in 0..MAX_STEPS {
            self.monitor.check()?;
            let mut points = range.points.clone();
            let products = points.chunks_exact_mut(self.surface.n_coordinates());
            for (k, point) in products.enumerate().filter(|&(k, _)| range.shares[k] > 0.0) {
                let best = self.maximiser.point(sums.col(k), Some(point))?;
                point.copy_from_slice(&best);
            }
            let (next, next_sums) = self.offer(points);
            let gained = next.value - range.value;
            if gained > 0.0 {
                (range, sums) = (next, next_sums);
            }
            if gained < gain {
                break;
            }
        }
        Ok(range)
    }

    /// Adds one person's own best blend after another, picking people by what they still lack.
    fn start(&self, n_products: usize, own: &[(Vec<f64>, f64)], stream: &mut Stream) -> Vec<f64> {
        let (mut points, mut chances) = (Vec::new(), self.weights.clone());
        for _ in 0..n_products {
            let total: f64 = chances.iter().sum();
            scale(&mut chances, 1.0 / total);
            points.extend(&own[stream.category(&chances)].0);
            for (person, (_, utility)) in self.favourites(&points).into_iter().enumerate() {
                chances[person] = self.weights[person] * (own[person].1 - utility).max(1e-12);
            }
        }
        points
    }

    /// Climbs to each product with full care, and puts the most popular first.
    fn finish(&self, range: &Range) -> Result<Range> {
        let ((range, sums), len) = (self.offer(range.points.clone()), self.surface.n_coordinates());
        let (mut order, mut points) = (Vec::from_iter(0..range.shares.len()), Vec::new());
        order.order_by(|&a, &b| range.shares[b].total_cmp(&range.shares[a]));
        for k in order {
            if range.shares[k] > 0.0 {
                let mean: Col<f64> = sums.col(k) / range.shares[k];
                points
                    .extend(best_points(self.surface, mean.as_mat(), &Monitor::default())?.points);
            } else {
                points.extend(&range.points[k * len..][..len]);
            }
        }
        Ok(self.offer(points).0)
    }

    /// The same products, each in the place of the nearest of `first` that is still free.
    fn matched(&self, range: &Range, first: &Range) -> Range {
        let (region, n) = (self.surface.domain.region, range.shares.len());
        let (own, known): (Vec<_>, Vec<_>) = range
            .points
            .chunks(region.n_coordinates())
            .zip(first.points.chunks(region.n_coordinates()))
            .unzip();
        let mut pairs = Vec::from_iter((0..n * n).map(|k| (k / n, k % n)));
        let apart = |&(a, b): &(usize, usize)| region.separation(own[a], known[b]);
        pairs.order_by(|a, b| apart(a).total_cmp(&apart(b)));
        let mut order = vec![n; n];
        for (a, b) in pairs {
            if order[b] == n && !order.contains(&a) {
                order[b] = a;
            }
        }
        let points = order.iter().flat_map(|&k| own[k]).copied().collect();
        Range {
            points,
            shares: order.iter().map(|&k| range.shares[k]).collect(),
            value: range.value,
        }
    }
}

/// The first draw is the estimate, and the others show its uncertainty.
pub fn best_ranges(
    problem: &Problem,
    surface: &Surface<'_>,
    n_products: usize,
    threads: usize,
    monitor: &Monitor,
) -> Result<Ranges> {
    let (maximiser, n_draws) = (QuickMaximiser::new(surface), problem.draws.ncols());
    let consumers = |draw: usize, n: usize| {
        let (betas, weights) = problem.people(draw, n, 0, monitor)?;
        Ok(Consumers { surface, maximiser: &maximiser, betas, weights, monitor })
    };
    let first = consumers(0, PEOPLE)?;
    let own = monitor::map(first.weights.len(), threads, |person| {
        monitor.check()?;
        let point = maximiser.point(first.betas.col(person), None)?;
        let utility = surface.expand(&point).col(0).transpose() * first.betas.col(person);
        Ok((point, utility))
    })?;
    let mut found = monitor::map(if n_products > 1 { STARTS } else { 1 }, threads, |start| {
        first.improve(first.start(n_products, &own, &mut Stream::new(0, start as u64)), GAIN.0)
    })?;
    found.order_by(|a, b| b.value.total_cmp(&a.value));
    found.dedup_by(|later, earlier| earlier.value - later.value < 10.0 * GAIN.1);
    found.truncate(RIVALS);
    let best = first.finish(&found[0])?;
    found[0] = best.clone();

    let others = monitor::map(n_draws - 1, threads, |draw| {
        let consumers = consumers(draw + 1, PEOPLE / 4)?;
        let mut winner = consumers.offer(best.points.clone()).0;
        let offered = winner.value;
        for start in &found {
            let range = consumers.improve(start.points.clone(), GAIN.1)?;
            winner = if range.value > winner.value { range } else { winner };
        }
        monitor.advance(1.0 / n_draws as f64);
        Ok((consumers.matched(&winner, &best), winner.value - offered))
    })?;
    let served = first.favourites(&best.points).into_iter().zip(&own).zip(&first.weights);
    let people = served.map(|(((favourite, utility), own), &weight)| Served {
        weight,
        favourite,
        shortfall: (own.1 - utility).max(0.0),
    });
    let people = people.collect();
    let (by_draw, regrets) = [(best, 0.0)].into_iter().chain(others).unzip();
    Ok(Ranges { by_draw, regrets, people })
}
