//! What the loss of a whole design and its derivatives are computed with.

use super::pairs::{Chunk, Pairs};
use super::state::State;
use super::summary::Root;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::Lanes;
use crate::lanes::inverter::Inverter;
use crate::lanes::tiles::{ROWS, Shared};
use crate::response::contrasts::Contrasts;

/// A thread takes this many blocks of draws at a time. Sums are formed within those first, so they
/// do not depend on the number of threads.
pub const CHUNK: usize = 16;
/// A matrix is multiplied by this many of its columns at a time.
pub const PANEL: usize = 6;
/// Fewer multiplications than this are not worth starting a thread for.
const WORTH_A_THREAD: usize = 200_000;
/// Products of whole matrices are so much faster that they pay from this density of the contrasts.
const DENSE: f64 = 0.3;

/// Sets are taken this many at a time, so that their sums stay in the cache. Large matrices are
/// slow to load for each batch, and their sums would not stay anyway.
#[inline(always)]
pub fn batch_len(n_terms: usize) -> usize {
    (3 * n_terms).clamp(24, 96)
}

pub struct Workspace<L: Lanes> {
    sets: Sets<L>,
    /// One for each thread that has been used.
    rooms: Vec<Room<L>>,
    pub threads: usize,
}

/// What all threads read.
pub struct Sets<L: Lanes> {
    /// The design that the contrasts are of.
    design: Option<Design>,
    pub contrasts: Contrasts<L::Number>,
    layout: Layout<L::Number>,
    pub root: Root<L>,
    /// The precision of any prior, packed.
    pub known: Vec<f64>,
}

/// How the contrasts are laid out for their sums.
enum Layout<N> {
    /// Only set by set.
    Sparse,
    /// Also as a matrix, with a row for each term.
    Dense(Vec<Shared<N>>),
    Pairs(Pairs),
}

/// One thread's working memory.
pub struct Room<L> {
    pub inverter: Inverter<L>,
    /// What the response makes of each set of a batch, and its spare room.
    pub p: Vec<L>,
    pub scratch: Vec<L>,
    /// The factors of a product of matrices.
    pub products: Vec<L>,
    pub sums: Vec<L>,
    pub chunk: Chunk,
}

impl<L: Lanes> Workspace<L> {
    pub fn new(state: &State<'_, L>) -> Result<Self> {
        let State { zero, n_terms, goal, monitor, .. } = *state;
        let known = goal.problem.known.as_ref().map_or(Vec::new(), |known| {
            let whole = known.precision();
            (0..n_terms).flat_map(|k| whole.col_as_slice(k)[..=k].to_vec()).collect()
        });
        let root = Root::new(zero, &goal.roots, state.n_blocks, monitor)?;
        let (design, contrasts) = Default::default();
        let sets = Sets { design, contrasts, layout: Layout::Sparse, root, known };
        Ok(Self { sets, rooms: Vec::new(), threads: 1 })
    }

    /// The sets of a design, and a room for each thread that is worth using on them.
    pub fn prepare(
        &mut self,
        state: &State<'_, L>,
        design: &Design,
    ) -> Result<(&Sets<L>, &mut [Room<L>])> {
        let State { zero, n_terms: r, n_blocks, monitor, .. } = *state;
        if self.sets.design.as_ref() != Some(design) {
            self.sets.expand(state, design);
        }
        let (rank, n_sets) = (self.sets.contrasts.rank(), design.n_sets());
        let work = n_blocks * r * r * (r + n_sets * rank);
        let threads = self.threads.min(n_blocks.div_ceil(CHUNK)).min(work / WORTH_A_THREAD).max(1);
        while self.rooms.len() < threads {
            let (p, scratch, products, sums) = Default::default();
            let inverter = Inverter::new(zero, r, monitor)?;
            self.rooms.push(Room { inverter, p, scratch, products, sums, chunk: Chunk::new() });
        }
        let batch = if self.sets.pairs().is_some() { 0 } else { batch_len(r).min(n_sets) };
        for room in &mut self.rooms {
            room.p.resize(batch * (rank + 1), zero);
            room.scratch.resize((2 * rank + 1).max(PANEL * r), zero);
            room.products.resize(batch * rank * r.max(ROWS + rank), zero);
            room.sums.resize(batch * self.sets.n_totals(r), zero);
        }
        Ok((&self.sets, &mut self.rooms[..threads]))
    }
}

impl<L: Lanes> Sets<L> {
    fn expand(&mut self, state: &State<'_, L>, design: &Design) {
        let (problem, r) = (&state.goal.problem, state.n_terms);
        self.contrasts.fill(&problem.model, design, problem.response.rank(design.n_alts()));
        self.design = Some(design.clone());
        let is_pairs = Pairs::suits(r, self.contrasts.rank()) && design.n_sets() > 0;
        self.layout = if Self::HAS_PAIRS && is_pairs {
            Layout::Pairs(Pairs::new(self.contrasts.spread(r), r))
        } else if L::WIDTH > 1 && self.contrasts.density(r) > DENSE {
            let (values, mut by_term) = (self.contrasts.spread(r), Vec::new());
            for term in 0..r {
                by_term.extend(values[term..].iter().step_by(r).copied().map(Shared));
            }
            Layout::Dense(by_term)
        } else {
            Layout::Sparse
        };
    }

    /// Their matrix products are in double precision. These conditions on the lanes are constant,
    /// so a layout's kernels are compiled only where they can be used.
    const HAS_PAIRS: bool = L::WIDTH > 1 && size_of::<L::Number>() == size_of::<f64>();

    #[inline(always)]
    pub fn pairs(&self) -> Option<&Pairs> {
        match &self.layout {
            Layout::Pairs(pairs) if Self::HAS_PAIRS => Some(pairs),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn by_term(&self) -> Option<&[Shared<L::Number>]> {
        match &self.layout {
            Layout::Dense(by_term) if L::WIDTH > 1 => Some(by_term),
            _ => None,
        }
    }

    /// A set's totals over the draws are its `ψ`, and then the derivative of that in each contrast.
    #[inline(always)]
    pub fn n_totals(&self, n_terms: usize) -> usize {
        1 + self.contrasts.rank() * n_terms
    }
}
