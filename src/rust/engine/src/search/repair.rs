//! Making a start usable: allowed by the rules, and not singular.

use super::descent::Descent;
use super::outcome::ScoredDesign;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;

/// A singular start is contracted at most this many times, by the factor `CONTRACTION` each time.
const MAX_CONTRACTIONS: usize = 16;
const CONTRACTION: f64 = 0.3;
/// Where the rules forbid contraction, the start is redrawn at most this many times.
const MAX_REDRAWS: usize = 200;

impl Descent<'_> {
    /// Loads a start, and changes it if it is singular or not allowed; none if that does not help.
    ///
    /// There are three causes of a singular start. A given start may lack rank, so some randomness
    /// is mixed in. Under a wide prior, choices can be so certain that they give no information, so
    /// the alternatives are brought closer together. Random points of a grid or a list, or under a
    /// limit, can miss the few that a term needs, so those are looked for.
    pub fn load_start(
        &mut self,
        design: Design,
        stream: &mut Stream,
    ) -> Result<Option<ScoredDesign>> {
        let (region, rules) = (self.region, self.rules);
        let (n_alts, n_sets, len) = (design.n_alts(), design.n_sets(), design.n_coordinates());
        let mut start = self.load(design)?;
        let mut spanning = Vec::new();
        for attempt in 0..MAX_REDRAWS {
            if start.loss.is_finite() && rules.allow(region, &start.design) {
                return Ok(Some(start));
            }
            if attempt % 32 == 3 {
                spanning = rules.spanning(&self.problems, stream);
            }
            let first = if attempt % 4 == 3 { &spanning[..] } else { &[] };
            let mut design = rules.random_from(region, n_alts, n_sets, first, stream);
            if !rules.is_restrictive()
                && first.is_empty()
                && (1..=MAX_CONTRACTIONS).contains(&attempt)
            {
                for set in design.mixtures.chunks_exact_mut(len * n_alts) {
                    let (first, others) = set.split_at_mut(len);
                    for point in others.chunks_exact_mut(len) {
                        region.blend(point, first, CONTRACTION.powi(attempt as i32));
                    }
                }
            } else if !rules.is_restrictive() && attempt == 0 {
                for (point, given) in
                    design.mixtures.chunks_exact_mut(len).zip(start.design.points())
                {
                    region.blend(point, given, 0.5);
                }
            }
            rules.conform(region, &mut design);
            start = self.load(design)?;
        }
        Ok(None)
    }
}
