//! The moments matrix `W = ∫ (f(x) - c)(f(x) - c)' dx` of the I-criterion.

use faer::{Col, Mat};

use super::listed::Listed;
use super::smooth::Smooth;
use super::term::mean_of_settings;
use super::{Integrals, Model};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::random::Stream;
use crate::region::Region;
use crate::region::limit::Limit;

/// The multiplications that an exact or a numerical integral may take.
const BUDGET: f64 = 6e9;
/// A numerical integral is the mean of this many independent ones, whose spread gives its error.
const BATCHES: u64 = 8;
const NODES_AT_ONCE: usize = 256;
/// The nodes of each batch for a smooth model, and for a fit's terms, of which only means are used.
const SMOOTH_NODES: (usize, usize) = (768, 128);

/// What a prediction is compared with, which fixes `c`.
#[derive(Clone, Debug, PartialEq)]
pub enum Reference {
    /// `c = 0`: the prediction itself.
    None,
    /// `c = E f(x)`: the average over the region.
    Average,
    /// `c = f(x₀)` for a point.
    Mixture(Vec<f64>),
}

impl Model {
    /// Computed on first use.
    pub fn integrals(&self, monitor: &Monitor) -> Result<&Integrals> {
        if let Some(integrals) = self.integrals.get() {
            return Ok(integrals);
        }
        let integrals = match self.listed() {
            Some(own) => self.listed_integrals(own, monitor)?,
            None => self.sampled_integrals(monitor)?,
        };
        Ok(self.integrals.get_or_init(|| integrals))
    }

    fn listed_integrals(&self, own: &Listed, monitor: &Monitor) -> Result<Integrals> {
        let (products, error) = own.mixture_products(&self.region, monitor)?;
        let (r, mut settings) = (self.n_terms(), Vec::new());
        let mut mean_of = |terms: &[usize]| {
            settings.clear();
            settings.extend(terms.iter().flat_map(|&k| &own.terms[k].settings));
            mean_of_settings(&mut settings, &self.region)
        };
        let means: Vec<f64> = (0..r).map(|k| products[(r, k)] * mean_of(&[k])).collect();
        let covariance = Mat::from_fn(r, r, |i, j| {
            products[(i.max(j), i.min(j))] * mean_of(&[i, j]) - means[i] * means[j]
        });
        let (volume, volume_error) = self.region.volume(monitor)?;
        Ok(Integrals { means, covariance, volume, error, volume_error })
    }

