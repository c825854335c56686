//! The local moves that one thread applies to a design.

use super::Candidate;
use super::exchange::Exchange;
use super::kick::blend;
use super::line_search::LineSearch;
use super::quasi_newton::{self, Smooth, Until};
use crate::{Design, Region, Result, Sensitivity, Stream, Tracker};

/// A singular start is contracted at most this often, by `CONTRACTION` each time.
const MAX_CONTRACTIONS: usize = 16;
const CONTRACTION: f64 = 0.3;

/// Unless it says otherwise, a method needs the tracker to hold its design, and leaves it so.
pub struct Descent<'a> {
    pub region: &'a Region,
    pub tracker: Tracker<'a>,
    exchange: Exchange<'a>,
    pub sensitivity: Sensitivity,
}

/// The loss as a function of all proportions.
struct Loss<'a, 'b> {
    tracker: &'b mut Tracker<'a>,
    sensitivity: &'b mut Sensitivity,
    design: Design,
    weights: &'b [f64],
}

impl Smooth for Loss<'_, '_> {
    fn value(&mut self, x: &[f64]) -> Result<f64> {
        self.design.mixtures.copy_from_slice(x);
        self.tracker.refresh_weighted(&self.design, self.weights)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        self.tracker.sensitivity(&self.design, self.sensitivity)?;
        let len = self.design.set_len();
        let slopes = self.sensitivity.gradient.chunks_exact(len);
        for (set, (gradient, slopes)) in gradient.chunks_exact_mut(len).zip(slopes).enumerate() {
            let weight = self.weights.get(set).unwrap_or(&1.0);
            for (entry, slope) in gradient.iter_mut().zip(slopes) {
                *entry = -weight * slope;
            }
        }
        Ok(())
    }
}

impl<'a> Descent<'a> {
    pub fn new(region: &'a Region, tracker: Tracker<'a>) -> Self {
        Self {
            region,
            tracker,
            exchange: Exchange::new(region),
            sensitivity: Sensitivity::default(),
        }
    }

    /// Loads any design into the tracker; the loss is infinite if it is singular.
    pub fn load(&mut self, design: Design) -> Result<Candidate> {
        let loss = self.tracker.refresh(&design)?;
        Ok(Candidate { design, loss })
    }

    /// Loads a start, and changes it if it is singular; none if that does not help.
    ///
    /// A given start may lack rank, which some randomness cures. Under a wide prior, choices can be
    /// so certain that they tell nothing, which is cured by bringing alternatives closer together.
    pub fn load_start(&mut self, design: Design, stream: &mut Stream) -> Result<Option<Candidate>> {
        let mut start = self.load(design)?;
        for attempt in 0..=MAX_CONTRACTIONS {
            if start.loss.is_finite() {
                return Ok(Some(start));
            }
            let mut design = start.design;
            if attempt == 0 || design.n_alts() == 1 {
                let noise = Design::random(self.region, design.n_alts(), design.n_sets(), stream);
                blend(&mut design.mixtures, &noise.mixtures, 0.5);
            } else {
                let (q, len) = (design.n_ingredients(), design.set_len());
                for set in design.mixtures.chunks_exact_mut(len) {
                    let (first, others) = set.split_at_mut(q);
                    blend(others, first, CONTRACTION);
                }
            }
            start = self.load(design)?;
        }
        Ok(None)
    }

    /// Loads a design that is not singular, and returns the sensitivity of each of its sets.
    pub fn worth(&mut self, design: &Design) -> Result<Vec<f64>> {
        self.tracker.refresh(design)?;
        self.tracker.sensitivity(design, &mut self.sensitivity)?;
        Ok(self.sensitivity.by_set.clone())
    }

    /// One pass of coordinate exchange over all sets.
    pub fn pass(&mut self, best: &mut Candidate, line_search: LineSearch) -> Result<()> {
        let sets = 0..best.design.n_sets();
        self.exchange
            .pass(&mut self.tracker, best, sets, line_search)
    }

    pub fn pass_over(
        &mut self,
        best: &mut Candidate,
        sets: &[usize],
        line_search: LineSearch,
    ) -> Result<()> {
        let sets = sets.iter().copied();
        self.exchange
            .pass(&mut self.tracker, best, sets, line_search)
    }

    /// Moves all proportions at once, along exact gradients. Sets may have `weights`.
    pub fn polish(&mut self, best: &mut Candidate, weights: &[f64], until: Until) -> Result<()> {
        let mut loss = Loss {
            tracker: &mut self.tracker,
            sensitivity: &mut self.sensitivity,
            design: best.design.clone(),
            weights,
        };
        let x = &mut best.design.mixtures;
        if !quasi_newton::descend(self.region, &mut loss, x, &mut best.loss, until)? {
            loss.value(x)?;
        }
        Ok(())
    }
}
