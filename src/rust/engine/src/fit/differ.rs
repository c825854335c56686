//! A score test of whether people differ.
//!
//! If they do not, a person's scores from different sets are independent with mean zero, and so their
//! inner products are zero on average. Tastes that last from set to set make them positive.

use super::data::Pooled;
use super::likelihood::Evaluation;
use crate::vector::{add_multiple, dot};

/// The sum of those products over the root of the sum of each person's square. That is about standard
/// normal, or less, if people are alike; it is zero if nobody answered twice.
pub fn statistic(at: &Evaluation, data: &Pooled, people: &[Vec<usize>]) -> f64 {
    let scores = &at.whitener * &at.deviations;
    let (mut total, mut squares) = (0.0, 0.0);
    for answers in people {
        let (mut sum, mut products) = (vec![0.0; scores.nrows()], 0.0);
        for &answer in answers {
            let score = scores.col_as_slice(data.picks[answer]);
            products += dot(&sum, score);
            add_multiple(&mut sum, 1.0, score);
        }
        products *= data.weight_of(answers);
        (total, squares) = (total + products, squares + products * products);
    }
    if squares > 0.0 { total / squares.sqrt() } else { 0.0 }
}
