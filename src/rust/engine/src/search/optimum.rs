//! The point of a region with the highest utility.

use faer::MatRef;

use super::line_search::{LineSearch, Probe};
use super::quasi_newton::{Until, descend};
use super::surface::{Depth, Pool, Surface};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::region::lines::Line;
use crate::rules::grid::Grid;
use crate::rules::menu::Menu;

/// Climbs begin at the best of this many points, from faces of every dimension.
const POOL: usize = 2000;
/// The number of climbs for the first coefficients, and for each of the others.
const CLIMBS: (usize, usize) = (40, 3);
const MAX_ROUNDS: usize = 50;
/// On a grid of up to this many trades, a climb also looks two of them ahead.
const FEW_TRADES: usize = 45;

/// How carefully to climb.
#[derive(Clone, Copy)]
pub struct Care {
    /// Gradient steps end when a few of them gain less than this.
    pub gain: f64,
    /// The precision of the searches along lines that follow them, if there are to be any.
    pub lines: Option<f64>,
}

impl Care {
    const EXACT: Self = Self { gain: 1e-12, lines: Some(1e-6) };
}

/// For each column of coefficients: the best point, and the utility by which the first column's
/// best point falls short of it.
pub fn best_points(
    surface: &Surface<'_>,
    betas: MatRef<'_, f64>,
    monitor: &Monitor,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let (pool, len) = (Pool::new(surface, POOL), surface.region.n_coordinates());
    let (mut points, mut regrets) = (Vec::new(), Vec::new());
    for beta in betas.col_iter() {
        let utilities = pool.terms.transpose() * beta;
        let mut order: Vec<usize> = (0..utilities.nrows()).collect();
        let higher = |&a: &usize, &b: &usize| utilities[b].total_cmp(&utilities[a]).then(a.cmp(&b));
        if order.len() > POOL {
            order.select_nth_unstable_by(POOL, higher);
            order.truncate(POOL);
        }
        order.sort_unstable_by(higher);
        order.dedup_by(|a, b| utilities[*a] == utilities[*b]);
        let climbs = match (points.is_empty(), surface.free_settings.is_empty()) {
            (true, true) => CLIMBS.0,
            (false, true) => CLIMBS.1,
            // These climbs cannot leave their recipes, so many more of them are needed.
            (true, false) => POOL,
            (false, false) => CLIMBS.0,
        };
        let starts = order.iter().take(climbs).map(|&k| pool.point(k));
        let mut depth = Depth::new(surface, beta.iter().copied().collect());
        let mut best = (f64::INFINITY, Vec::new());
        for start in starts.chain(points.get(..len)) {
            monitor.check()?;
            let peak = climb(&mut depth, start.to_vec(), Care::EXACT)?;
            best = if peak.0 < best.0 { peak } else { best };
        }
        points.extend(best.1);
        regrets.push(depth.at(&points[..len]) - best.0);
        monitor.advance(1.0 / betas.ncols() as f64);
    }
    Ok((points, regrets))
}

/// Returns the depth and the place of the peak that a point of the menu leads to.
pub fn climb(depth: &mut Depth<'_>, point: Vec<f64>, care: Care) -> Result<(f64, Vec<f64>)> {
    let surface = depth.surface;
    let mut own = Climber { value: depth.at(&point), point, depth, care };
    match &surface.menu {
        Menu::Any => own.freely()?,
        Menu::List(_) => own.among_settings(),
        Menu::Grid(grid) => {
            own.on_grid(grid);
            let mut free = Climber { point: own.point.clone(), depth: &mut *own.depth, ..own };
            free.freely()?;
            surface.menu.snap(surface.region, &mut free.point);
            free.value = free.depth.at(&free.point);
            free.on_grid(grid);
            let rounded = free.point;
            own.consider(rounded);
        }
    }
    Ok((own.depth.at(&own.point), own.point))
}

struct Climber<'a, 'b> {
    depth: &'b mut Depth<'a>,
    point: Vec<f64>,
    value: f64,
    care: Care,
}

impl Climber<'_, '_> {
    fn consider(&mut self, other: Vec<f64>) {
        let value = self.depth.at(&other);
        if value < self.value {
            (self.value, self.point) = (value, other);
        }
    }

    fn along(&mut self, line: &Line, precision: f64) {
        let (mut trial, current) = (self.point.clone(), Probe { at: line.at, loss: self.value });
        let found = LineSearch::Brent(precision).minimise(current, |s| {
            line.point(s, &mut trial);
            self.depth.at(&trial)
        });
        line.point(found.at, &mut trial);
        if found.loss < self.value {
            (self.value, self.point) = (found.loss, trial);
        }
    }

    fn along_lines(&mut self, first: usize, precision: f64) {
        let (region, mut line) = (self.depth.surface.region, Line::default());
        for k in first..region.n_lines() {
            if region.line(&self.point, k, &mut line) {
                self.along(&line, precision);
            }
        }
    }

    /// Gradient steps find a smooth peak. Lines and leaps then deal with kinks and jumps.
    fn freely(&mut self) -> Result<()> {
        let (region, until) = (self.depth.surface.region, Until::gain(self.care.gain));
        for _ in 0..MAX_ROUNDS {
            self.value = self.depth.at(&self.point);
            descend(region, self.depth, &mut self.point, &mut self.value, until)?;
            let smooth_peak = self.value;
            if let Some(precision) = self.care.lines {
                self.along_lines(0, precision);
            }
            region.leaps(&self.point).into_iter().for_each(|other| self.consider(other));
            if smooth_peak - self.value < self.care.gain.max(1e-9) {
                break;
            }
        }
        Ok(())
    }

    /// Moves the settings that a list leaves free.
    fn among_settings(&mut self) {
        let (surface, precision) = (self.depth.surface, self.care.lines.unwrap_or(1e-3));
        let (region, mut line) = (surface.region, Line::default());
        for _ in 0..10 * MAX_ROUNDS {
            let before = self.value;
            for &k in &surface.free_settings {
                let number = region.n_mixture_lines() + k - region.n_ingredients();
                if region.line(&self.point, number, &mut line) {
                    self.along(&line, precision);
                }
                for level in region.process(k).map_or(Vec::new(), |own| own.others(self.point[k])) {
                    let mut other = self.point.clone();
                    other[k] = level;
                    self.consider(other);
                }
            }
            if before - self.value < self.care.gain.max(1e-9) {
                break;
            }
        }
    }

    fn on_grid(&mut self, grid: &Grid) {
        let (surface, precision) = (self.depth.surface, self.care.lines.unwrap_or(1e-3));
        let (region, mut line) = (surface.region, Line::default());
        for _ in 0..10 * MAX_ROUNDS {
            let (before, from) = (self.value, self.point.clone());
            grid.neighbours(region, &from).into_iter().for_each(|other| self.consider(other));
            // Along a slanted constraint, the way to a better point may lead through a worse one.
            if self.value == before && grid.trades.len() <= FEW_TRADES && grid.all().is_empty() {
                for step in grid.steps_from(region, &from) {
                    grid.neighbours(region, &step)
                        .into_iter()
                        .for_each(|other| self.consider(other));
                }
            }
            for trade in grid.trades.iter().filter(|trade| !trade.whole) {
                if trade.line(region, &self.point, &mut line) > 0 {
                    self.along(&line, precision);
                }
            }
            self.along_lines(region.n_mixture_lines(), precision);
            for mut other in region.leaps(&self.point) {
                surface.menu.snap(region, &mut other);
                self.consider(other);
            }
            if before - self.value < self.care.gain.max(1e-9) {
                break;
            }
        }
    }
}
