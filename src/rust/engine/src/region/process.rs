//! One process variable, and the values that it may take.

use crate::order::Order;
use crate::random::Stream;

/// If a variable has at most this many values, a search can jump from each to every other.
const FEW_VALUES: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Process {
    /// The user's values that are coded to -1 and 1; none if it is categorical.
    range: Option<(f64, f64)>,
    n_levels: usize,
    /// The only coded values that it may take, in increasing order; empty if it is continuous.
    pub(super) values: Vec<f64>,
    /// Whether averages are taken over `values` alone, and not over the whole range.
    listed: bool,
}

impl Process {
    pub fn continuous(min: f64, max: f64) -> Self {
        Self { range: Some((min, max)), n_levels: 0, values: Vec::new(), listed: false }
    }

    pub fn categorical(n_levels: usize) -> Self {
        let values = (1..=n_levels).map(|level| level as f64).collect();
        Self { range: None, n_levels, values, listed: true }
    }

    /// Restricts the variable to these values, which are in increasing order and in the user's
    /// units.
    pub fn at_levels(self, values: &[f64]) -> Self {
        Self { listed: true, ..self.at_steps(values) }
    }

    /// Restricts a search to these values, but leaves averages as they were.
    pub fn at_steps(self, values: &[f64]) -> Self {
        Self { values: values.iter().map(|&value| self.encode(value)).collect(), ..self }
    }

    /// The number of its levels, if it is categorical.
    pub fn levels(&self) -> Option<usize> {
        self.range.is_none().then_some(self.n_levels)
    }

    pub fn is_continuous(&self) -> bool {
        self.values.is_empty()
    }

    /// The variable's factor in the volume of a region. All levels together count as a length of
    /// one.
    pub(super) fn length(&self) -> f64 {
        if self.listed { 1.0 } else { 2.0 }
    }

    /// The mean of `f` over the variable's values. For a continuous variable, `f(z)` must be `z` to
    /// the given `power`.
    pub fn mean(&self, power: usize, f: impl Fn(f64) -> f64) -> f64 {
        match self.listed {
            true => self.values.iter().map(|&z| f(z)).sum::<f64>() / self.values.len() as f64,
            false => f64::from(power % 2 == 0) / (power + 1) as f64,
        }
    }

    pub(super) fn encode(&self, value: f64) -> f64 {
        self.range.map_or(value, |(min, max)| 2.0 * ((value - min) / (max - min)) - 1.0)
    }

    pub(super) fn decode(&self, z: f64) -> f64 {
        let Some((min, max)) = self.range else { return z };
        let value = (1.0 - z) / 2.0 * min + (1.0 + z) / 2.0 * max;
        if z.abs() <= 1.0 { value.clamp(min, max) } else { value }
    }

    pub(super) fn sample(&self, stream: &mut Stream) -> f64 {
        match self.values.len() {
            0 => 2.0 * stream.uniform() - 1.0,
            n => self.values[stream.below(n)],
        }
    }

    /// A random extreme: the first or the last value, or any level of a categorical variable.
    pub fn extreme(&self, stream: &mut Stream) -> f64 {
        match self.range {
            Some(_) => self.nearest([-1.0, 1.0][stream.below(2)]),
            None => self.sample(stream),
        }
    }

    fn place(&self, z: f64) -> usize {
        let above = self.values.partition_point(|&value| value < z).min(self.values.len() - 1);
        above - usize::from(above > 0 && z - self.values[above - 1] < self.values[above] - z)
    }

    /// The nearest value that it may take.
    pub fn nearest(&self, z: f64) -> f64 {
        if self.is_continuous() { z.clamp(-1.0, 1.0) } else { self.values[self.place(z)] }
    }

    /// The values to jump to from `z`: all others if they are few or have no order, and otherwise
    /// those 1, 2, 4, ... places away and the ends. A continuous variable has none.
    pub fn others(&self, z: f64) -> Vec<f64> {
        let mut others = self.values.clone();
        if self.range.is_some() && others.len() > FEW_VALUES {
            let (own, last) = (self.place(z), others.len() - 1);
            let strides = (0..=last.ilog2() + 1).map(|power| 1 << power);
            let places = strides.flat_map(|by| [own.saturating_sub(by), last.min(own + by)]);
            others = places.map(|place| self.values[place]).collect();
            others.order_by(f64::total_cmp);
            others.dedup();
        }
        others.retain(|&other| other != z);
        others
    }
}
