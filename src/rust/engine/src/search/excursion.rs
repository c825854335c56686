//! A perturbation that is guided by the sensitivities. It adds the sets that would improve the
//! design most, and then drops those that it needs least (Mitchell's DETMAX, 1974).

use super::descent::Descent;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;
use crate::rules::candidates::Candidates;

/// The share of a random point that is mixed into an added set. Without it, a copy would get the
/// same gradient as its original and never move apart from it.
const JITTER: f64 = 0.01;
/// Each added set is the best of this many proposals.
const PROPOSALS: usize = 24;

impl Descent<'_> {
    /// The changed design and the numbers of its new sets; none if the rules forbid it. Afterwards
    /// the tracker may hold any design.
    pub fn excursion(
        &mut self,
        original: &Design,
        stream: &mut Stream,
    ) -> Result<Option<(Design, Vec<usize>)>> {
        let (mut design, n_sets) = (original.clone(), original.n_sets());
        let first = self.rules.n_fixed_sets(original);
        let depth = (1 + stream.below(3 + n_sets / 100)).min(n_sets - first);
        for _ in 0..depth {
            let proposals = self.proposals(original, stream);
            if !self.tracker.refresh_roughly(&design)?.is_finite() {
                return Ok(None);
            }
            self.tracker.sensitivity(&proposals, &mut self.sensitivity)?;
            let worth = &self.sensitivity.by_set;
            let best = (0..worth.len()).max_by(|&a, &b| worth[a].total_cmp(&worth[b]));
            design.mixtures.extend(proposals.set(best.unwrap_or(0)));
        }
        let mut sets = Vec::new();
        for _ in 0..depth {
            self.tracker.refresh_roughly(&design)?;
            self.tracker.sensitivity(&design, &mut self.sensitivity)?;
            let worth = &self.sensitivity.by_set;
            let old = (first..n_sets).filter(|set| !sets.contains(set));
            let least = old.min_by(|&a, &b| worth[a].total_cmp(&worth[b])).unwrap_or(first);
            let new = design.mixtures.split_off(design.mixtures.len() - design.set_len());
            design.set_mut(least).copy_from_slice(&new);
            sets.push(least);
        }
        self.rules.conform(self.region, &mut design);
        Ok(self.rules.allow(self.region, &design).then_some((design, sets)))
    }

    /// Proposes sets to add. Each is a set of the design with one alternative replaced, by another
    /// of the design's points or by a new one.
    fn proposals(&self, design: &Design, stream: &mut Stream) -> Design {
        let (region, rules, n_alts) = (self.region, self.rules, design.n_alts());
        let mut proposals = Design::random(region, n_alts, PROPOSALS, stream);
        for k in 0..proposals.n_sets() {
            let set = stream.below(design.n_sets());
            let free = usize::from(rules.fixed_alternative.is_some());
            let changed = free + stream.below(n_alts - free);
            for alt in 0..n_alts {
                let point = proposals.mixture_mut(k, alt);
                let source = match alt == changed {
                    true if rules.max_mixtures.is_none() && stream.below(3) == 0 => {
                        match rules.candidates {
                            Candidates::List(_) => rules.candidates.draw(region, stream, point),
                            _ => region.push_outwards(point, stream),
                        }
                        if rules.max_recipes.is_some() {
                            let (known, q) =
                                (stream.below(design.points().len()), region.n_ingredients());
                            point[..q].copy_from_slice(&design.point(known)[..q]);
                        }
                        continue;
                    }
                    true => design.point(stream.below(design.n_sets() * n_alts)),
                    false => design.mixture(set, alt),
                };
                let noise = point.to_vec();
                point.copy_from_slice(source);
                if !rules.is_restrictive() {
                    region.blend(point, &noise, 1.0 - JITTER);
                }
            }
            if !rules.is_restrictive() || rules.shares_parts() {
                rules.conform_set(region, proposals.set_mut(k));
            }
        }
        proposals
    }
}
