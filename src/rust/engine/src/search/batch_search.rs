//! Minimising a function on [0, 1] that can be evaluated at a batch of eight points for the cost of
//! one.

use super::line_search::{Probe, vertex_step};
use crate::tracker::tracked::{LINE_BATCH, Places};

const MAX_ITERATIONS: usize = 20;
/// An iteration tries these shares of the way from a parabola's vertex to each end of the bracket.
const SPREAD: Places = [-0.5, -0.1, -0.015, 0.0, 0.015, 0.1, 0.3, 0.6];
/// The rounding error of a loss.
const NOISE: f64 = 1e-13;
/// Points closer than this are the same.
const APART: f64 = 1e-12;

/// The best point found to about `tolerance`, which is `current` unless another is strictly better.
///
/// The first iteration evaluates both ends, a grid that reveals any other local minimum, and a
/// point on each side of the present one. Those two either show that it is the best already, or
/// give Newton's step from it.
pub fn minimise(
    current: Probe,
    tolerance: f64,
    mut losses: impl FnMut(&Places) -> Places,
) -> Probe {
    let (at, near) = (current.at, 2.0 * tolerance);
    let left = if at < near { at + 2.0 * near } else { at - near };
    let right = if at + near > 1.0 { at - 2.0 * near } else { at + near };
    let mut places = [0.0, 0.2, 0.4, 0.6, 0.8, 1.0, left, right];
    let mut found = losses(&places);
    if found.iter().fold(true, |stays, &loss| stays & (loss > current.loss - NOISE)) {
        return current;
    }
    let beside = |k: usize| Probe { at: places[k], loss: found[k] };
    let mut newton = at + vertex_step(current, beside(6), beside(7));
    let outside = |at| Probe { at, loss: f64::INFINITY };
    let mut bracket = [outside(-1.0), current, outside(2.0)];
    for _ in 0..MAX_ITERATIONS {
        bracket = narrow(bracket, &places, &found);
        let [low, best, high] = bracket;
        let (from, to) = (low.at.max(0.0), high.at.min(1.0));
        if (best.at - from).max(to - best.at) <= 1.01 * near {
            break;
        }
        let mut centre = best.at + vertex_step(best, low, high);
        // Close to the minimum a parabola is exact, and closing the bracket would add nothing.
        if (centre - best.at).abs() < tolerance && (best.at - from) * (to - best.at) < tolerance {
            break;
        }
        let (mut left, mut right) = (centre - from, to - centre);
        if (newton - at).abs() < 0.1 && (from..to).contains(&newton) {
            let reach = 3.0 * (newton - at).abs() + near;
            (centre, left, right) = (newton, reach.min(newton - from), reach.min(to - newton));
        } else if !(from..=to).contains(&centre) {
            (centre, left, right) = (best.at, best.at - from, to - best.at);
        }
        newton = f64::NAN;
        places = SPREAD.map(|share| centre + share * if share < 0.0 { left } else { right });
        // One point just inside a bound is enough to confirm a minimum on it.
        if left * right == 0.0 {
            places[3] = (centre - tolerance).abs();
        }
        found = losses(&places);
    }
    bracket[1]
}

/// The new bracket: the best of all these points, between its nearest neighbours. The processor
/// could not predict which they are, so they are found as positions in a list, without branches.
fn narrow([low, old, high]: [Probe; 3], places: &Places, losses: &Places) -> [Probe; 3] {
    let mut probes = [old; LINE_BATCH + 3];
    for k in 0..LINE_BATCH {
        probes[k + 1] = Probe { at: places[k], loss: losses[k] };
    }
    (probes[LINE_BATCH + 1], probes[LINE_BATCH + 2]) = (low, high);
    let (mut best, mut least) = (0, old.loss);
    for (k, &loss) in losses.iter().enumerate() {
        best = best.max((k + 1) * usize::from(loss < least));
        least = if loss < least { loss } else { least };
    }
    // As unsigned integers, the bits of positive numbers keep their order, and those of negative
    // numbers are larger than all of them.
    let (at, mut below, mut above) = (probes[best].at, u64::MAX, u64::MAX);
    let key = |gap: f64, k: usize| ((gap - APART).to_bits() & !15) | k as u64;
    for (k, probe) in probes.iter().enumerate() {
        below = below.min(key(at - probe.at, k));
        above = above.min(key(probe.at - at, k));
    }
    [probes[(below & 15) as usize], probes[best], probes[(above & 15) as usize]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    fn found(at: f64, loss: impl Fn(f64) -> f64) -> f64 {
        minimise(Probe { at, loss: loss(at) }, 1e-5, |places| places.map(&loss)).at
    }

    #[test]
    fn skewed_and_kinked_valleys_are_found_from_anywhere() {
        let mut stream = Stream::new(1, 0);
        for _ in 0..2000 {
            let (centre, skew) = (1.4 * stream.uniform() - 0.2, 0.1 + 5.0 * stream.uniform());
            let start = [0.0, 1.0, stream.uniform()][stream.below(3)];
            let smooth = found(start, |s| (skew * (s - centre)).exp() - skew * (s - centre));
            assert!((smooth - centre.clamp(0.0, 1.0)).abs() < 5e-5, "{centre}: {smooth}");
            let kinked = found(start, |s| (s - centre).max(skew * (centre - s)));
            assert!((kinked - centre.clamp(0.0, 1.0)).abs() < 5e-3, "{centre}: {kinked}");
        }
    }

    #[test]
    fn bounds_are_met_exactly_and_infinite_losses_avoided() {
        assert_eq!((found(0.3, |s| s), found(0.3, |s| -s)), (0.0, 1.0));
        let fenced =
            |s: f64| if (0.21..0.55).contains(&s) { (s - 0.5).powi(2) } else { f64::INFINITY };
        assert!((found(0.25, fenced) - 0.5).abs() < 1e-4);
    }
}
