//! The effect of a move on a set of any size, from the inner products of its vectors alone. The
//! notation is that of [`swap`](super::swap).

use crate::lanes::{Lanes, packed};
use crate::response::kind::Weights;

/// How a move changes the weights of a set's vectors.
pub struct Reweighing<'a, L> {
    pub before: Weights<L>,
    pub after: Weights<L>,
    pub variances: &'a [L],
    pub copies: f64,
}

impl<L: Lanes> Reweighing<'_, L> {
    /// The change for vector `k` of `n`: the new `d`, then the `cₖ`, then the old `d`.
    #[inline(always)]
    pub fn change(&self, k: usize, n: usize) -> L {
        let change = match k {
            0 => self.after.weight,
            _ if k == n - 1 => -self.before.weight,
            _ => (self.after.rest - self.before.rest) * self.variances[k - 1],
        };
        change * self.copies
    }
}

/// Returns the factor by which a move multiplies the determinant, and the change in any trace.
/// `gram` has the packed inner products of the `n` vectors under each matrix, and is overwritten.
/// `margin` falls to zero or below in the lanes whose results cannot be trusted.
#[inline(always)]
pub fn eliminate<L: Lanes>(
    n: usize,
    weights: &Reweighing<'_, L>,
    gram: &mut [L],
    margin: &mut L,
) -> (L, L) {
    let (a, b) = gram.split_at_mut(packed::size(n));
    let mut effect = Effect { ratio: margin.splat(1.0), trace: margin.splat(0.0) };
    // The first steps are written out, since the compiler would not unroll them.
    step(0, n, weights, a, b, margin, &mut effect);
    step(1, n, weights, a, b, margin, &mut effect);
    if n > 2 {
        step(2, n, weights, a, b, margin, &mut effect);
    }
    for k in 3..n {
        step(k, n, weights, a, b, margin, &mut effect);
    }
    (effect.ratio, effect.trace)
}

/// What the steps so far have done to the determinant and to any trace.
struct Effect<L> {
    ratio: L,
    trace: L,
}

/// Changes the weight of vector `k`, and updates the inner products of those after it.
#[inline(always)]
fn step<L: Lanes>(
    k: usize,
    n: usize,
    weights: &Reweighing<'_, L>,
    a: &mut [L],
    b: &mut [L],
    margin: &mut L,
    effect: &mut Effect<L>,
) {
    let change = weights.change(k, n);
    let pivot = change.splat(1.0).plus(change, a[packed::index(k, k)]);
    let (gamma, own) = (change / pivot, b.get(packed::index(k, k)).copied());
    *margin = (pivot + -L::SMALLEST_RATIO).min(*margin);
    effect.ratio = effect.ratio * pivot;
    if let Some(own) = own {
        effect.trace = effect.trace.minus(gamma, own);
    }
    for i in k + 1..n {
        let step = gamma * a[packed::size(i) + k];
        for j in k + 1..i + 1 {
            let (ij, jk) = (packed::size(i) + j, packed::size(j) + k);
            a[ij] = a[ij].minus(step, a[jk]);
            if let Some(own) = own {
                let remainder = b[packed::size(i) + k].minus(step, own);
                b[ij] = b[ij].minus(step, b[jk]).minus(gamma * a[jk], remainder);
            }
        }
    }
}
