//! A smooth surface for choices, or one for each group or segment.

use faer::{Col, Mat, Side};

use super::evidence::{Evidence, Observations};
use super::sampler::Sampler;
use super::surface::{Class, average};
use super::working::{Terms, Working};
use crate::error::{Error, Result};
use crate::fit::data::{Answers, Pooled};
use crate::fit::likelihood::evaluate;
use crate::fit::normal::{Normal, inverse};
use crate::fit::panel::{PanelFit, Settings, fit_panel};
use crate::fit::plain::{self, Estimator, Fit, Prepared};
use crate::kernel::hyperprior::Hyperprior;
use crate::model::smooth::Smooth;
use crate::model::{Form, Model};
use crate::monitor::Monitor;
use crate::prior::{covariance_root, principal_axes};
use crate::tastes::population::Tastes;

/// The most terms of all groups together, and of each class where tastes are hidden. The terms are
/// those that the sets show best, so nothing is lost unless there are more different contrasts.
const GROUP_TERMS: usize = 1200;
const HIDDEN_TERMS: usize = 48;
/// Information below this, against a prior precision of about one, is rounding error.
const NO_INFORMATION: f64 = 1e-7;

pub struct SmoothFit {
    pub terms: Smooth,
    /// In those terms. It has `factors` only if tastes are hidden.
    pub fit: PanelFit,
    pub tastes: Option<Tastes>,
    /// The effective number of parameters.
    pub edf: f64,
    /// For known groups, a chi-squared statistic of whether they differ, and its degrees of freedom.
    pub group_test: Option<(f64, f64)>,
}

