//! Stochastic gradient steps, for a design that has far to travel under a prior with many draws.
//!
//! Under a wide prior, a large design goes on improving for hundreds of quasi-Newton steps, as its
//! sets creep along curved valleys. Such steps need the right direction only on average. So here
//! each takes other small batches of the draws, by the Adam rule of Kingma and Ba (2015) with one
//! scale for each point.

use super::descent::Descent;
use super::effort::stochastic_steps;
use super::movable::Loss;
use super::outcome::ScoredDesign;
use super::quasi_newton::{Charted, Differentiable, Until};
use super::settings::Settings;
use crate::criterion::{Goal, Objective};
use crate::error::Result;
use crate::monitor::{Monitor, in_rooms};
use crate::random::Stream;
use crate::region::Region;
use crate::region::faces::Face;
use crate::tracker::Tracker;
use crate::tracker::tracked::Precision;
use crate::vector::{add_multiple, dot};

/// The most batches, the fewest draws in one, and the batches that one step takes side by side.
const BATCHES: usize = 32;
const LEAST_BATCH: usize = 64;
const SIDE_BY_SIDE: usize = 2;
/// How far a point moves in a step if its gradients all agree. That rises over the first few
/// steps, and then falls evenly to nothing.
const RATE: f64 = 0.04;
const WARM_UP: f64 = 10.0;
/// The weights of the past in the running means of the gradient and of its square.
const MOMENTUM: f64 = 0.9;
const MEMORY: f64 = 0.98;
/// The steps are given up once more than this share of them have led to a singular design.
const FAILURES: f64 = 0.1;
/// For so many stochastic steps, one quasi-Newton step follows on all the draws.
const STEPS_FOR_ONE: usize = 50;
/// The steps are taken in single precision if its loss is true to within this.
const TRUSTED: f64 = 1e-4;

impl Descent<'_> {
    /// Takes stochastic steps. If they do not improve the design, quasi-Newton steps take over.
    pub fn travel(
        &mut self,
        best: &mut ScoredDesign,
        objective: &Objective,
        settings: &Settings,
        stream: &mut Stream,
        monitor: &Monitor,
    ) -> Result<()> {
        let Self { region, hull, rules, .. } = *self;
        let single = self.tracker.try_single(&best.design, &[], best.loss, TRUSTED)?;
        let precision = if single.is_some() { Precision::Single } else { Precision::Double };
        let batches = batches(objective, stream);
        let n_steps = stochastic_steps(&batches[..SIDE_BY_SIDE], settings.n_sets, settings.n_alts);
        let tracker = |batch| Tracker::new(batch, settings.instructions, monitor);
        let mut trackers = batches.iter().map(tracker).collect::<Result<Vec<_>>>()?;
        let loss = |own| Loss::new(region, rules, &best.design, own, &[], precision);
        let mut losses =
            Vec::from_iter(trackers.chunks_mut(batches.len() / SIDE_BY_SIDE).map(loss));
        let mut until = Until::gain(settings.tol);
        if let Some(points) = follow(hull, &mut losses, n_steps, settings.threads)? {
            let mut design = best.design.clone();
            losses[0].put(&points, &mut design);
            let moved = self.load(design)?;
            if moved.loss < best.loss && rules.allow(region, &moved.design) {
                (*best, until.max_steps) = (moved, n_steps / STEPS_FOR_ONE);
                return self.polish(best, until).map(drop);
            }
        }
        self.tracker.refresh(&best.design)?;
        self.polish(best, until).map(drop)
    }
}

/// The objective on each of some batches of its draws.
fn batches(objective: &Objective, stream: &mut Stream) -> Vec<Objective> {
    let most = objective.problems().map(|problem| problem.draws.ncols()).max().unwrap_or(1);
    let n = (most / LEAST_BATCH).clamp(1, BATCHES).next_multiple_of(SIDE_BY_SIDE);
    let mut batches = vec![Objective { goals: Vec::new() }; n];
    for (weight, goal) in &objective.goals {
        for (batch, part) in batches.iter_mut().zip(deal(goal, n, stream)) {
            batch.goals.push((*weight, part));
        }
    }
    batches
}

/// Deals a goal's draws into `n` parts. If it has too few, some parts are the same.
fn deal(goal: &Goal, n: usize, stream: &mut Stream) -> Vec<Goal> {
    let order = stream.permutation(goal.problem.draws.ncols());
    let draws = Vec::from_iter(order.into_iter().map(|k| (k, goal.share(k))));
    let parts = draws.len().div_ceil(LEAST_BATCH).min(n);
    let end = |part: usize| part * draws.len() / parts;
    (0..n).map(|k| goal.on_draws(&draws[end(k % parts)..end(k % parts + 1)])).collect()
}

