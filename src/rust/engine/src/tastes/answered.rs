//! One person's answers, as contrasts of features.

use std::ops::Range;

use faer::Mat;

#[derive(Clone, Default)]
pub struct Answered {
    /// For each rejected option, its features minus those of the chosen one.
    pub contrasts: Vec<f64>,
    /// The number of rejected options in each set.
    pub sizes: Vec<usize>,
}

impl Answered {
    pub fn clear(&mut self) {
        self.contrasts.clear();
        self.sizes.clear();
    }

    /// Adds one answer. `options` has a column of features for each option.
    pub fn push(&mut self, options: &Mat<f64>, set: Range<usize>, chosen: usize) {
        self.sizes.push(set.len() - 1);
        for rejected in set.filter(|&option| option != chosen) {
            let pairs = options.col_as_slice(rejected).iter().zip(options.col_as_slice(chosen));
            self.contrasts.extend(pairs.map(|(rejected, chosen)| rejected - chosen));
        }
    }
}
