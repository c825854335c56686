//! A segment through a point, along which it can be moved.

/// The feasible segment `from + s (to - from)` for `s` in [0, 1], through a point at `s = at`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    pub from: Vec<f64>,
    pub to: Vec<f64>,
    pub at: f64,
}

impl Line {
    /// Sets `point` to the line's point at `s`. It is exact at both ends, and in the coordinates
    /// that do not move.
    pub fn point(&self, s: f64, point: &mut [f64]) {
        for (x, (&from, &to)) in point.iter_mut().zip(self.from.iter().zip(&self.to)) {
            *x = if from == to { from } else { (1.0 - s) * from + s * to };
        }
    }

    /// Shrinks the line to the single `point`.
    pub fn stay_at(&mut self, point: &[f64]) {
        self.from.resize(point.len(), 0.0);
        self.to.resize(point.len(), 0.0);
        for ((from, to), &x) in self.from.iter_mut().zip(&mut self.to).zip(point) {
            (*from, *to) = (x, x);
        }
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-12);
        (near(&self.from, &other.to) && near(&self.to, &other.from))
            || (near(&self.from, &other.from) && near(&self.to, &other.to))
    }
}
