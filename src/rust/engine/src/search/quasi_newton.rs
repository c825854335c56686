//! Projected L-BFGS for a smooth function of many mixtures at once.

use std::collections::VecDeque;

use crate::error::Result;
use crate::region::Region;
use crate::region::faces::Face;
use crate::vector::{add_multiple, dot};

/// The number of past steps that estimate the curvature.
const MEMORY: usize = 10;
/// No proportion changes by more than this in one step, or by more than `FIRST_STEP` while the
/// curvature is unknown.
const LARGEST_STEP: f64 = 0.3;
const FIRST_STEP: f64 = 0.05;
const MAX_STEPS: usize = 200;
/// A descent that is still gaining after this many steps usually needs hundreds.
const MANY_STEPS: usize = 48;
const MAX_BACKTRACKS: usize = 12;
/// Progress is judged over this many steps.
const WINDOW: usize = 4;
/// A descent is abandoned if, at its present rate, this many more windows would not bring it below
/// `Until::rival`.
const PATIENCE: f64 = 4.0;

pub trait Differentiable {
    /// The value at `x`, which may be infinite.
    fn value(&mut self, x: &[f64]) -> Result<f64>;
    /// The gradient where `value` was called last.
    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()>;
}

/// When to end a descent.
#[derive(Clone, Copy, Debug)]
pub struct Until {
    /// End when the last few steps together gained less than this.
    pub gain: f64,
    pub max_steps: usize,
    /// End when, at the present rate, the value cannot get below this one.
    pub rival: f64,
    /// End as [`Ending::Far`] after `MANY_STEPS`.
    pub gives_way: bool,
}

impl Until {
    pub fn gain(gain: f64) -> Self {
        Self { gain, max_steps: MAX_STEPS, rival: f64::INFINITY, gives_way: false }
    }

    pub fn or_behind(self, rival: f64) -> Self {
        Self { rival, ..self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Done,
    /// It gave way with far to go.
    Far,
    /// No step was downhill. Only then was the function last evaluated elsewhere than at `x`.
    Stuck,
}

/// One step and the change in the gradient over it, both within the present face.
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    curvature: f64,
}

/// A function of points, as a function of their chart coordinates.
pub struct Charted<'a> {
    region: &'a Region,
    function: &'a mut dyn Differentiable,
    points: Vec<f64>,
}

impl<'a> Charted<'a> {
    pub fn new(region: &'a Region, function: &'a mut dyn Differentiable) -> Self {
        Self { region, function, points: Vec::new() }
    }
}

impl Differentiable for Charted<'_> {
    fn value(&mut self, y: &[f64]) -> Result<f64> {
        y.clone_into(&mut self.points);
        self.region.leave_chart(&mut self.points);
        self.function.value(&self.points)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        self.function.gradient(gradient)?;
        self.region.gradient_to_chart(gradient);
        Ok(())
    }
}

/// Moves `x` downhill and updates `value`, the function's value there. The two match even if the
/// descent is stopped. The function's last evaluation must have been at `x`.
pub fn descend(
    region: &Region,
    function: &mut dyn Differentiable,
    x: &mut [f64],
    value: &mut f64,
    until: Until,
) -> Result<Ending> {
    if !region.has_chart() {
        return descend_in_chart(region, function, x, value, until);
    }
    let (mut y, before) = (x.to_vec(), *value);
    region.to_chart(&mut y);
    let outcome =
        descend_in_chart(region, &mut Charted::new(region, function), &mut y, value, until);
    if *value < before {
        x.copy_from_slice(&y);
        region.leave_chart(x);
    }
    outcome
}

