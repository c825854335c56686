//! The loss of a measured design whose blocks have effects of their own.
//!
//! Its information `M = X' K X` is no sum over the runs; see [`BlockEffects`]. Adding `d` to the
//! terms of the runs that `e` marks adds `h d' + d h' + k d d'` to it, where `h = X' K e` and
//! `k = e' K e`. A trial point therefore costs one update of rank two.

use faer::linalg::solvers::DenseSolveCore;
use faer::{Col, Mat, MatRef, Side};

use super::blocked_lanes::{Build, Forms, LineForms};
use super::tracked::{LINE_BATCH, Places, Precision, Sensitivity, Slot, Tracked};
use crate::criterion::Goal;
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::Instructions;
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::response::block_effects::BlockEffects;
use crate::vector::dot;

/// A design counts as singular beyond this variance inflation.
const MOST_INFLATION: f64 = 1e11;
/// A move counts as singular if it leaves less than this share of the determinant.
const LEAST_RATIO: f64 = 1e-8;

pub struct BlockedTracker<'a> {
    goal: &'a Goal,
    effects: &'a BlockEffects,
    monitor: &'a Monitor,
    /// `W`, unless the criterion is D.
    moments: Option<Mat<f64>>,
    /// `X'` and `X' K`.
    terms: Mat<f64>,
    projected: Mat<f64>,
    /// `A = M⁻¹`, and `G` such that the loss changes by `-tr(G dM)`.
    inverse: Mat<f64>,
    /// The precision of any prior.
    known: Mat<f64>,
    slope: Mat<f64>,
    loss: f64,
    lifted: Lifted,
    line: Line,
    /// None for a model whose terms are not computed in lanes.
    lanes: Option<Box<dyn LineForms + 'a>>,
}

/// The runs that are about to move.
#[derive(Default)]
struct Lifted {
    runs: Vec<usize>,
    /// `A h` and `G h`.
    inverse_h: Vec<f64>,
    slope_h: Vec<f64>,
    /// `k - h' A h` and `h' G h`.
    room: f64,
    h_slope_h: f64,
}

impl<'a> BlockedTracker<'a> {
    pub fn new(
        goal: &'a Goal,
        effects: &'a BlockEffects,
        instructions: Instructions,
        monitor: &'a Monitor,
    ) -> Self {
        let model = &*goal.problem.model;
        let r = model.n_terms();
        let moments = goal.roots.first().map(|root| {
            let root = MatRef::from_row_major_slice(root, r, r);
            root * root.transpose()
        });
        Self {
            goal,
            effects,
            monitor,
            moments,
            known: goal.problem.known_precision(),
            terms: Mat::new(),
            projected: Mat::new(),
            inverse: Mat::zeros(r, r),
            slope: Mat::zeros(r, r),
            loss: f64::INFINITY,
            lifted: Lifted::default(),
            line: Line::default(),
            lanes: model.has_listed_terms().then(|| instructions.dispatch(Build(model))),
        }
    }

    /// Computes everything that follows from `terms`.
    fn invert(&mut self) -> Result<f64> {
        self.monitor.check()?;
        self.loss = f64::INFINITY;
        let root = self.effects.project(&self.terms);
        self.projected = self.effects.weigh(&root);
        let information = &root * root.transpose() + &self.known;
        let Ok(cholesky) = information.llt(Side::Lower) else { return Ok(self.loss) };
        self.inverse = cholesky.inverse();
        let r = information.nrows();
        let inflation = |k: usize| self.inverse[(k, k)] * self.terms.row(k).squared_norm_l2();
        if !(0..r).all(|k| inflation(k) < MOST_INFLATION) {
            return Ok(self.loss);
        }
        if let Some(moments) = &self.moments {
            let product = &self.inverse * moments;
            let trace = product.diagonal().column_vector().sum();
            self.slope = product * &self.inverse / trace;
            self.loss = trace.ln();
        } else {
            let log_root: f64 = (0..r).map(|k| cholesky.L()[(k, k)].ln()).sum();
            self.slope = &self.inverse / r as f64;
            self.loss = -2.0 * log_root / r as f64;
        }
        Ok(self.loss)
    }

