//! The normal linear model of ratings, in the terms of a table.
//!
//! The parameters are the coefficients of each class in turn, and then the effects that all share.
//! Their posterior and the variances are estimated in turn.

use faer::linalg::solvers::Solve;
use faer::{Col, Mat, Side};

use super::input::{Classes, Panel, Ratings};
use super::people::{People, Person};
use super::segments::{Centred, find_segments};
use crate::error::{Error, Result};
use crate::fit::batches::Samples;
use crate::fit::likelihood::BATCH;
use crate::fit::normal::{Normal, inverse};
use crate::monitor::Monitor;

/// The most turns, and the steps that the variances take in each.
const TURNS: (usize, usize) = (15, 6);
/// The turns end when no standard deviation that matters changes by this share.
const SETTLED: f64 = 0.01;
/// The least standard deviation of the error, over that of all ratings.
const LEAST_SIGMA: f64 = 1e-3;
/// A person with a smaller chance of being in a class is left out of it.
const NEGLIGIBLE: f64 = 1e-6;

pub struct Linear<'a> {
    ratings: &'a Ratings<'a>,
    /// A column of terms for each sample, and the sample of each run.
    table: &'a Mat<f64>,
    samples: &'a [usize],
    /// On each class's coefficients.
    prior: Normal,
    /// A row for each shared effect, and the precision of its prior.
    shared: Mat<f64>,
    pub precisions: Vec<f64>,
    people: People,
    /// A column for each person.
    membership: Mat<f64>,
    selection: Option<(f64, f64)>,
    pub sigma: f64,
}

pub struct Posterior {
    pub mean: Col<f64>,
    pub covariance: Mat<f64>,
    precision: Mat<f64>,
    /// The precision times the mean.
    pull: Col<f64>,
    /// The effective number of the classes' coefficients, and that of each shared effect.
    pub edf: f64,
    pub shared_edf: Vec<f64>,
}

impl<'a> Linear<'a> {
    pub fn new(
        ratings: &'a Ratings<'a>,
        table: &'a Mat<f64>,
        samples: &'a Samples,
        prior: Normal,
        shared: Mat<f64>,
        precisions: Vec<f64>,
        monitor: &Monitor,
    ) -> Result<Self> {
        let people = People::new(ratings, samples, monitor)?;
        let membership = match ratings.classes {
            Classes::Known(groups) => {
                Mat::from_fn(ratings.classes.count(), groups.len(), |k, i| {
                    f64::from(groups[i] == k)
                })
            }
            _ => Mat::ones(1, people.each.len()),
        };
        let (samples, sigma, selection) = (&samples.of[..], 0.6 * ratings.unit(), None);
        Ok(Self {
            ratings,
            table,
            samples,
            prior,
            shared,
            precisions,
            people,
            membership,
            selection,
            sigma,
        })
    }

    /// The number of coefficients of all classes together.
    pub fn first_shared(&self) -> usize {
        self.membership.nrows() * self.table.nrows()
    }

    /// `adjust` may change the precisions of the shared effects in each turn.
    pub fn fit(
        &mut self,
        mut adjust: impl FnMut(&mut Self, &Posterior) -> Result<()>,
        monitor: &Monitor,
    ) -> Result<Posterior> {
        let pooled = self.settle(&mut adjust, monitor)?;
        if let Classes::Latent { n, seed } = self.ratings.classes {
            let centred = self.centred(&pooled.mean);
            let found = find_segments(&centred, n, seed, self.ratings.threads, monitor)?;
            (self.membership, self.selection) = (found.membership, Some(found.selection));
            self.settle(&mut adjust, monitor)?;
        }
        // The mean of `n` people has Student's distribution, whose variance is this much larger than
        // the one that maximum likelihood gives.
        let (ratios, n) = (self.people.ratios.clone(), self.effective_people());
        (0..ratios.len()).for_each(|k| self.people.raise(k, n / (n - 3.0).max(n / 4.0)));
        let posterior = self.solve(monitor);
        self.people.ratios = ratios;
        posterior
    }

    /// In the average class.
    fn effective_people(&self) -> f64 {
        self.people.each.iter().map(|own| own.weight).sum::<f64>() / self.membership.nrows() as f64
    }

    fn settle(
        &mut self,
        adjust: &mut impl FnMut(&mut Self, &Posterior) -> Result<()>,
        monitor: &Monitor,
    ) -> Result<Posterior> {
        let sds = |own: &Self| {
            let ratios = [0.0, own.people.ratios[0], own.people.taste_ratio()];
            ratios.map(|ratio| own.sigma * (1.0 + ratio).sqrt())
        };
        for turn in 1.. {
            let (posterior, before) = (self.solve(monitor)?, sds(self));
            adjust(self, &posterior)?;
            let df = self.ratings.runs.total_weight() - posterior.edf;
            let df = (df - posterior.shared_edf.iter().sum::<f64>()).max(1.0);
            let members = self.residuals(&posterior.mean);
            for _ in 0..TURNS.1 {
                monitor.check()?;
                self.step(&members, df)?;
            }
            let is_settled = |(now, before): (&f64, f64)| (now / before).ln().abs() < SETTLED;
            if turn == TURNS.0 || (turn > 1 && sds(self).iter().zip(before).all(is_settled)) {
                return Ok(posterior);
            }
        }
        Err(Error::Unconverged)
    }

