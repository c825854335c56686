//! What [`BlockedTracker`](super::blocked::BlockedTracker) needs of several points on a line, with a
//! point in each lane.

use faer::Mat;

use super::tracked::{LINE_BATCH, Places};
use crate::lanes::instructions::WithLanes;
use crate::lanes::{Double, vectorised};
use crate::model::Model;
use crate::region::segment::Line;

/// For a change `d` in the terms from the `old` ones, each matrix gives `d' S d`, and each vector `d' v`.
pub struct Forms<'a> {
    pub old: &'a [f64],
    pub matrices: [&'a Mat<f64>; 2],
    pub vectors: [&'a [f64]; 2],
}

pub trait LineForms: Send {
    /// The two quadratic forms, and then the two linear ones.
    fn at(&mut self, line: &Line, places: &Places, forms: &Forms<'_>) -> [Places; 4];
}

pub struct Build<'a>(pub &'a Model);

impl<'a> WithLanes for Build<'a> {
    type Output = Box<dyn LineForms + 'a>;

    fn with_lanes<L: Double>(self, zero: L) -> Self::Output {
        let (point, terms) = (self.0.region().n_coordinates(), self.0.n_terms());
        Box::new(InLanes { model: self.0, zero, point: vec![zero; point], d: vec![zero; terms] })
    }
}

struct InLanes<'a, L> {
    model: &'a Model,
    zero: L,
    point: Vec<L>,
    d: Vec<L>,
}

impl<L: Double> InLanes<'_, L> {
    #[inline(always)]
    fn evaluate(&mut self, line: &Line, places: &Places, forms: &Forms<'_>) -> [Places; 4] {
        let s = self.zero.load(places);
        for (point, (&from, &to)) in self.point.iter_mut().zip(line.from.iter().zip(&line.to)) {
            *point = s.splat(from).plus_scaled(s, to - from);
        }
        self.model.expand_lanes(&mut self.point, &mut self.d);
        for (d, &old) in self.d.iter_mut().zip(forms.old) {
            *d = *d + -old;
        }
        let mut sums = [self.zero; 4];
        for (i, &own) in self.d.iter().enumerate() {
            let (a, b) = (forms.matrices[0].col_as_slice(i), forms.matrices[1].col_as_slice(i));
            let mut below = [self.zero; 2];
            for ((&d, &a), &b) in self.d[..i].iter().zip(a).zip(b) {
                below = [below[0].plus_scaled(d, a), below[1].plus_scaled(d, b)];
            }
            for (k, diagonal) in [a[i], b[i]].into_iter().enumerate() {
                sums[k] = sums[k].plus((below[k] + below[k]).plus_scaled(own, diagonal), own);
                sums[2 + k] = sums[2 + k].plus_scaled(own, forms.vectors[k][i]);
            }
        }
        let mut values = [[0.0; LINE_BATCH]; 4];
        for (values, sum) in values.iter_mut().zip(&sums) {
            values[..L::WIDTH].copy_from_slice(sum.lanes());
        }
        values
    }
}

impl<L: Double> LineForms for InLanes<'_, L> {
    fn at(&mut self, line: &Line, places: &Places, forms: &Forms<'_>) -> [Places; 4] {
        vectorised!(self.zero, self.evaluate(line, places, forms))
    }
}
