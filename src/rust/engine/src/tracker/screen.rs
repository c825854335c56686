//! Scoring every point of a long list in the place of one alternative, in the notation of
//! [`swap`](super::swap).
//!
//! Here the lanes hold points, not draws, and only the first few draws are used. Each point's
//! `f'Af` and `f'Bf` are kept up to date, so a whole list costs one product of its terms with a
//! few vectors.

use std::marker::PhantomData;

use faer::Mat;

use super::elimination::{Reweighing, eliminate};
use super::exchanger::Exchanger;
use super::state::State;
use super::tracked::{Screened, Slot};
use super::workspace::Workspace;
use crate::criterion::{Average, Goal};
use crate::design::Design;
use crate::error::Result;
use crate::lanes::instructions::{Instructions, WithLanes};
use crate::lanes::{Double, packed, vectorised};
use crate::monitor::Monitor;
use crate::response::WithResponse;
use crate::response::kind::{Kernels, Weights};
use crate::vector::{dot, put_product};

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
        self.instructions.dispatch((self, PhantomData::<R>))
    }
}

impl<'a, R: Kernels> WithLanes for (Build<'a>, PhantomData<R>) {
    type Output = Result<Box<dyn Screened + 'a>>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (Build { goal, terms, n_draws, monitor, .. }, response) = self;
        let ((r, n), state) = (terms.shape(), State::on_first(0.0, goal, n_draws, monitor)?);
        let n_padded = n.next_multiple_of(L::WIDTH);
        let page = |first: usize| {
            let len = PAGE.min(n_padded - first);
            Page {
                terms: Mat::from_fn(len, r, |k, j| terms[(j, (first + k).min(n - 1))]),
                forms: Mat::zeros(len, state.n_blocks * state.summary.n_matrices()),
            }
        };
        Ok(Box::new(Screen {
            zero,
            pages: (0..n).step_by(PAGE).map(page).collect(),
            products: Mat::new(),
            workspace: Workspace::new(&state)?,
            draws: Exchanger::new(state),
            is_current: false,
            response,
        }))
    }
}

/// The points are taken so many at a time, so that their products stay in the cache.
const PAGE: usize = 512;

/// Some of the points, in a row each.
struct Page {
    terms: Mat<f64>,
    /// A column for each draw and matrix, with the points' quadratic forms.
    forms: Mat<f64>,
}

impl Page {
    /// Adds `factor * a * b` to one column of the forms.
    fn add_products(forms: &mut [f64], factor: f64, a: &[f64], b: &[f64]) {
        forms.iter_mut().zip(a.iter().zip(b)).for_each(|(form, (a, b))| *form += factor * a * b);
    }
}

fn side_by_side(vectors: &[&[f64]]) -> Mat<f64> {
    Mat::from_fn(vectors[0].len(), vectors.len(), |j, k| vectors[k][j])
}

struct Screen<'a, L, R> {
    zero: L,
    pages: Vec<Page>,
    /// Those of one page.
    products: Mat<f64>,
    workspace: Workspace<f64>,
    draws: Exchanger<'a, f64>,
    is_current: bool,
    response: PhantomData<R>,
}

