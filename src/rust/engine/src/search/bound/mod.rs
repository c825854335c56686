//! A lower bound on a design's efficiency, from the general equivalence theorem.
//!
//! Give sets weights that sum to one. For every criterion here `exp(-loss)` is concave in the
//! weights and doubles when they do. So for any weighted design, no other has a loss below
//! `loss - ln max ψ`, where the maximum is over all possible sets. The bound is tight at the best
//! weighted design, which is approached by adding the sets of highest `ψ` (Wynn 1970).
//! A prior's precision is like a set whose weight is fixed, so its share is added to `ψ`.

mod peaks;
mod weighted;

use super::descent::Descent;
use super::effort::Effort;
use super::outcome::ScoredDesign;
use crate::criterion::Objective;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::lanes::instructions::Instructions;
use crate::monitor::Monitor;
use crate::order::Order;
use crate::random::Stream;
use crate::rules::Rules;
use crate::tracker::Tracker;
use crate::tracker::tracked::Precision;
use peaks::find_peaks;
use weighted::{GAP, Weighted};

/// No design of the same size, on the same draws, is more efficient by more than this factor.
pub fn efficiency_bound(
    objective: &Objective,
    design: &Design,
    seed: u64,
    monitor: &Monitor,
) -> Result<f64> {
    let (rules, mut objective) = (Rules::default(), objective.clone());
    // The weights sum to one, so a prior must count for that much less.
    for (_, goal) in &mut objective.goals {
        let known = goal.problem.known.as_ref();
        goal.problem.known = known.map(|known| known.against_more(design.n_sets() as f64));
    }
    let objective = &objective;
    let tracker = Tracker::new(objective, Instructions::fastest(), monitor)?;
    let (mut descent, mut stream) =
        (Descent::new(objective.region(), &rules, tracker), Stream::new(seed, 0));
    let weights = vec![1.0 / design.n_sets() as f64; design.n_sets()];
    let own_loss = descent.tracker.refresh_weighted(design, &weights, Precision::Double)?;
    if !own_loss.is_finite() {
        return Err(Error::Singular);
    }
    let best = ScoredDesign { design: design.clone(), loss: own_loss };
    let mut weighted = Weighted { best, weights };

    let iterations = Effort::bound_iterations(objective.problems(), design.n_alts());
    let mut highest = 1.0;
    for iteration in 1..=iterations {
        weighted.improve(&mut descent)?;
        let of_prior = match objective.problems().any(|problem| problem.known.is_some()) {
            true => weighted.share_of_prior(&mut descent)?,
            false => 0.0,
        };
        let mut peaks = find_peaks(&mut descent, &weighted.best.design, 1, &mut stream)?;
        if (peaks[0].0 + of_prior).ln() < GAP || iteration == iterations {
            // The bound rests on this search, so it is a far wider one.
            peaks.extend(find_peaks(&mut descent, &weighted.best.design, 8, &mut stream)?);
            peaks.order_by(|a, b| b.0.total_cmp(&a.0));
        }
        highest = peaks[0].0 + of_prior;
        if highest.ln() < GAP || iteration == iterations {
            break;
        }
        for (_, set) in peaks.iter().filter(|(psi, _)| (psi + of_prior).ln() > 0.5 * GAP) {
            weighted.add(descent.region, set, 0.0);
        }
        monitor.advance(1.0 / iterations as f64);
    }
    Ok(((weighted.best.loss - own_loss).exp() / highest).min(1.0))
}
