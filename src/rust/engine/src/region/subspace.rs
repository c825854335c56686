//! The mixtures that meet some equalities.

use super::halfspaces::Halfspace;
use crate::order::Order;
use crate::vector::{Span, add_multiple, dot, norm, scale, unit};

/// An equality is redundant if less than this share of its normal is orthogonal to the earlier
/// ones.
const REDUNDANT: f64 = 1e-9;

/// The mixtures are `origin + Σ y[k] axes[k]`, with orthonormal axes.
pub struct Subspace {
    pub origin: Vec<f64>,
    pub axes: Vec<Vec<f64>>,
}

impl Subspace {
    /// The subspace in which each of `equalities` holds exactly; none if they contradict each
    /// other.
    pub fn new(q: usize, equalities: &[Halfspace]) -> Option<Self> {
        let (mut span, mut origin) = (Span::default(), vec![1.0 / q as f64; q]);
        span.add(&vec![1.0; q], 0.0);
        for equality in equalities {
            let (mut own, slack) = (equality.normal.clone(), equality.slack(&origin));
            span.remove_from(&mut own);
            if span.add(&equality.normal, REDUNDANT) {
                add_multiple(&mut origin, slack / dot(&own, &own), &own);
            } else if slack.abs() > REDUNDANT {
                return None;
            }
        }
        let mut axes = Vec::new();
        for mut axis in (0..q).map(|i| unit(q, i)) {
            span.remove_from(&mut axis);
            let length = norm(&axis);
            if length > 0.5 / q as f64 && span.add(&axis, 0.0) {
                scale(&mut axis, 1.0 / length);
                axes.push(axis);
            }
        }
        Some(Self { origin, axes })
    }
}

/// The smallest changes to a mixture that keep its sum and the equalities, as the ingredients that
/// each involves with their rates. Without equalities they trade one ingredient for another.
pub fn trades(q: usize, equalities: &[Halfspace]) -> Vec<Vec<(usize, f64)>> {
    let column =
        |i: usize| Vec::from_iter([1.0].into_iter().chain(equalities.iter().map(|h| h.normal[i])));
    let mut trades = std::collections::BTreeMap::new();
    for first in 0..q {
        let (mut span, mut basis) = (Span::default(), Vec::new());
        for i in (first..q).chain(0..first) {
            if span.add(&column(i), REDUNDANT) {
                basis.push(i);
                continue;
            }
            let rates = basis.iter().copied().zip(span.regress(&mut column(i)));
            let mut trade = Vec::from_iter(rates.filter(|(_, rate)| rate.abs() > REDUNDANT));
            trade.push((i, -1.0));
            trade.order_by_key(|part| part.0);
            trades.entry(Vec::from_iter(trade.iter().map(|part| part.0))).or_insert(trade);
        }
    }
    trades.into_values().collect()
}
