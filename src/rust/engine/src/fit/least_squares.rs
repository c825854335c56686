//! Least squares for a measured response, with effects for blocks or raters that sum to zero.
//!
//! The factor with the most levels is absorbed by subtracting its means, so that time and memory
//! stay linear in the rows however many raters there are. What those means say about the level of
//! the response comes back as one further row.

use faer::linalg::triangular_inverse::invert_upper_triangular;
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Col, ColRef, Mat, Par};

use super::expansion::Expansion;
use super::likelihood::BATCH;
use crate::error::Result;
use crate::model::Form;
use crate::model::estimable::check_estimable;
use crate::monitor::Monitor;
use crate::vector::{Span, add_multiple, dot, norm, scale, stack};

#[derive(Clone, Copy)]
pub struct Runs<'a> {
    pub response: &'a [f64],
    /// How often each run counts, which is above zero. If it is empty, each counts once.
    pub weights: &'a [f64],
    /// Each run's level, from zero, of at least one factor. The first is absorbed.
    pub factors: &'a [Vec<usize>],
    /// For each level of each factor, the one level of its group that has no contrast. The effects
    /// of a group sum to zero. A factor that is left out here has one group.
    pub references: &'a [Vec<usize>],
    /// Further effects, each with a number for every run. They count as the last contrasts.
    pub covariates: &'a [Vec<f64>],
    /// None to fit the effects alone.
    pub terms: Option<Expansion<'a>>,
}

impl Runs<'_> {
    pub fn weight(&self, run: usize) -> f64 {
        self.weights.get(run).copied().unwrap_or(1.0)
    }

    pub fn total_weight(&self) -> f64 {
        (0..self.response.len()).map(|run| self.weight(run)).sum()
    }
}

/// What a fit leaves: the sum of squares, and its degrees of freedom.
pub type Residual = (f64, f64);

pub struct LeastSquares {
    /// Of the covariates and then the working terms, with `R` such that their covariance is `σ² R R'`.
    pub coefficients: Col<f64>,
    pub root: Mat<f64>,
    pub residuals: Vec<f64>,
}

/// The runs as `data = rows * coefficients + error`, with a row for each term.
pub struct Reduced {
    pub rows: Mat<f64>,
    pub data: Col<f64>,
    /// The sum of squares that no coefficients explain.
    pub rest: f64,
    /// The number of runs, less what the factors' effects take.
    pub df: f64,
}

/// The columns are the contrasts of the later factors, then any terms, and last the response.
pub struct Within<'a> {
    pub(super) runs: Runs<'a>,
    pub(super) levels: Vec<usize>,
    /// For each contrast: its factor, its level, and the level that it is set against. Each level of
    /// a random factor has a column, and is set against none.
    contrasts: Vec<(usize, usize, Option<usize>)>,
    /// For each level of the first factor: its mean row, and its number of runs.
    pub(super) means: Vec<(Vec<f64>, f64)>,
    /// The triangular factor of the rows less those means.
    pub(super) triangle: Mat<f64>,
    pub(super) n_contrasts: usize,
}

impl<'a> Within<'a> {
    pub fn new(runs: Runs<'a>, monitor: &Monitor) -> Result<Self> {
        Self::with_random(runs, 0, monitor)
    }

