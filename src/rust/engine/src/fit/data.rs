//! Observed choices, with equal sets pooled: an experiment repeats a few sets many times.

use std::collections::HashMap;
use std::ops::Range;

use faer::Mat;

use crate::error::Result;
use crate::model::Model;
use crate::monitor::Monitor;
use crate::response::Response;

/// The answers as they were given.
pub struct Answers {
    /// The points of all alternatives, set after set.
    pub points: Vec<f64>,
    pub sizes: Vec<usize>,
    /// The place of the chosen alternative in its set. One past the last stands for choosing none.
    pub chosen: Vec<usize>,
    /// Numbered from zero.
    pub respondents: Vec<usize>,
}

pub(crate) struct Pooled {
    /// A column for each option of each different set.
    pub terms: Mat<f64>,
    /// How often each option was chosen.
    pub counts: Vec<f64>,
    pub sets: Vec<Range<usize>>,
    /// For each answer, the column that was chosen.
    pub picks: Vec<usize>,
}

impl Pooled {
    pub fn new(
        model: &Model,
        response: Response,
        answers: &Answers,
        monitor: &Monitor,
    ) -> Result<Self> {
        let len = model.region().n_coordinates();
        let (mut known, mut rest) = (HashMap::new(), &answers.points[..]);
        let (mut different, mut sets, mut counts, mut picks) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (&size, &chosen) in answers.sizes.iter().zip(&answers.chosen) {
            monitor.check()?;
            let points;
            (points, rest) = rest.split_at(size * len);
            let key: Vec<u64> = points.iter().map(|x| x.to_bits()).collect();
            let start = *known.entry(key).or_insert_with(|| {
                let start = counts.len();
                counts.resize(start + response.n_options(size), 0.0);
                sets.push(start..counts.len());
                different.push(points);
                start
            });
            counts[start + chosen] += 1.0;
            picks.push(start + chosen);
        }
        let mut terms = Mat::zeros(model.n_terms(), counts.len());
        for (points, set) in different.iter().zip(&sets) {
            monitor.check()?;
            for (point, column) in points.chunks(len).zip(set.clone()) {
                model.expand_into(point, terms.col_as_slice_mut(column));
            }
        }
        Ok(Self { terms, counts, sets, picks })
    }
}