/// Where the steps lead; none if too many of them fail.
fn follow(
    region: &Region,
    losses: &mut [Loss<'_, '_>],
    n_steps: usize,
    threads: usize,
) -> Result<Option<Vec<f64>>> {
    let mut x = losses[0].points();
    region.to_chart(&mut x);
    let (mut adam, mut last, mut failures) = (Adam::new(region, x.len()), x.clone(), 0.0);
    let mut gradients = vec![x.clone(); losses.len()];
    for step in 0..n_steps {
        let each = losses.iter_mut().zip(&mut gradients);
        in_rooms(&mut vec![(); threads], each, |(), (loss, gradient)| {
            loss.next_batch();
            let mut charted = Charted::new(region, loss);
            gradient.fill(f64::NAN);
            if charted.value(&x)?.is_finite() { charted.gradient(gradient) } else { Ok(()) }
        })?;
        let (sum, others) = gradients.split_at_mut(1);
        others.iter().for_each(|other| add_multiple(&mut sum[0], 1.0, other));
        if sum[0].iter().all(|slope| slope.is_finite()) {
            last.copy_from_slice(&x);
            adam.step(&mut x, &mut sum[0], step as f64 + 1.0, 1.0 - step as f64 / n_steps as f64);
            adam.hold_back_twins(&mut losses[0], &mut x, &last);
            continue;
        }
        failures += 1.0;
        if failures > FAILURES * n_steps as f64 {
            return Ok(None);
        }
        x.copy_from_slice(&last);
        adam.means.fill(0.0);
    }
    region.leave_chart(&mut last);
    Ok(Some(last))
}

/// The running means of the gradient, and of its squared length at each point.
struct Adam<'a> {
    region: &'a Region,
    means: Vec<f64>,
    squares: Vec<f64>,
}

impl<'a> Adam<'a> {
    fn new(region: &'a Region, len: usize) -> Self {
        Self { region, means: vec![0.0; len], squares: vec![0.0; len / region.n_coordinates()] }
    }

    /// Takes step number `age`, when this share of all steps is `left`.
    fn step(&mut self, x: &mut [f64], gradient: &mut [f64], age: f64, left: f64) {
        let (region, q) = (self.region, self.region.n_coordinates());
        // Both means start from zero, which this corrects for.
        let unbiased = (1.0 - MEMORY.powf(age)).sqrt() / (1.0 - MOMENTUM.powf(age));
        let length = RATE * (age / WARM_UP).min(1.0) * left * unbiased;
        let (mut face, mut direction) = (Face::default(), vec![0.0; q]);
        let each = self.means.chunks_exact_mut(q).zip(&mut self.squares);
        let points = x.chunks_exact_mut(q).zip(gradient.chunks_exact_mut(q));
        for ((point, slopes), (mean, square)) in points.zip(each) {
            mean.iter_mut()
                .zip(&*slopes)
                .for_each(|(old, new)| *old += (1.0 - MOMENTUM) * (new - *old));
            region.update_face(point, mean, &mut face);
            direction.copy_from_slice(mean);
            region.restrict(&face, &mut direction);
            region.restrict(&face, slopes);
            *square += (1.0 - MEMORY) * (dot(slopes, slopes) - *square);
            // A point that has just left a vertex has no squares yet.
            let size = square.max((1.0 - MEMORY) * dot(&direction, &direction)).sqrt();
            if size > 1e-14 {
                add_multiple(point, -length / size, &direction);
                region.project(point);
            }
        }
    }

    /// Undoes the step of every set that it has given twins, which the rules forbid. A point may be
    /// in other sets too, so this repeats until none is left.
    fn hold_back_twins(&mut self, loss: &mut Loss<'_, '_>, x: &mut [f64], before: &[f64]) {
        let q = self.region.n_coordinates();
        loop {
            let mut points = x.to_vec();
            self.region.leave_chart(&mut points);
            let mut held = Vec::from_iter(loss.among_twins(&points).map(|k| k * q..(k + 1) * q));
            held.retain(|own| x[own.clone()] != before[own.clone()]);
            if held.is_empty() {
                return;
            }
            for own in held {
                x[own.clone()].copy_from_slice(&before[own.clone()]);
                self.means[own].fill(0.0);
            }
        }
    }
}
