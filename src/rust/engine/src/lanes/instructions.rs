//! Choosing at run time which vector instructions to use.

use super::Double;
use super::wide::Wide;

/// A job that can be built for any kind of lanes, so that the kind can be chosen at run time.
pub trait WithLanes {
    type Output;
    fn with_lanes<L: Double>(self, zero: L) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl Instructions {
    /// The instruction sets that this processor has, from the portable one to the fastest.
    pub fn available() -> Vec<Self> {
        let candidates = [
            Some(Self::Portable),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
        ];
        candidates.into_iter().flatten().collect()
    }

    pub fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "AVX2",
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            Self::Avx512(_) => "AVX-512",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "NEON",
        }
    }

    /// Builds `job` on the lanes that suit `n_draws` draws.
    pub(crate) fn for_draws<J: WithLanes>(self, n_draws: usize, job: J) -> J::Output {
        if n_draws == 1 {
            return job.with_lanes(0.0);
        }
        self.on_vectors(job).unwrap_or_else(|job| {
            #[cfg(feature = "portable")]
            return job.with_lanes(Wide::zero(pulp::Scalar));
            #[cfg(not(feature = "portable"))]
            job.with_lanes(0.0)
        })
    }

    /// Builds `job` on eight lanes.
    pub(crate) fn dispatch<J: WithLanes>(self, job: J) -> J::Output {
        self.on_vectors(job).unwrap_or_else(|job| job.with_lanes(Wide::zero(pulp::Scalar)))
    }

    /// Gives `job` back if there are no vector instructions.
    fn on_vectors<J: WithLanes>(self, job: J) -> Result<J::Output, J> {
        match self {
            Self::Portable => Err(job),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => Ok(job.with_lanes(Wide::zero(simd))),
            #[cfg(all(target_arch = "x86_64", feature = "avx512"))]
            Self::Avx512(simd) => Ok(job.with_lanes(Wide::zero(simd))),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => Ok(job.with_lanes(Wide::zero(simd))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lanes::{Lanes, Number};

    /// The largest errors of `exp` and `ln` for arguments up to `limit`.
    fn errors<L: Lanes>(zero: L, limit: f64) -> f64 {
        let mut largest = 0.0_f64;
        for step in -7000..7000 {
            let mut x = zero;
            (0..L::WIDTH)
                .for_each(|k| x.set_lane(k, limit / 7020.0 * (f64::from(step) + 0.13 * k as f64)));
            let y = x.exp();
            for k in 0..L::WIDTH {
                let (x, value, log) =
                    (x.lanes()[k].double(), y.lanes()[k].double(), y.ln().lanes()[k].double());
                let error = (value / x.exp() - 1.0).abs().max((log - value.ln()).abs());
                largest = largest.max(error / (1.0 + 0.1 * x.abs()));
            }
        }
        for extreme in [-1e300, 1e300] {
            assert!(zero.splat(extreme).exp().lanes()[0].double().is_normal());
        }
        largest
    }

    struct LargestErrors;

    impl WithLanes for LargestErrors {
        type Output = (f64, f64);

        fn with_lanes<L: Double>(self, zero: L) -> (f64, f64) {
            (errors(zero, 702.0), errors(zero.single(), 40.0))
        }
    }

    #[test]
    fn exp_and_ln_match_the_standard_library_on_every_instruction_set() {
        for instructions in Instructions::available() {
            let (double, single) = instructions.dispatch(LargestErrors);
            assert!(double < 2e-14 && single < 1e-6, "{instructions:?}: {double}, {single}");
        }
    }
}
