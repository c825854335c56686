//! Responses: how much one choice set, or one run, tells about the coefficients.
//!
//! A response is a file that implements the two traits of [`kind`], and its name in `register!`
//! below. Nothing else in the engine asks which response it has.

pub mod block_effects;
pub mod contrasts;
pub mod gaussian;
pub mod kind;
pub mod logit;
pub mod options;

use std::ops::Deref;

use kind::{Kernels, Kind};

/// Something to build for whichever response is chosen at run time.
pub trait WithResponse {
    type Output;
    fn with_response<R: Kernels>(self) -> Self::Output;
}

macro_rules! register {
    ($($module:ident :: $kind:ident),*) => {
        /// Any response. It has the methods of [`Kind`].
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Response {
            $($kind($module::$kind)),*
        }

        impl Response {
            pub fn named(name: &str) -> Option<Self> {
                None$(.or($module::$kind::named(name).map(Self::$kind)))*
            }

            /// Whether its information depends on the coefficients.
            pub fn uses_draws(self) -> bool {
                match self {
                    $(Self::$kind(_) => <$module::$kind>::USES_DRAWS),*
                }
            }

            /// Builds `job` on this response's own kernels.
            pub fn dispatch<J: WithResponse>(self, job: J) -> J::Output {
                match self {
                    $(Self::$kind(_) => job.with_response::<$module::$kind>()),*
                }
            }
        }

        impl Deref for Response {
            type Target = dyn Kind;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$kind(kind) => kind),*
                }
            }
        }
    };
}

register!(logit::Logit, gaussian::Gaussian);
