//! The covariances of any point with some fixed ones, which are taken eight at a time in the lanes.

use faer::Mat;

use super::frame::Frame;
use super::parameters::Kernel;
use crate::lanes::instructions::WithLanes;
use crate::lanes::slices::{FLOOR, in_lanes};
use crate::lanes::{Double, vectorised};
use crate::vector::{add_multiple, dot};

const WIDTH: usize = 8;
/// So many blocks are taken through each stage together, so that their steps can overlap.
const STAGED: usize = 8;

/// A number for each of eight fixed points, in one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Eight([f64; WIDTH]);

/// One input, its [`Kernel::growth`] and the reciprocal of that.
#[derive(Clone, Copy, Debug)]
struct Grown<T> {
    input: T,
    rising: T,
    falling: T,
}

#[derive(Clone, Debug)]
pub struct Covariances {
    pub frame: Frame,
    pub kernel: Kernel,
    /// The inputs of each fixed point.
    inputs: Vec<Vec<f64>>,
    /// The same for each eight of them, with their sums of squares. The last point fills the last
    /// eight.
    blocks: Vec<(Vec<Grown<Eight>>, Eight)>,
}

impl Covariances {
    pub fn new(frame: Frame, kernel: Kernel, points: &[f64]) -> Self {
        let each = points.chunks_exact(kernel.strengths.len());
        let inputs = Vec::from_iter(each.map(|point| kernel.inputs(&frame, point)));
        let block = |own: &[Vec<f64>]| {
            let own: [&[f64]; WIDTH] = std::array::from_fn(|k| &own[k.min(own.len() - 1)][..]);
            let grown = |j: usize| {
                let input = own.map(|y| y[j]);
                let rising = input.map(|input| kernel.growth(input));
                let falling = Eight(rising.map(f64::recip));
                Grown { input: Eight(input), rising: Eight(rising), falling }
            };
            ((0..frame.inputs.len()).map(grown).collect(), Eight(own.map(|y| dot(y, y))))
        };
        let blocks = inputs.chunks(WIDTH).map(block).collect();
        Self { frame, kernel, inputs, blocks }
    }

    pub fn n_points(&self) -> usize {
        self.inputs.len()
    }

    fn seen_from(&self, y: impl Iterator<Item = f64>) -> Paired<'_> {
        let grown = |input: f64| {
            let rising = self.kernel.growth(input);
            Grown { input, rising, falling: rising.recip() }
        };
        Paired { fixed: self, own: y.map(grown).collect() }
    }

    /// The covariances of a point with as many of the first fixed ones as `out` is long.
    pub fn with_point(&self, point: &[f64], out: &mut [f64]) {
        in_lanes(Values(self.seen_from(self.kernel.each_input(&self.frame, point)), out));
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
        in_lanes(Values(self.seen_from(self.inputs[point].iter().copied()), out));
    }

    pub fn own_variance(&self, point: usize) -> f64 {
        self.kernel.variance(&self.inputs[point])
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
        let Self { frame, kernel, .. } = self;
        let pairs = self.seen_from(kernel.each_input(frame, point));
        let by_inputs = in_lanes(Slopes(pairs, &weights[..self.n_points()]));
        for (input, by_input) in frame.inputs.iter().zip(by_inputs) {
            let by_coordinate =
                kernel.strengths[input.coordinate] * input.slope(point, kernel.warp);
            slopes[input.coordinate] += factor * by_input * by_coordinate;
        }
    }
}

/// One point paired with each fixed one.
struct Paired<'a> {
    fixed: &'a Covariances,
    own: Vec<Grown<f64>>,
}

impl Grown<Eight> {
    /// How far these inputs are above `own`, and the exponential of the single curve between them.
    #[inline(always)]
    fn beside<L: Double>(&self, zero: L, own: &Grown<f64>) -> (L, L) {
        let (above, below) =
            (zero.load(&self.falling.0) * own.rising, zero.load(&self.rising.0) * own.falling);
        (zero.load(&self.input.0) + -own.input, above.min(below))
    }
}

/// For a squared distance in lengths: Matérn's scaled distance, his exponential and the round one.
#[inline(always)]
fn bumps<L: Double>(square: L) -> (L, L, L) {
    let (distance, floor) = ((square * 3.0).sqrt(), square.splat(FLOOR));
    (distance, (-distance).max(floor).exp(), (square * -0.5).max(floor).exp())
}

struct Values<'a>(Paired<'a>, &'a mut [f64]);