    /// For terms that are no products of a mixture's part and a setting's.
    fn sampled_integrals(&self, monitor: &Monitor) -> Result<Integrals> {
        let (region, r) = (self.region(), self.n_terms());
        let is_fitted = self.smooth().is_some_and(Smooth::is_fitted);
        let each = if is_fitted { SMOOTH_NODES.1 } else { SMOOTH_NODES.0 };
        let (len, n) = (region.n_coordinates(), BATCHES as usize * each);
        let mut points = vec![0.0; n * len];
        region.sample_uniformly(&mut Stream::new(0, 0), &mut points);
        let (mut means, mut products, mut sizes) = (Col::zeros(r), Mat::zeros(r, r), Vec::new());
        for (batch, points) in points.chunks_mut(each * len).enumerate() {
            monitor.check()?;
            for (point, mixture) in points.chunks_mut(len).zip(region.even_nodes(batch as u64)) {
                point[..mixture.len()].copy_from_slice(&mixture);
            }
            let terms = self.expand(points);
            means += &terms * Col::<f64>::ones(each) / n as f64;
            products += &terms * terms.transpose() / n as f64;
            sizes.push(terms.row(0).squared_norm_l2() / each as f64);
        }
        let squares: f64 = sizes.iter().map(|size| (size / products[(0, 0)] - 1.0).powi(2)).sum();
        let error = (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt().max(f64::EPSILON);
        let (volume, volume_error) = region.volume(monitor)?;
        let covariance = products - &means * means.transpose();
        let means = means.iter().copied().collect();
        Ok(Integrals { means, covariance, volume, error, volume_error })
    }

    /// The vector `c`.
    pub fn centre(&self, reference: &Reference, monitor: &Monitor) -> Result<Vec<f64>> {
        Ok(match reference {
            Reference::None => vec![0.0; self.n_terms()],
            Reference::Average => self.integrals(monitor)?.means.clone(),
            Reference::Mixture(point) => self.expand(point).col_as_slice(0).to_vec(),
        })
    }

    /// `volume * (Cov f + (E f - c)(E f - c)')` for the working terms.
    pub fn moments(&self, reference: &Reference, monitor: &Monitor) -> Result<Mat<f64>> {
        let Integrals { means, covariance, volume, .. } = self.integrals(monitor)?;
        let centre = self.centre(reference, monitor)?;
        Ok(Mat::from_fn(self.n_terms(), self.n_terms(), |i, j| {
            volume * (covariance[(i, j)] + (means[i] - centre[i]) * (means[j] - centre[j]))
        }))
    }
}

impl Listed {
    /// The mean products of the terms' functions of the mixture and of a final 1, and their error.
    fn mixture_products(&self, region: &Region, monitor: &Monitor) -> Result<(Mat<f64>, f64)> {
        let r = self.terms.len();
        if let Some(limit) = region.limit().filter(|_| self.is_scheffe(region)) {
            return Ok((self.limited_products(region, limit), 0.0));
        }
        let affordable = (BUDGET / (r * (r + 100)) as f64) as usize;
        if let Some(nodes) = self.degree().and_then(|d| region.exact_nodes(2 * d, affordable)) {
            return Ok((self.sum_products(nodes, monitor)?, 0.0));
        }
        let enough = if region.is_triangulated() { 120_000 } else { 400_000 };
        let n = affordable.clamp(20 * r, enough) / BATCHES as usize;
        let mut mean = Mat::zeros(r + 1, r + 1);
        let mut squares = Mat::zeros(r, BATCHES as usize);
        for batch in 0..BATCHES {
            let nodes = region.even_nodes(batch).take(n).map(|node| (node, 1.0 / n as f64));
            let products = self.sum_products(nodes, monitor)?;
            (0..r).for_each(|k| squares[(k, batch as usize)] = products[(k, k)]);
            mean += products / BATCHES as f64;
        }
        let variance = |k: usize| {
            let deviations =
                squares.row(k).iter().map(|square| (square / mean[(k, k)] - 1.0).powi(2));
            deviations.sum::<f64>() / (BATCHES * (BATCHES - 1)) as f64
        };
        let error = (0..r)
            .filter(|&k| mean[(k, k)] > 0.0)
            .map(variance)
            .fold(f64::EPSILON, f64::max)
            .sqrt();
        Ok((mean, error))
    }

    /// The same for Scheffé's terms under a limit: the chance that a random face has all the
    /// ingredients of a product, times Dirichlet's moment there.
    fn limited_products(&self, region: &Region, limit: &Limit) -> Mat<f64> {
        let size = region.n_ingredients() - limit.n_absent();
        let of = |k: usize| self.terms.get(k).map_or(&[][..], |term| &term.ingredients);
        Mat::from_fn(self.terms.len() + 1, self.terms.len() + 1, |k, l| {
            let (a, b) = (of(k), of(l));
            let different = a.iter().chain(b.iter().filter(|i| !a.contains(i)));
            let different = Vec::from_iter(different.copied());
            let rising: f64 = (size..size + a.len() + b.len()).map(|n| n as f64).product();
            let n_squares = a.len() + b.len() - different.len();
            limit.chance(&different) * f64::from(1 << n_squares) / rising
        })
    }

    fn sum_products(
        &self,
        mut nodes: impl Iterator<Item = (Vec<f64>, f64)>,
        monitor: &Monitor,
    ) -> Result<Mat<f64>> {
        let r = self.terms.len();
        let mut total = Mat::zeros(r + 1, r + 1);
        loop {
            monitor.check()?;
            let batch: Vec<_> = nodes.by_ref().take(NODES_AT_ONCE).collect();
            if batch.is_empty() {
                return Ok(total);
            }
            let mut values = Mat::ones(r + 1, batch.len());
            for (node, (mixture, _)) in batch.iter().enumerate() {
                let terms = &mut values.col_as_slice_mut(node)[..r];
                (0..r).for_each(|k| terms[k] = self.of_mixture(k, mixture));
                if let Some(basis) = &self.basis {
                    basis.apply(terms, 1.0);
                }
            }
            let weighted =
                Mat::from_fn(r + 1, batch.len(), |k, node| values[(k, node)] * batch[node].1);
            total += weighted * values.transpose();
        }
    }
}
