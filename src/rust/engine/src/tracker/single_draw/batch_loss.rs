//! The loss at several points of a line at once, with a point in each lane.

use super::dense::{Dense, entry};
use crate::lanes::{Double, packed};
use crate::region::segment::Line;
use crate::response::kind::Kernels;
use crate::tracker::elimination::{Reweighing, eliminate};
use crate::tracker::state::State;
use crate::tracker::tracked::{LINE_BATCH, Places};

pub struct BatchLoss<L> {
    /// For each coordinate, its value at the line's beginning and its change along it.
    line: Vec<(f64, f64)>,
    points: Vec<L>,
    terms: Vec<L>,
    gram: Vec<L>,
}

impl<L: Double> BatchLoss<L> {
    pub fn new(zero: L, state: &State<'_, f64>) -> Self {
        let len = state.goal.problem.model.region().n_coordinates();
        let (points, terms) = (vec![zero; len], vec![zero; state.n_terms]);
        Self { line: vec![(0.0, 0.0); len], points, terms, gram: Vec::new() }
    }

    pub fn aim(&mut self, line: &Line) {
        for (own, (&from, &to)) in self.line.iter_mut().zip(line.from.iter().zip(&line.to)) {
            *own = (from, to - from);
        }
    }

    /// The losses at a batch of places. Those that cannot be trusted are infinite.
    #[inline(always)]
    pub fn evaluate<R: Kernels>(&mut self, dense: &Dense<'_, L>, places: &Places) -> Places {
        let s = dense.zero.load(places);
        for (point, &(from, change)) in self.points.iter_mut().zip(&self.line) {
            *point = s.splat(from).plus_scaled(s, change);
        }
        dense.problem.model.expand_lanes(&mut self.points, &mut self.terms);
        // Pairs and runs have code of their own, which works in registers.
        let (losses, margin) = match (dense.width, dense.variances.len()) {
            (1, 0) => losses::<L, R>(dense, &mut self.terms, 1, 2, &mut [s; 6]),
            (width, n) => {
                self.gram.resize(dense.gram.len(), s);
                losses::<L, R>(dense, &mut self.terms, width, n + 2, &mut self.gram)
            }
        };
        let mut checked = [f64::INFINITY; LINE_BATCH];
        for (to, (&loss, &margin)) in
            checked.iter_mut().zip(losses.lanes().iter().zip(margin.lanes()))
        {
            *to = if margin > 0.0 { loss } else { f64::INFINITY };
        }
        checked
    }
}

/// Turns the terms into `d`. Returns `ln φ`, which for one draw is the loss under either average,
/// and a margin that is positive in the lanes that can be trusted.
#[inline(always)]
fn losses<L: Double, R: Kernels>(
    dense: &Dense<'_, L>,
    d: &mut [L],
    width: usize,
    n: usize,
    gram: &mut [L],
) -> (L, L) {
    let (zero, len, size) = (dense.zero, 3 * width, packed::size(n));
    let (vectors, gram) = (&dense.vectors[..n * len], &mut gram[..2 * size]);
    let r = d.len().min(width * L::WIDTH);
    let (d, mut lead) = (&mut d[..r], -dense.rivals);
    for (i, (d, &beta)) in d.iter_mut().zip(&dense.beta).enumerate() {
        lead = lead.plus(*d, beta);
        *d = *d + -entry(vectors, i);
    }
    let after = R::weights(lead);
    gram.copy_from_slice(&dense.gram[..2 * size]);
    let mut own = [zero; 2];
    for (i, row) in dense.rows.chunks_exact(len).take(r).enumerate() {
        let sums = products(zero, &d[..i], row, width);
        for (matrix, own) in own.iter_mut().enumerate() {
            let diagonal = entry(&row[(matrix + 1) * width..], i);
            *own = own.plus((sums[matrix] + sums[matrix]).plus_scaled(d[i], diagonal), d[i]);
        }
    }
    [gram[0], gram[size]] = own;
    for k in 1..n {
        let place = packed::size(k);
        [gram[place], gram[size + place]] = products(zero, d, &vectors[k * len..][..len], width);
    }
    let weights = Reweighing {
        before: dense.before,
        after,
        variances: &dense.variances,
        copies: dense.copies,
    };
    let mut margin = zero.splat(1.0);
    let (ratio, change) = eliminate(n, &weights, gram, &mut margin);
    let (argument, losses) = if dense.has_trace {
        (change + dense.value, (change + dense.value).ln())
    } else {
        (ratio, zero.splat(dense.value).plus_scaled(ratio.ln(), -1.0 / r as f64))
    };
    // Adding `0 x` carries a NaN or an overflow into the margin, since `ln` would hide it.
    (losses, argument.min(margin).plus(zero, argument))
}

/// `d'Av` and `d'Bv` for the vector of a slot.
#[inline(always)]
fn products<L: Double>(zero: L, d: &[L], slot: &[L], width: usize) -> [L; 2] {
    let mut sums = [zero; 2];
    for (chunk, d) in d.chunks(L::WIDTH).enumerate() {
        let (a, b) = (slot[width + chunk].lanes(), slot[2 * width + chunk].lanes());
        for ((&d, &a), &b) in d.iter().zip(a).zip(b) {
            sums = [sums[0].plus_scaled(d, a), sums[1].plus_scaled(d, b)];
        }
    }
    sums
}
