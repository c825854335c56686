//! A kick that looks before it leaps: it adds the sets that the design lacks most, and then drops
//! those that it needs least (Mitchell's DETMAX, 1974).

use super::descent::Descent;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;
use crate::rules::candidates::Candidates;

/// The randomness mixed into an added set, without which a copy could never part from its original.
const JITTER: f64 = 0.01;
/// Each added set is the best of this many.
const OFFERS: usize = 24;

impl Descent<'_> {
    /// The changed design and the numbers of its new sets; none if the rules forbid it. The tracker
    /// is left with any design.
    pub fn excursion(
        &mut self,
        original: &Design,
        stream: &mut Stream,
    ) -> Result<Option<(Design, Vec<usize>)>> {
        let (mut design, n_sets) = (original.clone(), original.n_sets());
        let first = self.rules.n_fixed_sets(original);
        let depth = (1 + stream.below(3 + n_sets / 100)).min(n_sets - first);
        for _ in 0..depth {
            let offers = self.offers(original, stream);
            if !self.tracker.refresh(&design)?.is_finite() {
                return Ok(None);
            }
            self.tracker.sensitivity(&offers, &mut self.sensitivity)?;
            let worth = &self.sensitivity.by_set;
            let best = (0..worth.len()).max_by(|&a, &b| worth[a].total_cmp(&worth[b]));
            design.mixtures.extend(offers.set(best.unwrap_or(0)));
        }
        let mut sets = Vec::new();
        for _ in 0..depth {
            let worth = self.worth(&design)?;
            let old = (first..n_sets).filter(|set| !sets.contains(set));
            let least = old.min_by(|&a, &b| worth[a].total_cmp(&worth[b])).unwrap_or(first);
            let new = design.mixtures.split_off(design.mixtures.len() - design.set_len());
            design.set_mut(least).copy_from_slice(&new);
            sets.push(least);
        }
        self.rules.conform(self.region, &mut design);
        Ok(self.rules.allow(self.region, &design).then_some((design, sets)))
    }

    /// Sets of the design in which one alternative is another of its points, or a new one.
    fn offers(&self, design: &Design, stream: &mut Stream) -> Design {
        let (region, rules, n_alts) = (self.region, self.rules, design.n_alts());
        let mut offers = Design::random(region, n_alts, OFFERS, stream);
        for k in 0..offers.n_sets() {
            let set = stream.below(design.n_sets());
            let free = usize::from(rules.fixed_alternative.is_some());
            let changed = free + stream.below(n_alts - free);
            for alt in 0..n_alts {
                let point = offers.mixture_mut(k, alt);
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
                rules.conform_set(region, offers.set_mut(k));
            }
        }
        offers
    }
}
