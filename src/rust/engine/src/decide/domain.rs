//! The points that a decision may take, which need not be those of the study.

use super::limits::{ResponseLimit, meets_all};
use crate::random::Stream;
use crate::region::Region;
use crate::rules::candidates::Candidates;

/// A listed recipe is tried at this many settings, unless that would give more points than this.
const SETTINGS_TRIED: usize = 8;
const MOST_POINTS: usize = 40_000;

pub struct Domain<'a> {
    pub region: &'a Region,
    pub candidates: Candidates,
    /// The coordinates of the settings that a list of candidates leaves free.
    pub free_settings: Vec<usize>,
    /// Limits on other responses, and if there are any, some points that meet them all.
    pub limits: Vec<ResponseLimit>,
    pub allowed: Vec<f64>,
}

impl<'a> Domain<'a> {
    /// Any point of a region.
    pub fn whole(region: &'a Region) -> Self {
        let (free_settings, limits, allowed) = Default::default();
        Self { region, candidates: Candidates::Any, free_settings, limits, allowed }
    }

    pub fn is_listed(&self) -> bool {
        matches!(self.candidates, Candidates::List(_))
    }

    pub fn meets_limits(&self, point: &[f64]) -> bool {
        meets_all(&self.limits, point)
    }

    /// About `n` points for climbs to begin at, one after the other.
    pub fn starting_points(&self, n: usize) -> Vec<f64> {
        if self.limits.is_empty() { self.unlimited_points(n) } else { self.allowed.clone() }
    }

    /// The same without the limits on other responses: all of a list or of a listed grid, or else
    /// `n` from faces of every dimension and the corners of any thin faces. Settings that are free
    /// get random values.
    pub fn unlimited_points(&self, n: usize) -> Vec<f64> {
        let (region, mut stream) = (self.region, Stream::new(0, 0));
        let len = region.n_coordinates();
        let (listed, corners) = match &self.candidates {
            Candidates::List(points) => (&points[..], &[][..]),
            Candidates::Grid(grid) if !grid.all().is_empty() => (grid.all(), &[][..]),
            _ => (&[][..], region.thin_vertices()),
        };
        let is_whole =
            self.free_settings.is_empty() && listed.first().is_some_and(|row| row.len() == len);
        let n_random = match self.free_settings.len() {
            _ if is_whole => listed.len(),
            0 => n.max(listed.len()),
            _ => n.max(listed.len()).max((SETTINGS_TRIED * listed.len()).min(MOST_POINTS)),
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
                Some(row) => self.take_row(row, point),
                None => self.candidates.snap(region, point),
            }
        }
        points
    }

    /// Gives a point the values of a listed row, but for the settings that are free.
    fn take_row(&self, row: &[f64], point: &mut [f64]) {
        for k in (0..row.len()).filter(|k| !self.free_settings.contains(k)) {
            point[k] = row[k];
        }
    }
}
