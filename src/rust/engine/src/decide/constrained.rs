//! Climbing within limits on other responses, by the augmented Lagrangian method.

use super::climb::{Maximand, Peak, Tolerances, climb};
use super::domain::Domain;
use super::limits::{ResponseLimit, Standing, meets_all};
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::rules::candidates::Candidates;
use crate::vector::norm;

/// The most updates of the multipliers, in a careful climb and in a quick one.
const UPDATES: (usize, usize) = (25, 8);
/// A climb aims this far inside the limits, so that it ends inside although it only approaches them.
const INSIDE: (f64, f64) = (1e-7, 1e-3);
/// The first weight of the squared shortfalls, over the length of the maximand's gradient.
const FIRST_WEIGHT: f64 = 5.0;
/// A climb that ends outside the limits is brought back by so many bisections.
const HALVINGS: usize = 8;
/// The points that are tested, and the most of those that fail that are moved until they pass.
const TESTED: usize = 3000;
const MOVED: usize = 48;
/// Those are at least this share of some range apart.
const APART: f64 = 0.15;
/// Where fewer points pass, more are tried between them.
const ENOUGH: usize = 300;

/// A maximand less a penalty on the shortfalls.
struct Penalised<'a> {
    maximand: &'a mut dyn Maximand,
    limits: &'a [ResponseLimit],
    /// For each limit: its multipliers, and any costly margin as it was at the last exact standing.
    multipliers: Vec<[f64; 2]>,
    margins: Vec<Option<f64>>,
    /// Whether those are held even where a limit is near.
    is_quick: bool,
    weight: f64,
    inside: f64,
    latest: Vec<Standing>,
}

impl<'a> Penalised<'a> {
    fn new(
        maximand: &'a mut dyn Maximand,
        limits: &'a [ResponseLimit],
        weight: f64,
        inside: f64,
        is_quick: bool,
    ) -> Self {
        let (multipliers, margins) = (vec![[0.0; 2]; limits.len()], vec![None; limits.len()]);
        Self {
            maximand,
            limits,
            multipliers,
            margins,
            is_quick,
            weight,
            inside,
            latest: Vec::new(),
        }
    }

    /// How hard each end of a limit pushes, which is also its next multiplier.
    fn forces(&self, k: usize, standing: &Standing) -> [f64; 2] {
        let pull = |end: usize| self.weight * (standing.slacks[end] - self.inside);
        [0, 1].map(|end| (self.multipliers[k][end] - pull(end)).max(0.0))
    }

    /// The exact standings at a point. Costly margins are then held as they are there.
    fn stand_at(&mut self, point: &[f64]) -> Vec<Standing> {
        let standings = Vec::from_iter(self.limits.iter().map(|limit| limit.at(point, None)));
        for (k, standing) in standings.iter().enumerate() {
            self.margins[k] = self.limits[k].is_costly().then_some(standing.margin);
        }
        standings
    }
}

impl Maximand for Penalised<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.latest.clear();
        for ((limit, &margin), [low, high]) in
            self.limits.iter().zip(&self.margins).zip(&self.multipliers)
        {
            self.latest.push(match margin {
                Some(nearby) if !self.is_quick => {
                    limit.near(point, nearby, self.inside + low.max(*high) / self.weight)
                }
                _ => limit.at(point, margin),
            });
        }
        let forces = self.latest.iter().enumerate().flat_map(|(k, own)| self.forces(k, own));
        let penalty = forces.map(|force| force * force).sum::<f64>() / (2.0 * self.weight);
        self.maximand.value(point) - penalty
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]) {
        self.maximand.add_slopes(factor, slopes);
        for (k, standing) in self.latest.iter().enumerate() {
            let factors = self.forces(k, standing).map(|force| factor * force);
            self.limits[k].add_slopes(standing, factors, slopes);
        }
    }
}

/// As [`climb`], from a point that meets the domain's limits to another that does.
pub fn climb_within(
    domain: &Domain<'_>,
    maximand: &mut dyn Maximand,
    point: Vec<f64>,
    tolerances: Tolerances,
) -> Result<Peak> {
    climb_under(domain, &domain.limits, maximand, point, tolerances)
}