    /// For a mixed model, whose first `n_random` factors are random.
    pub fn with_random(runs: Runs<'a>, n_random: usize, monitor: &Monitor) -> Result<Self> {
        let count = |factor: &Vec<usize>| factor.iter().max().map_or(1, |last| last + 1);
        let levels = Vec::from_iter(runs.factors.iter().map(count));
        let mut contrasts = Vec::new();
        for (factor, &n) in levels.iter().enumerate().skip(1) {
            for level in 0..n {
                let reference = runs.references.get(factor).map_or(n - 1, |own| own[level]);
                let against = (factor >= n_random).then_some(reference);
                contrasts.extend((against != Some(level)).then_some((factor, level, against)));
            }
        }
        let n_contrasts = contrasts.len() + runs.covariates.len();
        let size = n_contrasts + runs.terms.map_or(0, |terms| terms.n_terms()) + 1;
        let (means, triangle) = (vec![(vec![0.0; size], 0.0); levels[0]], Mat::zeros(size, size));
        let mut within = Self { runs, levels, contrasts, means, triangle, n_contrasts };
        let (n, groups) = (within.runs.response.len(), &within.runs.factors[0]);
        for (run, &group) in groups.iter().enumerate() {
            monitor.check()?;
            let (row, (sum, count)) = (within.row(run), &mut within.means[group]);
            add_multiple(sum, runs.weight(run), &row);
            *count += runs.weight(run);
        }
        within.means.iter_mut().for_each(|(sum, count)| scale(sum, 1.0 / *count));
        for first in (0..n).step_by(BATCH) {
            monitor.check()?;
            let weighted = |run: usize| {
                let mut row = within.centred(run);
                scale(&mut row, runs.weight(run).sqrt());
                row
            };
            let rows = Vec::from_iter((first..n.min(first + BATCH)).map(weighted));
            within.triangle = stack(&within.triangle, &rows);
        }
        Ok(within)
    }

    fn row(&self, run: usize) -> Vec<f64> {
        let mut row = Vec::with_capacity(self.triangle.ncols());
        row.extend(self.contrasts.iter().map(|&(factor, level, against)| {
            let own = self.runs.factors[factor][run];
            f64::from(own == level) - f64::from(Some(own) == against)
        }));
        row.extend(self.runs.covariates.iter().map(|covariate| covariate[run]));
        row.resize(self.triangle.ncols() - 1, 0.0);
        if let Some(terms) = self.runs.terms {
            terms.fill(run, &mut row[self.n_contrasts..]);
        }
        row.push(self.runs.response[run]);
        row
    }

    pub(super) fn n_runs(&self) -> usize {
        self.runs.response.len()
    }

    /// The first column whose coefficient a fit reports.
    pub(super) fn first_reported(&self) -> usize {
        self.n_contrasts - self.runs.covariates.len()
    }

    /// The mean row and the size of a run's level of the first factor.
    pub(super) fn level_of(&self, run: usize) -> (&[f64], f64) {
        let (mean, size) = &self.means[self.runs.factors[0][run]];
        (mean, *size)
    }

    pub(super) fn centred(&self, run: usize) -> Vec<f64> {
        let mut row = self.row(run);
        add_multiple(&mut row, -1.0, &self.means[self.runs.factors[0][run]].0);
        row
    }

    /// What the factors leave alone, and what they leave with the terms and a constant.
    pub fn residuals(&self) -> [Residual; 2] {
        let (last, mut span) = (self.triangle.ncols() - 1, Span::default());
        [0..self.n_contrasts, self.n_contrasts..last].map(|columns| {
            for k in columns {
                let column = self.triangle.col_as_slice(k);
                let between: f64 = self.means.iter().map(|(mean, n)| n * mean[k].powi(2)).sum();
                span.add(column, 1e-8 * (1.0 + between.sqrt() / norm(column).max(1e-100)));
            }
            let mut rest = self.triangle.col_as_slice(last).to_vec();
            span.remove_from(&mut rest);
            (
                dot(&rest, &rest),
                (self.runs.total_weight() - (self.levels[0] + span.rank()) as f64).max(0.0),
            )
        })
    }

    /// The mean of the first factor's mean rows, and the variance of its error.
    fn level(&self) -> (Vec<f64>, f64) {
        let (last, n_groups) = (self.triangle.ncols() - 1, self.levels[0] as f64);
        let mut level = vec![0.0; last + 1];
        self.means.iter().for_each(|(mean, _)| add_multiple(&mut level, 1.0 / n_groups, mean));
        let variance =
            self.means.iter().map(|(_, count)| 1.0 / count).sum::<f64>() / n_groups.powi(2);
        (level, variance)
    }

    /// The triangular factor with the level as a further row.
    fn whole_triangle(&self) -> Mat<f64> {
        let (mut level, variance) = self.level();
        scale(&mut level, variance.sqrt().recip());
        stack(&self.triangle, &[level])
    }

