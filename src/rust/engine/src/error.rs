//! The ways in which a computation can fail.

use std::fmt;

/// A failure that the caller can report. Shapes and ranges are the caller's to check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// The system refused an allocation or a thread.
    OutOfMemory,
    /// The [`Monitor`](crate::monitor::Monitor) was told to stop before there was a result.
    Stopped,
    /// No design with an invertible information matrix was found.
    Singular,
    /// A matrix that must be positive (semi)definite could not be factorised.
    Indefinite,
    /// These constraints of a region, numbered from zero, contradict each other.
    Empty(Vec<usize>),
    /// These constraints can only be met as equalities.
    Flat(Vec<usize>),
    /// No mixture of a region has as few ingredients as a limit asks, with any room to vary.
    TooFewIngredients,
    /// No mixture of a region has enough of each ingredient that it holds.
    BelowFloors,
    /// No point of a decision's domain meets its limits on other responses.
    Unmet,
    /// The runs cannot show the variance of these random factors.
    HiddenVariance(Vec<usize>),
    /// A limit leaves too many faces to combine with equalities.
    TooManyFaces,
    /// These terms are linearly dependent.
    Inestimable(Vec<usize>),
    /// A given start cannot be made to obey the rules.
    StartBreaksRules,
    /// The likelihood has no maximum.
    Separated,
    /// A smooth model was given more different blends than it takes.
    TooManyBlends,
    /// A fit did not reach its maximum.
    Unconverged,
    /// The caller's input was malformed.
    Invalid(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// The constraints or the terms that are at fault, if any are.
    pub fn culprits(&self) -> &[usize] {
        match self {
            Self::Empty(which) | Self::Flat(which) => which,
            Self::Inestimable(which) | Self::HiddenVariance(which) => which,
            _ => &[],
        }
    }
}

/// R looks these words up in `engine_messages()`, which has the sentences for users.
impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::OutOfMemory => "out of memory",
            Self::Stopped => "stopped",
            Self::Singular => "singular",
            Self::Indefinite => "indefinite",
            Self::Empty(_) => "empty",
            Self::Flat(_) => "flat",
            Self::TooFewIngredients => "too few ingredients",
            Self::BelowFloors => "below floors",
            Self::Unmet => "unmet",
            Self::HiddenVariance(_) => "hidden variance",
            Self::TooManyFaces => "too many faces",
            Self::Inestimable(_) => "inestimable",
            Self::StartBreaksRules => "start breaks rules",
            Self::Separated => "separated",
            Self::TooManyBlends => "too many blends",
            Self::Unconverged => "unconverged",
            Self::Invalid(text) => text,
        })
    }
}

impl std::error::Error for Error {}