/// The same with other `limits` in the place of the domain's.
pub fn climb_under(
    domain: &Domain<'_>,
    limits: &[ResponseLimit],
    maximand: &mut dyn Maximand,
    mut point: Vec<f64>,
    tolerances: Tolerances,
) -> Result<Peak> {
    if limits.is_empty() {
        return climb(domain, maximand, point, tolerances);
    }
    let (mut best, mut slopes) = (Peak::at(maximand, point.clone()), vec![0.0; point.len()]);
    maximand.add_slopes(1.0, &mut slopes);
    // The slope that all ingredients share is the response's level, which no move can change.
    let q = domain.region.n_ingredients();
    let shared = slopes[..q].iter().sum::<f64>() / q as f64;
    slopes[..q].iter_mut().for_each(|slope| *slope -= shared);
    let quick = tolerances.is_quick();
    let (n_updates, inside) = if quick { (UPDATES.1, INSIDE.1) } else { (UPDATES.0, INSIDE.0) };
    let weight = FIRST_WEIGHT * norm(&slopes).max(1e-9);
    let mut penalised = Penalised::new(maximand, limits, weight, inside, quick);
    let (mut before, is_free) = (f64::INFINITY, matches!(domain.candidates, Candidates::Any));
    penalised.stand_at(&point);
    for _ in 0..n_updates {
        point = climb(domain, &mut penalised, point, tolerances)?.point;
        let (standings, mut moved) = (penalised.stand_at(&point), 0.0_f64);
        for (k, standing) in standings.iter().enumerate() {
            let (old, new) = (penalised.multipliers[k], penalised.forces(k, standing));
            moved =
                moved.max((new[0] - old[0]).abs().max((new[1] - old[1]).abs()) / penalised.weight);
            penalised.multipliers[k] = new;
        }
        if standings.iter().all(|standing| standing.shortfall() == 0.0) {
            best = best.or_higher(Peak::at(penalised.maximand, point.clone()));
            if moved < 3.0 * inside || !is_free {
                break;
            }
        }
        penalised.weight *= if moved > 0.1 * before { 10.0 } else { 1.0 };
        before = moved;
    }
    if !is_free {
        // On a grid the multipliers never settle, so the last steps refuse any shortfall.
        let mut strict = Penalised::new(maximand, limits, 1e12 * weight, inside, quick);
        let end = climb(domain, &mut strict, best.point.clone(), tolerances)?.point;
        if meets_all(limits, &end) {
            best = best.or_higher(Peak::at(maximand, end));
        }
    } else if point != best.point && !meets_all(limits, &point) {
        best = Peak::at(maximand, last_inside(domain, limits, &best.point, &point)).or_higher(best);
    }
    Ok(best)
}

