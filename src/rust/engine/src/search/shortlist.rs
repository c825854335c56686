//! A few of a long list's candidates, to explore in its place.

use super::descent::Descent;
use crate::design::Design;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::rules::candidates::Candidates;
use crate::tracker::tracked::Slot;

/// A shortlist has this many candidates, and so many more for each point of the design.
const SHORTLIST: (usize, usize) = (64, 2);
/// A list is shortened only if it is this many times as long as its shortlist. With one draw it
/// must be longer, since scoring it is then cheap and exact.
const WORTHWHILE: usize = 3;
const WORTHWHILE_FOR_ONE: usize = 12;
/// The candidates of a shortlist differ by at least this share of some coordinate's range.
const APART: f64 = 0.08;

fn shortlist_len(design: &Design) -> usize {
    SHORTLIST.0 + SHORTLIST.1 * design.points().len()
}

/// Whether a list is worth shortening for a design of this size, if it is scored on `n_draws`.
pub fn is_long(list: &[Vec<f64>], design: &Design, n_draws: usize) -> bool {
    let times = if n_draws == 1 { WORTHWHILE_FOR_ONE } else { WORTHWHILE };
    list.len() >= times * shortlist_len(design)
}

/// Adds the design's points that are in the list, which leaves out any fixed ones that are not.
fn with_own(mut chosen: Vec<Vec<f64>>, list: &[Vec<f64>], design: &Design) -> Candidates {
    for point in design.points() {
        if !chosen.iter().any(|other| other == point) && list.iter().any(|other| other == point) {
            chosen.push(point.to_vec());
        }
    }
    Candidates::List(chosen)
}

impl Descent<'_> {
    /// The points that are screened in the place of the list.
    fn screened(&self) -> Vec<&[f64]> {
        self.mover.jumps.points.chunks(self.region.n_coordinates()).collect()
    }

    /// The design's own candidates, and others that are each as far as can be from those before.
    /// That takes in the extremes of the list first.
    pub fn spread_out(
        &self,
        list: &[Vec<f64>],
        design: &Design,
        monitor: &Monitor,
    ) -> Result<Candidates> {
        let points = self.screened();
        let (mut chosen, mut gaps) = (vec![points[0].to_vec()], vec![f64::INFINITY; points.len()]);
        while chosen.len() < shortlist_len(design).min(points.len()) {
            monitor.check()?;
            let latest = &chosen[chosen.len() - 1];
            for (gap, point) in gaps.iter_mut().zip(&points) {
                *gap = gap.min(self.region.separation(point, latest));
            }
            let furthest = (0..points.len()).max_by(|&a, &b| gaps[a].total_cmp(&gaps[b]));
            chosen.push(points[furthest.unwrap_or(0)].to_vec());
        }
        Ok(with_own(chosen, list, design))
    }

    /// The design's own candidates, and those that come closest to being worth a place in it.
    /// One that is close to a better one is passed over, so that the shortlist covers every part of
    /// the list that could matter.
    pub fn shortlist(&mut self, list: &[Vec<f64>], design: &Design) -> Result<Candidates> {
        self.tracker.refresh(design)?;
        let n = self.mover.jumps.points.len() / design.n_coordinates();
        let (mut least, mut losses) = (vec![f64::INFINITY; n], vec![0.0; n]);
        for point in (0..design.points().len()).filter(|&point| !self.rules.fixes(design, point)) {
            let slot =
                Slot { set: point / design.n_alts(), alt: point % design.n_alts(), copies: 1 };
            losses.fill(0.0);
            self.tracker.screen(design, slot, &mut losses)?;
            least.iter_mut().zip(&losses).for_each(|(least, &loss)| *least = least.min(loss));
        }
        let (mut order, points) = (Vec::from_iter(0..n), self.screened());
        order.order_by(|&a, &b| least[a].total_cmp(&least[b]));
        let mut chosen: Vec<Vec<f64>> = Vec::new();
        for point in order.into_iter().map(|k| points[k]) {
            if chosen.len() < shortlist_len(design)
                && chosen.iter().all(|other| self.region.separation(point, other) >= APART)
            {
                chosen.push(point.to_vec());
            }
        }
        Ok(with_own(chosen, list, design))
    }
}
