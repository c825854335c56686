//! Random perturbations (*kicks*) that move a good design towards another local minimum.

use crate::design::Design;
use crate::random::Stream;
use crate::region::Region;
use crate::rules::Rules;
use crate::rules::groups::Groups;

/// The share of a random point that is mixed into a copied set. Without it, the copy would get the
/// same gradient as its original and never move apart from it.
const JITTER: f64 = 0.03;
const ATTEMPTS: usize = 20;

#[derive(Clone, Copy)]
enum Change {
    /// A set becomes a copy of a more useful one.
    Copy,
    /// A set is put together anew from the design's mixtures.
    Regroup,
    /// A set is drawn anew.
    Redraw,
    /// A mixture is drawn anew, in all the places that are tied to it.
    Mixture,
}

/// The equally likely changes. The last two are for designs with ties.
const CHANGES: [Change; 6] =
    [Change::Copy, Change::Copy, Change::Regroup, Change::Redraw, Change::Mixture, Change::Mixture];

/// A design with a few sets changed, and the numbers of those sets; none if every attempt broke the
/// rules.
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
        let change = CHANGES[stream.below(if rules.has_ties() { 6 } else { 4 })];
        for _ in 0..=stream.below(3 + design.n_sets() / 100) {
            match change {
                Change::Mixture => move_mixture(region, rules, &mut design, stream),
                _ => change_set(region, rules, &mut design, change, worth, stream),
            }
        }
        rules.conform(region, &mut design);
        let sets: Vec<usize> =
            (0..design.n_sets()).filter(|&s| design.set(s) != original.set(s)).collect();
        (!sets.is_empty() && rules.allow(region, &design)).then_some((design, sets))
    })
}

fn change_set(
    region: &Region,
    rules: &Rules,
    design: &mut Design,
    change: Change,
    worth: &[f64],
    stream: &mut Stream,
) {
    let (first, n_sets, n_alts) = (rules.n_fixed_sets(design), design.n_sets(), design.n_alts());
    let set = match change {
        Change::Copy => first + tournament(&worth[first..], -1.0, stream),
        _ => first + stream.below(n_sets - first),
    };
    let random = Design::random(region, n_alts, 1, stream);
    let mut new = match change {
        Change::Copy => design.set(tournament(worth, 1.0, stream)).to_vec(),
        Change::Regroup => {
            (0..n_alts).flat_map(|_| design.point(stream.below(n_sets * n_alts))).copied().collect()
        }
        _ => random.mixtures.clone(),
    };
    if rules.max_recipes.is_some() && matches!(change, Change::Redraw) {
        let q = region.n_ingredients();
        for point in new.chunks_mut(design.n_coordinates()) {
            point[..q].copy_from_slice(&design.point(stream.below(n_sets * n_alts))[..q]);
        }
    }
    if !rules.is_restrictive() {
        for (point, noise) in new.chunks_mut(design.n_coordinates()).zip(random.points()) {
            region.blend(point, noise, 1.0 - JITTER);
        }
    }
    // Once the distinct sets are at their limit, a set's copies must change with it.
    let most = rules.max_distinct_sets.filter(|_| !matches!(change, Change::Copy));
    let changed = match most.map(|most| (Groups::new(design.sets()), most)) {
        Some((sets, most)) if sets.count() >= most => sets.like(design.set(set)).to_vec(),
        _ => vec![set],
    };
    for set in changed {
        design.set_mut(set).copy_from_slice(&new);
    }
}

fn move_mixture(region: &Region, rules: &Rules, design: &mut Design, stream: &mut Stream) {
    let ((ties, len), mut point) =
        (rules.batches(region, design), vec![0.0; design.n_coordinates()]);
    rules.candidates.draw(region, stream, &mut point);
    if let Some(tie) = ties.get(stream.below(ties.len())) {
        design.put(tie, &point[..len]);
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
