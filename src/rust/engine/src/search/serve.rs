//! Choosing the sets in which a current product is served. A search cannot move an alternative to it.

use crate::criterion::Objective;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::Instructions;
use crate::monitor::{self, Monitor};
use crate::tracker::Tracker;

/// At most this many alternatives are tried in each round.
const TRIED: usize = 64;
/// The product is served in at most one set in so many.
const RARITY: usize = 3;

/// The alternatives, numbered through the design, that the current product should replace. It takes
/// the best place, and then others while that lowers the loss. The first `n_fixed` sets are left
/// alone.
pub fn places_of_current(
    objective: &Objective,
    mut design: Design,
    n_fixed: usize,
    threads: usize,
    monitor: &Monitor,
) -> Result<Vec<usize>> {
    let (len, n_alts) = (design.n_coordinates(), design.n_alts());
    let mut open = Vec::from_iter(n_fixed * n_alts..design.n_sets() * n_alts);
    let (mut places, mut loss) = (Vec::new(), f64::INFINITY);
    for _ in 0..(design.n_sets() - n_fixed).div_ceil(RARITY) {
        let tried = Vec::from_iter(open.iter().copied().step_by(open.len().div_ceil(TRIED)));
        let losses = monitor::map(tried.len(), threads, |k| {
            let mut changed = design.clone();
            changed.mixtures[tried[k] * len..][..len].fill(0.0);
            Tracker::new(objective, Instructions::fastest(), monitor)?.refresh(&changed)
        })?;
        let best = tried.into_iter().zip(losses).min_by(|a, b| a.1.total_cmp(&b.1));
        let Some((place, lower)) = best.filter(|best| best.1 < loss) else { break };
        design.mixtures[place * len..][..len].fill(0.0);
        open.retain(|other| other / n_alts != place / n_alts);
        places.push(place);
        loss = lower;
    }
    Ok(places)
}
