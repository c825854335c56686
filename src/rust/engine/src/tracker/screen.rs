//! Scoring every point of a long list in the place of one alternative, in the notation of
//! [`swap`](super::swap).
//!
//! Here the lanes hold points, not draws, and only the first few draws are used. Each point's
//! `f'Af` and `f'Bf` are kept up to date, so a whole list costs a few products of its terms with a
//! vector.

use std::marker::PhantomData;

use faer::Mat;

use super::elimination::{Reweighing, eliminate};
use super::exchanger::Exchanger;
use super::refresh::Workspace;
use super::state::State;
use super::tracked::{Screened, Slot};
use crate::criterion::{Average, Goal};
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::{Instructions, WithLanes};
use crate::lanes::{Double, packed, vectorised};
use crate::monitor::Monitor;
use crate::response::WithResponse;
use crate::response::kind::{Kernels, Weights};
use crate::vector::dot;

/// What a screen is made from: the terms of the list's points, and the number of draws to use.
pub(super) struct Build<'a> {
    pub goal: &'a Goal,
    pub terms: Mat<f64>,
    pub n_draws: usize,
    pub instructions: Instructions,
    pub monitor: &'a Monitor,
}

impl<'a> WithResponse for Build<'a> {
    type Output = Result<Box<dyn Screened + 'a>>;

    fn with_response<R: Kernels>(self) -> Self::Output {
        self.instructions.dispatch(self.terms.ncols(), (self, PhantomData::<R>))
    }
}

impl<'a, R: Kernels> WithLanes for (Build<'a>, PhantomData<R>) {
    type Output = Result<Box<dyn Screened + 'a>>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (Build { goal, terms: dense, n_draws, monitor, .. }, response) = self;
        let ((r, n), state) = (dense.shape(), State::on_first(0.0, goal, n_draws, monitor)?);
        let n_chunks = n.div_ceil(L::WIDTH);
        let mut terms = monitor.allocate(zero, r * n_chunks)?;
        for (j, k) in (0..n).flat_map(|k| (0..r).map(move |j| (j, k))) {
            terms[j * n_chunks + k / L::WIDTH].set_lane(k % L::WIDTH, dense[(j, k)]);
        }
        Ok(Box::new(Screen {
            list: List { zero, n_chunks, terms, all: (0..r).collect() },
            forms: monitor
                .allocate(zero, state.n_blocks * state.summary.n_matrices() * n_chunks)?,
            products: Vec::new(),
            workspace: Workspace::new(&state)?,
            draws: Exchanger::new(state),
            is_current: false,
            response,
        }))
    }
}

/// The terms of the points. They are stored term by term, in chunks that have one point in each
/// lane.
struct List<L> {
    zero: L,
    n_chunks: usize,
    terms: Vec<L>,
    all: Vec<usize>,
}

impl<L: Double> List<L> {
    /// `f'v` for every point.
    fn times(&self, vector: &[f64], product: &mut [L]) {
        let support = if vector.iter().all(|&v| v == 0.0) { &[] } else { &self.all[..] };
        let zero = self.zero;
        vectorised!(zero, packed::square_times_sparse(zero, &self.terms, support, vector, product));
    }

    /// `to += factor * a * b`
    fn add_products(&self, to: &mut [L], factor: f64, a: &[L], b: &[L]) {
        vectorised!(self.zero, {
            for ((to, &a), &b) in to.iter_mut().zip(a).zip(b) {
                *to = to.plus(a * factor, b);
            }
        });
    }
}

struct Screen<'a, L, R> {
    list: List<L>,
    /// For each draw and matrix, the points' quadratic forms.
    forms: Vec<L>,
    products: Vec<L>,
    workspace: Workspace<f64>,
    draws: Exchanger<'a, f64>,
    is_current: bool,
    response: PhantomData<R>,
}

