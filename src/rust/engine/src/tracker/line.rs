//! The loss along a line, in the notation of [`swap`](super::swap).
//!
//! On a line the terms `f(s)` are cubic in `s`. So each draw's utility and inner products with
//! `d(s)` are reduced to polynomials once, and an evaluation then costs the same for any model.

use super::elimination::{Reweighing, eliminate};
use super::per_block::PerBlock;
use super::state::State;
use super::summary::Summary;
use super::swap::Lifted;
use crate::error::Result;
use crate::lanes::{Lanes, Number, packed, polynomial};
use crate::model::listed::LINE_COEFFICIENTS;
use crate::model::sparse::Sparse;
use crate::region::segment::Line;
use crate::response::kind::{Kernels, Weights};

/// The numbers of coefficients of a linear and of a quadratic form in `f(s)`.
const LINEAR: usize = LINE_COEFFICIENTS;
const QUADRATIC: usize = 2 * LINEAR - 1;

/// A swap of rank one multiplies the determinant by `kept + w determinant(s)` and adds
/// `(lost + w trace(s))` over that factor to the trace, where `w` is the weight of the new `d`.
#[derive(Clone, Copy)]
struct RankOne<L> {
    kept: L,
    determinant: [L; QUADRATIC],
    lost: L,
    trace: [L; QUADRATIC],
}

pub struct Aim<L: Lanes> {
    /// The terms by power of `s`, and the same in the lanes' precision.
    exact: [Sparse; LINEAR],
    powers: [Sparse<L::Number>; LINEAR],
    /// For each power of `s`, which matrix entries, and with which factors, sum to its coefficient
    /// in `f(s)' A f(s)`.
    entries: [Sparse<L::Number>; QUADRATIC],
    /// For each block, the lifted alternative's utility minus the joint utility of the other
    /// options.
    leads: Vec<[L; LINEAR]>,
    /// Used for pairs and measured runs, whose information has rank one.
    rank_one: Vec<RankOne<L>>,
    /// For larger sets and each matrix: `d'Ad`, then the products of `d` with `cₖ` and the old `d`.
    forms: PerBlock<L>,
    gram: Vec<L>,
    weights: Vec<Weights<L>>,
    /// For each block: the factor on the determinant, and the change in `φ`.
    ratio: Vec<L>,
    change: Vec<L>,
}

impl<L: Lanes> Aim<L> {
    pub fn new(zero: L, n_blocks: usize) -> Self {
        let rank_one = RankOne {
            kept: zero,
            determinant: [zero; QUADRATIC],
            lost: zero,
            trace: [zero; QUADRATIC],
        };
        Self {
            exact: Default::default(),
            powers: Default::default(),
            entries: Default::default(),
            leads: vec![[zero; LINEAR]; n_blocks],
            rank_one: vec![rank_one; n_blocks],
            forms: PerBlock::empty(),
            gram: Vec::new(),
            weights: Vec::new(),
            ratio: vec![zero; n_blocks],
            change: vec![zero; n_blocks],
        }
    }

    fn list_entries(&mut self) {
        self.entries.iter_mut().for_each(Sparse::clear);
        for (k, high) in self.exact.iter().enumerate() {
            for (a, (i, value)) in high.entries().enumerate() {
                for (l, low) in self.exact[..=k].iter().enumerate() {
                    let n = if l == k { a } else { low.support.len() };
                    let own = &mut self.entries[k + l];
                    let entries = low.support[..n].iter().map(|&j| packed::index(i, j));
                    own.support.extend(entries);
                    let factors = low.values[..n].iter().map(|other| 2.0 * value * other);
                    own.values.extend(factors.map(L::Number::new));
                }
                self.entries[2 * k].push(packed::index(i, i), value * value);
            }
        }
    }
}

