//! What the annealing asks of a measure of good blocks.

use faer::{Mat, Side};

/// Two sets that would change places, and the blocks that they are in now.
#[derive(Clone, Copy)]
pub struct Swap {
    pub sets: [usize; 2],
    pub blocks: [usize; 2],
}

pub trait Score {
    /// How much the swap would raise the score; none if it is not allowed.
    fn rise(&mut self, swap: Swap) -> Option<f64>;
    /// Makes the swap that was tried last.
    fn accept(&mut self, swap: Swap);
}

pub fn log_determinant(matrix: &Mat<f64>) -> f64 {
    matrix.llt(Side::Lower).map_or(f64::NEG_INFINITY, |llt| {
        2.0 * llt.L().diagonal().column_vector().iter().map(|x| x.ln()).sum::<f64>()
    })
}