/// A point near the limits on the way from one that meets them to one that does not.
fn last_inside(
    domain: &Domain<'_>,
    limits: &[ResponseLimit],
    from: &[f64],
    to: &[f64],
) -> Vec<f64> {
    let (mut inside, mut outside) = (from.to_vec(), to.to_vec());
    for _ in 0..HALVINGS {
        let mut middle = inside.clone();
        domain.region.blend(&mut middle, &outside, 0.5);
        if domain.region.contains(&middle) && meets_all(limits, &middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}

/// Climbs towards meeting the limits, and stops where it can get no nearer.
pub fn approach(
    domain: &Domain<'_>,
    limits: &[ResponseLimit],
    mut point: Vec<f64>,
) -> Result<Vec<f64>> {
    let mut level = Level;
    if limits.iter().any(ResponseLimit::is_costly) {
        // With the margins held and a little to spare, most climbs end inside at once.
        let mut rough = Penalised::new(&mut level, limits, 1e3, 0.03, true);
        rough.stand_at(&point);
        point = climb(domain, &mut rough, point, Tolerances { gain: 1e-3, lines: None })?.point;
    }
    if !meets_all(limits, &point) {
        let mut penalised = Penalised::new(&mut level, limits, 1e3, 1e-4, false);
        point = climb(domain, &mut penalised, point, Tolerances { gain: 1e-7, lines: None })?.point;
    }
    Ok(point)
}

struct Level;

impl Maximand for Level {
    fn value(&mut self, _: &[f64]) -> f64 {
        0.0
    }

    fn add_slopes(&mut self, _: f64, _: &mut [f64]) {}
}

/// The places of up to `n` points that are far apart, taken in the given `order`.
pub fn far_apart(region: &Region, points: &[&[f64]], order: Vec<usize>, n: usize) -> Vec<usize> {
    let mut picks: Vec<usize> = Vec::new();
    for k in order {
        if picks.len() < n && picks.iter().all(|&j| region.separation(points[j], points[k]) > APART)
        {
            picks.push(k);
        }
    }
    picks
}

/// Points from every part of a domain that meets its limits, and the point that falls least short of
/// them. Parts that are too small for a random point to hit are reached by climbing. The `given`
/// points are tried too.
pub fn allowed_points(
    domain: &Domain<'_>,
    given: &[f64],
    threads: usize,
    monitor: &Monitor,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let (region, limits, len) = (domain.region, &domain.limits[..], domain.region.n_coordinates());
    let offered = domain.unlimited_points(TESTED);
    let offered = Vec::from_iter(given.chunks(len).chain(offered.chunks(len)));
    let meets = monitor::map(offered.len(), threads, |k| {
        monitor.check().map(|()| domain.meets_limits(offered[k]))
    })?;
    let (passed, failed): (Vec<usize>, Vec<usize>) = (0..offered.len()).partition(|&k| meets[k]);
    let mut allowed = Vec::from_iter(passed.iter().map(|&k| offered[k].to_vec()));
    let shortfall = |point: &[f64], quick: bool| -> f64 {
        let margin = |limit: &ResponseLimit| (quick && limit.is_costly()).then_some(0.0);
        limits.iter().map(|limit| limit.at(point, margin(limit)).shortfall().powi(2)).sum()
    };
    let mut ranked = Vec::from_iter(failed.iter().map(|&k| (shortfall(offered[k], true), k)));
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    let starts = far_apart(region, &offered, ranked.iter().map(|own| own.1).collect(), MOVED);
    let ends = monitor::map(starts.len(), threads, |k| {
        monitor.check()?;
        let end = approach(domain, limits, offered[starts[k]].to_vec())?;
        Ok((shortfall(&end, false), end))
    })?;
    allowed.extend(ends.iter().filter(|end| end.0 == 0.0).map(|end| end.1.clone()));
    let least = ends.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|end| end.1);
    let nearest = allowed.first().cloned().or(least).unwrap_or_default();
    if !domain.is_listed() && !allowed.is_empty() {
        fill_between(domain, &mut allowed, &offered, monitor)?;
    }
    Ok((allowed.concat(), nearest))
}

/// Adds points that lie between allowed ones, or a short way from one towards any of the `others`.
fn fill_between(
    domain: &Domain<'_>,
    allowed: &mut Vec<Vec<f64>>,
    others: &[&[f64]],
    monitor: &Monitor,
) -> Result<()> {
    let mut stream = Stream::new(0, 0);
    for k in 0..4 * ENOUGH {
        monitor.check()?;
        if allowed.len() >= ENOUGH {
            break;
        }
        let mut point = allowed[stream.below(allowed.len())].clone();
        let (other, share) = match k % 2 {
            0 => (&allowed[stream.below(allowed.len())][..], stream.uniform()),
            _ => (others[stream.below(others.len())], 0.3 * stream.uniform().powi(2)),
        };
        domain.region.blend(&mut point, other, 1.0 - share);
        domain.candidates.snap(domain.region, &mut point);
        if !allowed.contains(&point) && domain.meets_limits(&point) {
            allowed.push(point);
        }
    }
    Ok(())
}