    /// MacKay's step, which multiplies each ratio by its columns' squared scores over what those
    /// should be.
    fn step(&mut self, members: &[Member], df: f64) -> Result<()> {
        let (mut squares, mut sums) = (0.0, vec![(0.0, 0.0); self.people.ratios.len()]);
        for Member { who, chance, residuals } in members {
            let person = &self.people.each[*who];
            let (solved, weight) = (self.people.solve(person, residuals)?, chance * person.weight);
            squares += weight * solved.squares;
            for (k, information) in solved.information.iter().enumerate() {
                let sum = &mut sums[self.people.component(k)];
                *sum = (sum.0 + weight * solved.scores[k].powi(2), sum.1 + weight * information);
            }
        }
        self.sigma = (squares / df).sqrt().max(LEAST_SIGMA * self.ratings.unit());
        for (k, (seen, expected)) in sums.into_iter().enumerate() {
            self.people.raise(k, seen / (expected * self.sigma.powi(2)));
        }
        Ok(())
    }

    /// A person's rows of terms, shared effects and rating.
    fn rows(&self, person: &Person) -> Mat<f64> {
        let (r, s) = (self.table.nrows(), self.shared.nrows());
        Mat::from_fn(person.runs.len(), r + s + 1, |i, k| {
            let run = person.runs[i];
            person.scales[i]
                * match k {
                    _ if k < r => self.table[(k, self.samples[run])],
                    _ if k < r + s => self.shared[(k - r, run)],
                    _ => self.ratings.runs.response[run],
                }
        })
    }

    /// The cross product of one class's whitened rows. People of doubtful class tell less about it
    /// than their chances suggest.
    fn cross_product(&self, class: usize, monitor: &Monitor) -> Result<Mat<f64>> {
        let (chances, size) =
            (self.membership.row(class), self.table.nrows() + self.shared.nrows());
        let sureness = chances.squared_norm_l2() / chances.sum().max(f64::MIN_POSITIVE);
        let (mut product, mut waiting) = (Mat::zeros(size + 1, size + 1), Mat::zeros(size + 1, 0));
        for (person, &chance) in self.people.each.iter().zip(chances.iter()) {
            monitor.check()?;
            if chance > NEGLIGIBLE {
                let scale = (sureness * chance * person.weight).sqrt() / self.sigma;
                let rows = self.people.whiten(person, self.rows(person) * scale)?;
                rows.row_iter().for_each(|row| waiting.push_col(row.transpose()));
            }
            if waiting.ncols() > BATCH {
                product += &waiting * waiting.transpose();
                waiting.truncate(size + 1, 0);
            }
        }
        Ok(product + &waiting * waiting.transpose())
    }

    fn solve(&self, monitor: &Monitor) -> Result<Posterior> {
        let (r, s, first) = (self.table.nrows(), self.shared.nrows(), self.first_shared());
        let prior = self.prior.repeated(self.membership.nrows(), &self.precisions);
        let (mut precision, mut pull) = (prior.precision.clone(), &prior.precision * &prior.mean);
        for class in 0..self.membership.nrows() {
            let product = self.cross_product(class, monitor)?;
            let place = |k: usize| if k < r { class * r + k } else { first + k - r };
            for k in 0..r + s {
                pull[place(k)] += product[(k, r + s)];
                (0..r + s).for_each(|i| precision[(place(i), place(k))] += product[(i, k)]);
            }
        }
        let mean = precision.llt(Side::Lower).map_err(|_| Error::Indefinite)?.solve(&pull);
        let covariance = inverse(&precision)?;
        let learnt = |k: usize| 1.0 - covariance.row(k) * prior.precision.col(k);
        let (edf, shared_edf) =
            ((0..first).map(learnt).sum(), (first..first + s).map(learnt).collect());
        Ok(Posterior { mean, covariance, precision, pull, edf, shared_edf })
    }

