//! The two kinds of `φ`, and all that a tracker does differently for them.

use super::per_block::PerBlock;
use crate::criterion::{Average, Goal};
use crate::error::Result;
use crate::lanes::inverter::{Inverter, Shared};
use crate::lanes::{Lanes, packed};
use crate::monitor::Monitor;

pub enum Summary<L> {
    /// `det(M)^(-1/r)`, for which `A = M⁻¹` is kept.
    Determinant,
    /// `tr(M⁻¹ W)`, for which `A` and `B = A W A` are kept.
    Trace(Root<L>),
}

/// The `C` of `W = C C'`.
pub enum Root<L> {
    Shared(Vec<Shared>),
    Own(PerBlock<L>),
}

impl<L: Lanes> Summary<L> {
    pub fn new(zero: L, goal: &Goal, monitor: &Monitor) -> Result<Self> {
        Ok(match &goal.roots[..] {
            [] => Self::Determinant,
            [root] => Self::Trace(Root::Shared(root.iter().copied().map(Shared).collect())),
            each => {
                let own = PerBlock::from_draws(zero, each.len(), |draw| &each[draw], monitor)?;
                Self::Trace(Root::Own(own))
            }
        })
    }

    #[inline(always)]
    pub fn n_matrices(&self) -> usize {
        match self {
            Self::Determinant => 1,
            Self::Trace(_) => 2,
        }
    }

    /// `φ`, just after `inverter` has put `A` first in `matrices`. Fills in the other matrix.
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
            Self::Determinant => Ok((inverter.log_determinant() * (1.0 / r as f64)).exp()),
            Self::Trace(Root::Shared(root)) => inverter.sandwich(inverse, root, sandwich, monitor),
            Self::Trace(Root::Own(roots)) => {
                inverter.sandwich(inverse, roots.get(block), sandwich, monitor)
            }
        }
    }

    /// With `d loss = -Σ tr(G dM)` over the draws, `G` is this multiple of the last matrix.
    #[inline(always)]
    pub fn slope(&self, r: usize, average: Average, share: L, phi: L, mean: f64) -> L {
        match (self, average) {
            (Self::Determinant, Average::Mean) => share * phi * (1.0 / (mean * r as f64)),
            (Self::Determinant, Average::Log) => share * (1.0 / r as f64),
            (Self::Trace(_), Average::Mean) => share * (1.0 / mean),
            (Self::Trace(_), Average::Log) => share / phi,
        }
    }

    /// Completes `new`, each block's `φ` after a move. On entry it is `old` less the fall of any
    /// trace, and `ratios`, which is spoilt, has the factors on the determinants.
    #[inline(always)]
    pub fn complete(&self, r: usize, old: &[L], ratios: &mut [L], new: &mut [L]) {
        if let Self::Determinant = self {
            for ratio in ratios.iter_mut() {
                *ratio = ratio.ln() * (-1.0 / r as f64);
            }
            for ((new, &old), &log_factor) in new.iter_mut().zip(old).zip(&*ratios) {
                *new = old * log_factor.exp();
            }
        }
    }
}
