//! The two kinds of `φ`, and all that a tracker does differently for them.

use super::per_block::PerBlock;
use crate::criterion::{Average, Goal};
use crate::error::Result;
use crate::lanes::inverter::Inverter;
use crate::lanes::tiles::Shared;
use crate::lanes::{Lanes, Number, packed};
use crate::monitor::Monitor;

#[derive(Clone, Copy)]
pub enum Summary {
    /// `det(M)^(-1/r)`, for which `A = M⁻¹` is kept.
    Determinant,
    /// `tr(M⁻¹ W)`, for which `A` and `B = A W A` are kept.
    Trace,
}

impl Summary {
    pub fn new(goal: &Goal) -> Self {
        if goal.roots.is_empty() { Self::Determinant } else { Self::Trace }
    }

    #[inline(always)]
    pub fn n_matrices(self) -> usize {
        match self {
            Self::Determinant => 1,
            Self::Trace => 2,
        }
    }

    /// With `d loss = -Σ tr(G dM)` over the draws, `G` is this multiple of the last matrix.
    #[inline(always)]
    pub fn slope<L: Lanes>(self, r: usize, average: Average, share: L, phi: L, mean: f64) -> L {
        match (self, average) {
            (Self::Determinant, Average::Mean) => share * phi * (1.0 / (mean * r as f64)),
            (Self::Determinant, Average::Log) => share * (1.0 / r as f64),
            (Self::Trace, Average::Mean) => share * (1.0 / mean),
            (Self::Trace, Average::Log) => share / phi,
        }
    }

    /// Computes the `changes` that a move makes to each block's `phi`. On entry, `changes` holds
    /// the changes in any trace, and `ratios` the factors on the determinants. `ratios` is
    /// overwritten.
    #[inline(always)]
    pub fn complete<L: Lanes>(self, r: usize, phi: &[L], ratios: &mut [L], changes: &mut [L]) {
        if let Self::Determinant = self {
            for ratio in ratios.iter_mut() {
                *ratio = ratio.ln() * (-1.0 / r as f64);
            }
            for ((change, &phi), &log_factor) in changes.iter_mut().zip(phi).zip(&*ratios) {
                *change = phi * (log_factor.exp() + -1.0);
            }
        }
    }
}

/// The `C` of a trace's `W = C C'`, column by column.
pub enum Root<L: Lanes> {
    None,
    Shared(Vec<Shared<L::Number>>),
    Own(PerBlock<L>),
}

impl<L: Lanes> Root<L> {
    pub fn new(zero: L, roots: &[Vec<f64>], n_blocks: usize, monitor: &Monitor) -> Result<Self> {
        let n = roots.first().map_or(0, |root| root.len().isqrt());
        let by_columns = Vec::from_iter((0..n * n).map(|k| k % n * n + k / n));
        Ok(match &roots[..roots.len().min(n_blocks * L::WIDTH)] {
            [] => Self::None,
            [root] => {
                Self::Shared(by_columns.iter().map(|&k| Shared(Number::new(root[k]))).collect())
            }
            each => {
                let root = |draw: usize| &each[draw][..];
                Self::Own(PerBlock::from_draws(zero, each.len(), &root, &by_columns, monitor)?)
            }
        })
    }

    /// Returns `φ`, and fills in any further matrix. `inverter` must just have put `A` at the start
    /// of `matrices`.
    #[inline(always)]
    pub fn phi(
        &self,
        block: usize,
        r: usize,
        inverter: &mut Inverter<L>,
        matrices: &mut [L],
        monitor: &Monitor,
    ) -> Result<L> {
        let (inverse, sandwich) = matrices.split_at_mut(packed::size(r));
        match self {
            Self::None => Ok((inverter.log_determinant() * (1.0 / r as f64)).exp()),
            Self::Shared(root) => inverter.sandwich(inverse, root, sandwich, monitor),
            Self::Own(roots) => inverter.sandwich(inverse, roots.get(block), sandwich, monitor),
        }
    }
}
