//! Linear inequalities `normal · y <= limit`, and the nearest point that meets them all.

use crate::vector::{Span, add_multiple, dot, norm, scale};

/// A point this close to a boundary is on it.
pub const TOUCHING: f64 = 1e-9;
const VIOLATED: f64 = 1e-12;
pub const PARALLEL: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Halfspace {
    pub normal: Vec<f64>,
    pub limit: f64,
}

impl Halfspace {
    pub fn slack(&self, y: &[f64]) -> f64 {
        self.limit - dot(&self.normal, y)
    }

    /// The same inequality with a normal of unit length. If its normal is zero, it is either always
    /// or never met.
    pub fn normalised(mut self) -> Self {
        let length = norm(&self.normal);
        if length < VIOLATED {
            self.normal.fill(0.0);
            self.limit = if self.limit < -VIOLATED { -1.0 } else { 1.0 };
        } else {
            scale(&mut self.normal, 1.0 / length);
            self.limit /= length;
        }
        self
    }

    /// Two opposite inequalities that together state the equality, with room for rounding error
    /// between them.
    pub fn both_ways(&self) -> [Self; 2] {
        let mut reversed = Self { normal: self.normal.clone(), limit: 2.0 * VIOLATED - self.limit };
        scale(&mut reversed.normal, -1.0);
        [self.clone().normalised(), reversed.normalised()]
    }
}

/// The inequalities that keep each of `q` coordinates from being negative.
pub fn lower_bounds(q: usize) -> Vec<Halfspace> {
    let normal = |i: usize| (0..q).map(|k| -f64::from(k == i)).collect();
    (0..q).map(|i| Halfspace { normal: normal(i), limit: 0.0 }).collect()
}

pub fn span_of(halfspaces: &[Halfspace], chosen: &[usize]) -> Span {
    let mut span = Span::default();
    for &k in chosen {
        span.add(&halfspaces[k].normal, 0.1 * PARALLEL);
    }
    span
}

/// Moves `y` to the nearest feasible point, by the dual method of Goldfarb and Idnani (1983).
///
/// Returns the inequalities that are active there. If no point is feasible, the error has some that
/// contradict each other.
pub fn project(halfspaces: &[Halfspace], y: &mut [f64]) -> Result<Vec<usize>, Vec<usize>> {
    let (mut active, mut multipliers) = (Vec::new(), Vec::<f64>::new());
    let mut span = Span::default();
    for _ in 0..20 * halfspaces.len() {
        let slacks = halfspaces.iter().map(|h| h.slack(y)).enumerate();
        let violated = slacks.filter(|(k, slack)| *slack < -VIOLATED && !active.contains(k));
        let Some((new, _)) = violated.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            break;
        };
        let mut multiplier = 0.0;
        loop {
            let mut direction = halfspaces[new].normal.clone();
            let rates = span.regress(&mut direction);
            let falling = (0..active.len()).filter(|&k| rates[k] > PARALLEL);
            let first_freed =
                falling.map(|k| (k, multipliers[k] / rates[k])).min_by(|a, b| a.1.total_cmp(&b.1));
            let full = match norm(&direction) {
                length if length > PARALLEL => -halfspaces[new].slack(y) / (length * length),
                _ => f64::INFINITY,
            };
            let freed = first_freed.filter(|&(_, step)| step < full);
            let step = freed.map_or(full, |(_, step)| step);
            if step.is_infinite() {
                let opposed = (0..active.len()).filter(|&k| rates[k] < -PARALLEL);
                return Err(opposed.map(|k| active[k]).chain([new]).collect());
            }
            add_multiple(y, -step, &direction);
            add_multiple(&mut multipliers, -step, &rates);
            multiplier += step;
            let Some((k, _)) = freed else { break };
            active.remove(k);
            multipliers.remove(k);
            span = span_of(halfspaces, &active);
        }
        active.push(new);
        span.add(&halfspaces[new].normal, 0.1 * PARALLEL);
        multipliers.push(multiplier);
    }
    Ok(active)
}

pub fn touching(halfspaces: &[Halfspace], y: &[f64]) -> Vec<usize> {
    (0..halfspaces.len()).filter(|&k| halfspaces[k].slack(y) < TOUCHING).collect()
}

/// Turns `direction` into the nearest one that stays feasible at `y` and on the `held` boundaries,
/// and returns the inequalities that then block it.
pub fn deflect(
    halfspaces: &[Halfspace],
    y: &[f64],
    held: &[usize],
    direction: &mut [f64],
) -> Vec<usize> {
    let (mut touching, span) = (touching(halfspaces, y), span_of(halfspaces, held));
    touching.retain(|k| !held.contains(k));
    span.remove_from(direction);
    let through_origin = |&k: &usize| {
        let mut normal = halfspaces[k].normal.clone();
        span.remove_from(&mut normal);
        let wall = Halfspace { normal, limit: 0.0 };
        if held.is_empty() { wall } else { wall.normalised() }
    };
    let cone: Vec<Halfspace> = touching.iter().map(through_origin).collect();
    let blocking = project(&cone, direction).unwrap_or_default();
    blocking.into_iter().map(|k| touching[k]).chain(held.iter().copied()).collect()
}

/// The feasible point furthest in a direction, by sliding along boundaries from a feasible `start`.
pub fn extreme(halfspaces: &[Halfspace], start: &[f64], direction: &[f64]) -> Vec<f64> {
    let mut y = start.to_vec();
    for _ in 0..20 * halfspaces.len() {
        let mut slide = direction.to_vec();
        scale(&mut slide, 1.0 / norm(direction).max(f64::MIN_POSITIVE));
        // A projected step can land exactly on a corner, which sliding would only zigzag towards.
        let mut landed = y.clone();
        add_multiple(&mut landed, 1.0, &slide);
        if project(halfspaces, &mut landed).is_ok() {
            y = landed;
        }
        let blocking = deflect(halfspaces, &y, &[], &mut slide);
        if norm(&slide) < 10.0 * VIOLATED {
            break;
        }
        span_of(halfspaces, &blocking).remove_from(&mut slide);
        let ahead =
            halfspaces.iter().filter(|h| h.slack(&y) >= TOUCHING && dot(&h.normal, &slide) > 0.0);
        let Some(step) = ahead.map(|h| h.slack(&y) / dot(&h.normal, &slide)).reduce(f64::min)
        else {
            break;
        };
        add_multiple(&mut y, step, &slide);
    }
    y
}

/// The range of `t` for which `y + t direction` is feasible, given that `y` is.
pub fn chord(halfspaces: &[Halfspace], y: &[f64], direction: &[f64]) -> (f64, f64) {
    interval(halfspaces.iter().map(|h| (dot(&h.normal, direction), h.slack(y))), norm(direction))
}

/// The feasible range of `t`, as in [`chord`], from each inequality's slack and the rate at which a
/// direction of length `size` uses it up.
pub fn interval(walls: impl Iterator<Item = (f64, f64)>, size: f64) -> (f64, f64) {
    let least_rate = VIOLATED * size;
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for (rate, slack) in walls {
        let reach = slack.max(0.0) / rate;
        if rate > least_rate {
            high = high.min(reach);
        } else if rate < -least_rate {
            low = low.max(reach);
        }
    }
    (low, high)
}
