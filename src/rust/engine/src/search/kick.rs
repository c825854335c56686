//! Perturbations that take a good design to the edge of another valley.

use super::Rules;
use crate::{Design, Region, Stream};

/// The randomness mixed into a copied set, without which it could never part from its original.
const JITTER: f64 = 0.03;
const ATTEMPTS: usize = 20;

/// A design with a few sets changed, and their numbers; none if the rules allowed no attempt.
///
/// `worth` is each set's sensitivity. At the optimum of a large design all sets are worth about the
/// same, so copies go from sets of high worth to sets of low worth.
pub fn kick(
    region: &Region,
    rules: &Rules,
    original: &Design,
    worth: &[f64],
    stream: &mut Stream,
) -> Option<(Design, Vec<usize>)> {
    (0..ATTEMPTS).find_map(|_| {
        let mut design = original.clone();
        let kind = stream.below(if rules.has_ties() { 6 } else { 4 });
        for _ in 0..=stream.below(3 + design.n_sets() / 100) {
            match kind {
                0..4 => change_set(region, rules, &mut design, kind, worth, stream),
                _ => move_mixture(region, rules, &mut design, stream),
            }
        }
        rules.conform(region, &mut design);
        let sets: Vec<usize> =
            (0..design.n_sets()).filter(|&s| design.set(s) != original.set(s)).collect();
        (!sets.is_empty() && rules.allow(region, &design)).then_some((design, sets))
    })
}

/// Makes a set a copy of another (kinds 0 and 1), pairs it anew from the design's mixtures (2) or
/// redraws it (3).
fn change_set(
    region: &Region,
    rules: &Rules,
    design: &mut Design,
    kind: usize,
    worth: &[f64],
    stream: &mut Stream,
) {
    let (first, n_sets, n_alts) = (rules.n_fixed_sets(design), design.n_sets(), design.n_alts());
    let set = first
        + match kind {
            0 | 1 => tournament(&worth[first..], -1.0, stream),
            _ => stream.below(n_sets - first),
        };
    let random = Design::random(region, n_alts, 1, stream);
    let mut new = match kind {
        0 | 1 => design.set(tournament(worth, 1.0, stream)).to_vec(),
        2 => {
            (0..n_alts).flat_map(|_| design.point(stream.below(n_sets * n_alts))).copied().collect()
        }
        _ => random.mixtures.clone(),
    };
    if !rules.is_restrictive() {
        for (point, noise) in new.chunks_mut(design.n_coordinates()).zip(random.points()) {
            region.blend(point, noise, 1.0 - JITTER);
        }
    }
    for set in if kind < 2 { vec![set] } else { rules.copies(design, set) } {
        design.set_mut(set).copy_from_slice(&new);
    }
}

/// Redraws one mixture, in all the places that are tied to it.
fn move_mixture(region: &Region, rules: &Rules, design: &mut Design, stream: &mut Stream) {
    let (ties, mut point) = (rules.ties(design), vec![0.0; design.n_coordinates()]);
    rules.menu.draw(region, stream, &mut point);
    if let Some(tie) = ties.get(stream.below(ties.len())) {
        design.put(tie, &point);
    }
}

/// The set with the highest `sign * worth` among a random few.
fn tournament(worth: &[f64], sign: f64, stream: &mut Stream) -> usize {
    let size = 1 + stream.below(1 + worth.len() / 6);
    (0..size)
        .map(|_| stream.below(worth.len()))
        .max_by(|&a, &b| (sign * worth[a]).total_cmp(&(sign * worth[b])))
        .unwrap_or(0)
}