    /// Fails unless the factors can be told apart. An error numbers their contrasts.
    pub fn check_effects(&self, monitor: &Monitor) -> Result<()> {
        let own = self.triangle.submatrix(0, 0, self.n_contrasts, self.n_contrasts);
        check_estimable(own.to_owned(), Form::Full, 1e-7, monitor)
    }

    /// What the runs say about the terms, whatever the factors' effects are.
    pub fn reduced(&self) -> Reduced {
        let (triangle, first) = (self.whole_triangle(), self.n_contrasts);
        let last = triangle.ncols() - 1;
        Reduced {
            rows: triangle.submatrix(first, first, last - first, last - first).to_owned(),
            data: triangle.col(last).subrows(first, last - first).to_owned(),
            rest: triangle[(last, last)].powi(2),
            df: self.runs.total_weight() + 1.0 - (self.levels[0] + first) as f64,
        }
    }

    /// The residuals where the terms have these coefficients, and the effects are fitted to the rest.
    pub fn residuals_at(&self, coefficients: ColRef<'_, f64>) -> Vec<f64> {
        let (triangle, first, r) = (self.whole_triangle(), self.n_contrasts, coefficients.nrows());
        let mut effects = triangle.col(first + r).subrows(0, first)
            - triangle.submatrix(0, first, first, r) * coefficients;
        let own = triangle.submatrix(0, 0, first, first);
        solve_upper_triangular_in_place(own, effects.as_mat_mut(), Par::Seq);
        self.residuals_of(effects.iter().chain(coefficients.iter()))
    }

    /// `all` has the coefficients of the contrasts and of the terms.
    fn residuals_of<'b>(&self, all: impl Iterator<Item = &'b f64>) -> Vec<f64> {
        let (weights, (level, variance)) =
            (Vec::from_iter(all.map(|b| -b).chain([1.0])), self.level());
        let off = dot(&level, &weights) / variance / self.levels[0] as f64;
        let residual = |run: usize| {
            dot(&self.centred(run), &weights) + off / self.means[self.runs.factors[0][run]].1
        };
        (0..self.runs.response.len()).map(residual).collect()
    }

    /// The diagonal of the hat matrix, for runs that can be fitted.
    pub fn leverages(&self, monitor: &Monitor) -> Result<Vec<f64>> {
        let (triangle, last) = (self.whole_triangle(), self.triangle.ncols() - 1);
        let (mut root, (level, variance)) = (Mat::zeros(last, last), self.level());
        invert_upper_triangular(root.as_mut(), triangle.submatrix(0, 0, last, last), Par::Seq);
        let leverage = |run: usize| {
            monitor.check()?;
            let (mut row, size) = (self.centred(run), self.level_of(run).1);
            let share = 1.0 / (self.levels[0] as f64 * size);
            add_multiple(&mut row, share / variance, &level);
            let own = (root.transpose() * ColRef::from_slice(&row[..last])).squared_norm_l2();
            Ok(self.runs.weight(run) * (1.0 / size - share * share / variance + own))
        };
        (0..self.n_runs()).map(leverage).collect()
    }

    /// An error numbers the contrasts before the terms.
    pub fn fit(&self, monitor: &Monitor) -> Result<LeastSquares> {
        let (triangle, last) = (self.whole_triangle(), self.triangle.ncols() - 1);
        let square = triangle.submatrix(0, 0, last, last);
        check_estimable(square.to_owned(), Form::Full, 1e-7, monitor)?;
        let mut root = Mat::zeros(last, last);
        invert_upper_triangular(root.as_mut(), square, Par::Seq);
        let all = &root * triangle.col(last).subrows(0, last);
        let (first, r) = (self.first_reported(), last - self.first_reported());
        Ok(LeastSquares {
            coefficients: all.subrows(first, r).to_owned(),
            root: root.submatrix(first, first, r, r).to_owned(),
            residuals: self.residuals_of(all.iter()),
        })
    }
}
