//! What every response provides.

use std::ops::Range;

use faer::{ColRef, Mat};

use super::contrasts::{Contrasts, SetContrasts};
use super::options::Options;
use crate::error::{Error, Result};
use crate::lanes::Lanes;
use crate::model::Form;
use crate::model::listed::LINE_COEFFICIENTS;
use crate::model::sparse::Sparse;

/// What a response identifies, and its information for one draw at a time. This favours accuracy,
/// and is behind every value that is reported.
pub trait Kind {
    /// The response with this name, as the binding spells it; none if the name is of another kind.
    fn named(name: &str) -> Option<Self>
    where
        Self: Sized;

    /// The form of a model that it can identify.
    fn form(&self) -> Form;

    /// The largest rank that the information of one set can have.
    fn rank(&self, n_alts: usize) -> usize;

    /// The number of options in a set: its alternatives, plus any without terms, such as a none
    /// option.
    fn n_options(&self, n_alts: usize) -> usize {
        n_alts
    }

    /// A matrix `R` and a number `c` such that the information is `exp(2c) R R'`.
    fn root(&self, options: &Options, beta: ColRef<'_, f64>) -> (Mat<f64>, f64);

    /// The logarithm of each option's probability, which never underflows.
    fn log_probabilities(&self, _: &Options, _: ColRef<'_, f64>) -> Result<Vec<f64>> {
        Err(Error::Invalid("this response has no probabilities".to_owned()))
    }
}

/// One set under a block of draws.
pub struct WeighedSet<'a, L: Lanes> {
    pub contrasts: SetContrasts<'a, L::Number>,
    /// The numbers that [`Kernels::weigh`] computed.
    pub p: &'a [L],
    /// Room for `2 rank + 1` numbers.
    pub scratch: &'a mut [L],
}

/// The set of an alternative that is about to move, under a block of draws.
///
/// Such an alternative is said to be *lifted*. The set's information must take the form
/// `rest Σ vₖ cₖ cₖ' + weight d d'`, with `d = f - m` for the moving terms `f`. Only `rest`,
/// `weight` and `d` may depend on `f`.
pub struct LiftedSet<'a, L: Lanes> {
    /// The terms of the other options, and last of the moving one.
    pub terms: &'a [Sparse<L::Number>],
    /// Slots of `len` numbers each. On entry, the last slots begin with those terms. On return, the
    /// slots must hold `m`, `c₁`, `c₂`, ... and `d`, formed as linear combinations of whole slots.
    pub vectors: &'a mut [L],
    pub len: usize,
    /// On return, the variances `vₖ`.
    pub variances: &'a mut [L],
    /// Room for a number for each option.
    pub scratch: &'a mut [L],
}

/// The two weights of a [`LiftedSet`].
#[derive(Clone, Copy)]
pub struct Weights<L> {
    pub rest: L,
    pub weight: L,
}

/// A response's part in a search, for a block of draws at a time. A search is compiled once for
/// each implementation, so every function must be `#[inline(always)]`.
pub trait Kernels: Send + 'static {
    /// Whether the information depends on the coefficients. If not, there is only ever one draw.
    const USES_DRAWS: bool;

    /// For each of some `sets` in turn, sets the `rank + 1` numbers `p` from which `Ω` follows.
    fn weigh<L: Lanes>(
        zero: L,
        contrasts: &Contrasts<L::Number>,
        sets: Range<usize>,
        beta: &[L],
        p: &mut [L],
    );

    /// Sets `row` to `factor` times row `j` of `Ω`.
    fn omega<L: Lanes>(p: &[L], j: usize, factor: L, row: &mut [L]);

    /// Adds `factor` times the set's information to a packed matrix.
    #[inline(always)]
    fn add_information<L: Lanes>(set: WeighedSet<'_, L>, factor: L, information: &mut [L]) {
        let WeighedSet { contrasts, p, scratch } = set;
        if contrasts.rank == 1 {
            let mut row = [factor];
            Self::omega(p, 0, factor, &mut row);
            return contrasts.add_outer(0, &row, information);
        }
        let row = &mut scratch[..contrasts.rank];
        for j in 0..contrasts.rank {
            Self::omega(p, j, factor, row);
            contrasts.add_outer(j, row, information);
        }
    }

    /// Adds `factor` times `ψ = tr(G M_set)` to the first of `sums`, and its derivative in each
    /// contrast to the others. `products` holds `G dⱼ` for each contrast.
    fn add_sensitivity<L: Lanes>(
        set: WeighedSet<'_, L>,
        beta: &[L],
        products: &[L],
        factor: L,
        sums: &mut [L],
    );

    /// Splits the set's information as [`LiftedSet`] describes, and returns the joint utility of
    /// the other options.
    fn lift<L: Lanes>(zero: L, set: LiftedSet<'_, L>, beta: &[L]) -> L;

    /// The weights when the moving alternative's utility exceeds that joint utility by `lead`.
    fn weights<L: Lanes>(lead: L) -> Weights<L>;

    /// The derivative of that `weight` in the lead.
    fn weight_slope<L: Lanes>(weights: Weights<L>) -> L;

    /// Sets `out` to `copies` times `weight` for every block, at the position `s` on a line. Each
    /// block's lead is given as a polynomial in `s`.
    fn weights_along<L: Lanes>(leads: &[[L; LINE_COEFFICIENTS]], s: L, copies: f64, out: &mut [L]);
}