    /// The log-likelihood of one class's coefficients `b` as `pull' b - b' information b / 2`, with all
    /// other parameters integrated out.
    pub fn likelihood(&self, of: &Posterior, class: usize) -> Result<(Mat<f64>, Col<f64>)> {
        let (r, start) = (self.table.nrows(), class * self.table.nrows());
        let rest = Vec::from_iter((0..start).chain(start + r..of.mean.nrows()));
        let among = Mat::from_fn(rest.len(), rest.len(), |i, k| of.precision[(rest[i], rest[k])]);
        let across = Mat::from_fn(rest.len(), r, |i, k| of.precision[(rest[i], start + k)]);
        let slopes = among.llt(Side::Lower).map_err(|_| Error::Indefinite)?.solve(&across);
        let information = of.precision.submatrix(start, start, r, r) - across.transpose() * &slopes;
        let others = Col::from_fn(rest.len(), |i| of.pull[rest[i]]);
        let pull = of.pull.subrows(start, r) - slopes.transpose() * others;
        Ok((information - &self.prior.precision, pull - &self.prior.precision * &self.prior.mean))
    }

    fn residuals(&self, mean: &Col<f64>) -> Vec<Member> {
        let (r, mut members) = (self.table.nrows(), Vec::new());
        let shifts =
            self.shared.transpose() * mean.subrows(self.first_shared(), self.shared.nrows());
        for (class, chances) in self.membership.row_iter().enumerate() {
            let fitted = self.table.transpose() * mean.subrows(class * r, r);
            let gap =
                |run| self.ratings.runs.response[run] - shifts[run] - fitted[self.samples[run]];
            for (who, &chance) in chances.iter().enumerate().filter(|own| *own.1 > NEGLIGIBLE) {
                let Person { runs, scales, .. } = &self.people.each[who];
                let residuals = Col::from_fn(runs.len(), |i| scales[i] * gap(runs[i]));
                members.push(Member { who, chance, residuals });
            }
        }
        members
    }

    /// The ratings and the terms about each person's mean, less the shared effects of a pooled fit.
    fn centred(&self, pooled: &Col<f64>) -> Centred<'_> {
        let (r, s) = (self.table.nrows(), self.shared.nrows());
        let (mut terms, mut ratings, mut people) = (Mat::zeros(r, 0), Vec::new(), Vec::new());
        for person in &self.people.each {
            let (rows, first) = (self.rows(person), ratings.len());
            let scales = Mat::from_fn(rows.nrows(), 1, |i, _| person.scales[i]);
            let rows = &rows - &scales * (scales.transpose() * &rows) / rows.nrows() as f64;
            ratings.extend((rows.col(r + s) - rows.subcols(r, s) * pooled.subrows(r, s)).iter());
            rows.subcols(0, r).row_iter().for_each(|row| terms.push_col(row.transpose()));
            people.push((first..ratings.len(), person.weight));
        }
        let least_sigma = LEAST_SIGMA * self.ratings.unit();
        Centred {
            covariates: self.ratings.traits,
            terms,
            ratings: ratings.into_iter().collect(),
            people,
            prior: &self.prior,
            least_sigma,
        }
    }

    /// At these parameters. The first `n_fixed` shared effects are fixed ones.
    pub fn panel(self, mean: &Col<f64>, of: &Posterior, n_fixed: usize) -> Result<Panel> {
        let (people, n_traits) = (&self.people, self.people.n_traits());
        let (mut traits, mut squares) =
            (Mat::zeros(n_traits, people.each.len()), vec![0.0; n_traits]);
        let (mut left, mut taken) = (vec![0.0; self.samples.len()], 0.0);
        for Member { who, chance, residuals } in self.residuals(mean) {
            let person = &people.each[who];
            let (solved, weight) = (people.solve(person, &residuals)?, chance * person.weight);
            let own = residuals - people.explained(person, &solved);
            for (i, &run) in person.runs.iter().enumerate() {
                left[run] += chance * own[i] / person.scales[i];
            }
            for (k, information) in solved.information.iter().enumerate() {
                taken += weight * people.ratio(k) * information;
                if k < n_traits {
                    traits[(k, who)] += chance * people.ratio(k) * solved.scores[k];
                    squares[k] += weight * information * information;
                }
            }
        }
        let sd = |ratio: f64| self.sigma * ratio.sqrt();
        let error = |k: usize| match people.ratio(k) > 0.0 {
            true => sd(people.ratio(k) + (2.0 / squares[k]).sqrt()) - sd(people.ratio(k)),
            false => 0.0,
        };
        // The means are also among the people's parameters, and must not be counted twice.
        taken *= 1.0 - self.effective_people().max(1.0).recip();
        Ok(Panel {
            sds: (0..n_traits).map(|k| sd(people.ratio(k))).collect(),
            sd_errors: (0..n_traits).map(error).collect(),
            taste_sd: sd(people.taste_ratio()),
            traits,
            residuals: left,
            df: self.ratings.runs.total_weight()
                - taken
                - of.shared_edf[..n_fixed].iter().sum::<f64>(),
            membership: self.membership,
            selection: self.selection,
        })
    }
}

/// A person in one class, with their scaled residuals from its mean.
struct Member {
    who: usize,
    chance: f64,
    residuals: Col<f64>,
}
