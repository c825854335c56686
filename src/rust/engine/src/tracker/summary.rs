//! The two kinds of `φ`, and all that a tracker does differently for them.

use crate::criterion::{Average, Goal};
use crate::error::Result;
use crate::lanes::inverter::Inverter;
use crate::lanes::{Lanes, packed};
use crate::monitor::Monitor;

#[derive(Clone, Copy)]
pub enum Summary<'a> {
    /// `det(M)^(-1/r)`, for which `A = M⁻¹` is kept.
    Determinant,
    /// `tr(M⁻¹ W)` for `W = C C'` with this `C`, for which `A` and `B = A W A` are kept.
    Trace(&'a [f64]),
}

impl<'a> Summary<'a> {
    pub fn new(goal: &'a Goal) -> Self {
        goal.root.as_deref().map_or(Self::Determinant, Self::Trace)
    }

    #[inline(always)]
    pub fn n_matrices(self) -> usize {
        match self {
            Self::Determinant => 1,
            Self::Trace(_) => 2,
        }
    }

    /// `φ`, just after `inverter` has put `A` first in `matrices`. Fills in the other matrix.
    #[inline(always)]
    pub fn phi<L: Lanes>(
        self,
        r: usize,
        inverter: &mut Inverter<L>,
        matrices: &mut [L],
        monitor: &Monitor,
    ) -> Result<L> {
        let (inverse, sandwich) = matrices.split_at_mut(packed::size(r));
        match self {
            Self::Determinant => Ok((inverter.log_determinant() * (1.0 / r as f64)).exp()),
            Self::Trace(root) => inverter.sandwich(inverse, root, sandwich, monitor),
        }
    }

    /// With `d loss = -Σ tr(G dM)` over the draws, `G` is this multiple of the last matrix.
    #[inline(always)]
    pub fn slope<L: Lanes>(self, r: usize, average: Average, share: L, phi: L, mean: f64) -> L {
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
    pub fn complete<L: Lanes>(self, r: usize, old: &[L], ratios: &mut [L], new: &mut [L]) {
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
