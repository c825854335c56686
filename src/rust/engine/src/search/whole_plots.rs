//! Moves of whole blocks, where their sets have to share settings or recipes. Gradient steps move
//! those too, but only to the nearest minimum.

use super::descent::Descent;
use super::outcome::ScoredDesign;
use crate::design::Design;
use crate::error::Result;
use crate::random::Stream;

const ATTEMPTS: usize = 20;

impl Descent<'_> {
    /// The blocks that have no fixed set.
    fn free_blocks(&self, design: &Design) -> Vec<usize> {
        let (blocks, n_fixed) = (&self.rules.blocks, self.rules.n_fixed_sets(design));
        (0..blocks.count()).filter(|block| !blocks.labels[..n_fixed].contains(block)).collect()
    }

    fn with_setting(&self, design: &Design, block: usize, k: usize, value: f64) -> Design {
        let (mut changed, len) = (design.clone(), design.n_coordinates());
        for point in self.rules.blocks.points(block, design.n_alts()) {
            changed.mixtures[point * len + k] = value;
            self.rules.snap(self.region, &mut changed.mixtures[point * len..][..len]);
        }
        changed
    }

    fn setting_of(&self, design: &Design, block: usize, k: usize) -> f64 {
        design.set(self.rules.blocks.sets(block)[0])[k]
    }

    /// Tries other values of each setting that a block shares.
    pub fn shift_blocks(&mut self, best: &mut ScoredDesign) -> Result<()> {
        let (region, rules) = (self.region, self.rules);
        for block in self.free_blocks(&best.design) {
            for &k in &rules.blocks.settings {
                for value in region.far_settings(k, self.setting_of(&best.design, block, k)) {
                    self.try_design(best, self.with_setting(&best.design, block, k, value))?;
                }
            }
        }
        self.tracker.refresh(&best.design).map(drop)
    }

    /// A kick that changes what a block shares: it draws a setting or a recipe anew, or takes one
    /// from another block, which may get this one's in return.
    pub fn kick_block(&self, design: &Design, stream: &mut Stream) -> Option<(Design, Vec<usize>)> {
        let (free, blocks) = (self.free_blocks(design), &self.rules.blocks);
        (0..ATTEMPTS).find_map(|_| {
            let own = *free.get(stream.below(free.len()))?;
            let other = free[stream.below(free.len())];
            let part =
                stream.below(blocks.settings.len() + usize::from(blocks.max_recipes.is_some()));
            let mut changed = match blocks.settings.get(part) {
                Some(&k) => self.kick_setting(design, [own, other], k, stream),
                None => self.kick_recipe(design, [own, other], stream),
            };
            self.rules.conform(self.region, &mut changed);
            let sets = (0..design.n_sets()).filter(|&set| changed.set(set) != design.set(set));
            let sets = Vec::from_iter(sets);
            (!sets.is_empty() && self.rules.allow(self.region, &changed)).then_some((changed, sets))
        })
    }

    fn kick_setting(
        &self,
        design: &Design,
        [own, other]: [usize; 2],
        k: usize,
        stream: &mut Stream,
    ) -> Design {
        let (mine, theirs) = (self.setting_of(design, own, k), self.setting_of(design, other, k));
        if stream.below(2) == 0 {
            return self.with_setting(&self.with_setting(design, own, k, theirs), other, k, mine);
        }
        let values = self.region.far_settings(k, mine);
        let value = values.get(stream.below(values.len()));
        self.with_setting(design, own, k, value.copied().unwrap_or(mine))
    }

    fn kick_recipe(&self, design: &Design, blocks: [usize; 2], stream: &mut Stream) -> Design {
        let (q, mut changed) = (self.region.n_ingredients(), design.clone());
        let [mine, theirs] = blocks.map(|block| {
            let mut groups = self.rules.blocks.groups(design, block, 0..q);
            groups.swap_remove(stream.below(groups.len()))
        });
        let mut recipe = design.point(theirs[0]).to_vec();
        match stream.below(3) {
            0 => changed.put(&theirs, &design.point(mine[0])[..q]),
            1 => {}
            _ => self.rules.candidates.draw(self.region, stream, &mut recipe),
        }
        changed.put(&mine, &recipe[..q]);
        changed
    }
}