fn descend_in_chart(
    region: &Region,
    function: &mut dyn Differentiable,
    x: &mut [f64],
    value: &mut f64,
    until: Until,
) -> Result<Ending> {
    let (q, n) = (region.n_coordinates(), x.len());
    let (mut gradient, mut direction, mut trial) = (vec![0.0; n], vec![0.0; n], vec![0.0; n]);
    let mut faces = vec![Face::default(); n / q];
    let mut pairs: VecDeque<Pair> = VecDeque::with_capacity(MEMORY);
    let mut recent = [f64::INFINITY; WINDOW];
    function.gradient(&mut gradient)?;

    for iteration in 0..until.max_steps {
        direction.copy_from_slice(&gradient);
        let mut face_changed = false;
        for (k, face) in faces.iter_mut().enumerate() {
            let at = k * q..(k + 1) * q;
            let changed = region.update_face(&x[at.clone()], &gradient[at.clone()], face);
            region.restrict(face, &mut direction[at.clone()]);
            face_changed |= changed;
            // Older pairs already lie in the face, unless it has changed.
            for pair in pairs.iter_mut().take(if changed { MEMORY } else { 1 }) {
                region.restrict(face, &mut pair.step[at.clone()]);
                region.restrict(face, &mut pair.change[at.clone()]);
            }
        }
        for pair in pairs.iter_mut().take(if face_changed { MEMORY } else { 1 }) {
            pair.curvature = dot(&pair.step, &pair.change);
        }
        pairs.retain(|pair| pair.curvature > 1e-10 * dot(&pair.change, &pair.change).max(1e-30));
        apply_inverse_hessian(&pairs, &mut direction);

        let longest = direction.iter().fold(0.0, |a: f64, b| a.max(b.abs()));
        if !longest.is_normal() {
            return Ok(Ending::Done);
        }
        let length = match pairs.is_empty() {
            true => FIRST_STEP / longest,
            false => (LARGEST_STEP / longest).min(1.0),
        };
        let step = Step { x, value: *value, gradient: &gradient, direction: &direction, length };
        let Some(lower) = backtrack(region, function, step, until.gain, &mut trial)? else {
            if pairs.is_empty() {
                return Ok(Ending::Stuck);
            }
            pairs.clear();
            function.value(x)?;
            continue;
        };

        let oldest = if pairs.len() == MEMORY { pairs.pop_back() } else { None };
        let mut pair = oldest.unwrap_or_else(|| Pair {
            step: vec![0.0; n],
            change: vec![0.0; n],
            curvature: 0.0,
        });
        pair.step.copy_from_slice(&trial);
        add_multiple(&mut pair.step, -1.0, x);
        x.copy_from_slice(&trial);
        recent[iteration % WINDOW] = *value;
        *value = lower;
        let gain = recent[(iteration + 1) % WINDOW] - lower;
        if gain < until.gain || lower - PATIENCE * gain > until.rival {
            return Ok(Ending::Done);
        }
        if until.gives_way && iteration + 1 >= MANY_STEPS {
            return Ok(Ending::Far);
        }
        function.gradient(&mut pair.change)?;
        for (old, new) in gradient.iter_mut().zip(&mut pair.change) {
            (*old, *new) = (*new, *new - *old);
        }
        pairs.push_front(pair);
    }
    Ok(Ending::Done)
}

/// The two-loop recursion of Nocedal (1980), with the newest pair first.
fn apply_inverse_hessian(pairs: &VecDeque<Pair>, vector: &mut [f64]) {
    let Some(newest) = pairs.front() else { return };
    let mut shares = [0.0; MEMORY];
    for (pair, share) in pairs.iter().zip(&mut shares) {
        *share = dot(&pair.step, vector) / pair.curvature;
        add_multiple(vector, -*share, &pair.change);
    }
    let scale = newest.curvature / dot(&newest.change, &newest.change);
    vector.iter_mut().for_each(|entry| *entry *= scale);
    for (pair, share) in pairs.iter().zip(&shares).rev() {
        let correction = share - dot(&pair.change, vector) / pair.curvature;
        add_multiple(vector, correction, &pair.step);
    }
}

/// A step against `direction` from `x`, where the function has this `value` and `gradient`.
struct Step<'a> {
    x: &'a [f64],
    value: f64,
    gradient: &'a [f64],
    direction: &'a [f64],
    length: f64,
}

/// Shortens a step until the projected point, which is left in `trial`, is sufficiently lower.
fn backtrack(
    region: &Region,
    function: &mut dyn Differentiable,
    step: Step<'_>,
    gain: f64,
    trial: &mut [f64],
) -> Result<Option<f64>> {
    let Step { x, value, gradient, direction, mut length } = step;
    for _ in 0..MAX_BACKTRACKS {
        trial.copy_from_slice(x);
        add_multiple(trial, -length, direction);
        for point in trial.chunks_exact_mut(region.n_coordinates()) {
            region.project(point);
        }
        let moves = trial.iter().zip(x).zip(gradient);
        let promised: f64 = moves.map(|((new, old), slope)| (old - new) * slope).sum();
        if promised > 0.0 {
            let lower = function.value(trial)?;
            if lower < value - 1e-4 * promised {
                return Ok(Some(lower));
            }
            // At a kink no step succeeds. Give up once a shorter one could not gain enough anyway.
            if promised < gain {
                break;
            }
        }
        length *= 0.3;
    }
    Ok(None)
}
