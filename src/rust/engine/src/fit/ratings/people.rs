//! How the ratings of one person hang together.
//!
//! They have the covariance `σ² V`, with `V = I + Z Λ Z'`. `Z` has a column for the person's
//! generosity, one for each taste, and one for their own liking of each sample if they rated any
//! twice. The diagonal `Λ` has a *ratio* of variances for each of these *components*. With `Z = Q R`,
//! only `I + R Λ R'` has to be factorised, which is no larger than `V` or `Λ`.

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Col, Mat, Par, Side};

use super::input::Ratings;
use crate::error::{Error, Result};
use crate::fit::batches::Samples;
use crate::monitor::Monitor;

/// Someone who rated more different samples gets no liking of their own for each.
const MOST_SAMPLES: usize = 100;
/// The bounds of a ratio, for a component that adds one to the variance of a typical rating.
const RATIOS: (f64, f64) = (1e-8, 1e9);

pub struct Person {
    pub runs: Vec<usize>,
    /// The mean weight of their runs, and the root of each run's weight over that.
    pub weight: f64,
    pub scales: Vec<f64>,
    q: Mat<f64>,
    r: Mat<f64>,
}

pub struct People {
    pub each: Vec<Person>,
    /// Generosity, each taste, and last the liking of single samples.
    pub ratios: Vec<f64>,
    /// The mean square of each component's columns.
    sizes: Vec<f64>,
}

/// One person's residuals, under the ratios in hand.
pub struct Solved {
    /// `r' V⁻¹ r`.
    pub squares: f64,
    /// For each column `z`: `z' V⁻¹ r`, and `z' V⁻¹ z`.
    pub scores: Col<f64>,
    pub information: Vec<f64>,
}

impl People {
    pub fn new(ratings: &Ratings<'_>, samples: &Samples, monitor: &Monitor) -> Result<Self> {
        let shapes = ratings.tastes.spreads().0.transpose() * ratings.model.expand(&samples.points);
        let mut runs = vec![Vec::new(); ratings.people.iter().max().map_or(0, |last| last + 1)];
        ratings.people.iter().enumerate().for_each(|(run, &who)| runs[who].push(run));
        let tasted = Vec::from_iter(runs.iter().map(|runs| {
            let mut own = Vec::from_iter(runs.iter().map(|&run| samples.of[run]));
            own.sort_unstable();
            own.dedup();
            own
        }));
        let repeats = runs.iter().zip(&tasted).any(|(runs, own)| runs.len() > own.len())
            && tasted.iter().all(|own| own.len() <= MOST_SAMPLES);
        // One person is no sample, and single ratings do not tell people from chance.
        let differ = runs.len() > 1 && runs.len() < ratings.people.len();
        let n_traits = 1 + shapes.nrows();
        let person = |(runs, own): (Vec<usize>, Vec<usize>)| {
            monitor.check()?;
            let weights = Vec::from_iter(runs.iter().map(|&run| ratings.runs.weight(run)));
            let weight = weights.iter().sum::<f64>() / runs.len() as f64;
            let scales = Vec::from_iter(weights.iter().map(|own| (own / weight).sqrt()));
            let z =
                Mat::from_fn(runs.len(), n_traits + own.len() * usize::from(repeats), |i, k| {
                    let sample = samples.of[runs[i]];
                    scales[i]
                        * match k {
                            0 => 1.0,
                            _ if k < n_traits => shapes[(k - 1, sample)],
                            _ => f64::from(own[k - n_traits] == sample),
                        }
                });
            let qr = z.qr();
            Ok(Person { runs, weight, scales, q: qr.compute_thin_Q(), r: qr.thin_R().to_owned() })
        };
        let each = runs.into_iter().zip(tasted).map(person).collect::<Result<_>>()?;
        let squares = shapes.row_iter().map(|row| row.squared_norm_l2() / row.ncols() as f64);
        let sizes = Vec::from_iter([1.0].into_iter().chain(squares).chain([f64::from(repeats)]));
        let start = |(k, &size): (usize, &f64)| match differ && size > 1e-20 {
            true => (if k == 0 { 1.0 } else { 0.5 / n_traits as f64 }) / size,
            false => 0.0,
        };
        Ok(Self { each, ratios: sizes.iter().enumerate().map(start).collect(), sizes })
    }

    pub fn n_traits(&self) -> usize {
        self.ratios.len() - 1
    }

    pub fn component(&self, column: usize) -> usize {
        column.min(self.n_traits())
    }

    pub fn ratio(&self, column: usize) -> f64 {
        self.ratios[self.component(column)]
    }

    /// Multiplies a ratio that is not zero.
    pub fn raise(&mut self, component: usize, factor: f64) {
        let (ratio, size) = (self.ratios[component], self.sizes[component]);
        if ratio > 0.0 && factor.is_finite() {
            self.ratios[component] = (ratio * factor).clamp(RATIOS.0 / size, RATIOS.1 / size);
        }
    }

    /// `L⁻¹ x`, for `L L' = I + R Λ R'`.
    fn solve_inner(&self, person: &Person, mut x: Mat<f64>) -> Result<Mat<f64>> {
        let (n, k) = person.r.shape();
        let scaled = Mat::from_fn(n, k, |i, j| person.r[(i, j)] * self.ratio(j));
        let mut inner = scaled * person.r.transpose();
        (0..n).for_each(|i| inner[(i, i)] += 1.0);
        let llt = inner.llt(Side::Lower).map_err(|_| Error::Indefinite)?;
        solve_lower_triangular_in_place(llt.L(), x.as_mut(), Par::Seq);
        Ok(x)
    }

    /// Rows whose cross product is `X' V⁻¹ X`.
    pub fn whiten(&self, person: &Person, rows: Mat<f64>) -> Result<Mat<f64>> {
        let along = person.q.transpose() * &rows;
        Ok(rows + &person.q * (self.solve_inner(person, along.clone())? - along))
    }

    pub fn solve(&self, person: &Person, residuals: &Col<f64>) -> Result<Solved> {
        let along: Col<f64> = person.q.transpose() * residuals;
        let both = self.solve_inner(person, faer::concat![[along.as_mat(), person.r]])?;
        let (own, columns) = (both.col(0), both.subcols(1, person.r.ncols()));
        let outside = (residuals.squared_norm_l2() - along.squared_norm_l2()).max(0.0);
        Ok(Solved {
            squares: outside + own.squared_norm_l2(),
            scores: columns.transpose() * own,
            information: columns.col_iter().map(|column| column.squared_norm_l2()).collect(),
        })
    }

    /// What the person's expected components add to their scaled ratings.
    pub fn explained(&self, person: &Person, solved: &Solved) -> Col<f64> {
        let expected = Col::from_fn(person.r.ncols(), |k| self.ratio(k) * solved.scores[k]);
        &person.q * (&person.r * expected)
    }

    /// The variance that tastes add to a rating about its rater's mean, over that of the error.
    /// Generosity is the first column, so the later rows of `R` are about that mean.
    pub fn taste_ratio(&self) -> f64 {
        let added = |person: &Person| {
            let later = person.r.subrows(1, person.r.nrows() - 1);
            let each = later.col_iter().enumerate();
            each.map(|(k, column)| self.ratio(k) * column.squared_norm_l2()).sum::<f64>()
        };
        let df: usize = self.each.iter().map(|person| person.runs.len() - 1).sum();
        self.each.iter().map(added).sum::<f64>() / df.max(1) as f64
    }
}
