//! A panel's information one draw at a time, with its nodes and sequences in matrix products.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, MatRef, Par, Side};

use super::batch::Batch;
use super::block::Block;
use super::evaluator::{Evaluator, RELATIVE_PIVOT};
use super::source::{Source, contrasts};
use crate::criterion::{Average, Goal};
use crate::design::Design;
use crate::error::{Error, Result};
use crate::monitor::{Monitor, in_rooms};
use crate::tastes::panel::Panel;
use crate::tracker::summary::Summary;

/// Fewer draws than this are not worth starting a thread for.
const DRAWS_A_THREAD: usize = 8;

/// The cached results for one block.
struct Kept {
    contrasts: Mat<f64>,
    /// For each draw, the information and the sum of its sequences' weights. Empty if any failed.
    informations: Vec<(Mat<f64>, f64)>,
}

pub struct ByDraw<'a> {
    goal: &'a Goal,
    panel: &'a Panel,
    monitor: &'a Monitor,
    /// The number of contrasts in one set.
    rank: usize,
    source: Source,
    kept: Vec<Kept>,
    /// For each draw: `φ`, and `L⁻¹` for the information `L L'`.
    draws: Vec<(f64, Mat<f64>)>,
    mean: f64,
    /// The working memory of each thread.
    rooms: Vec<Batch>,
}

impl<'a> ByDraw<'a> {
    pub fn new(
        goal: &'a Goal,
        panel: &'a Panel,
        n_alts: usize,
        threads: usize,
        monitor: &'a Monitor,
    ) -> Result<Self> {
        let n_rooms = threads.min(goal.problem.draws.ncols() / DRAWS_A_THREAD).max(1);
        let empty = |_| Kept { contrasts: Mat::new(), informations: Vec::new() };
        Ok(Self {
            goal,
            panel,
            monitor,
            rank: goal.problem.response.rank(n_alts),
            source: Source::new(goal, panel, n_alts, monitor)?,
            kept: panel.blocks.iter().map(empty).collect(),
            draws: Vec::new(),
            mean: 0.0,
            rooms: (0..n_rooms).map(|_| Batch::default()).collect(),
        })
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

    /// One draw's part of each block's slopes, by feature.
    fn draw_slopes(&self, draw: usize, room: &mut Batch) -> Result<Vec<Mat<f64>>> {
        let (rank, monitor, g) = (self.rank, self.monitor, self.slope(draw));
        let (tastes, quadrature) = (&*self.panel.tastes, &self.source.quadratures[draw]);
        let slopes = |(b, Kept { contrasts, informations }): (usize, &Kept)| {
            monitor.check()?;
            let block = Block { tastes, quadrature, contrasts, rank, monitor };
            let (information, total) = &informations[draw];
            match self.source.sequences(b, draw) {
                Some(sequences) => {
                    let trace = (0..g.ncols()).map(|p| g.col(p).transpose() * information.col(p));
                    sequences.slopes(&block, &g, trace.sum(), *total, room)
                }
                None => block.linear_slopes(&g).ok_or(Error::Singular),
            }
        };
        self.kept.iter().enumerate().map(slopes).collect()
    }
}

impl Evaluator for ByDraw<'_> {
    fn update(&mut self, b: usize, sets: &Design) -> Result<()> {
        let Self { goal, panel, monitor, rank, .. } = *self;
        let contrasts = contrasts(&goal.problem, panel, sets);
        let (source, mut all) = (&self.source, vec![None; self.source.quadratures.len()]);
        let ending = in_rooms(&mut self.rooms, all.iter_mut().enumerate(), |room, (draw, own)| {
            monitor.check()?;
            let (tastes, quadrature) = (&*panel.tastes, &source.quadratures[draw]);
            let block = Block { tastes, quadrature, contrasts: &contrasts, rank, monitor };
            *own = match source.sequences(b, draw) {
                Some(sequences) => sequences.information(&block, room)?,
                None => block.linear_information().map(|information| (information, 1.0)),
            };
            own.as_ref().map(drop).ok_or(Error::Singular)
        });
        if ending != Err(Error::Singular) {
            ending?;
        }
        let informations = all.into_iter().collect::<Option<_>>().unwrap_or_default();
        self.kept[b] = Kept { informations, contrasts };
        Ok(())
    }

    fn loss(&mut self) -> Result<f64> {
        let Self { goal, monitor, .. } = *self;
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

    fn phi(&self) -> Vec<f64> {
        let phi = |draw: usize| self.draws.get(draw).map_or(f64::NAN, |draw| draw.0);
        (0..self.goal.problem.draws.ncols()).map(phi).collect()
    }

    fn slopes(&mut self) -> Result<Vec<Mat<f64>>> {
        let (mut rooms, mut all) =
            (std::mem::take(&mut self.rooms), vec![Vec::new(); self.draws.len()]);
        let ending = in_rooms(&mut rooms, all.iter_mut().enumerate(), |room, (draw, own)| {
            self.draw_slopes(draw, room).map(|slopes| *own = slopes)
        });
        self.rooms = rooms;
        let total = |(b, kept): (usize, &Kept)| {
            let sum = all.iter().fold(&kept.contrasts * 0.0, |sum, own| sum + &own[b]);
            &self.panel.tastes.features * sum
        };
        ending.map(|()| self.kept.iter().enumerate().map(total).collect())
    }
}
