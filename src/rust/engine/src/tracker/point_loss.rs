//! The loss with the lifted alternative at one point, in the notation of [`swap`](super::swap). It
//! serves jumps, and lines along which the terms are not polynomials.

use super::elimination::{Reweighing, eliminate};
use super::state::State;
use super::summary::Summary;
use super::swap::Lifted;
use crate::lanes::{Lanes, packed};
use crate::model::sparse::Sparse;
use crate::response::kind::Kernels;

pub struct PointLoss<L: Lanes> {
    exact: Sparse,
    terms: Sparse<L::Number>,
    gram: Vec<L>,
    /// For each block: the factor on the determinant, and the change in `φ`.
    ratio: Vec<L>,
    change: Vec<L>,
}

impl<L: Lanes> PointLoss<L> {
    pub fn new(zero: L, n_blocks: usize) -> Self {
        let (ratio, change) = (vec![zero; n_blocks], vec![zero; n_blocks]);
        Self { exact: Sparse::default(), terms: Sparse::default(), gram: Vec::new(), ratio, change }
    }

    #[inline(always)]
    pub fn evaluate<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        point: &[f64],
    ) -> f64 {
        state.goal.problem.model.expand_sparse(point, &mut self.exact);
        self.terms.assign(&self.exact);
        let (n, mut gram) = (lifted.n_deviations + 2, std::mem::take(&mut self.gram));
        gram.resize(2 * packed::size(n), state.zero);
        // Pairs have code of their own, which works in registers.
        let registers = &mut [state.zero; 6];
        let margin = match (n, state.summary) {
            (2, Summary::Trace) => self.fill::<R, 2>(state, lifted, 2, registers),
            (_, Summary::Trace) => self.fill::<R, 2>(state, lifted, n, &mut gram),
            (_, Summary::Determinant) => self.fill::<R, 1>(state, lifted, n, &mut gram),
        };
        self.gram = gram;
        if !margin.all_positive() {
            return f64::INFINITY;
        }
        state.summary.complete(state.n_terms, &state.phi, &mut self.ratio, &mut self.change);
        state.loss_after(&self.change)
    }

    /// Fills in the ratios and traces. The result is positive in the lanes that can be trusted.
    #[inline(always)]
    fn fill<R: Kernels, const M: usize>(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        n: usize,
        gram: &mut [L],
    ) -> L {
        let (zero, r, size) = (state.zero, state.n_terms, packed::size(n));
        let (f, gram, mut margin) = (&self.terms, &mut gram[..M * size], zero.splat(1.0));
        for block in 0..state.n_blocks {
            if state.monitor.is_stopped() {
                return zero;
            }
            let utility = packed::dot_sparse(zero, &f.support, &f.values, state.beta.get(block));
            let after = R::weights(utility - lifted.rivals[block]);
            gram.copy_from_slice(&lifted.gram.get(block)[..M * size]);
            let forms = quadratic_forms::<L, M>(zero, f, state.matrices.get(block), r);
            for k in 0..n {
                let vector = &lifted.vectors.get(block)[k * state.vector_len()..];
                for matrix in 0..M {
                    let product = &vector[(matrix + 1) * r..];
                    let product = packed::dot_sparse(zero, &f.support, &f.values, product);
                    let entry = &mut gram[matrix * size + packed::size(k)];
                    *entry = match k {
                        0 => (*entry + forms[matrix]).plus_scaled(product, -2.0),
                        _ => product - *entry,
                    };
                }
            }
            let (before, variances) = (lifted.before[block], lifted.variances.get(block));
            let weights = Reweighing { before, after, variances, copies: lifted.copies };
            let (ratio, change) = eliminate(n, &weights, gram, &mut margin);
            margin = (state.phi[block] + change).min(margin);
            (self.ratio[block], self.change[block]) = (ratio, change);
        }
        margin
    }
}

/// `f'Af` for each of `M` packed matrices.
#[inline(always)]
fn quadratic_forms<L: Lanes, const M: usize>(
    zero: L,
    f: &Sparse<L::Number>,
    matrices: &[L],
    r: usize,
) -> [L; M] {
    let mut forms = [zero; M];
    for (a, (i, value)) in f.entries().enumerate() {
        let rows: [&[L]; M] =
            std::array::from_fn(|k| &matrices[k * packed::size(r) + packed::size(i)..][..=i]);
        let mut sums = [zero; M];
        for (j, other) in f.entries().take(a) {
            for k in 0..M {
                sums[k] = sums[k].plus_scaled(rows[k][j], other);
            }
        }
        for k in 0..M {
            let row = (sums[k] + sums[k]).plus_scaled(rows[k][i], value);
            forms[k] = forms[k].plus_scaled(row, value);
        }
    }
    forms
}
