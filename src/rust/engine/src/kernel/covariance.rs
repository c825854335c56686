//! The covariance between the values of a smooth surface at two points.
//!
//! For inputs `y` and `z` at the distance `d`, it is the sum of
//! - a level, a plane and a quadratic: `level² + linear² y'z + quadratic² (y'z)²`;
//! - a dome of unknown height: `dome² |y|² |z|²`;
//! - bumps: `rough² M₃(d / length) + round² exp(-d² / (2 length²))`;
//! - a curve in each input alone: `single² Σ M₅(|yⱼ - zⱼ| / single_length)`.
//!
//! `M₃` and `M₅` are Matérn's functions of order 3/2 and 5/2.

use faer::Mat;

use super::frame::Frame;
use crate::lanes::slices::{exp_in_place, with_widest};
use crate::vector::{add_multiple, dot, wide_dot};

#[derive(Clone, Debug)]
pub struct Kernel {
    pub level: f64,
    pub linear: f64,
    pub quadratic: f64,
    pub dome: f64,
    pub rough: f64,
    pub round: f64,
    pub length: f64,
    pub single: f64,
    pub single_length: f64,
    /// From 0 for amounts as they are, to 1 for their square roots.
    pub warp: f64,
    /// What each coordinate's inputs are multiplied by.
    pub strengths: Vec<f64>,
}

impl Kernel {
    const N_SHARED: usize = 10;

    /// The layout in which R stores a kernel; see docs/formats.md.
    pub fn to_numbers(&self) -> Vec<f64> {
        let polynomial = [self.level, self.linear, self.quadratic, self.dome];
        let bumps = [self.rough, self.round, self.length, self.single, self.single_length];
        [&polynomial[..], &bumps, &[self.warp], &self.strengths].concat()
    }

    /// None unless the numbers are for so many coordinates.
    pub fn from_numbers(x: &[f64], n_coordinates: usize) -> Option<Self> {
        (x.len() == Self::N_SHARED + n_coordinates).then(|| Self {
            level: x[0],
            linear: x[1],
            quadratic: x[2],
            dome: x[3],
            rough: x[4],
            round: x[5],
            length: x[6],
            single: x[7],
            single_length: x[8],
            warp: x[9],
            strengths: x[Self::N_SHARED..].to_vec(),
        })
    }

    pub fn inputs(&self, frame: &Frame, point: &[f64]) -> Vec<f64> {
        let inputs = frame.inputs.iter();
        inputs
            .map(|input| self.strengths[input.coordinate] * input.value(point, self.warp))
            .collect()
    }

    fn single_rate(&self) -> f64 {
        5.0_f64.sqrt() / self.single_length
    }

    /// The exponential in a single curve is the smaller ratio of this at its two inputs, so it needs no
    /// `exp` for each pair. No kernel that a fit can reach comes near the limit.
    fn growth(&self, input: f64) -> f64 {
        (self.single_rate() * input).clamp(-350.0, 350.0).exp()
    }

    /// The variance at a point with these inputs.
    pub fn variance(&self, y: &[f64]) -> f64 {
        let square = dot(y, y);
        let polynomial = self.level.powi(2)
            + self.linear.powi(2) * square
            + (self.quadratic.powi(2) + self.dome.powi(2)) * square * square;
        polynomial + self.rough.powi(2) + self.round.powi(2) + self.single.powi(2) * y.len() as f64
    }
}

/// The covariances of any point with some fixed ones.
#[derive(Clone, Debug)]
pub struct Covariances {
    pub frame: Frame,
    pub kernel: Kernel,
    /// A row for each fixed point: its inputs, and their sum of squares.
    inputs: Mat<f64>,
    squares: Vec<f64>,
    /// The [`Kernel::growth`] of each input, and its reciprocal.
    rising: Mat<f64>,
    falling: Mat<f64>,
}

/// What the covariances of one point with the first `n` fixed ones are made of, `n` numbers to a
/// part: the inner products, the scaled distances, and then the exponentials.
struct Parts {
    n: usize,
    numbers: Vec<f64>,
}

