//! Functions of whole slices, for code that is not itself written for lanes.

use std::sync::LazyLock;

use super::instructions::{Instructions, WithLanes};
use super::{Double, vectorised};

/// The lowest argument of `exp`, and about its result. The square of that is not yet subnormal,
/// which matters because arithmetic on subnormal numbers is very slow.
pub const FLOOR: f64 = -300.0;
pub const LEAST: f64 = 1e-130;

static FASTEST: LazyLock<Instructions> = LazyLock::new(Instructions::fastest);

/// Builds `job` on the machine's widest instructions.
pub fn in_lanes<J: WithLanes>(job: J) -> J::Output {
    FASTEST.dispatch(job)
}

/// Runs plain loops with the machine's widest instructions, which the compiler then uses for them.
/// The closure, and what it calls, must be `#[inline(always)]`.
pub fn with_widest<T>(job: impl FnOnce() -> T) -> T {
    in_lanes(Widest(job))
}

struct Widest<F>(F);

impl<T, F: FnOnce() -> T> WithLanes for Widest<F> {
    type Output = T;

    fn with_lanes<L: Double>(self, x: L) -> T {
        vectorised!(x, (self.0)())
    }
}

/// Replaces each value by its exponential, but never by less than about [`LEAST`].
pub fn exp_in_place(values: &mut [f64]) {
    in_lanes(Exp(values));
}

struct Exp<'a>(&'a mut [f64]);

impl WithLanes for Exp<'_> {
    type Output = ();

    fn with_lanes<L: Double>(self, mut x: L) {
        vectorised!(x, {
            let (floor, mut chunks) = (x.splat(FLOOR), self.0.chunks_exact_mut(L::WIDTH));
            for chunk in &mut chunks {
                x.load(chunk).max(floor).exp().store(chunk);
            }
            let rest = chunks.into_remainder();
            x.lanes_mut()[..rest.len()].copy_from_slice(rest);
            rest.copy_from_slice(&x.max(floor).exp().lanes()[..rest.len()]);
        });
    }
}
