//! Arithmetic on short vectors of plain numbers.

use faer::linalg::matmul::matmul;
use faer::{Accum, ColMut, ColRef, Mat, MatRef, Par};

use crate::lanes::slices::with_widest;

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    if a.len() < 8 {
        return a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b);
    }
    let mut sums = [0.0; 8];
    let (a, b) = (a.chunks_exact(8), b.chunks_exact(8));
    let tail: f64 = a.remainder().iter().zip(b.remainder()).map(|(a, b)| a * b).sum();
    for (a, b) in a.zip(b) {
        for k in 0..8 {
            sums[k] += a[k] * b[k];
        }
    }
    sums.iter().sum::<f64>() + tail
}

pub fn norm(x: &[f64]) -> f64 {
    dot(x, x).sqrt()
}

/// `y += factor * x`
#[inline(always)]
pub fn add_multiple(y: &mut [f64], factor: f64, x: &[f64]) {
    y.iter_mut().zip(x).for_each(|(y, x)| *y += factor * x);
}

/// `y += a * b`, entry by entry.
pub fn add_products(y: &mut [f64], a: &[f64], b: &[f64]) {
    with_widest(
        #[inline(always)]
        || {
            for (y, (a, b)) in y.iter_mut().zip(a.iter().zip(b)) {
                *y += a * b;
            }
        },
    );
}

/// `y *= a`, entry by entry.
pub fn multiply(y: &mut [f64], a: &[f64]) {
    with_widest(
        #[inline(always)]
        || {
            for (y, a) in y.iter_mut().zip(a) {
                *y *= a;
            }
        },
    );
}

pub fn scale(x: &mut [f64], factor: f64) {
    x.iter_mut().for_each(|x| *x *= factor);
}

/// `to = -from`
pub fn negate(from: &[f64], to: &mut [f64]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = -from);
}

/// The largest difference in any coordinate.
pub fn gap(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).fold(0.0, |gap, (a, b)| gap.max((a - b).abs()))
}

pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum()
}

pub fn unit(len: usize, k: usize) -> Vec<f64> {
    (0..len).map(|i| f64::from(i == k)).collect()
}

/// The `n` points that are nearest to `to`, from the nearest.
pub fn nearest<'a>(points: &'a [Vec<f64>], to: &[f64], n: usize) -> Vec<&'a Vec<f64>> {
    let (mut ranked, mut furthest) = (Vec::<(f64, _)>::with_capacity(n + 1), f64::INFINITY);
    for point in points {
        let distance = squared_distance(point, to);
        if distance < furthest || ranked.len() < n {
            ranked.insert(ranked.partition_point(|own| own.0 <= distance), (distance, point));
            ranked.truncate(n);
            furthest = ranked.last().map_or(f64::INFINITY, |own| own.0);
        }
    }
    ranked.into_iter().map(|own| own.1).collect()
}

/// Fills the first `values` with combinations of some `parts`, one for each column of `weights`.
pub fn mix(weights: &Mat<f64>, parts: &[f64], values: &mut [f64]) {
    let values = ColMut::from_slice_mut(&mut values[..weights.ncols()]);
    matmul(values, Accum::Replace, weights.transpose(), ColRef::from_slice(parts), 1.0, Par::Seq);
}

/// `to = a b`, in the memory that it has.
#[inline(never)]
pub fn put_product(to: &mut Mat<f64>, a: MatRef<'_, f64>, b: MatRef<'_, f64>) {
    to.resize_with(a.nrows(), b.ncols(), |_, _| 0.0);
    matmul(to.as_mut(), Accum::Replace, a, b, 1.0, Par::Seq);
}

/// The least and the greatest of some numbers, without any NaN.
pub fn extremes(x: &[f64]) -> (f64, f64) {
    let (mut lows, mut highs) = ([f64::MAX; 8], [f64::MIN; 8]);
    for part in x.chunks(8) {
        for ((low, high), &x) in lows.iter_mut().zip(&mut highs).zip(part) {
            (*low, *high) = (if x < *low { x } else { *low }, if x > *high { x } else { *high });
        }
    }
    (lows.into_iter().fold(f64::MAX, f64::min), highs.into_iter().fold(f64::MIN, f64::max))
}

/// A lower triangular `L` with the same `L L'` as some other root, without squaring its condition
/// number.
pub fn triangular_root(root: MatRef<'_, f64>) -> Mat<f64> {
    root.transpose().qr().thin_R().transpose().to_owned()
}

pub fn block_diagonal<'a>(blocks: impl IntoIterator<Item = &'a Mat<f64>>) -> Mat<f64> {
    let mut all = Mat::zeros(0, 0);
    for own in blocks {
        let (n, k) = all.shape();
        all.resize_with(n + own.nrows(), k + own.ncols(), |_, _| 0.0);
        all.submatrix_mut(n, k, own.nrows(), own.ncols()).copy_from(own);
    }
    all
}

/// The triangular factor of a triangle's rows and some more.
pub fn stack(triangle: &Mat<f64>, rows: &[Vec<f64>]) -> Mat<f64> {
    let size = triangle.ncols();
    let stacked = Mat::from_fn(size + rows.len(), size, |i, k| match i.checked_sub(size) {
        Some(row) => rows[row][k],
        None => triangle[(i, k)],
    });
    stacked.qr().thin_R().to_owned()
}

/// The span of some vectors, by Gram and Schmidt's method applied twice.
#[derive(Clone, Debug, Default)]
pub struct Span {
    axes: Vec<Vec<f64>>,
    /// The coordinates of each added vector on the axes up to its own.
    coordinates: Vec<Vec<f64>>,
}

impl Span {
    pub fn rank(&self) -> usize {
        self.axes.len()
    }

    /// One of the orthonormal vectors that span it.
    pub fn axis(&self, k: usize) -> &[f64] {
        &self.axes[k]
    }

    /// Removes the part of `vector` that lies in the span, and returns that part's coordinates.
    pub fn remove_from(&self, vector: &mut [f64]) -> Vec<f64> {
        let mut coordinates = vec![0.0; self.axes.len()];
        for _ in 0..2 {
            for (axis, total) in self.axes.iter().zip(&mut coordinates) {
                let along = dot(axis, vector);
                add_multiple(vector, -along, axis);
                *total += along;
            }
        }
        coordinates
    }

    /// Adds `vector`, unless no more than the share `tolerance` of it is new.
    pub fn add(&mut self, vector: &[f64], tolerance: f64) -> bool {
        let mut rest = vector.to_vec();
        let mut coordinates = self.remove_from(&mut rest);
        let length = norm(&rest);
        let is_new = length > tolerance * norm(vector);
        if is_new {
            scale(&mut rest, 1.0 / length);
            coordinates.push(length);
            self.axes.push(rest);
            self.coordinates.push(coordinates);
        }
        is_new
    }

    /// As [`Span::remove_from`], but returns the part as a combination of the added vectors.
    pub fn regress(&self, vector: &mut [f64]) -> Vec<f64> {
        let mut weights = self.remove_from(vector);
        for (k, coordinates) in self.coordinates.iter().enumerate().rev() {
            weights[k] /= coordinates[k];
            let weight = weights[k];
            add_multiple(&mut weights[..k], -weight, coordinates);
        }
        weights
    }
}