impl Parts {
    const PRODUCTS: usize = 0;
    const DISTANCES: usize = 1;
    const ROUGH: usize = 2;
    const ROUND: usize = 3;
    const COUNT: usize = 4;

    #[inline(always)]
    fn get(&self, part: usize) -> &[f64] {
        &self.numbers[part * self.n..][..self.n]
    }
}

#[inline(always)]
fn matern(distance: f64, exponential: f64) -> f64 {
    (1.0 + distance * (1.0 + distance * (1.0 / 3.0))) * exponential
}

impl Covariances {
    pub fn new(frame: Frame, kernel: Kernel, points: &[f64]) -> Self {
        let each = points.chunks_exact(kernel.strengths.len());
        let rows = Vec::from_iter(each.map(|point| kernel.inputs(&frame, point)));
        let inputs = Mat::from_fn(rows.len(), frame.inputs.len(), |i, j| rows[i][j]);
        let rising = Mat::from_fn(rows.len(), inputs.ncols(), |i, j| kernel.growth(rows[i][j]));
        let falling = Mat::from_fn(rows.len(), inputs.ncols(), |i, j| rising[(i, j)].recip());
        let squares = rows.iter().map(|y| dot(y, y)).collect();
        Self { frame, kernel, inputs, squares, rising, falling }
    }

    pub fn n_points(&self) -> usize {
        self.squares.len()
    }

    #[inline(always)]
    fn parts(&self, y: &[f64], n: usize) -> Parts {
        let mut numbers = vec![0.0; Parts::COUNT * n];
        let (products, rest) = numbers.split_at_mut(n);
        let (distances, bumps) = rest.split_at_mut(n);
        for (j, &own) in y.iter().enumerate() {
            let others = &self.inputs.col_as_slice(j)[..n];
            for k in 0..n {
                let gap = own - others[k];
                products[k] += own * others[k];
                distances[k] += gap * gap;
            }
        }
        let ((rough, round), rate) = (bumps.split_at_mut(n), self.kernel.length.powi(-2));
        for k in 0..n {
            round[k] = -0.5 * rate * distances[k];
            distances[k] = (3.0 * rate * distances[k]).sqrt();
            rough[k] = -distances[k];
        }
        exp_in_place(bumps);
        Parts { n, numbers }
    }

    /// For input `j` of each fixed point: how far it is above `own`, and the single curve's exponential.
    #[inline(always)]
    fn singles(&self, j: usize, own: f64) -> impl Iterator<Item = (f64, f64)> {
        let up = self.kernel.growth(own);
        let (down, others) = (up.recip(), self.inputs.col_as_slice(j).iter());
        let growths = self.rising.col_as_slice(j).iter().zip(self.falling.col_as_slice(j));
        others.zip(growths).map(move |(other, (rising, falling))| {
            let (above, below) = (up * falling, down * rising);
            (other - own, if above < below { above } else { below })
        })
    }

    /// The covariances of inputs `y` with as many of the first points as `out` is long.
    fn fill(&self, y: &[f64], out: &mut [f64]) {
        with_widest(
            #[inline(always)]
            || self.fill_inline(y, out),
        );
    }

    #[inline(always)]
    fn fill_inline(&self, y: &[f64], out: &mut [f64]) {
        let (kernel, n) = (&self.kernel, out.len());
        let parts = self.parts(y, n);
        let [products, distances, rough, round] =
            [Parts::PRODUCTS, Parts::DISTANCES, Parts::ROUGH, Parts::ROUND].map(|k| parts.get(k));
        let [level, linear, quadratic, dome, of_rough, of_round, single] = [
            kernel.level,
            kernel.linear,
            kernel.quadratic,
            kernel.dome,
            kernel.rough,
            kernel.round,
            kernel.single,
        ]
        .map(|sd| sd * sd);
        let (dome, squares) = (dome * dot(y, y), &self.squares[..n]);
        for k in 0..n {
            let polynomial = level + products[k] * (linear + quadratic * products[k]);
            let bumps = of_rough * (1.0 + distances[k]) * rough[k] + of_round * round[k];
            out[k] = polynomial + dome * squares[k] + bumps;
        }
        let single_rate = kernel.single_rate();
        for (j, &own) in y.iter().enumerate() {
            for (out, (gap, exponential)) in out.iter_mut().zip(self.singles(j, own)) {
                *out += single * matern(single_rate * gap.abs(), exponential);
            }
        }
    }

