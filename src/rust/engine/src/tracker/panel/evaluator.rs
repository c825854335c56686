//! What the tracker of a panel asks of each way to compute its information.

use faer::Mat;

use crate::design::Design;
use crate::error::Result;

/// A pivot below this share of its diagonal entry is rounding noise.
pub const RELATIVE_PIVOT: f64 = 1e-11;

pub trait Evaluator: Send {
    /// Computes and keeps the information of one block, which now has these sets.
    fn update(&mut self, block: usize, sets: &Design) -> Result<()>;
    /// The loss of all blocks as they were last updated; infinite if they are singular.
    fn loss(&mut self) -> Result<f64>;
    /// Each draw's `φ`, as of the last loss.
    fn phi(&self) -> Vec<f64>;
    /// For each block, the derivative of minus the last loss with respect to the terms of its
    /// contrasts, with a column for each contrast.
    fn slopes(&mut self) -> Result<Vec<Mat<f64>>>;
}
