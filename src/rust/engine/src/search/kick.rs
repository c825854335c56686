//! Perturbations that take a good design to the edge of another valley.

use crate::{Design, Region, Stream};

/// The randomness mixed into a copied set, without which it could never part from its original.
const JITTER: f64 = 0.03;

/// Changes a few sets of `design` and returns their numbers.
///
/// `worth` is each set's sensitivity. At the optimum of a large design all sets are worth about the
/// same, so copies go from sets of high worth to sets of low worth.
pub fn kick(
    region: &Region,
    design: &mut Design,
    worth: &[f64],
    stream: &mut Stream,
) -> Vec<usize> {
    let (n_sets, n_alts) = (design.n_sets(), design.n_alts());
    let original = design.clone();
    let kind = stream.below(4);
    let mut sets = Vec::new();
    for _ in 0..=stream.below(3 + n_sets / 100) {
        let set = match kind {
            0 | 1 => tournament(worth, -1.0, stream),
            _ => stream.below(n_sets),
        };
        let random = Design::random(region, n_alts, 1, stream);
        match kind {
            0 | 1 => {
                let copied = original.set(tournament(worth, 1.0, stream));
                design.set_mut(set).copy_from_slice(copied);
                blend(design.set_mut(set), &random.mixtures, 1.0 - JITTER);
            }
            2 => {
                for alt in 0..n_alts {
                    let mixture = original.mixture(stream.below(n_sets), stream.below(n_alts));
                    design.mixture_mut(set, alt).copy_from_slice(mixture);
                }
                blend(design.set_mut(set), &random.mixtures, 1.0 - JITTER);
            }
            _ => design.set_mut(set).copy_from_slice(&random.mixtures),
        }
        sets.push(set);
    }
    sets.sort_unstable();
    sets.dedup();
    sets
}

/// The set with the highest `sign * worth` among a random few.
fn tournament(worth: &[f64], sign: f64, stream: &mut Stream) -> usize {
    let size = 1 + stream.below(1 + worth.len() / 6);
    (0..size)
        .map(|_| stream.below(worth.len()))
        .max_by(|&a, &b| (sign * worth[a]).total_cmp(&(sign * worth[b])))
        .unwrap_or(0)
}

/// Keeps the share `kept` of each mixture, and takes the rest from `others` in rotation.
pub fn blend(mixtures: &mut [f64], others: &[f64], kept: f64) {
    for (x, other) in mixtures.iter_mut().zip(others.iter().cycle()) {
        *x = kept * *x + (1.0 - kept) * other;
    }
}