    pub fn with_point(&self, point: &[f64], out: &mut [f64]) {
        self.fill(&self.kernel.inputs(&self.frame, point), out);
    }

    /// The same, but a level of zero stands for the average over all levels.
    pub fn averaged(&self, point: &[f64], out: &mut [f64]) {
        if self.frame.open_input(point).is_none() {
            return self.with_point(point, out);
        }
        let (points, mut own) = (self.frame.at_all_levels(point), vec![0.0; out.len()]);
        out.fill(0.0);
        for at in points.chunks(point.len()) {
            self.with_point(at, &mut own);
            add_multiple(out, point.len() as f64 / points.len() as f64, &own);
        }
    }

    /// Those of one of the fixed points.
    pub fn with_own(&self, point: usize, out: &mut [f64]) {
        self.fill(&Vec::from_iter(self.inputs.row(point).iter().copied()), out);
    }

    pub fn own_variance(&self, point: usize) -> f64 {
        self.kernel.variance(&Vec::from_iter(self.inputs.row(point).iter().copied()))
    }

    /// Among the fixed points.
    pub fn matrix(&self) -> Mat<f64> {
        let n = self.n_points();
        let mut matrix = Mat::zeros(n, n);
        for k in 0..n {
            self.with_own(k, &mut matrix.col_as_slice_mut(k)[..=k]);
            (0..k).for_each(|i| matrix[(k, i)] = matrix[(i, k)]);
        }
        matrix
    }

    /// Adds `factor` times the gradient of `Σ weights[k] cov(point, k)` to `slopes`.
    pub fn add_slopes(&self, point: &[f64], factor: f64, weights: &[f64], slopes: &mut [f64]) {
        with_widest(
            #[inline(always)]
            || self.add_slopes_inline(point, factor, weights, slopes),
        );
    }

    #[inline(always)]
    fn add_slopes_inline(&self, point: &[f64], factor: f64, weights: &[f64], slopes: &mut [f64]) {
        let (kernel, n) = (&self.kernel, self.n_points());
        let (y, weights) = (kernel.inputs(&self.frame, point), &weights[..n]);
        let parts = self.parts(&y, n);
        let [products, rough, round] =
            [Parts::PRODUCTS, Parts::ROUGH, Parts::ROUND].map(|k| parts.get(k));
        let of_rough = 3.0 * (kernel.rough / kernel.length).powi(2);
        let of_round = (kernel.round / kernel.length).powi(2);
        let (linear, quadratic) = (kernel.linear.powi(2), 2.0 * kernel.quadratic.powi(2));
        // Without the single curves, the gradient in `y` is `own y + Σ towards[k] zₖ`.
        let (mut pulls, mut towards) = (vec![0.0; n], vec![0.0; n]);
        for k in 0..n {
            pulls[k] = of_rough * rough[k] + of_round * round[k];
            towards[k] = weights[k] * (linear + quadratic * products[k] + pulls[k]);
        }
        let own = 2.0 * kernel.dome.powi(2) * wide_dot(weights, &self.squares)
            - wide_dot(weights, &pulls);
        let single_rate = kernel.single_rate();
        let of_single = (kernel.single * single_rate).powi(2) / 3.0;
        for (j, input) in self.frame.inputs.iter().enumerate() {
            let others = &self.inputs.col_as_slice(j)[..n];
            for (pull, (gap, exponential)) in pulls.iter_mut().zip(self.singles(j, y[j])) {
                *pull = gap * (1.0 + single_rate * gap.abs()) * exponential;
            }
            let by_input =
                own * y[j] + wide_dot(&towards, others) + of_single * wide_dot(weights, &pulls);
            let by_coordinate =
                kernel.strengths[input.coordinate] * input.slope(point, kernel.warp);
            slopes[input.coordinate] += factor * by_input * by_coordinate;
        }
    }
}
