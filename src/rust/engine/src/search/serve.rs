//! Choosing the sets in which a current product is served. A search cannot move an alternative to it.

use crate::criterion::Objective;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::Instructions;
use crate::monitor::{self, Monitor};
use crate::rules::groups::Groups;
use crate::tracker::Tracker;

/// At most this many alternatives are tried in each iteration.
const TRIED: usize = 64;
/// The product is served in at most one set in so many.
const RARITY: usize = 3;

/// The alternatives, numbered through the design, that the current product should replace. It takes
/// the best place, and then others while that lowers the loss. The first `n_fixed` sets are left
/// alone. If sets are `tied`, equal ones stay equal.
pub fn places_of_current(
    objective: &Objective,
    mut design: Design,
    n_fixed: usize,
    tied: bool,
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (origin, n_alts) = (vec![0.0; design.n_coordinates()], design.n_alts());
    let mut groups = match tied {
        true => Groups::new(design.sets()).into_list(),
        false => (0..design.n_sets()).map(|set| vec![set]).collect(),
    };
    groups.retain(|sets| sets[0] >= n_fixed);
    let (mut places, mut loss) = (Vec::new(), f64::INFINITY);
    while !groups.is_empty() && places.len() < (design.n_sets() - n_fixed).div_ceil(RARITY) {
        let n_open = groups.len() * n_alts;
        let tried = Vec::from_iter((0..n_open).step_by(n_open.div_ceil(TRIED)));
        let points = |k: usize| groups[k / n_alts].iter().map(move |set| set * n_alts + k % n_alts);
        let losses = monitor::map(tried.len(), threads, |k| {
            let mut changed = design.clone();
            changed.put(&Vec::from_iter(points(tried[k])), &origin);
            Tracker::new(objective, Instructions::fastest(), monitor)?.refresh(&changed)
        })?;
        let best = tried.into_iter().zip(losses).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((k, lower)) = best.filter(|best| best.1 < loss) else { break };
        places.extend(points(k));
        design.put(&places, &origin);
        groups.remove(k / n_alts);
        loss = lower;
    }
    Ok(places)
}
