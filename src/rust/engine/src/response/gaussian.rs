//! Each run is measured, with independent errors of unit variance: `d = f(x)` and `Ω = 1`.

use std::ops::Range;

use faer::{ColRef, Mat};

use super::contrasts::Contrasts;
use super::kind::{Kernels, Kind, LiftedSet, WeighedSet, Weights};
use super::options::Options;
use crate::lanes::{Lanes, packed};
use crate::model::Form;
use crate::model::listed::LINE_COEFFICIENTS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gaussian;

impl Kind for Gaussian {
    fn named(name: &str) -> Option<Self> {
        (name == "gaussian").then_some(Self)
    }

    fn form(&self) -> Form {
        Form::Full
    }

    fn rank(&self, n_alts: usize) -> usize {
        n_alts
    }

    fn root(&self, options: &Options, _: ColRef<'_, f64>) -> (Mat<f64>, f64) {
        (options.terms.clone(), 0.0)
    }
}

impl Kernels for Gaussian {
    const USES_DRAWS: bool = false;

    #[inline(always)]
    fn weigh<L: Lanes>(_: L, _: &Contrasts<L::Number>, _: Range<usize>, _: &[L], _: &mut [L]) {}

    #[inline(always)]
    fn omega<L: Lanes>(_: &[L], _: usize, factor: L, row: &mut [L]) {
        row[0] = factor;
    }

    #[inline(always)]
    fn add_sensitivity<L: Lanes>(
        set: WeighedSet<'_, L>,
        _: &[L],
        products: &[L],
        factor: L,
        sums: &mut [L],
    ) {
        sums[0] += factor * set.contrasts.dot(factor.splat(0.0), 0, products);
        packed::add_multiple(&mut sums[1..], factor + factor, products);
    }

    #[inline(always)]
    fn lift<L: Lanes>(zero: L, set: LiftedSet<'_, L>, _: &[L]) -> L {
        set.vectors[..set.len].fill(zero);
        zero
    }

    #[inline(always)]
    fn weights<L: Lanes>(lead: L) -> Weights<L> {
        Weights { rest: lead.splat(0.0), weight: lead.splat(1.0) }
    }

    #[inline(always)]
    fn weight_slope<L: Lanes>(weights: Weights<L>) -> L {
        weights.weight.splat(0.0)
    }

    #[inline(always)]
    fn weights_along<L: Lanes>(_: &[[L; LINE_COEFFICIENTS]], s: L, copies: f64, out: &mut [L]) {
        out.fill(s.splat(copies));
    }
}
