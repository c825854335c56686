//! One option of each set is chosen, with multinomial logit probabilities `p`.
//!
//! The contrasts are `dⱼ = f(xⱼ) - f(x_last)`, and `Ω = diag(p) - p p'` without the last option.

use std::ops::Range;

use faer::{ColRef, Mat, MatMut};

use super::contrasts::{Contrasts, SetContrasts};
use super::kind::{Kernels, Kind, LiftedSet, WeighedSet, Weights};
use super::options::Options;
use crate::error::Result;
use crate::lanes::{Lanes, packed, polynomial};
use crate::model::Form;
use crate::model::listed::LINE_COEFFICIENTS;
use crate::order::Order;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Logit {
    /// Whether each set has a further option of utility zero: to choose none.
    pub or_none: bool,
}

impl Kind for Logit {
    fn named(name: &str) -> Option<Self> {
        match name {
            "logit" => Some(Self { or_none: false }),
            "logit or none" => Some(Self { or_none: true }),
            _ => None,
        }
    }

    fn form(&self) -> Form {
        if self.or_none { Form::Full } else { Form::Identified }
    }

    fn rank(&self, n_alts: usize) -> usize {
        self.n_options(n_alts) - 1
    }

    fn n_options(&self, n_alts: usize) -> usize {
        n_alts + usize::from(self.or_none)
    }

    fn root(&self, options: &Options, beta: ColRef<'_, f64>) -> (Mat<f64>, f64) {
        let ((r, n), rank) = (options.terms.shape(), options.per_set - 1);
        let mut root = Mat::zeros(r, n / options.per_set * rank);
        let mut log_weights = Vec::with_capacity(root.ncols());
        let (mut order, mut mean) = (Vec::new(), Vec::new());
        let log_p = log_probabilities(options, beta);
        for (set, log_p) in log_p.chunks_exact(options.per_set).enumerate() {
            let columns = root.subcols_mut(set * rank, rank);
            deviations(options, set, log_p, columns, &mut log_weights, &mut order, &mut mean);
        }
        let largest = log_weights.iter().copied().fold(f64::MIN, f64::max);
        for (column, log_weight) in root.col_iter_mut().zip(log_weights) {
            let factor = (0.5 * (log_weight - largest)).exp();
            column.iter_mut().for_each(|entry| *entry *= factor);
        }
        (root, 0.5 * largest)
    }

    fn log_probabilities(&self, options: &Options, beta: ColRef<'_, f64>) -> Result<Vec<f64>> {
        Ok(log_probabilities(options, beta))
    }
}

fn log_probabilities(options: &Options, beta: ColRef<'_, f64>) -> Vec<f64> {
    let utilities = options.terms.transpose() * beta;
    let mut values: Vec<f64> = utilities.iter().copied().collect();
    values.chunks_exact_mut(options.per_set).for_each(log_softmax);
    values
}

/// Replaces the utilities of one set by the logarithms of their choice probabilities.
pub fn log_softmax(set: &mut [f64]) {
    let largest = set.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let log_total = set.iter().map(|u| (u - largest).exp()).sum::<f64>().ln();
    set.iter_mut().for_each(|u| *u = *u - largest - log_total);
}

/// A set's information is the covariance of its terms under the choice probabilities. This builds
/// it up from the likeliest alternative, and each further one adds its deviation from the mean of
/// those before it. The result is a sum of weighted outer products, so no digits are lost to
/// subtraction.
fn deviations(
    options: &Options,
    set: usize,
    log_p: &[f64],
    mut deviations: MatMut<'_, f64>,
    log_weights: &mut Vec<f64>,
    order: &mut Vec<usize>,
    mean: &mut Vec<f64>,
) {
    order.clear();
    order.extend(0..options.per_set);
    order.order_by(|&i, &j| log_p[j].total_cmp(&log_p[i]));
    let terms = |alt: usize| options.terms.col_as_slice(set * options.per_set + alt);
    terms(order[0]).clone_into(mean);
    let mut total = log_p[order[0]].exp();
    for (column, &alt) in order[1..].iter().enumerate() {
        let p = log_p[alt].exp();
        log_weights.push(log_p[alt] - (p / total).ln_1p());
        total += p;
        for (k, (mean, term)) in mean.iter_mut().zip(terms(alt)).enumerate() {
            deviations[(k, column)] = term - *mean;
            *mean += p / total * (term - *mean);
        }
    }
}

