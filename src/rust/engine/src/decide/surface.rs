//! A model's utility over a domain.

use faer::Mat;

use super::climb::Maximand;
use super::domain::Domain;
use crate::model::Model;
use crate::model::combination::Combination;
use crate::region::units::Links;

pub struct Surface<'a> {
    pub model: &'a Model,
    pub domain: Domain<'a>,
    /// From the domain's points to the model's.
    links: Links,
}

impl<'a> Surface<'a> {
    /// Over the model's own region.
    pub fn whole(model: &'a Model) -> Self {
        Self { model, domain: Domain::whole(model.region()), links: Links::default() }
    }

    pub fn over(model: &'a Model, domain: Domain<'a>) -> Self {
        Self { model, links: model.region().links(domain.region), domain }
    }

    /// The same where each column of the model's has one of these `places` among the domain's.
    pub fn linked(model: &'a Model, domain: Domain<'a>, places: &[usize]) -> Self {
        Self { model, links: model.region().links_by(domain.region, places), domain }
    }

    /// The number of coordinates of a point of the domain.
    pub fn n_coordinates(&self) -> usize {
        self.domain.region.n_coordinates()
    }

    /// The terms of several points, one column each.
    pub fn expand(&self, points: &[f64]) -> Mat<f64> {
        let mut own = Vec::new();
        points.chunks(self.n_coordinates()).for_each(|point| self.links.translate(point, &mut own));
        self.model.expand(&own)
    }
}

/// The utility under one vector of coefficients.
pub struct Utility<'a> {
    surface: &'a Surface<'a>,
    combination: Combination<'a>,
    /// The latest point, as the model takes it.
    point: Vec<f64>,
}

impl<'a> Utility<'a> {
    pub fn new(surface: &'a Surface<'a>, beta: Vec<f64>) -> Self {
        Self { surface, point: Vec::new(), combination: Combination::new(surface.model, beta) }
    }
}

impl Maximand for Utility<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.point.clear();
        self.surface.links.translate(point, &mut self.point);
        self.combination.value(&self.point)
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]) {
        let add = |own: &mut [f64]| self.combination.add_slopes(&self.point, factor, own);
        self.surface.links.add_slopes(slopes, add);
    }
}

/// Some points of a domain, with their terms.
pub struct Pool {
    pub points: Vec<f64>,
    pub terms: Mat<f64>,
}

impl Pool {
    /// About `n` points for climbs to begin at.
    pub fn new(surface: &Surface<'_>, n: usize) -> Self {
        Self::of(surface, surface.domain.starting_points(n))
    }

    pub fn of(surface: &Surface<'_>, points: Vec<f64>) -> Self {
        Self { terms: surface.expand(&points), points }
    }

    pub fn point(&self, k: usize) -> &[f64] {
        let len = self.points.len() / self.terms.ncols();
        &self.points[k * len..][..len]
    }
}
