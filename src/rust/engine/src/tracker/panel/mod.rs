//! The tracker for people who differ. Their information is not a sum over the sets, so a move
//! recomputes the information of its whole block, and reuses only that of the other blocks.

mod block;
mod linear;
mod quadrature;
mod sequences;
pub(crate) mod source;
mod table;

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, MatRef, Par, Side};

use super::summary::Summary;
use super::tracked::{Precision, Sensitivity, Slot, Tracked};
use crate::criterion::{Average, Goal};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::region::segment::Line;
use crate::tastes::panel::Panel;
use crate::vector::gap;
use block::Block;
use source::{Source, contrasts};

/// A pivot below this share of its diagonal entry is rounding noise.
const RELATIVE_PIVOT: f64 = 1e-11;

/// The cached results for one block.
struct Kept {
    contrasts: Mat<f64>,
    /// For each draw, the information and the sum of its sequences' weights. Empty if any failed.
    informations: Vec<(Mat<f64>, f64)>,
}

pub(super) struct PanelTracker<'a> {
    goal: &'a Goal,
    panel: &'a Panel,
    monitor: &'a Monitor,
    /// Created once the size of the sets is known.
    source: Option<Source>,
    /// The blocks of the design that was evaluated last, which may have been a trial.
    kept: Vec<Kept>,
    /// For each draw: `φ`, and `L⁻¹` for the information `L L'`.
    draws: Vec<(f64, Mat<f64>)>,
    mean: f64,
    /// The design that moves are tried in. The next fields have the lifted alternative's positions
    /// in it, and its line.
    trial: Design,
    places: Vec<usize>,
    line: Line,
    room: Vec<f64>,
}

impl<'a> PanelTracker<'a> {
    pub fn new(goal: &'a Goal, panel: &'a Panel, monitor: &'a Monitor) -> Self {
        let empty = |_| Kept { contrasts: Mat::new(), informations: Vec::new() };
        Self {
            goal,
            panel,
            monitor,
            source: None,
            kept: panel.blocks.iter().map(empty).collect(),
            draws: Vec::new(),
            mean: 0.0,
            trial: Design::new(1, 1, Vec::new()),
            places: Vec::new(),
            line: Line::default(),
            room: Vec::new(),
        }
    }

    /// The loss of `trial`.
    fn evaluate(&mut self) -> Result<f64> {
        let (Self { goal, panel, monitor, .. }, n_alts) = (&*self, self.trial.n_alts());
        let (goal, panel, monitor, rank) =
            (*goal, *panel, *monitor, goal.problem.response.rank(n_alts));
        let source = match &mut self.source {
            Some(source) => source,
            empty => empty.insert(Source::new(goal, panel, n_alts, monitor)?),
        };
        for (b, (sets, kept)) in panel.blocks.iter().zip(&mut self.kept).enumerate() {
            let contrasts = contrasts(&goal.problem, panel, &self.trial, sets);
            if contrasts == kept.contrasts {
                continue;
            }
            let information = |(draw, quadrature)| {
                monitor.check()?;
                let block = Block {
                    tastes: &panel.tastes,
                    quadrature,
                    contrasts: &contrasts,
                    rank,
                    monitor,
                };
                match source.sequences(b, draw) {
                    Some(sequences) => sequences.information(&block, &mut self.room),
                    None => Ok(block.linear_information().map(|information| (information, 1.0))),
                }
            };
            let all: Result<Option<Vec<_>>> =
                source.quadratures.iter().enumerate().map(information).collect();
            *kept = Kept { informations: all?.unwrap_or_default(), contrasts };
        }
        self.draws.clear();
        self.mean = 0.0;
        for draw in 0..goal.problem.draws.ncols() {
            monitor.check()?;
            let Some((phi, whitener)) = self.summarise(draw) else { return Ok(f64::INFINITY) };
            self.mean +=
                goal.share(draw) * if goal.average == Average::Mean { phi } else { phi.ln() };
            self.draws.push((phi, whitener));
        }
        Ok(if goal.average == Average::Mean { self.mean.ln() } else { self.mean })
    }