/// The dot products of each of `vectors` with each of some sparse vectors.
#[inline(always)]
fn project<L: Lanes, const N: usize, const M: usize>(
    zero: L,
    sparse: &[Sparse<L::Number>; N],
    vectors: [&[L]; M],
) -> [[L; N]; M] {
    let mut coefficients = [[zero; N]; M];
    for (power, sparse) in sparse.iter().enumerate() {
        let mut sums = [zero; M];
        for (k, value) in sparse.entries() {
            for (sum, vector) in sums.iter_mut().zip(vectors) {
                *sum = sum.plus_scaled(vector[k], value);
            }
        }
        for (coefficients, sum) in coefficients.iter_mut().zip(sums) {
            coefficients[power] = sum;
        }
    }
    coefficients
}

/// `f(s)' A f(s)` for each of `matrices`, computed directly from the terms by power of `s`. For one
/// draw, listing the `entries` would cost more than it saves.
#[inline(always)]
fn square<L: Lanes, const M: usize>(
    zero: L,
    powers: &[Sparse<L::Number>; LINEAR],
    matrices: [&[L]; M],
) -> [[L; QUADRATIC]; M] {
    let mut forms = [[zero; QUADRATIC]; M];
    for (k, high) in powers.iter().enumerate() {
        for (i, value) in high.entries() {
            for (l, low) in powers[..=k].iter().enumerate() {
                let mut sums = [zero; M];
                for (j, other) in low.entries() {
                    for (sum, matrix) in sums.iter_mut().zip(matrices) {
                        *sum = sum.plus_scaled(matrix[packed::index(i, j)], other);
                    }
                }
                let factor = value.double() * if l == k { 1.0 } else { 2.0 };
                for (form, sum) in forms.iter_mut().zip(sums) {
                    form[k + l] = form[k + l].plus_scaled(sum, factor);
                }
            }
        }
    }
    forms
}

/// `sum` plus one coefficient of `a(s) b(s)`.
#[inline(always)]
fn plus_product<L: Lanes>(mut sum: L, a: &[L; LINEAR], b: &[L; LINEAR], power: usize) -> L {
    for (k, &a) in a.iter().enumerate() {
        if let Some(&b) = b.get(power.wrapping_sub(k)) {
            sum = sum.plus(a, b);
        }
    }
    sum
}

impl<L: Lanes> Aim<L> {
    /// `d(s)' A d(s)`, and the same for `B` if `M` is 2.
    #[inline(always)]
    fn own_forms<const M: usize>(
        &self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        block: usize,
    ) -> [[L; QUADRATIC]; M] {
        let (matrices, size) = (state.matrices.get(block), packed::size(state.n_terms));
        let matrices = std::array::from_fn(|matrix| &matrices[matrix * size..][..size]);
        let mut forms = match L::WIDTH {
            1 => square(state.zero, &self.powers, matrices),
            _ => project(state.zero, &self.entries, matrices),
        };
        // (f - m)' A (f - m) = f' A f - 2 (f - m)' A m - m' A m
        let crosses = self.cross_forms::<M>(state, lifted, block, 0);
        for (matrix, (form, cross)) in forms.iter_mut().zip(&crosses).enumerate() {
            packed::add_multiple(form, state.zero.splat(-2.0), cross);
            form[0] = form[0] - lifted.gram(block, matrix, 0, 0);
        }
        forms
    }

    /// `d(s)' A v` for lifted vector `k`, and the same for `B` if `M` is 2.
    #[inline(always)]
    fn cross_forms<const M: usize>(
        &self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        block: usize,
        k: usize,
    ) -> [[L; LINEAR]; M] {
        let r = state.n_terms;
        let vector = &lifted.vectors.get(block)[k * state.vector_len()..];
        let products = std::array::from_fn(|matrix| &vector[(matrix + 1) * r..][..r]);
        let mut forms = project(state.zero, &self.powers, products);
        for (matrix, form) in forms.iter_mut().enumerate() {
            form[0] = form[0] - lifted.gram(block, matrix, k, 0);
        }
        forms
    }