impl Kernels for Logit {
    const USES_DRAWS: bool = true;

    /// `p` are the choice probabilities. Short loops let the processor overlap their iterations.
    #[inline(always)]
    fn weigh<L: Lanes>(
        zero: L,
        contrasts: &Contrasts<L::Number>,
        sets: Range<usize>,
        beta: &[L],
        p: &mut [L],
    ) {
        let rank = contrasts.rank();
        let p = &mut p[..sets.len() * (rank + 1)];
        for (set, p) in sets.zip(p.chunks_exact_mut(rank + 1)) {
            for (j, utility) in p[..rank].iter_mut().enumerate() {
                *utility = contrasts.set(set).dot(zero, j, beta);
            }
        }
        if rank > 1 {
            for p in p.chunks_exact_mut(rank + 1) {
                p[rank] = zero;
                softmax(p);
            }
            return;
        }
        for p in p.chunks_exact_mut(2) {
            p[0] = p[0].exp();
        }
        for p in p.chunks_exact_mut(2) {
            p[1] = (p[0] + 1.0).recip();
            p[0] = p[0] * p[1];
        }
    }

    /// The diagonal sums the other probabilities, because `1 - pⱼ` would lose them where `pⱼ` is
    /// near one.
    #[inline(always)]
    fn omega<L: Lanes>(p: &[L], j: usize, factor: L, row: &mut [L]) {
        let own = factor * p[j];
        let mut others = p[row.len()];
        for (k, weight) in row.iter_mut().enumerate() {
            if k != j {
                *weight = -(own * p[k]);
                others += p[k];
            }
        }
        row[j] = own * others;
    }

    #[inline(always)]
    fn add_sensitivity<L: Lanes>(
        set: WeighedSet<'_, L>,
        beta: &[L],
        products: &[L],
        factor: L,
        sums: &mut [L],
    ) {
        let (WeighedSet { contrasts, p, scratch }, zero) = (set, factor.splat(0.0));
        let (psi, slopes) = sums.split_at_mut(1);
        if let &[a, b] = p {
            // ψ = w d'Gd, and w = p₁ p₂ changes with the utility at the rate w (p₂ - p₁).
            let weight = factor * a * b;
            let value = weight * contrasts.dot(zero, 0, products);
            psi[0] += value;
            let (twice, rate) = (weight + weight, value * (b - a));
            for ((slope, &z), &beta) in slopes.iter_mut().zip(products).zip(beta) {
                *slope = slope.plus(twice, z).plus(rate, beta);
            }
            return;
        }
        let (row, spread) = scratch.split_at_mut(contrasts.rank);
        let value = spreads(zero, contrasts, p, products, spread);
        psi[0] = psi[0].plus(factor, value);
        for (j, slope) in slopes.chunks_exact_mut(beta.len()).enumerate() {
            // ∂ψ/∂dⱼ = 2 Σₖ Ωⱼₖ G dₖ + pⱼ (gⱼ' G gⱼ - ψ) β
            Self::omega(p, j, factor + factor, row);
            for (&weight, product) in row.iter().zip(products.chunks_exact(beta.len())) {
                packed::add_multiple(slope, weight, product);
            }
            packed::add_multiple(slope, factor * p[j] * (spread[j] - value), beta);
        }
    }

