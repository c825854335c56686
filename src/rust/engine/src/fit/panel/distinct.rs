//! The different options of some answers.

use std::collections::HashMap;

use faer::{Mat, MatRef};

use crate::fit::data::Pooled;

/// The options of all sets as a few different columns of terms. Rankings show the same blends in very
/// many sets, and tied ranks repeat them within one.
pub struct Distinct {
    /// Whitened.
    pub terms: Mat<f64>,
    /// Each set's different columns, with the number of its options that each stands for.
    pub sets: Vec<Vec<(usize, f64)>>,
    /// The column and the set of each option.
    pub places: Vec<(usize, usize)>,
}

impl Distinct {
    pub fn new(data: &Pooled, whitening: MatRef<'_, f64>) -> Self {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let (mut sets, mut places) = (Vec::new(), Vec::new());
        for (set, options) in data.sets.iter().enumerate() {
            let mut own: Vec<(usize, f64)> = Vec::new();
            for option in options.clone() {
                let key = Vec::from_iter(data.terms.col(option).iter().map(|x| x.to_bits()));
                let column = *known.entry(key).or_insert_with(|| {
                    firsts.push(option);
                    firsts.len() - 1
                });
                match own.iter_mut().find(|other| other.0 == column) {
                    Some(other) => other.1 += 1.0,
                    None => own.push((column, 1.0)),
                }
                places.push((column, set));
            }
            sets.push(own);
        }
        let terms =
            Mat::from_fn(data.terms.nrows(), firsts.len(), |i, k| data.terms[(i, firsts[k])]);
        Self { terms: whitening * terms, sets, places }
    }
}