/// `hidden` says how people differ in the user's `model`, if they do.
pub fn fit_choices(
    (model, form): (&Model, Form),
    hyperprior: &Hyperprior,
    answers: &Answers,
    hidden: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<SmoothFit> {
    let working = Working::new(model, hyperprior, &answers.points, monitor)?;
    let n_classes = hidden.map_or(answers.extras.n_groups, |tastes| tastes.n_classes);
    let most = hidden.map_or(GROUP_TERMS / n_classes, |_| HIDDEN_TERMS);
    let terms = best_shown(&working, answers, most, monitor)?;
    let to_terms = |tastes| in_terms(tastes, &working, &working.anchors, &terms.from_values);
    let (own_tastes, r) = (hidden.map(to_terms), terms.model.n_terms());
    let mut prepared = Prepared::unchecked(&terms.model, answers, monitor)?;

    // The likelihood is approximated under the typical kernel, and then again near the best one.
    // Hidden tastes take too long to fit twice.
    let mut deviates = vec![0.0; Hyperprior::n_deviates(working.n_coordinates())];
    let mut approximate = |deviates: &[f64]| {
        let (mean, covariance) = working.prior(deviates, &working.anchors);
        let covariance = &terms.from_values * covariance * terms.from_values.transpose();
        let prior = Normal::new(&terms.from_values * mean, &covariance)?;
        prepared.believe(&prior, answers.extras);
        let found = fit_once(&prepared, own_tastes.as_ref(), settings, monitor)?;
        let observe = |class: usize| observations(&found.fit, class, &prior, &terms, &prepared);
        let classes = (0..n_classes).map(observe).collect::<Result<_>>()?;
        Ok((Evidence { working: &working, classes, rest: None }, found))
    };
    if hidden.is_none() {
        let evidence = approximate(&deviates)?.0;
        let sampler = Sampler::new(&evidence, settings.threads, monitor);
        deviates = sampler.deviates(&sampler.near_mode(&deviates)?);
    }
    let (evidence, mut found) = approximate(&deviates)?;
    let sampler = Sampler::new(&evidence, settings.threads, monitor);
    let draws = sampler.draws(&sampler.mode(std::slice::from_ref(&deviates))?)?;
    let surfaces = average(&evidence, &draws, form == Form::Full, settings.threads, monitor)?;

    if hidden.is_none() {
        let mut beta = found.fit.coefficients.clone();
        for (k, class) in surfaces.classes.iter().enumerate() {
            beta.subrows_mut(k * r, r).copy_from(&terms.from_values * &class.values);
        }
        let at = evaluate(&prepared.data, &beta, false, monitor)?.ok_or(Error::Unconverged)?;
        found.fit.log_likelihood = at.log_likelihood;
    }
    let n_further = found.fit.coefficients.nrows() - n_classes * r;
    let edf = surfaces.classes.iter().map(|class| class.edf).sum::<f64>() + n_further as f64;
    let group_test = match hidden.is_none() && n_classes > 1 {
        true => Some(compare_groups(&evidence, &deviates)?),
        false => None,
    };
    let tastes =
        hidden.map(|tastes| in_terms(tastes, &working, &surfaces.points, &surfaces.from_values));
    found.fit = joined(found.fit, &surfaces.classes, n_further)?;
    found.loose.clear();
    Ok(SmoothFit { terms: surfaces.terms, fit: found, tastes, edf, group_test })
}

/// At most so many terms, in the directions in which the options of a set differ most.
fn best_shown(
    working: &Working<'_>,
    answers: &Answers,
    most: usize,
    monitor: &Monitor,
) -> Result<Terms> {
    let (all, m) = (working.terms(working.whitener.clone()), working.n_anchors());
    let Pooled { terms, sets, counts, .. } = Pooled::new(&all.model, &answers.plain(), monitor)?;
    let mut contrasts = terms.subrows(0, m).to_owned();
    for set in sets {
        let weight = counts[set.clone()].iter().sum::<f64>().sqrt();
        for option in set.clone() {
            let contrast = terms.col(option).subrows(0, m) - terms.col(set.start).subrows(0, m);
            contrasts.col_mut(option).copy_from(contrast * weight);
        }
    }
    let information = &contrasts * contrasts.transpose();
    let axes = principal_axes(&information, 0.0, 1e-12 * information.norm_max())?;
    if axes.ncols() == 0 {
        return Ok(all);
    }
    Ok(working.terms(axes.subcols(0, axes.ncols().min(most)).transpose() * &working.whitener))
}

/// The same tastes for terms whose coefficients are `from_values` times the values at `points`.
fn in_terms(
    tastes: &Tastes,
    working: &Working<'_>,
    points: &[f64],
    from_values: &Mat<f64>,
) -> Tastes {
    if tastes.n_deviates == 0 {
        return Tastes::segments(from_values.nrows(), tastes.n_classes);
    }
    let own = working.model.n_terms() - usize::from(working.model.has_current());
    let at_points = working.model.expand(points).subrows(0, own).transpose().to_owned();
    let (directions, deviates) = tastes.spreads();
    let directions = from_values * (working.with_current(at_points, 1.0) * directions);
    Tastes::normal(directions.as_ref(), &deviates)
}

fn fit_once(
    prepared: &Prepared,
    tastes: Option<&Tastes>,
    settings: Settings,
    monitor: &Monitor,
) -> Result<PanelFit> {
    let estimator = Estimator { firth: false, clustered: settings.clustered };
    let mut fit = plain::fit(prepared, estimator, monitor)?;
    if let Some(tastes) = tastes {
        return fit_panel(prepared, &fit, tastes, settings, monitor);
    }
    // The likelihood is skewed, so the mean lies beyond the mode. To first order the gap is minus
    // the step that Firth's penalty would take from there.
    let at =
        evaluate(&prepared.data, &fit.coefficients, true, monitor)?.ok_or(Error::Unconverged)?;
    let shift = &at.whitener * &at.score;
    let trusted = (shift.nrows() as f64).sqrt() / 2.0;
    fit.coefficients -= at.whitener.transpose() * &shift / (shift.norm_l2() / trusted).max(1.0);
    Ok(PanelFit { fit, factors: Mat::new(), loose: Vec::new() })
}

/// What a fit under the `prior` has learnt of one class.
fn observations(
    fit: &Fit,
    class: usize,
    prior: &Normal,
    terms: &Terms,
    prepared: &Prepared,
) -> Result<Observations> {
    let r = prior.mean.nrows();
    let own = |root: &Mat<f64>| root.subrows(class * r, r) * root.subrows(class * r, r).transpose();
    let precision = inverse(&own(fit.unclustered.as_ref().unwrap_or(&fit.root)))?;
    let pull = &precision * fit.coefficients.subrows(class * r, r) - &prior.precision * &prior.mean;
    let information = &precision - &prior.precision;
    let mut rows = principal_axes(&information, 0.5, NO_INFORMATION)?.transpose().to_owned();
    let whitener =
        Mat::from_fn(rows.nrows(), r, |i, k| rows[(i, k)] / rows.row(i).squared_norm_l2());
    let mut data = &whitener * pull;
    if fit.unclustered.is_some() && rows.nrows() > 0 {
        let scores = &precision * own(&fit.root) * &precision - &prior.precision;
        let discount = discount(&whitener * scores * whitener.transpose(), prepared.people.len())?;
        (rows, data) = (&discount * rows, &discount * data);
    }
    Ok(Observations { rows: rows * &terms.from_values, data })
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

/// A score test of a surface of each group's own beside the one that they share. Its statistic is a
/// weighted sum of squares, which is matched to a chi-squared in mean and variance.
fn compare_groups(evidence: &Evidence<'_>, deviates: &[f64]) -> Result<(f64, f64)> {
    let working = evidence.working;
    let (mean, covariance) = working.prior(deviates, &working.anchors);
    let mut all = Observations { rows: Mat::zeros(0, mean.nrows()), data: Col::zeros(0) };
    let mut groups = Vec::new();
    for (group, class) in evidence.classes.iter().enumerate() {
        class.rows.row_iter().for_each(|row| all.rows.push_row(row));
        all.data = all.data.iter().chain(class.data.iter()).copied().collect();
        groups.resize(all.data.nrows(), group);
    }
    let (n, shared) = (groups.len(), &all.rows * covariance * all.rows.transpose());
    let own = Mat::from_fn(n, n, |i, k| if groups[i] == groups[k] { shared[(i, k)] } else { 0.0 });
    // Under the null, the shared surface could be anything that the prior allows.
    let precision = inverse(&(shared * 100.0 + Mat::<f64>::identity(n, n)))?;
    let residuals = &precision * (&all.data - &all.rows * mean);
    let weights = &precision * &own * &precision;
    let (expected, half_variance) =
        (weights.diagonal().column_vector().sum(), weights.squared_norm_l2());
    let scale = expected / half_variance.max(f64::MIN_POSITIVE);
    Ok((scale * (residuals.transpose() * own * &residuals), scale * expected))
}

/// The fit with each class's surface in the place of its working coefficients. The last `n_further`
/// parameters stay, and are taken to be independent of the surfaces.
fn joined(fit: Fit, classes: &[Class], n_further: usize) -> Result<Fit> {
    let first = fit.coefficients.nrows() - n_further;
    let further = fit.root.subrows(first, n_further);
    let further = covariance_root((further * further.transpose()).as_ref())?;
    let means = classes.iter().flat_map(|class| class.coefficients.iter());
    let coefficients = means.chain(fit.coefficients.iter().skip(first)).copied().collect();
    let mut root = Mat::zeros(0, 0);
    for own in classes.iter().map(|class| &class.root).chain([&further]) {
        let (n, k) = root.shape();
        root.resize_with(n + own.nrows(), k + own.ncols(), |_, _| 0.0);
        root.submatrix_mut(n, k, own.nrows(), own.ncols()).copy_from(own);
    }
    Ok(Fit { coefficients, root, unclustered: None, ..fit })
}
