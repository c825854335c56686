//! The way into every fit to choices. The prior and the tastes decide on the estimator.

use faer::{Mat, Side};

use super::batches::{Grouping, LogNormal, average_over_sd};
use super::data::Answers;
use super::estimates::{ChoiceFit, Fit};
use super::expansion::Expansion;
use super::lack_of_fit::{self, Counting};
use super::normal::{Normal, inverse};
use super::panel::{Settings, fit_people};
use super::plain::{self, Prepared};
use super::smooth::choices::fit_smooth;
use crate::error::{Error, Result};
use crate::kernel::hyperprior::Hyperprior;
use crate::model::{Form, Model};
use crate::monitor::Monitor;
use crate::prior::covariance_root;
use crate::tastes::population::Tastes;

pub enum Prior {
    Flat,
    Normal(Normal),
    /// On a smooth surface. The form says whether the answers show its level.
    Smooth(Hyperprior, Form),
}

/// `tastes` says how people differ, if they do. `tested` asks for a test of lack of fit, which a
/// smooth surface does not have, and neither does a fit in which batches have errors.
pub fn fit_choices(
    model: &Model,
    answers: &Answers,
    prior: &Prior,
    tastes: Option<&Tastes>,
    settings: Settings,
    tested: Option<Counting>,
    monitor: &Monitor,
) -> Result<ChoiceFit> {
    let prepared = match prior {
        Prior::Flat => Prepared::new(model, answers, monitor)?,
        Prior::Normal(prior) => {
            let mut prepared =
                Prepared::unchecked(Expansion::Model(model, &answers.points), answers, monitor)?;
            prepared.set_prior(prior, answers);
            prepared
        }
        Prior::Smooth(hyperprior, form) => {
            return fit_smooth(model, *form, hyperprior, answers, tastes, settings, monitor);
        }
    };
    let (fit, batch_sd, lack_of_fit) = if let Some(batches) = &answers.batches {
        let (fit, sd) = fit_batches(model, answers, batches, &prepared, tastes, settings, monitor)?;
        (fit, Some(sd), None)
    } else {
        let fit = fit_people(&prepared, tastes, settings, monitor)?;
        let test = |counting| lack_of_fit::test(&prepared, &fit, tastes, counting, monitor);
        let lack_of_fit = tested.map(test).transpose()?.flatten();
        (fit, None, lack_of_fit)
    };
    let edf = prepared.effective_parameters(&fit, tastes.map(|own| own.n_classes));
    let tastes = tastes.cloned();
    Ok(ChoiceFit { fit, terms: None, tastes, edf, group_test: None, lack_of_fit, batch_sd })
}

/// The batches' errors are fitted as effects with a normal prior, and then integrated out by
/// Laplace's method. `without` has the answers without those effects.
fn fit_batches(
    model: &Model,
    answers: &Answers,
    batches: &Grouping,
    without: &Prepared,
    tastes: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<(Fit, LogNormal)> {
    // This fails if the choices are separated, which a fit with a prior does not check.
    plain::fit(without, settings.estimator, monitor)?;
    let (all, m) = (answers.with_effects_of(batches), batches.n_levels());
    let mut prepared = Prepared::unchecked(Expansion::Model(model, &all.points), &all, monitor)?;
    let flat = Normal::centred(model.n_terms(), 0.0);
    let mut fit_at = |sd: f64, tastes: Option<&Tastes>| {
        let own = without.effect_precisions.iter();
        let own = own.map(|own| own * f64::from(without.class_prior.is_some()));
        prepared.effect_precisions = own.chain(vec![sd.powi(-2); m]).collect();
        prepared.set_prior(without.class_prior.as_ref().unwrap_or(&flat), &all);
        let fit = fit_people(&prepared, tastes, settings, monitor)?;
        let (root, size) = (fit.unclustered.as_ref().unwrap_or(&fit.root), fit.root.nrows());
        let covariance = root * root.transpose();
        let averaged =
            average_over_sd(&fit.coefficients, &covariance, size - m..size, sd, batches.sd)?;
        Ok((fit, covariance, averaged))
    };
    let sd = fit_at(batches.sd.median, None)?.2.sd.median;
    let (mut fit, covariance, averaged) = fit_at(sd, tastes)?;

    let kept = fit.root.nrows() - m;
    let precision = inverse(&covariance)?.submatrix(kept, kept, m, m).llt(Side::Lower);
    let precision = precision.map_err(|_| Error::Indefinite)?;
    fit.log_likelihood -= 0.5 * fit.coefficients.subrows(kept, m).squared_norm_l2() / (sd * sd)
        + (0..m).map(|k| (sd * precision.L()[(k, k)]).ln()).sum::<f64>();
    let widened = |root: &Mat<f64>| {
        let covariance = root * root.transpose() + &averaged.covariance_change;
        covariance_root(covariance.submatrix(0, 0, kept, kept))
    };
    fit.coefficients = (&fit.coefficients + &averaged.mean_change).subrows(0, kept).to_owned();
    fit.root = widened(&fit.root)?;
    fit.unclustered = fit.unclustered.as_ref().map(widened).transpose()?;
    Ok((fit, averaged.sd))
}
