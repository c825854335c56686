//! Climbing from a point of a domain to the nearest peak of a function.

use super::domain::Domain;
use crate::error::Result;
use crate::region::segment::Line;
use crate::rules::candidates::Candidates;
use crate::rules::grid::Grid;
use crate::search::line_search::{LineSearch, Probe};
use crate::search::quasi_newton::{Differentiable, Until, descend};

const MAX_ITERATIONS: usize = 50;
/// On a grid of up to this many trades, a climb also looks two of them ahead.
const FEW_TRADES: usize = 45;

/// What a decision makes as high as possible.
pub trait Maximand {
    fn value(&mut self, point: &[f64]) -> f64;
    /// Adds `factor` times its gradient at the point where `value` was called last.
    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]);
}

/// How carefully to climb.
#[derive(Clone, Copy)]
pub struct Tolerances {
    /// Gradient steps end when a few of them gain less than this.
    pub gain: f64,
    /// The precision of the searches along lines that follow them, if there are to be any.
    pub lines: Option<f64>,
}

impl Tolerances {
    pub const EXACT: Self = Self { gain: 1e-12, lines: Some(1e-6) };

    /// Whether the climb is one of very many, which need only be roughly right.
    pub fn is_quick(&self) -> bool {
        self.gain > 1e-8
    }
}

#[derive(Clone)]
pub struct Peak {
    pub point: Vec<f64>,
    pub value: f64,
}

impl Peak {
    pub fn at(maximand: &mut dyn Maximand, point: Vec<f64>) -> Self {
        Self { value: maximand.value(&point), point }
    }

    /// A tie goes to this one.
    pub fn or_higher(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }
}

/// The peak that a point of the domain leads to.
pub fn climb(
    domain: &Domain<'_>,
    maximand: &mut dyn Maximand,
    point: Vec<f64>,
    tolerances: Tolerances,
) -> Result<Peak> {
    let value = maximand.value(&point);
    let mut climber = Climber { domain, maximand, point, value, tolerances };
    match &domain.candidates {
        Candidates::Any => climber.freely()?,
        Candidates::List(_) => climber.among_settings(),
        Candidates::Grid(grid) => {
            climber.on_grid(grid);
            // The grid point next to the free peak may be higher still.
            let stepped = (climber.value, climber.point.clone());
            climber.value = climber.maximand.value(&climber.point);
            climber.freely()?;
            domain.candidates.snap(domain.region, &mut climber.point);
            climber.value = climber.maximand.value(&climber.point);
            climber.on_grid(grid);
            let rounded = climber.point;
            (climber.value, climber.point) = stepped;
            climber.consider(rounded);
        }
    }
    Ok(Peak { point: climber.point, value: climber.value })
}

/// The searches minimise, so they get the negative.
struct Negated<'a>(&'a mut dyn Maximand);

impl Differentiable for Negated<'_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        Ok(-self.0.value(point))
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        gradient.fill(0.0);
        self.0.add_slopes(-1.0, gradient);
        Ok(())
    }
}

struct Climber<'a> {
    domain: &'a Domain<'a>,
    maximand: &'a mut dyn Maximand,
    point: Vec<f64>,
    value: f64,
    tolerances: Tolerances,
}

impl Climber<'_> {
    fn consider(&mut self, other: Vec<f64>) {
        let value = self.maximand.value(&other);
        if value > self.value {
            (self.value, self.point) = (value, other);
        }
    }

    fn has_settled(&self, before: f64) -> bool {
        self.value - before < self.tolerances.gain.max(1e-9)
    }

    fn along(&mut self, line: &Line) {
        let precision = self.tolerances.lines.unwrap_or(1e-3);
        let (mut trial, current) = (self.point.clone(), Probe { at: line.at, loss: -self.value });
        let found = LineSearch::Brent(precision).minimise(current, |s| {
            line.point(s, &mut trial);
            -self.maximand.value(&trial)
        });
        line.point(found.at, &mut trial);
        if -found.loss > self.value {
            (self.value, self.point) = (-found.loss, trial);
        }
    }

    /// Searches along the region's lines with these numbers.
    fn along_lines(&mut self, numbers: impl IntoIterator<Item = usize>) {
        let mut line = Line::default();
        for k in numbers {
            if self.domain.region.line(&self.point, k, &mut line) {
                self.along(&line);
            }
        }
    }

    /// Gradient steps find a smooth peak. Lines and other levels then deal with kinks and jumps.
    /// The maximand must have been evaluated last at the point.
    fn freely(&mut self) -> Result<()> {
        let (region, until) = (self.domain.region, Until::gain(self.tolerances.gain));
        for _ in 0..MAX_ITERATIONS {
            let mut loss = -self.value;
            descend(region, &mut Negated(self.maximand), &mut self.point, &mut loss, until)?;
            self.value = -loss;
            if self.tolerances.lines.is_some() {
                self.along_lines(0..region.n_lines());
            }
            region
                .discrete_neighbours(&self.point)
                .into_iter()
                .for_each(|other| self.consider(other));
            if self.has_settled(-loss) {
                break;
            }
            self.value = self.maximand.value(&self.point);
        }
        Ok(())
    }

    /// Moves the settings that a list leaves free.
    fn among_settings(&mut self) {
        let Domain { region, free_settings, .. } = self.domain;
        for _ in 0..10 * MAX_ITERATIONS {
            let before = self.value;
            for &k in free_settings {
                self.along_lines([region.n_mixture_lines() + k - region.n_ingredients()]);
                for level in region.process(k).map_or(Vec::new(), |own| own.others(self.point[k])) {
                    let mut other = self.point.clone();
                    other[k] = level;
                    self.consider(other);
                }
            }
            if self.has_settled(before) {
                break;
            }
        }
    }

    fn on_grid(&mut self, grid: &Grid) {
        let (Domain { region, candidates, .. }, mut line) = (self.domain, Line::default());
        for _ in 0..10 * MAX_ITERATIONS {
            let (before, from) = (self.value, self.point.clone());
            grid.neighbours(region, &from).into_iter().for_each(|other| self.consider(other));
            // Along a slanted constraint, the way to a better point may lead through a worse one.
            if self.value == before && grid.trades.len() <= FEW_TRADES && grid.all().is_empty() {
                for step in grid.steps_from(region, &from) {
                    for other in grid.neighbours(region, &step) {
                        self.consider(other);
                    }
                }
            }
            for trade in grid.trades.iter().filter(|trade| !trade.whole) {
                if trade.line(region, &self.point, &mut line) > 0 {
                    self.along(&line);
                }
            }
            self.along_lines(region.n_mixture_lines()..region.n_lines());
            for mut other in region.discrete_neighbours(&self.point) {
                candidates.snap(region, &mut other);
                self.consider(other);
            }
            if self.has_settled(before) {
                break;
            }
        }
    }
}