impl WithLanes for Values<'_> {
    type Output = ();

    fn with_lanes<L: Double>(self, zero: L) {
        let Self(Paired { fixed: Covariances { kernel, blocks, .. }, own }, out) = self;
        let Kernel { level, linear, quadratic, dome, rough, round, length, single, .. } = *kernel;
        let (rate, single_rate) = (length.powi(-2), kernel.single_rate());
        let square: f64 = own.iter().map(|own| own.input * own.input).sum();
        // For each block: the squared distances, and all that is no function of those.
        let mut parts = [(zero, zero); STAGED];
        vectorised!(zero, {
            for (out, blocks) in out.chunks_mut(STAGED * WIDTH).zip(blocks.chunks(STAGED)) {
                let blocks = &blocks[..out.len().div_ceil(WIDTH)];
                for ((others, squares), part) in blocks.iter().zip(&mut parts) {
                    let (mut product, mut curves) = (zero, zero);
                    for (other, own) in others.iter().zip(&own) {
                        let (gap, exponential) = other.beside(zero, own);
                        product = product.plus_scaled(zero.load(&other.input.0), own.input);
                        let slope = zero
                            .splat(single_rate)
                            .plus_scaled(gap.abs(), single_rate * single_rate / 3.0);
                        curves = curves.plus(zero.splat(1.0).plus(gap.abs(), slope), exponential);
                    }
                    let squares = zero.load(&squares.0);
                    let distance = (squares + square).plus_scaled(product, -2.0).max(zero);
                    let slope =
                        zero.splat(linear * linear).plus_scaled(product, quadratic * quadratic);
                    let rest = zero.splat(level * level).plus(product, slope);
                    let rest = rest.plus_scaled(squares, dome * dome * square);
                    *part = (distance * rate, rest.plus_scaled(curves, single * single));
                }
                for (out, &(square, rest)) in out.chunks_mut(WIDTH).zip(&parts) {
                    let (distance, of_rough, of_round) = bumps(square);
                    let sum = rest.plus_scaled(of_rough.plus(distance, of_rough), rough * rough);
                    let sum = sum.plus_scaled(of_round, round * round);
                    match out.len() {
                        WIDTH => sum.store(out),
                        len => out.copy_from_slice(&sum.lanes()[..len]),
                    }
                }
            }
        });
    }
}

/// The gradient of a weighted sum of the covariances, in the point's inputs.
struct Slopes<'a>(Paired<'a>, &'a [f64]);

impl WithLanes for Slopes<'_> {
    type Output = Vec<f64>;

    fn with_lanes<L: Double>(self, zero: L) -> Vec<f64> {
        let Self(Paired { fixed: Covariances { kernel, blocks, .. }, own }, weights) = self;
        let Kernel { linear, quadratic, dome, rough, round, length, single, .. } = *kernel;
        let (rate, single_rate) = (length.powi(-2), kernel.single_rate());
        let of_single = (single * single_rate).powi(2) / 3.0;
        // For each block: its weights, and what multiplies its inputs and their gaps in the gradient.
        let mut parts = vec![[zero; 3]; blocks.len()];
        let mut by_inputs = vec![0.0; own.len()];
        vectorised!(zero, {
            let mut by_square = zero;
            for ((others, squares), (weights, part)) in
                blocks.iter().zip(weights.chunks(WIDTH).zip(&mut parts))
            {
                let (mut weight, mut product, mut distance) = (zero, zero, zero);
                match weights.len() {
                    WIDTH => weight = zero.load(weights),
                    len => weight.lanes_mut()[..len].copy_from_slice(weights),
                }
                for (other, own) in others.iter().zip(&own) {
                    let input = zero.load(&other.input.0);
                    product = product.plus_scaled(input, own.input);
                    distance = distance.plus(input + -own.input, input + -own.input);
                }
                let slope =
                    zero.splat(linear * linear).plus_scaled(product, 2.0 * quadratic * quadratic);
                by_square = by_square.plus(weight, zero.load(&squares.0));
                *part = [weight, weight * slope, distance * rate];
            }
            for [weight, _, pull] in &mut parts {
                let (_, of_rough, of_round) = bumps(*pull);
                let sum = (of_rough * (3.0 * rough * rough)).plus_scaled(of_round, round * round);
                *pull = *weight * sum * rate;
            }
            let by_square = 2.0 * dome * dome * by_square.sum();
            for (j, own) in own.iter().enumerate() {
                let (mut smooth, mut curves) = (zero, zero);
                for ((others, _), &[weight, towards, pull]) in blocks.iter().zip(&parts) {
                    let (gap, exponential) = others[j].beside(zero, own);
                    smooth += (pull * gap).plus(towards, zero.load(&others[j].input.0));
                    let slope = gap.plus(gap * single_rate, gap.abs());
                    curves = curves.plus(weight * exponential, slope);
                }
                by_inputs[j] = by_square * own.input + smooth.plus_scaled(curves, of_single).sum();
            }
        });
        by_inputs
    }
}