impl<L: Double, R: Kernels> Screen<'_, L, R> {
    fn refresh(&mut self, design: &Design) -> Result<()> {
        let (state, list) = (&mut self.draws.state, &self.list);
        factorise::<R>(&mut self.workspace, state, design)?;
        let (r, mut row) = (state.n_terms, vec![list.zero; list.n_chunks]);
        let matrices =
            (0..state.n_blocks).flat_map(|draw| state.matrices.get(draw).chunks(packed::size(r)));
        self.forms.fill(list.zero);
        for (matrix, forms) in matrices.zip(self.forms.chunks_exact_mut(list.n_chunks)) {
            for (i, terms) in list.terms.chunks_exact(list.n_chunks).enumerate() {
                state.monitor.check()?;
                list.times(&matrix[packed::size(i)..][..i], &mut row);
                list.add_products(forms, 2.0, terms, &row);
                list.add_products(forms, matrix[packed::index(i, i)], terms, terms);
            }
        }
        Ok(())
    }

    /// Adds `factor` times one draw's change in `φ`, or in its logarithm, for every point.
    #[inline(always)]
    fn add_changes(&self, draw: usize, factor: f64, losses: &mut [f64]) {
        let (Exchanger { state, lifted, .. }, List { zero, n_chunks, .. }) =
            (&self.draws, &self.list);
        let (n, n_matrices) = (lifted.n_deviations + 2, state.summary.n_matrices());
        let splat =
            |values: &[f64]| values.iter().map(|&value| zero.splat(value)).collect::<Vec<_>>();
        let (own, variances) = (splat(lifted.gram.get(draw)), splat(lifted.variances.get(draw)));
        let Weights { rest, weight } = lifted.before[draw];
        let before = Weights { rest: zero.splat(rest), weight: zero.splat(weight) };
        let (phi, mut gram) = ([zero.splat(state.phi[draw])], own.clone());
        for (chunk, losses) in losses.chunks_mut(L::WIDTH).enumerate() {
            gram.copy_from_slice(&own);
            for (matrix, gram) in gram.chunks_exact_mut(packed::size(n)).enumerate() {
                let products = &self.products[(1 + matrix * n) * n_chunks + chunk..];
                let form = self.forms[(draw * n_matrices + matrix) * n_chunks + chunk];
                gram[0] = (gram[0] + form).plus_scaled(products[0], -2.0);
                for k in 1..n {
                    gram[packed::size(k)] = products[k * n_chunks] - gram[packed::size(k)];
                }
            }
            let after = R::weights(self.products[chunk] + -lifted.rivals[draw]);
            let weights =
                Reweighing { before, after, variances: &variances, copies: lifted.copies };
            let mut margin = zero.splat(1.0);
            let (ratio, change) = eliminate(n, &weights, &mut gram, &mut margin);
            let mut changes = [change];
            state.summary.complete(state.n_terms, &phi, &mut [ratio], &mut changes);
            margin = (phi[0] + changes[0]).min(margin);
            if state.goal.average == Average::Log {
                changes[0] = (changes[0] / phi[0] + 1.0).ln();
            }
            for ((loss, change), &margin) in
                losses.iter_mut().zip(changes[0].lanes()).zip(margin.lanes())
            {
                *loss += if margin > 0.0 { factor * change } else { f64::INFINITY };
            }
        }
    }
}

/// Not inlined, so that it is compiled once for all lanes.
#[inline(never)]
fn factorise<R: Kernels>(
    workspace: &mut Workspace<f64>,
    state: &mut State<'_, f64>,
    design: &Design,
) -> Result<f64> {
    workspace.factorise::<R>(state, design, &[])
}

impl<L: Double, R: Kernels> Screened for Screen<'_, L, R> {
    fn forget(&mut self) {
        self.is_current = false;
    }

    fn add_losses(
        &mut self,
        design: &Design,
        slot: Slot,
        weight: f64,
        losses: &mut [f64],
    ) -> Result<()> {
        if !self.is_current {
            self.refresh(design)?;
            self.is_current = true;
        }
        self.draws.lift::<R>(design, slot)?;
        let state = &self.draws.state;
        let total = match state.goal.average {
            Average::Mean => state.mean,
            Average::Log => state.share.iter().sum(),
        };
        for draw in 0..state.n_blocks {
            let (Exchanger { state, lifted, .. }, list) = (&self.draws, &self.list);
            state.monitor.check()?;
            let (r, vectors) = (state.n_terms, lifted.vectors.get(draw).chunks(state.vector_len()));
            let by_matrix =
                |matrix: usize| vectors.clone().map(move |vector| &vector[matrix * r..][..r]);
            let products = (1..=state.summary.n_matrices()).flat_map(by_matrix);
            let vectors = Vec::from_iter([state.beta.get(draw)].into_iter().chain(products));
            self.products.resize(vectors.len() * list.n_chunks, list.zero);
            for (vector, product) in
                vectors.iter().zip(self.products.chunks_exact_mut(list.n_chunks))
            {
                list.times(vector, product);
            }
            vectorised!(
                list.zero,
                self.add_changes(draw, weight * state.share[draw] / total, losses)
            );
        }
        Ok(())
    }

    fn place(&mut self, mixture: &[f64]) -> Result<()> {
        self.draws.place::<R>(mixture)?;
        let (Exchanger { state, lifted, .. }, list) = (&self.draws, &self.list);
        let (r, (by_z, by_u)) = (state.n_terms, self.products.split_at_mut(list.n_chunks));
        let forms = self.forms.chunks_exact_mut(state.summary.n_matrices() * list.n_chunks);
        for (draw, forms) in forms.enumerate() {
            let (by_a, by_b) = forms.split_at_mut(list.n_chunks);
            for vector in lifted.vectors.get(draw).chunks(state.vector_len()) {
                let (scaled, z, u) = (&vector[..r], &vector[r..2 * r], &vector[2 * r..]);
                list.times(z, by_z);
                list.add_products(by_a, -dot(scaled, z) / dot(z, z).max(1e-300), by_z, by_z);
                list.times(u, &mut by_u[..list.n_chunks]);
                list.add_products(by_b, -2.0, by_z, by_u);
            }
        }
        Ok(())
    }
}
