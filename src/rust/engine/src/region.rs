//! The mixtures that may be used: their moves, uniform samples and moments.
//!
//! The engine works in L-pseudocomponents, in which a region with lower bounds is the unit simplex.
//! Searches reach the region only through the methods here.

use statrs::function::factorial::factorial;

use crate::Stream;

#[derive(Clone, Debug)]
pub struct Region {
    lower: Vec<f64>,
}

/// The feasible segment `from + s (to - from)` for `s` in [0, 1], through a mixture at `s = at`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub from: Vec<f64>,
    pub to: Vec<f64>,
    pub at: f64,
}

impl Line {
    /// Exact at both ends, so that a proportion can reach its bound.
    pub fn point(&self, s: f64, point: &mut [f64]) {
        for (x, (from, to)) in point.iter_mut().zip(self.from.iter().zip(&self.to)) {
            *x = (1.0 - s) * from + s * to;
        }
    }

    pub fn is_reverse_of(&self, other: &Self) -> bool {
        self.from == other.to && self.to == other.from
    }
}

impl Region {
    /// `lower` has a bound for each ingredient, and sums to less than one.
    pub fn new(lower: Vec<f64>) -> Self {
        Self { lower }
    }

    pub fn n_ingredients(&self) -> usize {
        self.lower.len()
    }

    pub fn lower(&self) -> &[f64] {
        &self.lower
    }

    /// The share of a mixture that the lower bounds leave free.
    pub fn room(&self) -> f64 {
        1.0 - self.lower.iter().sum::<f64>()
    }

    /// Converts mixtures of the region, stored one after the other, to pseudocomponents.
    /// Dividing by the sum, which is the room, keeps vertices exact.
    pub fn to_pseudo(&self, mixtures: &mut [f64]) {
        for point in mixtures.chunks_exact_mut(self.n_ingredients()) {
            for (x, lower) in point.iter_mut().zip(&self.lower) {
                *x = (*x - lower).max(0.0);
            }
            normalise(point);
        }
    }

    /// The inverse of [`Region::to_pseudo`].
    pub fn to_proportions(&self, mixtures: &mut [f64]) {
        let room = self.room();
        for (x, lower) in mixtures.iter_mut().zip(self.lower.iter().cycle()) {
            *x = lower + room * *x;
        }
    }

    /// Fills `mixtures` with uniform points: independent exponentials divided by their sum.
    pub fn sample(&self, stream: &mut Stream, mixtures: &mut [f64]) {
        for point in mixtures.chunks_exact_mut(self.n_ingredients()) {
            point.fill_with(|| -stream.uniform().ln());
            normalise(point);
        }
    }

    /// The volume in pseudocomponents, `1 / (q - 1)!`.
    pub fn volume(&self) -> f64 {
        1.0 / factorial(self.n_ingredients() as u64 - 1)
    }

    /// The mean over the region of the product of the listed ingredients, which may repeat:
    /// `(q - 1)! Π pᵢ! / (q - 1 + Σ pᵢ)!` for powers `pᵢ`, as a product of small ratios.
    pub fn mean_product(&self, factors: &[usize]) -> f64 {
        let ratio = |(k, factor): (usize, &usize)| {
            let power = factors[..=k].iter().filter(|&f| f == factor).count();
            power as f64 / (self.n_ingredients() + k) as f64
        };
        factors.iter().enumerate().map(ratio).product()
    }

    /// How many lines [`Region::line`] offers through any mixture.
    pub fn n_lines(&self) -> usize {
        self.n_ingredients()
    }

    /// The Cox direction of ingredient `k`: from its vertex to the opposite face, with the other
    /// ingredients in their present ratios, or in equal parts if there are none of them.
    pub fn line(&self, point: &[f64], k: usize, line: &mut Line) {
        line.from.clear();
        line.from.resize(point.len(), 0.0);
        line.from[k] = 1.0;
        point.clone_into(&mut line.to);
        line.to[k] = 0.0;
        let others: f64 = line.to.iter().sum();
        line.at = others / (others + point[k]);
        if others == 0.0 {
            line.to.fill(1.0);
            line.to[k] = 0.0;
        }
        normalise(&mut line.to);
    }

    /// Marks the coordinates that a descent from `point` may change: those off their bound, and
    /// those that the gradient pulls off it.
    pub fn free_face(&self, point: &[f64], gradient: &[f64], free: &mut [bool]) {
        let level: f64 = point.iter().zip(gradient).map(|(x, g)| x * g).sum();
        for ((free, &x), &slope) in free.iter_mut().zip(point).zip(gradient) {
            *free = x > 0.0 || slope < level;
        }
    }

    /// Projects a direction on the face whose `free` coordinates may change.
    pub fn restrict(&self, free: &[bool], direction: &mut [f64]) {
        let (mut total, mut count) = (0.0, 0.0);
        for (&free, &step) in free.iter().zip(&*direction) {
            total += if free { step } else { 0.0 };
            count += f64::from(u8::from(free));
        }
        for (&free, step) in free.iter().zip(direction) {
            *step = if free { *step - total / count } else { 0.0 };
        }
    }

    /// Moves a point whose coordinates sum to one to the nearest mixture of its face
    /// (Michelot's method).
    pub fn project(&self, point: &mut [f64]) {
        while point.iter().any(|&x| x < 0.0) {
            let deficit: f64 = point.iter().map(|x| x.min(0.0)).sum();
            let share = deficit / point.iter().filter(|&&x| x > 0.0).count() as f64;
            for x in point.iter_mut() {
                *x = if *x > 0.0 { *x + share } else { 0.0 };
            }
        }
        normalise(point);
    }
}

fn normalise(point: &mut [f64]) {
    let total: f64 = point.iter().sum();
    for x in point {
        *x /= total;
    }
}
