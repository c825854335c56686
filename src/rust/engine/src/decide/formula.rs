//! A known function of an alternative's amounts and settings, such as its cost.

/// No slope is steeper, so that a root or a logarithm can be climbed to its edge.
const STEEPEST: f64 = 1e100;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Least,
    Most,
    /// 1 if the first is above the second, and otherwise 0.
    Above,
    /// These two ignore the second.
    Exp,
    Log,
}

#[derive(Clone, Copy, Debug)]
pub enum Step {
    Constant(f64),
    Column(usize),
    /// On the results of two earlier steps.
    Apply(Operation, usize, usize),
}

/// The last step gives the value.
#[derive(Clone, Debug)]
pub struct Formula(pub Vec<Step>);

impl Operation {
    /// The result, and its derivatives in `a` and `b`.
    fn apply(self, a: f64, b: f64) -> [f64; 3] {
        match self {
            Self::Add => [a + b, 1.0, 1.0],
            Self::Subtract => [a - b, 1.0, -1.0],
            Self::Multiply => [a * b, b, a],
            Self::Divide => [a / b, 1.0 / b, -a / (b * b)],
            Self::Power => {
                // A root is infinitely steep at zero, where its slope just beside is more use.
                let near = if a == 0.0 && b < 1.0 { 1e-9 } else { a };
                [a.powf(b), b * near.powf(b - 1.0), a.powf(b) * near.ln()]
            }
            Self::Least => [a.min(b), f64::from(a <= b), f64::from(a > b)],
            Self::Most => [a.max(b), f64::from(a >= b), f64::from(a < b)],
            Self::Above => [f64::from(a > b), 0.0, 0.0],
            Self::Exp => [a.exp(), a.exp(), 0.0],
            Self::Log => [a.ln(), 1.0 / a, 0.0],
        }
    }
}

impl Formula {
    fn results(&self, alternative: &[f64]) -> Vec<[f64; 3]> {
        let mut results: Vec<[f64; 3]> = Vec::with_capacity(self.0.len());
        for step in &self.0 {
            results.push(match *step {
                Step::Constant(value) => [value, 0.0, 0.0],
                Step::Column(k) => [alternative[k], 0.0, 0.0],
                Step::Apply(operation, a, b) => operation.apply(results[a][0], results[b][0]),
            });
        }
        results
    }

    pub fn value(&self, alternative: &[f64]) -> f64 {
        self.results(alternative).last().map_or(0.0, |last| last[0])
    }

    /// Adds `factor` times the gradient, by the chain rule from the last step to the first.
    pub fn add_slopes(&self, alternative: &[f64], factor: f64, slopes: &mut [f64]) {
        let (results, mut rates) = (self.results(alternative), vec![0.0; self.0.len()]);
        rates[self.0.len() - 1] = factor;
        for (k, step) in self.0.iter().enumerate().rev() {
            match *step {
                Step::Constant(_) => {}
                Step::Column(column) => slopes[column] += rates[k],
                Step::Apply(_, a, b) => {
                    for (earlier, slope) in [(a, results[k][1]), (b, results[k][2])] {
                        let rate = (rates[k] * slope).clamp(-STEEPEST, STEEPEST);
                        rates[earlier] += if rate.is_nan() { 0.0 } else { rate };
                    }
                }
            }
        }
    }
}
