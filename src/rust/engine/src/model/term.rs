//! One term of a model: a function of the mixture times a product of process variables.

use crate::order::Order;
use crate::region::Region;

/// How a term combines its ingredients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blend {
    Product,
    /// `a b (a - b)`, of the full cubic model.
    Difference,
    /// Becker's (1968) three functions that are homogeneous of degree one. For `k` ingredients:
    /// their minimum, their product over their sum to the power `k - 1`, and their geometric mean.
    Minimum,
    Ratio,
    Root,
    /// The constant of a current product, which is zero for every mixture. It is the last term.
    Current,
}

/// A process variable in a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    Continuous {
        coordinate: usize,
    },
    /// Effects coding: 1 at `level`, -1 at the `last` level and 0 at the others.
    Effect {
        coordinate: usize,
        level: usize,
        last: usize,
    },
}

/// Ingredients and continuous settings may repeat, each up to the third degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub blend: Blend,
    pub ingredients: Vec<usize>,
    pub settings: Vec<Setting>,
}

impl Setting {
    pub fn coordinate(self) -> usize {
        match self {
            Self::Continuous { coordinate } | Self::Effect { coordinate, .. } => coordinate,
        }
    }

    pub fn value(self, z: f64) -> f64 {
        match self {
            Self::Continuous { .. } => z,
            Self::Effect { level, last, .. } => {
                f64::from(z == level as f64) - f64::from(z == last as f64)
            }
        }
    }
}

/// The mean of a product of settings over the region. Different variables are independent.
pub fn mean_of_settings(settings: &mut [Setting], region: &Region) -> f64 {
    settings.order_by_key(|setting| setting.coordinate());
    let mean = |same: &[Setting]| {
        let product = |z: f64| same.iter().map(|setting| setting.value(z)).product();
        region
            .process(same[0].coordinate())
            .map_or(1.0, |process| process.mean(same.len(), product))
    };
    settings.chunk_by(|a, b| a.coordinate() == b.coordinate()).map(mean).product()
}

impl Term {
    /// From the power of each coordinate, or for a categorical one the level of its effect.
    pub fn from_powers(blend: Blend, powers: &[usize], region: &Region) -> Self {
        let mut term = Self { blend, ingredients: Vec::new(), settings: Vec::new() };
        for (coordinate, &power) in powers.iter().enumerate().filter(|(_, power)| **power > 0) {
            match region.levels(coordinate) {
                Some(last) => {
                    term.settings.push(Setting::Effect { coordinate, level: power, last })
                }
                None if coordinate < region.n_ingredients() => {
                    term.ingredients.extend(std::iter::repeat_n(coordinate, power));
                }
                None => term
                    .settings
                    .extend(std::iter::repeat_n(Setting::Continuous { coordinate }, power)),
            }
        }
        term
    }

    /// Its degree in the ingredients, if it is a polynomial.
    pub fn degree(&self) -> Option<usize> {
        match self.blend {
            Blend::Product | Blend::Current => Some(self.ingredients.len()),
            Blend::Difference => Some(3),
            _ => None,
        }
    }

    /// The function of the mixture, where `x(i)` is the amount of ingredient `i`.
    #[inline]
    pub fn of_mixture(&self, x: impl Fn(usize) -> f64) -> f64 {
        match (&self.ingredients[..], self.blend) {
            (&[i], _) => return x(i),
            (&[i, j], Blend::Product) => return x(i) * x(j),
            (&[i, j], Blend::Minimum) => return x(i).min(x(j)),
            _ => {}
        }
        let amounts = || self.ingredients.iter().map(|&i| x(i));
        let (product, k) = (amounts().product::<f64>(), self.ingredients.len() as i32);
        match self.blend {
            Blend::Product => product,
            Blend::Current => 0.0,
            _ if product == 0.0 => 0.0,
            Blend::Difference => product * (x(self.ingredients[0]) - x(self.ingredients[1])),
            Blend::Minimum => amounts().fold(f64::MAX, f64::min),
            Blend::Ratio => product / amounts().sum::<f64>().powi(k - 1),
            Blend::Root => product.powf(1.0 / f64::from(k)),
        }
    }

    /// The derivative of that in its `n`-th ingredient. Where Becker's functions have none, this is
    /// a finite substitute; a descent checks every step, so it only has to point the right way.
    #[inline]
    pub fn slope(&self, n: usize, x: impl Fn(usize) -> f64) -> f64 {
        let (before, after) = (&self.ingredients[..n], &self.ingredients[n + 1..]);
        let others = || before.iter().chain(after).map(|&i| x(i));
        let (own, rest) = (x(self.ingredients[n]), others().product::<f64>());
        let k = self.ingredients.len() as f64;
        match self.blend {
            Blend::Product | Blend::Current => rest,
            _ if rest == 0.0 => 0.0,
            Blend::Difference => rest * (2.0 * own - rest) * if n == 0 { 1.0 } else { -1.0 },
            Blend::Minimum if others().any(|other| other < own) => 0.0,
            Blend::Minimum => 1.0 / (1 + others().filter(|&other| other == own).count()) as f64,
            Blend::Ratio => {
                let sum = own + others().sum::<f64>();
                rest / sum.powi(k as i32 - 1) * (1.0 - (k - 1.0) * own / sum)
            }
            Blend::Root => (rest * own.max(1e-6)).powf(1.0 / k) / (k * own.max(1e-6)),
        }
    }

    #[inline]
    pub fn of_settings(&self, point: &[f64]) -> f64 {
        self.settings.iter().map(|s| s.value(point[s.coordinate()])).product()
    }
}