    #[inline(always)]
    pub fn reduce(&mut self, state: &State<'_, L>, lifted: &Lifted<L>, line: &Line) -> Result<()> {
        let (zero, n) = (state.zero, lifted.n_deviations);
        let model = &state.goal.problem.model;
        model.expand_line(line, &mut self.exact);
        self.powers.iter_mut().zip(&self.exact).for_each(|(power, exact)| power.assign(exact));
        if L::WIDTH > 1 {
            self.list_entries();
        }
        let stride = QUADRATIC + (n + 1) * LINEAR;
        if n > 0 {
            self.forms.reshape(
                zero,
                state.n_blocks,
                state.summary.n_matrices() * stride,
                state.monitor,
            )?;
            self.gram.resize(2 * packed::size(n + 2), zero);
        }
        for block in 0..state.n_blocks {
            state.monitor.check()?;
            let [mut lead] = project(zero, &self.powers, [state.beta.get(block)]);
            lead[0] = lead[0] - lifted.rivals[block];
            self.leads[block] = lead;
            match state.summary {
                Summary::Determinant => self.reduce_block::<1>(state, lifted, block),
                Summary::Trace => self.reduce_block::<2>(state, lifted, block),
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce_block<const M: usize>(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        block: usize,
    ) {
        let (n, own) = (lifted.n_deviations, self.own_forms::<M>(state, lifted, block));
        if n == 0 {
            let cross = self.cross_forms::<M>(state, lifted, block, 1);
            return self.reduce_rank_one(lifted, block, &own, &cross);
        }
        let stride = QUADRATIC + (n + 1) * LINEAR;
        for (forms, own) in self.forms.get_mut(block).chunks_exact_mut(stride).zip(&own) {
            forms[..QUADRATIC].copy_from_slice(own);
        }
        for k in 0..=n {
            let crosses = self.cross_forms::<M>(state, lifted, block, k + 1);
            let forms = self.forms.get_mut(block).chunks_exact_mut(stride);
            for (forms, cross) in forms.zip(&crosses) {
                forms[QUADRATIC + k * LINEAR..][..LINEAR].copy_from_slice(cross);
            }
        }
    }

    /// For the old `d₀` with weight `w₀`, and `h = 1 - w₀ d₀'Ad₀`, the determinant grows by
    /// `h + w (h d'Ad + w₀ (d'Ad₀)²)`. No part of that is negative, and it holds for `h = 0`, as in
    /// a saturated design.
    #[inline(always)]
    fn reduce_rank_one(
        &mut self,
        lifted: &Lifted<L>,
        block: usize,
        own: &[[L; QUADRATIC]],
        cross: &[[L; LINEAR]],
    ) {
        let weight = lifted.before[block].weight * lifted.copies;
        let (zero, one) = (weight.splat(0.0), weight.splat(1.0));
        let kept = one.minus(weight, lifted.gram(block, 0, 1, 1)).max(zero);
        let mut scaled = cross[0];
        for coefficient in &mut scaled {
            *coefficient = weight * *coefficient;
        }
        let swap = &mut self.rank_one[block];
        swap.kept = kept;
        for (power, coefficient) in swap.determinant.iter_mut().enumerate() {
            *coefficient = plus_product(kept * own[0][power], &scaled, &cross[0], power);
        }
        if own.len() == 2 {
            let lost = weight * lifted.gram(block, 1, 1, 1);
            let swap = &mut self.rank_one[block];
            swap.lost = lost;
            for coefficient in &mut scaled {
                *coefficient = *coefficient * -2.0;
            }
            for (power, coefficient) in swap.trace.iter_mut().enumerate() {
                let squares = (lost * own[0][power]).minus(kept, own[1][power]);
                *coefficient = plus_product(squares, &scaled, &cross[1], power);
            }
        }
    }

    #[inline(always)]
    pub fn evaluate<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        s: f64,
    ) -> f64 {
        let s = state.zero.splat(s);
        let margin = match lifted.n_deviations {
            0 => self.evaluate_rank_one::<R>(state, lifted.copies, s),
            _ => self.evaluate_by_elimination::<R>(state, lifted, s),
        };
        if !margin.all_positive() {
            return f64::INFINITY;
        }
        state.summary.complete(state.n_terms, &state.phi, &mut self.ratio, &mut self.change);
        state.loss_after(&self.change)
    }

    /// Fills in the ratios and traces. The result is positive in the lanes that can be trusted.
    #[inline(always)]
    fn evaluate_rank_one<R: Kernels>(&mut self, state: &State<'_, L>, copies: f64, s: L) -> L {
        R::weights_along(&self.leads, s, copies, &mut self.ratio);
        let mut margin = s.splat(1.0);
        let blocks = self.rank_one.iter().zip(&state.phi);
        for ((swap, &old), (ratio, change)) in
            blocks.zip(self.ratio.iter_mut().zip(&mut self.change))
        {
            let weight = *ratio;
            *ratio = swap.kept.plus(weight, polynomial(&swap.determinant, s));
            margin = (*ratio + -L::SMALLEST_RATIO).min(margin);
            if let Summary::Trace = state.summary {
                *change = swap.lost.plus(weight, polynomial(&swap.trace, s)) / *ratio;
                margin = (old + *change).min(margin);
            }
        }
        margin
    }

    /// The same for larger sets. The smallest of them have separate code, which works in registers.
    #[inline(always)]
    fn evaluate_by_elimination<R: Kernels>(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        s: L,
    ) -> L {
        self.weights.clear();
        for lead in &self.leads {
            self.weights.push(R::weights(polynomial(lead, s)));
        }
        let registers = &mut [state.zero; 2 * packed::size(4)];
        match (lifted.n_deviations + 2, state.summary) {
            (3, Summary::Determinant) => self.eliminate_all(state, lifted, s, 3, 1, registers),
            (3, Summary::Trace) => self.eliminate_all(state, lifted, s, 3, 2, registers),
            (4, Summary::Determinant) => self.eliminate_all(state, lifted, s, 4, 1, registers),
            (4, Summary::Trace) => self.eliminate_all(state, lifted, s, 4, 2, registers),
            (n, summary) => {
                let mut gram = std::mem::take(&mut self.gram);
                let margin =
                    self.eliminate_all(state, lifted, s, n, summary.n_matrices(), &mut gram);
                self.gram = gram;
                margin
            }
        }
    }

    #[inline(always)]
    fn eliminate_all(
        &mut self,
        state: &State<'_, L>,
        lifted: &Lifted<L>,
        s: L,
        n: usize,
        n_matrices: usize,
        gram: &mut [L],
    ) -> L {
        let (size, stride) = (packed::size(n), QUADRATIC + (n - 1) * LINEAR);
        let (gram, mut margin) = (&mut gram[..n_matrices * size], s.splat(1.0));
        for block in 0..state.n_blocks {
            if n > 4 && state.monitor.is_stopped() {
                return state.zero;
            }
            let forms = &self.forms.get(block)[..n_matrices * stride];
            gram.copy_from_slice(&lifted.gram.get(block)[..n_matrices * size]);
            for matrix in 0..n_matrices {
                let (gram, forms) = (&mut gram[matrix * size..], &forms[matrix * stride..]);
                gram[0] = polynomial(&forms[..QUADRATIC], s);
                for k in 1..n {
                    let form = &forms[QUADRATIC + (k - 1) * LINEAR..][..LINEAR];
                    gram[packed::size(k)] = polynomial(form, s);
                }
            }
            let (before, variances) = (lifted.before[block], lifted.variances.get(block));
            let weights =
                Reweighing { before, after: self.weights[block], variances, copies: lifted.copies };
            let (ratio, change) = eliminate(n, &weights, gram, &mut margin);
            margin = (state.phi[block] + change).min(margin);
            (self.ratio[block], self.change[block]) = (ratio, change);
        }
        margin
    }
}
