//! Converting between the user's alternatives and the engine's points.
//!
//! An *alternative* has the amount of every ingredient in the user's unit, fixed ones included, and
//! then the settings in theirs.

use super::{Region, normalise};

/// A negative pseudocomponent this close to zero is rounding error. One that is further below zero
/// is real, and comes from an earlier study in a wider region.
const ROUNDING: f64 = 1e-12;

/// A coordinate of one region as `offset + factor * point[source]` for a point of another.
#[derive(Clone, Copy, Debug)]
struct Link {
    source: usize,
    offset: f64,
    factor: f64,
}

/// From the points of one region to those of another. The default leaves them as they are.
#[derive(Clone, Debug, Default)]
pub struct Links(Vec<Link>);

impl Links {
    /// Appends the other region's point to `own`.
    pub fn translate(&self, point: &[f64], own: &mut Vec<f64>) {
        if self.0.is_empty() {
            return own.extend(point);
        }
        // Rounding error must not make an absent ingredient negative.
        let linked = |link: &Link| link.offset + link.factor * point[link.source];
        own.extend(self.0.iter().map(linked).map(|x| if x.abs() < 1e-13 { 0.0 } else { x }));
    }

    /// Adds to `slopes` the gradient that `add` adds up in the other region's coordinates.
    pub fn add_slopes(&self, slopes: &mut [f64], add: impl FnOnce(&mut [f64])) {
        if self.0.is_empty() {
            return add(slopes);
        }
        let mut own = vec![0.0; self.0.len()];
        add(&mut own);
        self.0.iter().zip(own).for_each(|(link, slope)| slopes[link.source] += link.factor * slope);
    }
}

impl Region {
    /// For each column of an alternative: its coordinate, or else the share that it is fixed at.
    fn columns(&self) -> Vec<Result<usize, f64>> {
        let mut columns = Vec::from_iter((0..self.n_coordinates()).map(Ok));
        self.fixed.iter().for_each(|&(place, share)| columns.insert(place, Err(share)));
        columns
    }

    fn amount(&self, coordinate: usize, x: f64) -> f64 {
        match self.process(coordinate) {
            Some(process) => process.decode(x),
            None => self.total * (self.lower[coordinate] + self.room * x),
        }
    }

    /// Converts alternatives, stored one after the other, to points. The amounts above the lower
    /// bounds are divided by their own sum, which equals the room, so that vertices stay exact. An
    /// alternative without ingredients is the current product, and its point has none either.
    pub fn encode(&self, alternatives: &[f64]) -> Vec<f64> {
        let (columns, q) = (self.columns(), self.n_ingredients());
        let kept = alternatives.iter().zip(columns.iter().cycle()).filter(|(_, k)| k.is_ok());
        let mut points = Vec::from_iter(kept.map(|(&amount, _)| amount));
        for point in points.chunks_exact_mut(self.n_coordinates()) {
            let (mixture, settings) = point.split_at_mut(q);
            if mixture.iter().any(|&x| x != 0.0) {
                for (x, lower) in mixture.iter_mut().zip(&self.lower) {
                    let above = *x / self.total - lower;
                    *x = if above < -ROUNDING { above } else { above.max(0.0) };
                }
                normalise(mixture);
            }
            settings.iter_mut().zip(&self.process).for_each(|(z, process)| *z = process.encode(*z));
        }
        points
    }

    /// The inverse of [`Region::encode`].
    pub fn decode(&self, points: &[f64]) -> Vec<f64> {
        let (columns, mut alternatives) = (self.columns(), Vec::with_capacity(points.len()));
        for point in points.chunks_exact(self.n_coordinates()) {
            let (first, empty) = (alternatives.len(), self.is_current_product(point));
            alternatives.extend(columns.iter().map(|column| match *column {
                Ok(k) => self.amount(k, point[k]),
                Err(share) => self.total * share,
            }));
            if empty {
                alternatives[first..][..columns.len() - self.process.len()].fill(0.0);
            }
        }
        alternatives
    }

    /// Whether a point has no ingredients, which is how the current product is marked.
    pub fn is_current_product(&self, point: &[f64]) -> bool {
        point[..self.n_ingredients()].iter().all(|&x| x == 0.0)
    }

    /// From a point to its alternative.
    pub fn amounts(&self) -> Links {
        let link = |column: Result<usize, f64>| {
            let at = |x: f64| column.map_or_else(|share| self.total * share, |k| self.amount(k, x));
            Link { source: column.unwrap_or(0), offset: at(0.0), factor: at(1.0) - at(0.0) }
        };
        Links(self.columns().into_iter().map(link).collect())
    }

    /// Expresses each coordinate in terms of those of `other`. That region must have the same
    /// columns, and fix at least the same ingredients.
    pub fn links(&self, other: &Self) -> Links {
        self.links_by(other, &Vec::from_iter(0..self.columns().len()))
    }

    /// The same where each column of this region has one of these `places` among those of `other`.
    pub fn links_by(&self, other: &Self, places: &[usize]) -> Links {
        let theirs = other.columns();
        let link = |(own, theirs): (Result<usize, f64>, Result<usize, f64>)| {
            let k = own.ok()?;
            let at = |x: f64| {
                let amount =
                    theirs.map_or_else(|share| other.total * share, |l| other.amount(l, x));
                (amount - self.amount(k, 0.0)) / (self.amount(k, 1.0) - self.amount(k, 0.0))
            };
            Some(Link { source: theirs.unwrap_or(0), offset: at(0.0), factor: at(1.0) - at(0.0) })
        };
        Links(
            self.columns()
                .into_iter()
                .zip(places.iter().map(|&k| theirs[k]))
                .filter_map(link)
                .collect(),
        )
    }
}
