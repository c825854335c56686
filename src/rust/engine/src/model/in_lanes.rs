//! The terms of several points at once, which have the same levels of any categorical variables.

use super::Model;
use super::term::{Blend, Setting, Term};
use crate::lanes::Double;

impl Model {
    /// As [`Model::expand_into`], with a point in each lane. `points` is spoilt.
    #[inline(always)]
    pub fn expand_lanes<L: Double>(&self, points: &mut [L], values: &mut [L]) {
        let own = self.listed().expect("only listed terms are computed in lanes");
        if let Some(products) = &own.products {
            for (value, product) in values.iter_mut().zip(products) {
                *value = product.value(points);
            }
        } else {
            for (amount, &shift) in points.iter_mut().zip(&own.shift) {
                *amount = *amount * own.stretch + shift;
            }
            for (value, term) in values.iter_mut().zip(&own.terms) {
                *value = of_mixture(term, points);
                for &setting in &term.settings {
                    let z = points[setting.coordinate()];
                    *value = match setting {
                        Setting::Continuous { .. } => *value * z,
                        Setting::Effect { .. } => *value * setting.value(z.lanes()[0]),
                    };
                }
            }
        }
        let Some(basis) = &own.basis else { return };
        for k in (0..values.len()).rev() {
            let value = values[k] + -basis.offset[k];
            values[k] = value.splat(0.0);
            for (sum, &factor) in values[k..].iter_mut().zip(&basis.backward.col_as_slice(k)[k..]) {
                *sum = sum.plus_scaled(value, factor);
            }
        }
    }
}

#[inline(always)]
fn of_mixture<L: Double>(term: &Term, x: &[L]) -> L {
    let k = term.ingredients.len();
    let product = match term.ingredients[..] {
        [i] => x[i],
        [i, j] => x[i] * x[j],
        [i, j, k] => x[i] * x[j] * x[k],
        _ => x[0].splat(1.0),
    };
    let (mut least, mut sum) = (product.splat(1.0), product.splat(1e-100));
    if term.degree().is_none() {
        for &i in &term.ingredients {
            (least, sum) = (least.min(x[i]), sum + x[i]);
        }
    }
    match term.blend {
        Blend::Product => product,
        Blend::Current => product.splat(0.0),
        Blend::Difference => product * (x[term.ingredients[0]] - x[term.ingredients[1]]),
        _ if k < 2 => product,
        Blend::Minimum => least,
        Blend::Ratio if k == 2 => product / sum,
        Blend::Ratio => product / (sum * sum),
        Blend::Root => (product.max(product.splat(1e-300)).ln() * (1.0 / k as f64)).exp(),
    }
}