    /// The loss after a change `d` in the lifted runs' terms, from `d'A d`, `d'G d`, `d'A h` and `d'G h`.
    fn loss_after(&self, [variance, d_slope_d, d_inverse_h, d_slope_h]: [f64; 4]) -> f64 {
        let Lifted { room, h_slope_h, .. } = self.lifted;
        let overlap = 1.0 + d_inverse_h;
        let determinant_ratio = overlap * overlap + variance * room;
        // Woodbury's identity gives the change in the trace, as a share of it.
        let change = variance * h_slope_h - 2.0 * overlap * d_slope_h - room * d_slope_d;
        let loss = match self.moments {
            Some(_) => self.loss + (change / determinant_ratio).ln_1p(),
            None => self.loss - determinant_ratio.ln() / self.terms.nrows() as f64,
        };
        if determinant_ratio >= LEAST_RATIO && loss.is_finite() { loss } else { f64::INFINITY }
    }
}

/// `x' S x`. Terms that stay as they are add nothing, and are skipped.
fn quadratic_form(symmetric: &Mat<f64>, x: &[f64]) -> f64 {
    let moved = (0..x.len()).filter(|&k| x[k] != 0.0);
    moved.map(|k| x[k] * dot(symmetric.col_as_slice(k), x)).sum()
}

impl Tracked for BlockedTracker<'_> {
    fn refresh(&mut self, design: &Design, _: &[f64]) -> Result<f64> {
        self.terms = self.goal.problem.model.expand(&design.mixtures);
        self.invert()
    }

    fn phi(&self) -> Vec<f64> {
        vec![self.loss.exp()]
    }

    fn set_precision(&mut self, _: Precision) -> Result<Precision> {
        Ok(Precision::Double)
    }

    fn is_additive(&self) -> bool {
        false
    }

    fn sensitivity(&mut self, sets: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        let by_term = &self.slope * &self.projected;
        let gradients = out.gradient.chunks_exact_mut(sets.n_coordinates());
        for (run, (point, gradient)) in sets.points().zip(gradients).enumerate() {
            let own = by_term.col_as_slice(run);
            out.by_set[run] += factor * dot(own, self.projected.col_as_slice(run));
            self.goal.problem.model.pull_back(point, 2.0 * factor, own, gradient);
        }
        Ok(())
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        let is_copy = |&run: &usize| design.set(run) == design.set(slot.set);
        let runs = Vec::from_iter((slot.set..design.n_sets()).filter(is_copy).take(slot.copies));
        let zero = Col::zeros(self.terms.nrows());
        let h = runs.iter().fold(zero, |sum, &run| sum + self.projected.col(run));
        let (inverse_h, slope_h) = (&self.inverse * &h, &self.slope * &h);
        self.lifted = Lifted {
            room: self.effects.weight(&runs) - h.transpose() * &inverse_h,
            h_slope_h: h.transpose() * &slope_h,
            inverse_h: inverse_h.iter().copied().collect(),
            slope_h: slope_h.iter().copied().collect(),
            runs,
        };
        self.monitor.check()
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        self.line.clone_from(line);
        self.monitor.check()
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        if self.has_batches() {
            return self.losses_at(&[s; LINE_BATCH])[0];
        }
        let Lifted { runs, inverse_h, slope_h, .. } = &self.lifted;
        let mut point = vec![0.0; self.line.to.len()];
        self.line.point(s, &mut point);
        let mut d = vec![0.0; self.terms.nrows()];
        self.goal.problem.model.expand_into(&point, &mut d);
        d.iter_mut().zip(self.terms.col_as_slice(runs[0])).for_each(|(new, old)| *new -= old);
        let d_slope_d = if self.moments.is_some() { quadratic_form(&self.slope, &d) } else { 0.0 };
        let variance = quadratic_form(&self.inverse, &d);
        self.loss_after([variance, d_slope_d, dot(&d, inverse_h), dot(&d, slope_h)])
    }

    fn has_batches(&self) -> bool {
        self.lanes.is_some()
    }

    fn losses_at(&mut self, places: &Places) -> Places {
        let Some(lanes) = &mut self.lanes else { return places.map(|s| self.loss_at(s)) };
        let forms = Forms {
            old: self.terms.col_as_slice(self.lifted.runs[0]),
            matrices: [&self.inverse, &self.slope],
            vectors: [&self.lifted.inverse_h, &self.lifted.slope_h],
        };
        let values = lanes.at(&self.line, places, &forms);
        std::array::from_fn(|lane| self.loss_after(values.map(|own| own[lane])))
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        for &run in &self.lifted.runs {
            self.goal.problem.model.expand_into(mixture, self.terms.col_as_slice_mut(run));
        }
        // A fresh inverse has no wear. A singular one must be noticed at once.
        Ok(if self.invert()?.is_finite() { 0.0 } else { f64::INFINITY })
    }
}
