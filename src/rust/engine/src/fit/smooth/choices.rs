//! A smooth surface for choices, or one for each group or segment.

use faer::{Mat, Side};

use super::evidence::{Evidence, Observations, Seen};
use super::groups::compare_groups;
use super::sampler::Sampler;
use super::surface::{Surfaces, average};
use super::working::{Terms, Working};
use crate::error::{Error, Result};
use crate::fit::data::{Answers, Pooled};
use crate::fit::estimates::{ChoiceFit, Fit};
use crate::fit::expansion::Expansion;
use crate::fit::likelihood::evaluate;
use crate::fit::normal::{Normal, inverse};
use crate::fit::panel::{Settings, fit_people};
use crate::fit::plain::Prepared;
use crate::kernel::hyperprior::Hyperprior;
use crate::model::{Form, Model};
use crate::monitor::Monitor;
use crate::prior::covariance_root;
use crate::tastes::population::Tastes;
use crate::vector::block_diagonal;

/// The most terms of all groups together, and of each class where tastes are hidden. The terms are
/// those that the sets show best, so nothing is lost unless there are more different contrasts.
pub(super) const GROUP_TERMS: usize = 1200;
const HIDDEN_TERMS: usize = 48;

/// `hidden` says how people differ in the user's `model`, if they do.
pub fn fit_smooth(
    model: &Model,
    form: Form,
    hyperprior: &Hyperprior,
    answers: &Answers,
    hidden: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<ChoiceFit> {
    let working =
        Working::new(model, hyperprior, &answers.points, answers.batches.as_slice(), monitor)?;
    let n_classes = hidden.map_or(answers.n_groups, |tastes| tastes.n_classes);
    let most = hidden.map_or(GROUP_TERMS / n_classes, |_| HIDDEN_TERMS);
    let terms = best_shown(&working, answers, most, monitor)?;
    let to_terms = |tastes| working.tastes_in(tastes, &working.anchors, &terms.from_unknowns);
    let (own_tastes, r) = (hidden.map(to_terms), terms.table.nrows());
    let expansion = Expansion::Table(&terms.table, &working.samples.of);
    let mut prepared = Prepared::unchecked(expansion, answers, monitor)?;

    // The likelihood is approximated under the typical kernel, and then again near the best one.
    // Hidden tastes take too long to fit twice.
    let mut deviates = vec![0.0; working.n_deviates()];
    let mut approximate = |deviates: &[f64]| {
        let prior = working.prior_of(&terms, deviates)?;
        prepared.set_prior(&prior, answers);
        let fit = fit_once(&prepared, own_tastes.as_ref(), settings, monitor)?;
        let observe = |class: usize| {
            Ok(Observations::new(learnt(&fit, class, &prior, &prepared)?, &terms, &working))
        };
        let classes = (0..n_classes).map(observe).collect::<Result<_>>()?;
        Ok((Evidence { working: &working, classes, rest: None }, fit))
    };
    if hidden.is_none() {
        let evidence = approximate(&deviates)?.0;
        let sampler = Sampler::new(&evidence, settings.threads, monitor);
        deviates = sampler.deviates(&sampler.near_mode(&deviates)?);
    }
    let (evidence, mut fit) = approximate(&deviates)?;
    let sampler = Sampler::new(&evidence, settings.threads, monitor);
    let draws = sampler.draws(&sampler.mode(std::slice::from_ref(&deviates))?)?;
    let surfaces =
        average(&evidence, &draws.deviates, form == Form::Full, settings.threads, monitor)?;

    let n_further = fit.coefficients.nrows() - n_classes * r;
    let mut edf = surfaces.edf() + n_further as f64;
    if hidden.is_none() {
        let n_used =
            if settings.with_errors { terms.from_unknowns.ncols() } else { working.n_values() };
        let mut beta = fit.coefficients.clone();
        for (k, class) in surfaces.classes.iter().enumerate() {
            let own = terms.from_unknowns.subcols(0, n_used) * class.unknowns.subrows(0, n_used);
            beta.subrows_mut(k * r, r).copy_from(own);
            edf -= class.error_edf * f64::from(!settings.with_errors);
        }
        let at = evaluate(&prepared.data, &beta, false, monitor)?.ok_or(Error::Unconverged)?;
        fit.log_likelihood = at.log_likelihood;
    }
    let group_test = match hidden.is_none() && n_classes > 1 {
        true => Some(compare_groups(&evidence, &deviates, false)?),
        false => None,
    };
    let tastes =
        hidden.map(|tastes| working.tastes_in(tastes, &surfaces.points, &surfaces.from_values));
    let (fit, terms) = (joined(fit, &surfaces, n_further)?, Some(surfaces.terms));
    let batch_sd = draws.error_sds.first().copied();
    Ok(ChoiceFit { fit, terms, tastes, edf: Some(edf), group_test, lack_of_fit: None, batch_sd })
}

/// At most so many terms, in the directions in which the options of a set differ most.
fn best_shown(
    working: &Working<'_>,
    answers: &Answers,
    most: usize,
    monitor: &Monitor,
) -> Result<Terms> {
    let all = working.terms();
    let expansion = Expansion::Table(&all.table, &working.samples.of);
    let Pooled { terms, sets, counts, .. } = Pooled::new(expansion, &answers.plain(), monitor)?;
    let mut contrasts = terms.clone();
    for set in sets {
        let weight = counts[set.clone()].iter().sum::<f64>().sqrt();
        for option in set.clone() {
            contrasts
                .col_mut(option)
                .copy_from((terms.col(option) - terms.col(set.start)) * weight);
        }
    }
    all.best_shown(&contrasts, most)
}

fn fit_once(
    prepared: &Prepared,
    tastes: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<Fit> {
    let mut fit = fit_people(prepared, tastes, settings, monitor)?;
    if tastes.is_some() {
        return Ok(fit);
    }
    // The likelihood is skewed, so the mean lies beyond the mode. To first order the gap is minus
    // the step that Firth's penalty would take from there.
    let at =
        evaluate(&prepared.data, &fit.coefficients, true, monitor)?.ok_or(Error::Unconverged)?;
    let shift = &at.whitener * &at.score;
    let trusted = (shift.nrows() as f64).sqrt() / 2.0;
    fit.coefficients -= at.whitener.transpose() * &shift / (shift.norm_l2() / trusted).max(1.0);
    Ok(fit)
}

/// What a fit under the `prior` has learnt of one class.
fn learnt(fit: &Fit, class: usize, prior: &Normal, prepared: &Prepared) -> Result<Seen> {
    let r = prior.mean.nrows();
    let own = |root: &Mat<f64>| root.subrows(class * r, r) * root.subrows(class * r, r).transpose();
    let precision = inverse(&own(fit.unclustered.as_ref().unwrap_or(&fit.root)))?;
    let pull = &precision * fit.coefficients.subrows(class * r, r) - &prior.precision * &prior.mean;
    let (seen, whitener) = Seen::of_quadratic(&(&precision - &prior.precision), &pull)?;
    if fit.unclustered.is_none() || seen.data.nrows() == 0 {
        return Ok(seen);
    }
    let scores = &precision * own(&fit.root) * &precision - &prior.precision;
    let discount = discount(&whitener * scores * whitener.transpose(), prepared.people.len())?;
    Ok(Seen { rows: &discount * seen.rows, data: &discount * seen.data })
}

/// The inverse root of the design effects, which are the covariance of people's scores over what it
/// would be for independent answers. Few people say little about so many, so the effects are shrunk
/// towards their mean, and none is taken to be below one.
fn discount(effects: Mat<f64>, n_people: usize) -> Result<Mat<f64>> {
    let size = effects.nrows();
    let eigen = effects.self_adjoint_eigen(Side::Lower).map_err(|_| Error::Indefinite)?;
    let (values, axes) = (eigen.S().column_vector(), eigen.U());
    let trust = n_people as f64 / (n_people + size) as f64;
    let effect =
        |k: usize| (trust * values[k] + (1.0 - trust) * values.sum() / size as f64).max(1.0);
    Ok(Mat::from_fn(size, size, |k, i| axes[(i, k)] / effect(k).sqrt()))
}

/// The fit with each class's surface in the place of its working coefficients. The last `n_further`
/// parameters stay, and are taken to be independent of the surfaces.
fn joined(fit: Fit, surfaces: &Surfaces, n_further: usize) -> Result<Fit> {
    let (first, (means, root)) = (fit.coefficients.nrows() - n_further, surfaces.stacked());
    let further = fit.root.subrows(first, n_further);
    let further = covariance_root((further * further.transpose()).as_ref())?;
    let coefficients = means.iter().chain(fit.coefficients.iter().skip(first)).copied().collect();
    let root = block_diagonal([&root, &further]);
    Ok(Fit { coefficients, root, unclustered: None, loose: Vec::new(), ..fit })
}