impl<L: Double, R: Kernels> Screen<'_, L, R> {
    fn refresh(&mut self, design: &Design) -> Result<()> {
        let state = &mut self.draws.state;
        self.workspace.factorise::<R>(state, design, &[])?;
        let r = state.n_terms;
        let matrices =
            (0..state.n_blocks).flat_map(|draw| state.matrices.get(draw).chunks(packed::size(r)));
        for (k, matrix) in matrices.enumerate() {
            let square = Mat::from_fn(r, r, |i, j| matrix[packed::index(i.max(j), i.min(j))]);
            for page in &mut self.pages {
                state.monitor.check()?;
                put_product(&mut self.products, page.terms.as_ref(), square.as_ref());
                let forms = page.forms.col_as_slice_mut(k);
                forms.fill(0.0);
                for j in 0..r {
                    let (terms, products) =
                        (page.terms.col_as_slice(j), self.products.col_as_slice(j));
                    Page::add_products(forms, 1.0, terms, products);
                }
            }
        }
        Ok(())
    }

    /// Adds `factor` times one draw's change in `φ`, or in its logarithm, for every point of a page.
    #[inline(always)]
    fn add_changes(&self, page: &Page, draw: usize, factor: f64, losses: &mut [f64]) {
        let (Exchanger { state, lifted, .. }, zero) = (&self.draws, self.zero);
        let (n, n_matrices) = (lifted.n_deviations + 2, state.summary.n_matrices());
        let splat =
            |values: &[f64]| values.iter().map(|&value| zero.splat(value)).collect::<Vec<_>>();
        let (own, variances) = (splat(lifted.gram.get(draw)), splat(lifted.variances.get(draw)));
        let Weights { rest, weight } = lifted.before[draw];
        let before = Weights { rest: zero.splat(rest), weight: zero.splat(weight) };
        let (phi, mut gram) = ([zero.splat(state.phi[draw])], own.clone());
        let first = draw * self.products.ncols() / state.n_blocks;
        for (chunk, losses) in losses.chunks_mut(L::WIDTH).enumerate() {
            let load = |values: &Mat<f64>, column: usize| {
                zero.load(&values.col_as_slice(column)[chunk * L::WIDTH..])
            };
            gram.copy_from_slice(&own);
            for (matrix, gram) in gram.chunks_exact_mut(packed::size(n)).enumerate() {
                let (first, form) =
                    (first + 1 + matrix * n, load(&page.forms, draw * n_matrices + matrix));
                gram[0] = (gram[0] + form).plus_scaled(load(&self.products, first), -2.0);
                for k in 1..n {
                    gram[packed::size(k)] = load(&self.products, first + k) - gram[packed::size(k)];
                }
            }
            let after = R::weights(load(&self.products, first) + -lifted.rivals[draw]);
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
        let (r, mut vectors) = (state.n_terms, Vec::new());
        for draw in 0..state.n_blocks {
            vectors.push(state.beta.get(draw));
            for matrix in 1..=state.summary.n_matrices() {
                let own = self.draws.lifted.vectors.get(draw).chunks(state.vector_len());
                vectors.extend(own.map(|vector| &vector[matrix * r..][..r]));
            }
        }
        let vectors = side_by_side(&vectors);
        for (page, losses) in self.pages.iter().zip(losses.chunks_mut(PAGE)) {
            state.monitor.check()?;
            put_product(&mut self.products, page.terms.as_ref(), vectors.as_ref());
            for draw in 0..state.n_blocks {
                let factor = weight * state.share[draw] / total;
                vectorised!(self.zero, self.add_changes(page, draw, factor, losses));
            }
        }
        Ok(())
    }

    fn place(&mut self, mixture: &[f64]) -> Result<()> {
        self.draws.place::<R>(mixture)?;
        let Exchanger { state, lifted, .. } = &self.draws;
        let (r, n_matrices) = (state.n_terms, state.summary.n_matrices());
        // Each update has the column of its forms, its factor, and the places of two products.
        let (mut vectors, mut updates) = (Vec::new(), Vec::new());
        for draw in 0..state.n_blocks {
            for vector in lifted.vectors.get(draw).chunks(state.vector_len()) {
                let (scaled, z, at) = (&vector[..r], &vector[r..2 * r], vectors.len());
                vectors.extend(vector[r..].chunks(r));
                updates.push((draw * n_matrices, -dot(scaled, z) / dot(z, z).max(1e-300), at, at));
                updates.extend((n_matrices > 1).then_some((
                    draw * n_matrices + 1,
                    -2.0,
                    at,
                    at + 1,
                )));
            }
        }
        let vectors = side_by_side(&vectors);
        for page in &mut self.pages {
            put_product(&mut self.products, page.terms.as_ref(), vectors.as_ref());
            for &(column, factor, a, b) in &updates {
                let (a, b) = (self.products.col_as_slice(a), self.products.col_as_slice(b));
                Page::add_products(page.forms.col_as_slice_mut(column), factor, a, b);
            }
        }
        Ok(())
    }
}