    /// Under the choice probabilities among themselves, the other options have the mean `m` and the
    /// covariance `Σ vₖ cₖ cₖ'`. Their joint utility is `ln Σ exp(utility)`. For pairs there are no
    /// `cₖ`.
    #[inline(always)]
    fn lift<L: Lanes>(zero: L, set: LiftedSet<'_, L>, beta: &[L]) -> L {
        let LiftedSet { terms, vectors, len, variances, scratch } = set;
        let p = &mut scratch[..terms.len() - 1];
        for (utility, f) in p.iter_mut().zip(terms) {
            *utility = packed::dot_sparse(zero, &f.support, &f.values, beta);
        }
        let rivals = if variances.is_empty() { p[0] } else { softmax(p) };
        let (mean, rest) = vectors.split_at_mut(len);
        let (deviations, own) = rest.split_at_mut(variances.len() * len);
        let mut total = p[0];
        for (k, deviation) in deviations.chunks_exact_mut(len).enumerate() {
            subtract(deviation, mean);
            let step = p[k + 1] / (total + p[k + 1]);
            packed::add_multiple(mean, step, deviation);
            variances[k] = total * step;
            total += p[k + 1];
        }
        subtract(own, mean);
        rivals
    }

    /// `1 - p` and `p (1 - p)`, where `p` is the probability of the moving alternative.
    #[inline(always)]
    fn weights<L: Lanes>(lead: L) -> Weights<L> {
        let odds = lead.exp();
        let rest = (odds + 1.0).recip();
        Weights { rest, weight: odds * rest * rest }
    }

    #[inline(always)]
    fn weight_slope<L: Lanes>(Weights { rest, weight }: Weights<L>) -> L {
        weight * (rest + rest + -1.0)
    }

    /// Works in stages over all blocks: short loops let the processor overlap their iterations.
    #[inline(always)]
    fn weights_along<L: Lanes>(leads: &[[L; LINE_COEFFICIENTS]], s: L, copies: f64, out: &mut [L]) {
        for (odds, lead) in out.iter_mut().zip(leads) {
            *odds = (-polynomial(lead, s).abs()).exp();
        }
        for weight in out {
            let total = *weight + 1.0;
            *weight = *weight * copies / (total * total);
        }
    }
}

/// Replaces utilities by probabilities and returns the logarithm of `Σ exp(utility)`.
#[inline(always)]
pub fn softmax<L: Lanes>(values: &mut [L]) -> L {
    let mut largest = values[0];
    for &utility in &values[1..] {
        largest = largest.max(utility);
    }
    let mut total = largest.splat(0.0);
    for value in values.iter_mut() {
        *value = (*value - largest).exp();
        total += *value;
    }
    let share = total.recip();
    for value in values {
        *value = *value * share;
    }
    largest + total.ln()
}

/// Sets `spread[j] = gⱼ' G gⱼ` for `gⱼ = dⱼ - Σ pₖ dₖ`, and returns `tr(G M_set) = Σ pⱼ spread[j]`.
#[inline(always)]
fn spreads<L: Lanes>(
    zero: L,
    set: SetContrasts<'_, L::Number>,
    p: &[L],
    products: &[L],
    spread: &mut [L],
) -> L {
    let mut centre = zero;
    for (j, product) in products.chunks_exact(products.len() / set.rank).enumerate() {
        let mut cross = zero;
        for (k, &probability) in p[..set.rank].iter().enumerate() {
            let entry = set.dot(zero, k, product);
            cross = cross.plus(probability, entry);
            if k == j {
                spread[j] = entry;
            }
        }
        spread[j] = spread[j].plus_scaled(cross, -2.0);
        centre = centre.plus(p[j], cross);
    }
    spread[set.rank] = zero;
    for spread in spread.iter_mut() {
        *spread += centre;
    }
    packed::dot(zero, p, spread)
}

#[inline(always)]
fn subtract<L: Lanes>(from: &mut [L], other: &[L]) {
    for (value, &other) in from.iter_mut().zip(other) {
        *value = *value - other;
    }
}