    /// The `C` of a trace's `W = C C'`. It covers only the leading parameters that the criterion
    /// depends on.
    fn root(&self, draw: usize) -> Option<MatRef<'a, f64>> {
        let root = self.goal.roots.get(draw).or(self.goal.roots.first())?;
        Some(MatRef::from_row_major_slice(root, root.len().isqrt(), root.len().isqrt()))
    }

    fn summarise(&self, draw: usize) -> Option<(f64, Mat<f64>)> {
        let size = self.panel.tastes.n_parameters();
        let (mut information, mut whitener) =
            (Mat::<f64>::zeros(size, size), Mat::zeros(size, size));
        for kept in &self.kept {
            information += &kept.informations.get(draw)?.0;
        }
        let llt = information.llt(Side::Lower).ok()?;
        let pivots = (0..size).map(|p| llt.L()[(p, p)].powi(2));
        if !pivots.clone().zip(0..).all(|(pivot, p)| pivot > RELATIVE_PIVOT * information[(p, p)]) {
            return None;
        }
        invert_lower_triangular(whitener.as_mut(), llt.L(), Par::Seq);
        let phi = match self.root(draw) {
            Some(root) => (whitener.subcols(0, root.nrows()) * root).squared_norm_l2(),
            None => (-pivots.map(f64::ln).sum::<f64>() / size as f64).exp(),
        };
        Some((phi, whitener))
    }

    /// With `d loss = -Σ tr(G dM)` over the draws, one draw's `G`.
    fn slope(&self, draw: usize) -> Mat<f64> {
        let (goal, (phi, whitener)) = (self.goal, &self.draws[draw]);
        let scale = Summary::new(goal).slope(
            whitener.nrows(),
            goal.average,
            goal.share(draw),
            *phi,
            self.mean,
        );
        let half = match self.root(draw) {
            Some(root) => whitener.transpose() * (whitener.subcols(0, root.nrows()) * root),
            None => whitener.transpose().to_owned(),
        };
        &half * half.transpose() * scale
    }

    /// The derivative of minus the loss with respect to each block's contrasts.
    fn slopes(&mut self) -> Result<Vec<Mat<f64>>> {
        let mut sums: Vec<_> = self.kept.iter().map(|kept| &kept.contrasts * 0.0).collect();
        let (tastes, rank) =
            (&*self.panel.tastes, self.goal.problem.response.rank(self.trial.n_alts()));
        let source = self.source.as_ref().ok_or(Error::Singular)?;
        for (draw, quadrature) in source.quadratures.iter().enumerate().take(self.draws.len()) {
            let g = self.slope(draw);
            for (b, Kept { contrasts, informations }) in self.kept.iter().enumerate() {
                self.monitor.check()?;
                let block = Block { tastes, quadrature, contrasts, rank, monitor: self.monitor };
                let (information, total) = &informations[draw];
                sums[b] += match source.sequences(b, draw) {
                    Some(sequences) => {
                        let trace =
                            (0..g.ncols()).map(|p| g.col(p).transpose() * information.col(p));
                        sequences.slopes(&block, &g, (trace.sum(), *total), &mut self.room)?
                    }
                    None => block.linear_slopes(&g).ok_or(Error::Singular)?,
                };
            }
        }
        Ok(sums)
    }
}

impl Tracked for PanelTracker<'_> {
    fn refresh(&mut self, design: &Design, _: &[f64]) -> Result<f64> {
        self.trial.clone_from(design);
        self.evaluate()
    }

    fn phi(&self) -> Vec<f64> {
        let phi = |draw: usize| self.draws.get(draw).map_or(f64::NAN, |draw| draw.0);
        (0..self.goal.problem.draws.ncols()).map(phi).collect()
    }

    fn set_precision(&mut self, _: Precision) -> Result<Precision> {
        Ok(Precision::Double)
    }

    fn is_additive(&self) -> bool {
        false
    }

    /// Works only for the design's own sets, and gives their gradients but not their `ψ`.
    fn sensitivity(&mut self, design: &Design, factor: f64, out: &mut Sensitivity) -> Result<()> {
        if design != &self.trial {
            self.refresh(design, &[])?;
        }
        let (problem, len) = (&self.goal.problem, design.n_coordinates());
        let rank = problem.response.rank(design.n_alts());
        for (sets, slopes) in self.panel.blocks.iter().zip(self.slopes()?) {
            let by_term = &self.panel.tastes.features * slopes;
            for j in 0..by_term.ncols() {
                // A contrast rises with its own alternative and falls with the last one.
                for (alt, sign) in [(j % rank, factor), (rank, -factor)] {
                    if alt < design.n_alts() {
                        let point = sets[j / rank] * design.n_alts() + alt;
                        let slope = &mut out.gradient[point * len..][..len];
                        problem.model.pull_back(
                            design.point(point),
                            sign,
                            by_term.col_as_slice(j),
                            slope,
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn lift(&mut self, design: &Design, slot: Slot) -> Result<()> {
        self.trial.clone_from(design);
        let is_copy = |&set: &usize| {
            set == slot.set
                || (slot.copies > 1 && gap(design.set(set), design.set(slot.set)) < 1e-9)
        };
        let copies = (0..design.n_sets()).filter(is_copy);
        self.places = copies.map(|set| set * design.n_alts() + slot.alt).collect();
        Ok(())
    }

    fn aim(&mut self, line: &Line) -> Result<()> {
        self.line.clone_from(line);
        self.monitor.check()
    }

    fn loss_at(&mut self, s: f64) -> f64 {
        let mut point = self.line.from.clone();
        self.line.point(s, &mut point);
        self.trial.put(&self.places, &point);
        self.evaluate().unwrap_or(f64::INFINITY)
    }

    fn place(&mut self, mixture: &[f64]) -> Result<f64> {
        self.trial.put(&self.places, mixture);
        self.evaluate().map(|_| 0.0)
    }
}
