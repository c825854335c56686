//! A model's utility over the points that a decision may take, which need not be those of its study.

use faer::Mat;

use super::quasi_newton::Smooth;
use crate::error::Result;
use crate::model::Model;
use crate::random::Stream;
use crate::region::Region;
use crate::region::units::Link;
use crate::rules::menu::Menu;
use crate::vector::dot;

/// A listed recipe joins a pool at this many settings, unless the pool would then be larger than
/// this.
const SETTINGS_TRIED: usize = 8;
const MOST_POOLED: usize = 40_000;

pub struct Surface<'a> {
    pub model: &'a Model,
    pub region: &'a Region,
    pub menu: Menu,
    /// The coordinates of the settings that a list leaves free.
    pub free_settings: Vec<usize>,
    /// From this region's points to the model's; empty if they are the same.
    links: Vec<Link>,
}

impl<'a> Surface<'a> {
    /// Over the model's own region.
    pub fn whole(model: &'a Model) -> Self {
        Self {
            model,
            region: model.region(),
            menu: Menu::Any,
            free_settings: Vec::new(),
            links: Vec::new(),
        }
    }

    pub fn over(
        model: &'a Model,
        region: &'a Region,
        menu: Menu,
        free_settings: Vec<usize>,
    ) -> Self {
        Self { model, region, menu, free_settings, links: model.region().links(region) }
    }

    fn translate(&self, point: &[f64], own: &mut Vec<f64>) {
        if self.links.is_empty() {
            return own.extend(point);
        }
        // Rounding error must not make an absent ingredient negative.
        let linked = |link: &Link| link.offset + link.factor * point[link.source];
        own.extend(self.links.iter().map(linked).map(|x| if x.abs() < 1e-13 { 0.0 } else { x }));
    }

    /// Gives a point the values of a listed row, but for the settings that are free.
    pub fn take_row(&self, row: &[f64], point: &mut [f64]) {
        for k in (0..row.len()).filter(|k| !self.free_settings.contains(k)) {
            point[k] = row[k];
        }
    }

    /// The terms of several points, one column each.
    pub fn expand(&self, points: &[f64]) -> Mat<f64> {
        let mut own = Vec::new();
        points
            .chunks(self.region.n_coordinates())
            .for_each(|point| self.translate(point, &mut own));
        self.model.expand(&own)
    }
}

/// Less the utility.
pub struct Depth<'a> {
    pub surface: &'a Surface<'a>,
    beta: Vec<f64>,
    /// The latest point, as the model takes it.
    point: Vec<f64>,
    terms: Vec<f64>,
}

impl<'a> Depth<'a> {
    pub fn new(surface: &'a Surface<'a>, beta: Vec<f64>) -> Self {
        Self { surface, point: Vec::new(), terms: vec![0.0; beta.len()], beta }
    }

    pub fn at(&mut self, point: &[f64]) -> f64 {
        self.point.clear();
        self.surface.translate(point, &mut self.point);
        self.surface.model.expand_into(&self.point, &mut self.terms);
        -dot(&self.terms, &self.beta)
    }
}

impl Smooth for Depth<'_> {
    fn value(&mut self, point: &[f64]) -> Result<f64> {
        Ok(self.at(point))
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        let Surface { model, links, .. } = self.surface;
        gradient.fill(0.0);
        if links.is_empty() {
            model.pull_back(&self.point, -1.0, &self.beta, gradient);
            return Ok(());
        }
        let mut own = vec![0.0; links.len()];
        model.pull_back(&self.point, -1.0, &self.beta, &mut own);
        links
            .iter()
            .zip(own)
            .for_each(|(link, slope)| gradient[link.source] += link.factor * slope);
        Ok(())
    }
}

/// Points for climbs to begin at, with their terms.
pub struct Pool {
    pub points: Vec<f64>,
    pub terms: Mat<f64>,
}

impl Pool {
    /// All of a list or of a listed grid, or else `n` points from faces of every dimension and the
    /// corners of any thin faces. Settings that are free get random values.
    pub fn new(surface: &Surface<'_>, n: usize) -> Self {
        let (region, mut stream) = (surface.region, Stream::new(0, 0));
        let len = region.n_coordinates();
        let (listed, corners) = match &surface.menu {
            Menu::List(points) => (&points[..], &[][..]),
            Menu::Grid(grid) if !grid.all().is_empty() => (grid.all(), &[][..]),
            _ => (&[][..], region.thin_vertices()),
        };
        let is_whole =
            surface.free_settings.is_empty() && listed.first().is_some_and(|row| row.len() == len);
        let n_random = match surface.free_settings.len() {
            _ if is_whole => listed.len(),
            0 => n.max(listed.len()),
            _ => n.max(listed.len()).max((SETTINGS_TRIED * listed.len()).min(MOST_POOLED)),
        };
        let mut points = vec![0.0; (n_random + corners.len()) * len];
        region.sample(&mut stream, &mut points);
        if !is_whole {
            points.chunks_exact_mut(len).for_each(|point| region.push_outwards(point, &mut stream));
        }
        for (point, corner) in points.chunks_exact_mut(len).skip(n_random).zip(corners) {
            point[..corner.len()].copy_from_slice(corner);
        }
        for (k, point) in points.chunks_exact_mut(len).enumerate() {
            match listed.get(k % listed.len().max(1)) {
                Some(row) => surface.take_row(row, point),
                None => surface.menu.snap(region, point),
            }
        }
        Self { terms: surface.expand(&points), points }
    }

    pub fn point(&self, k: usize) -> &[f64] {
        let len = self.points.len() / self.terms.ncols();
        &self.points[k * len..][..len]
    }
}
