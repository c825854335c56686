//! Fits to simulated answers, against likelihoods that are written out plainly and differentiated
//! numerically.

use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::faer::linalg::solvers::DenseSolveCore;
use mixchoice_engine::faer::{Col, Mat};
use mixchoice_engine::fit::data::{Answer, Answers, ShownSet};
use mixchoice_engine::fit::estimates::Fit;
use mixchoice_engine::fit::expansion::Expansion;
use mixchoice_engine::fit::least_squares::{Runs, Within};
use mixchoice_engine::fit::panel::{Settings, fit_people};
use mixchoice_engine::fit::plain::{self, Estimator, Prepared};
use mixchoice_engine::fit::wald::wald_statistic;
use mixchoice_engine::model::Form;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::tastes::population::Tastes;

use crate::cases::assert_close;
use crate::plain::{Scheffe, assert_all_close, columns};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Likelihood,
    Firth,
    Clustered,
}

fn estimator(method: Method) -> Estimator {
    Estimator { firth: method == Method::Firth, clustered: method == Method::Clustered }
}

/// One answer, with the mixtures that were shown.
#[derive(Clone)]
struct Trial {
    mixtures: Vec<Vec<f64>>,
    set: ShownSet,
    /// The place of the mixture that was tasted first, or one past the last.
    first: usize,
    chosen: usize,
    respondent: usize,
    weight: f64,
}

impl Trial {
    fn new(mixtures: &[Vec<f64>], chosen: usize, respondent: usize) -> Self {
        let size = mixtures.len();
        let set = ShownSet { size, n_none: 0, reversed: false, group: 0 };
        Self { mixtures: mixtures.to_vec(), set, first: size, chosen, respondent, weight: 1.0 }
    }
}

struct Experiment {
    scheffe: Scheffe,
    n_groups: usize,
    position: bool,
    ties: bool,
    trials: Vec<Trial>,
}

impl Experiment {
    fn new(scheffe: Scheffe) -> Self {
        Self { scheffe, n_groups: 1, position: false, ties: false, trials: Vec::new() }
    }

    fn answers(&self) -> Answers {
        let answer = |&Trial { set, chosen, respondent, weight, .. }: &Trial| Answer {
            set,
            chosen,
            respondent,
            weight,
        };
        let points = self.trials.iter().flat_map(|trial| trial.mixtures.concat()).collect();
        let (mut first, mut tie) = (Vec::new(), Vec::new());
        for trial in &self.trials {
            for k in 0..trial.set.size + trial.set.n_none + usize::from(self.ties) {
                first.push(f64::from(k < trial.set.size && k == trial.first));
                tie.push(f64::from(k == trial.set.size));
            }
        }
        let effects = self.position.then_some(first).into_iter().chain(self.ties.then_some(tie));
        let (each, effects) = (self.trials.iter().map(answer).collect(), effects.collect());
        Answers {
            points,
            each,
            effects,
            n_groups: self.n_groups,
            ties: self.ties,
            covariates: None,
            batches: None,
        }
    }

    fn prepared(&self) -> Result<Prepared> {
        Prepared::new(&self.scheffe.model, &self.answers(), &Monitor::default())
    }

    fn fit(&self, method: Method) -> Result<Fit> {
        plain::fit(&self.prepared()?, estimator(method), &Monitor::default())
    }

    fn fit_panel(&self, tastes: &Tastes, method: Method, threads: usize) -> Fit {
        let settings = Settings {
            estimator: estimator(method),
            n_nodes: 1024,
            seed: 1,
            threads,
            with_errors: false,
        };
        fit_people(&self.prepared().unwrap(), Some(tastes), settings, &Monitor::default()).unwrap()
    }

    /// The utility of each option, with a tie or the none option last.
    fn utilities(&self, trial: &Trial, theta: &[f64]) -> Vec<f64> {
        let (r, mut utilities) = (self.scheffe.n_terms(), Vec::new());
        for (k, mixture) in trial.mixtures.iter().enumerate() {
            let mut utility = self.scheffe.utility(mixture, &theta[trial.set.group * r..]);
            if self.position && k == trial.first {
                utility += theta[self.n_groups * r];
            }
            utilities.push(if trial.set.reversed { -utility } else { utility });
        }
        if self.ties {
            utilities.push((utilities[0] + utilities[1]) / 2.0 + theta[theta.len() - 1]);
        } else if trial.set.n_none > 0 {
            utilities.push(0.0);
        }
        utilities
    }

    fn probabilities(&self, trial: &Trial, theta: &[f64]) -> Vec<f64> {
        let odds = Vec::from_iter(self.utilities(trial, theta).into_iter().map(f64::exp));
        let total: f64 = odds.iter().sum();
        odds.iter().map(|odds| odds / total).collect()
    }

    fn log_likelihood(&self, trials: &[Trial], theta: &[f64]) -> f64 {
        let each = |trial: &Trial| self.probabilities(trial, theta)[trial.chosen].ln();
        trials.iter().map(|trial| trial.weight * each(trial)).sum()
    }

    /// The sum over the trials of the covariance of the utilities' gradients.
    fn information(&self, theta: &[f64]) -> Mat<f64> {
        let size = theta.len();
        let mut information = Mat::zeros(size, size);
        for trial in &self.trials {
            let p = self.probabilities(trial, theta);
            let slopes = |k| self.utilities(trial, &shifted(&vec![0.0; size], k, 1.0));
            let x = columns(&Vec::from_iter((0..size).map(slopes)));
            let covariance =
                Mat::from_fn(p.len(), p.len(), |a, b| p[a] * (f64::from(a == b) - p[b]));
            information += x.transpose() * covariance * &x * trial.weight;
        }
        information
    }

    /// Adds a simulated answer to a trial.
    fn ask(&mut self, mut trial: Trial, theta: &[f64], stream: &mut Stream) {
        trial.chosen = stream.category(&self.probabilities(&trial, theta));
        self.trials.push(trial);
    }

    fn people(&self) -> impl Iterator<Item = &[Trial]> {
        self.trials.chunk_by(|a, b| a.respondent == b.respondent)
    }
}

fn shifted(theta: &[f64], k: usize, step: f64) -> Vec<f64> {
    let mut theta = theta.to_vec();
    theta[k] += step;
    theta
}

fn slope(f: &impl Fn(&[f64]) -> f64, theta: &[f64], k: usize) -> f64 {
    (f(&shifted(theta, k, 1e-3)) - f(&shifted(theta, k, -1e-3))) / 2e-3
}

fn gradient(f: &impl Fn(&[f64]) -> f64, theta: &[f64]) -> Col<f64> {
    Col::from_fn(theta.len(), |k| slope(f, theta, k))
}

/// The negative of the Hessian.
fn curvature(f: &impl Fn(&[f64]) -> f64, theta: &[f64]) -> Mat<f64> {
    Mat::from_fn(theta.len(), theta.len(), |i, k| -slope(&|at| slope(f, at, k), theta, i))
}

fn inverse(matrix: &Mat<f64>) -> Mat<f64> {
    matrix.partial_piv_lu().inverse()
}

fn estimates(fit: &Fit) -> Vec<f64> {
    fit.coefficients.iter().copied().collect()
}

/// The tolerance is in standard errors.
#[track_caller]
fn assert_stationary(fit: &Fit, f: &impl Fn(&[f64]) -> f64, tolerance: f64, case: u64) {
    let step = fit.root.transpose() * gradient(f, &estimates(fit));
    assert_close(step.norm_l2(), 0.0, tolerance, case);
}

/// The tolerance is relative to the product of the two standard errors.
#[track_caller]
fn assert_covariance(root: &Mat<f64>, expected: &Mat<f64>, tolerance: f64, case: u64) {
    let (found, size) = (root * root.transpose(), expected.nrows());
    for (i, k) in (0..size).flat_map(|i| (0..size).map(move |k| (i, k))) {
        let unit = (expected[(i, i)] * expected[(k, k)]).sqrt();
        assert_close(found[(i, k)] / unit, expected[(i, k)] / unit, tolerance, case);
    }
}

/// Mixtures of three ingredients, most of them near the boundary.
fn random_mixtures(n: usize, stream: &mut Stream) -> Vec<Vec<f64>> {
    let mixture = |_| {
        let amounts = [(); 3].map(|()| stream.uniform().powi(3));
        amounts.map(|x| x / amounts.iter().sum::<f64>()).to_vec()
    };
    (0..n).map(mixture).collect()
}

/// Twelve cases cover ties, a none option and picks of the worst, each with and without a position
/// effect and groups. People have unequal weights.
fn simulated(case: u64) -> Experiment {
    let mut stream = Stream::new(22, case);
    let (ties, or_none) = (case % 3 == 1, case % 3 == 2);
    let n_groups = if case % 4 < 2 { 1 } else { 2 };
    let form = if or_none { Form::Full } else { Form::Identified };
    let mut study = Experiment::new(Scheffe::new(3, 3 - n_groups, form));
    (study.n_groups, study.position, study.ties) = (n_groups, case % 2 == 1, ties);
    let size = n_groups * study.scheffe.n_terms() + usize::from(study.position) + usize::from(ties);
    let truth = Vec::from_iter((0..size).map(|_| stream.normal()));
    let sizes = (0..10).map(|k| if ties { 2 } else { 2 + k % 3 });
    let sets = Vec::from_iter(sizes.map(|size| random_mixtures(size, &mut stream)));
    for respondent in 0..24 {
        let weight = 0.5 + stream.uniform();
        for mixtures in &sets {
            let mut trial = Trial { weight, ..Trial::new(mixtures, 0, respondent) };
            trial.set.n_none = or_none.into();
            trial.set.reversed = !ties && !or_none && stream.below(4) == 0;
            trial.first = stream.below(mixtures.len() + 1);
            trial.set.group = respondent % n_groups;
            study.ask(trial, &truth, &mut stream);
        }
    }
    study
}

/// Two pure ingredients, which win these numbers of comparisons.
fn duel(wins: [usize; 2]) -> Experiment {
    let mut study = Experiment::new(Scheffe::new(2, 1, Form::Identified));
    for k in 0..wins[0] + wins[1] {
        study.trials.push(Trial::new(&[vec![1.0, 0.0], vec![0.0, 1.0]], (k >= wins[0]).into(), k));
    }
    study
}

#[test]
fn estimates_maximise_the_likelihood_whose_hessian_gives_their_covariance() {
    for case in 0..12 {
        let study = simulated(case);
        let fit = study.fit(Method::Likelihood).unwrap();
        let (f, theta) = (|at: &[f64]| study.log_likelihood(&study.trials, at), estimates(&fit));
        assert_close(fit.log_likelihood, f(&theta), 1e-9, case);
        assert_close(fit.null_log_likelihood, f(&vec![0.0; theta.len()]), 1e-9, case);
        assert_stationary(&fit, &f, 1e-5, case);
        assert_covariance(&fit.root, &inverse(&curvature(&f, &theta)), 1e-4, case);
    }
}

#[test]
fn firths_estimates_maximise_the_penalised_likelihood() {
    for case in 0..12 {
        let study = simulated(case);
        let fit = study.fit(Method::Firth).unwrap();
        let (f, theta) = (|at: &[f64]| study.log_likelihood(&study.trials, at), estimates(&fit));
        let penalised = |at: &[f64]| f(at) + 0.5 * study.information(at).determinant().ln();
        assert_stationary(&fit, &penalised, 1e-4, case);
        assert_close(fit.log_likelihood, f(&theta), 1e-9, case);
        assert_covariance(&fit.root, &inverse(&study.information(&theta)), 1e-8, case);
    }
}

#[test]
fn one_pair_gives_the_log_odds_and_firth_adds_half_a_win_to_each_side() {
    for (method, added) in [(Method::Likelihood, 0.0), (Method::Firth, 0.5)] {
        let fit = duel([7, 2]).fit(method).unwrap();
        assert_close(fit.coefficients[0], f64::ln((7.0 + added) / (2.0 + added)), 1e-7, 0);
    }
    let error = duel([7, 2]).fit(Method::Likelihood).unwrap().root[(0, 0)];
    assert_close(error.powi(2), 1.0 / 7.0 + 1.0 / 2.0, 1e-8, 0);
}

#[test]
fn separated_answers_have_only_firths_estimates() {
    assert_eq!(duel([6, 0]).fit(Method::Likelihood).err(), Some(Error::Separated));
    assert_close(duel([6, 0]).fit(Method::Firth).unwrap().coefficients[0], 13_f64.ln(), 1e-6, 0);

    // The first ingredient always wins, although the other two split their comparisons.
    let mut study = Experiment::new(Scheffe::new(3, 1, Form::Identified));
    let pure = |k: usize| shifted(&[0.0; 3], k, 1.0);
    for (winner, loser) in [(0, 1), (0, 2), (1, 2), (2, 1)] {
        study.trials.push(Trial::new(&[pure(winner), pure(loser)], 0, 0));
    }
    assert_eq!(study.fit(Method::Likelihood).err(), Some(Error::Separated));
    study.trials.push(Trial::new(&[pure(1), pure(0)], 0, 0));
    assert!(study.fit(Method::Likelihood).is_ok());
}

#[test]
fn a_nearly_certain_choice_is_not_taken_for_separation() {
    let mut study = duel([1, 1]);
    study.trials[0].weight = 1e7;
    assert_close(study.fit(Method::Likelihood).unwrap().coefficients[0], 1e7_f64.ln(), 1e-4, 0);
}

#[test]
fn a_term_that_never_differs_within_a_set_is_named() {
    let mut study = duel([3, 2]);
    study.scheffe = Scheffe::new(2, 2, Form::Identified);
    assert_eq!(study.prepared().err(), Some(Error::Inestimable(vec![1])));
}

#[test]
fn clustered_errors_are_the_sandwich_of_each_persons_score() {
    for case in 0..12 {
        let study = simulated(case);
        let fit = study.fit(Method::Clustered).unwrap();
        let theta = estimates(&fit);
        let mut meat = Mat::<f64>::zeros(theta.len(), theta.len());
        for own in study.people() {
            let score = gradient(&|at| study.log_likelihood(own, at), &theta);
            meat += &score * score.transpose();
        }
        let bread = inverse(&study.information(&theta));
        assert_covariance(&fit.root, &(&bread * meat * &bread), 1e-4, case);
    }
}

#[test]
fn a_weight_of_two_counts_as_two_answers_in_any_order() {
    for case in 0..6 {
        let (mut weighted, mut repeated) = (simulated(case), simulated(case));
        weighted.trials[..50].iter_mut().for_each(|trial| trial.weight *= 2.0);
        repeated.trials.extend_from_within(..50);
        repeated.trials.reverse();
        let [a, b] = [weighted, repeated].map(|study| study.fit(Method::Likelihood).unwrap());
        assert_all_close(&estimates(&a), &estimates(&b), 1e-6, case);
        assert_covariance(&a.root, &(&b.root * b.root.transpose()), 1e-6, case);
    }
}

/// Simulated people who all answer the same twelve sets, each with the coefficients that `taste`
/// draws for them.
fn simulated_panel(case: u64, taste: impl Fn(&mut Stream) -> [f64; 2]) -> Experiment {
    let mut stream = Stream::new(23, case);
    let mut study = Experiment::new(Scheffe::new(3, 1, Form::Identified));
    let sets = Vec::from_iter((0..12).map(|_| random_mixtures(3, &mut stream)));
    for respondent in 0..120 {
        let (beta, weight) = (taste(&mut stream), 0.5 + stream.uniform());
        for mixtures in &sets {
            study.ask(Trial { weight, ..Trial::new(mixtures, 0, respondent) }, &beta, &mut stream);
        }
    }
    study
}

/// The kinds of people in a population, each with its share and its coefficients.
type Population = Vec<(f64, [f64; 2])>;

/// For each person, the probability of being of each kind and giving their answers.
fn joint_probabilities(study: &Experiment, population: &Population) -> Vec<Vec<f64>> {
    let sets = study.people().next().unwrap();
    let mut joint = vec![Vec::new(); study.people().count()];
    for (share, beta) in population {
        let p = Vec::from_iter(sets.iter().map(|set| study.probabilities(set, beta)));
        for (own, joint) in study.people().zip(&mut joint) {
            let answers = own.iter().zip(&p).map(|(trial, p)| p[trial.chosen]);
            joint.push(share * answers.product::<f64>());
        }
    }
    joint
}

/// Each person's weighted log-likelihood.
fn panel_log_likelihoods(study: &Experiment, population: &Population) -> Vec<f64> {
    let people = joint_probabilities(study, population).into_iter().zip(study.people());
    people.map(|(joint, own)| own[0].weight * joint.iter().sum::<f64>().ln()).collect()
}

fn two_segments(theta: &[f64]) -> Population {
    let first = 1.0 / (1.0 + theta[4].exp());
    vec![(first, [theta[0], theta[1]]), (1.0 - first, [theta[2], theta[3]])]
}

fn segmented_panel(case: u64) -> Experiment {
    simulated_panel(case, |stream| if stream.uniform() < 0.65 { [2.0, -1.0] } else { [-1.5, 1.5] })
}

/// Nodes and weights of the trapezoidal rule for a standard normal variable.
fn normal_nodes() -> impl Iterator<Item = (f64, f64)> {
    let density = |z: f64| (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    (-14..=14).map(|k| 0.4 * f64::from(k)).map(move |z| (z, 0.4 * density(z)))
}

#[test]
fn segments_maximise_the_latent_class_likelihood() {
    for case in 0..3 {
        let study = segmented_panel(case);
        let fit = study.fit_panel(&Tastes::segments(2, 2), Method::Likelihood, 1);
        let f = |at: &[f64]| panel_log_likelihoods(&study, &two_segments(at)).iter().sum::<f64>();
        let theta = estimates(&fit);
        assert_close(fit.log_likelihood, f(&theta), 1e-8, case);
        assert_stationary(&fit, &f, 1e-2, case);
        assert_covariance(&fit.root, &inverse(&curvature(&f, &theta)), 1e-2, case);
        assert!(fit.log_likelihood > f(&[2.0, -1.0, -1.5, 1.5, f64::ln(0.35 / 0.65)]));
        assert!(theta[4] < 0.0 && fit.loose.is_empty(), "case {case}: {theta:?}");
        for (k, joint) in joint_probabilities(&study, &two_segments(&theta)).iter().enumerate() {
            assert_close(fit.factors[(0, k)], joint[0] / (joint[0] + joint[1]), 1e-8, case);
        }
    }
}

#[test]
fn clustered_errors_of_segments_are_a_sandwich_too() {
    let study = segmented_panel(0);
    let fit = study.fit_panel(&Tastes::segments(2, 2), Method::Clustered, 1);
    let each = |at: &[f64]| panel_log_likelihoods(&study, &two_segments(at));
    let theta = estimates(&fit);
    let scores = Mat::from_fn(5, 120, |k, person| slope(&|at| each(at)[person], &theta, k));
    let bread = inverse(&curvature(&|at| each(at).iter().sum(), &theta));
    assert_covariance(&fit.root, &(&bread * &scores * scores.transpose() * &bread), 1e-2, 0);
}

#[test]
fn correlated_normal_tastes_maximise_the_mixed_likelihood() {
    let taste = |t: &[f64], a: f64, b: f64| [t[0] + t[2] * a, t[1] + t[3] * a + t[4] * b];
    let truth = [1.0, -0.5, 1.5, -0.6, 1.2];
    let study = simulated_panel(0, |stream| taste(&truth, stream.normal(), stream.normal()));
    let directions = columns(&[vec![1.0, 0.0], vec![0.0, 1.0], vec![0.0, 1.0]]);
    let tastes = Tastes::normal(directions.as_ref(), &[0, 0, 1]);
    let fit = study.fit_panel(&tastes, Method::Likelihood, 1);
    let f = |at: &[f64]| {
        let mut population = Population::new();
        for (a, first) in normal_nodes() {
            population.extend(normal_nodes().map(|(b, second)| (first * second, taste(at, a, b))));
        }
        panel_log_likelihoods(&study, &population).iter().sum::<f64>()
    };
    let theta = estimates(&fit);
    assert_close(fit.log_likelihood, f(&theta), 0.05, 0);
    assert_stationary(&fit, &f, 0.03, 0);
    assert_covariance(&fit.root, &inverse(&curvature(&f, &theta)), 0.03, 0);
    assert!(theta[2] > 0.0 && theta[4] > 0.0, "{theta:?}");
}

#[test]
fn panel_fits_do_not_depend_on_the_threads() {
    let study = segmented_panel(1);
    let normal = Tastes::normal(columns(&[vec![1.0, 0.0]]).as_ref(), &[0]);
    for tastes in [Tastes::segments(2, 2), normal] {
        let [one, three] = [1, 3].map(|n| study.fit_panel(&tastes, Method::Likelihood, n));
        assert_eq!((one.coefficients, one.root), (three.coefficients, three.root));
    }
}

#[test]
fn the_score_test_tells_people_who_differ_from_people_who_are_alike() {
    let statistic = |study: Experiment| study.fit(Method::Likelihood).unwrap().difference;
    for case in 0..4 {
        assert!(statistic(segmented_panel(case)) > 4.0, "case {case}");
        assert!(statistic(simulated_panel(case, |_| [1.0, -0.5])) < 3.0, "case {case}");
    }
    assert_eq!(statistic(duel([7, 2])), 0.0);
}

/// The solution of the normal equations, and its residuals.
fn regress(x: &Mat<f64>, y: &[f64]) -> (Col<f64>, Col<f64>) {
    let y = Col::from_fn(y.len(), |i| y[i]);
    let coefficients = inverse(&(x.transpose() * x)) * x.transpose() * &y;
    let residuals = y - x * &coefficients;
    (coefficients, residuals)
}

#[test]
fn least_squares_with_absorbed_effects_equals_a_regression_on_contrasts() {
    let (scheffe, monitor, n) = (Scheffe::new(3, 2, Form::Full), Monitor::default(), 60);
    for (case, levels) in (0..).zip([&[1][..], &[7], &[7, 3], &[5, 4, 2]]) {
        let mut stream = Stream::new(24, case);
        let mixtures = random_mixtures(n, &mut stream);
        let response = Vec::from_iter((0..n).map(|_| 5.0 + stream.normal()));
        // Every level occurs, and some more often than others.
        let mut factor =
            |m| (0..n).map(|run| if run < m { run } else { stream.below(m) }).collect();
        let factors: Vec<Vec<usize>> = levels.iter().map(|&m| factor(m)).collect();
        let with_contrasts = |first: &dyn Fn(usize) -> Vec<f64>| {
            let mut rows = Vec::from_iter((0..n).map(first));
            for (factor, &m) in factors.iter().zip(levels) {
                for (row, &level) in rows.iter_mut().zip(factor) {
                    row.extend((1..m).map(|k| f64::from(level == k) - f64::from(level == 0)));
                }
            }
            columns(&rows).transpose().to_owned()
        };
        let alone = with_contrasts(&|_| vec![1.0]);
        let both = with_contrasts(&|run| scheffe.terms(&mixtures[run]));

        let points = mixtures.concat();
        let terms = Some(Expansion::Model(&scheffe.model, &points));
        let runs = Runs {
            response: &response,
            factors: &factors,
            references: &[],
            weights: &[],
            covariates: &[],
            terms,
        };
        let within = Within::new(runs, &monitor).unwrap();
        for ((squares, df), x) in within.residuals().into_iter().zip([&alone, &both]) {
            assert_close(squares, regress(x, &response).1.squared_norm_l2(), 1e-8, case);
            assert_eq!(df, (n - x.ncols()) as f64);
        }
        let (fit, (coefficients, residuals)) =
            (within.fit(&monitor).unwrap(), regress(&both, &response));
        assert_close((&fit.coefficients - coefficients.subrows(0, 6)).norm_max(), 0.0, 1e-8, case);
        assert_all_close(&fit.residuals, &Vec::from_iter(residuals.iter().copied()), 1e-8, case);
        let covariance = inverse(&(both.transpose() * &both));
        assert_covariance(&fit.root, &covariance.submatrix(0, 0, 6, 6).to_owned(), 1e-8, case);
    }
}

#[test]
fn walds_statistic_is_the_quadratic_form_in_the_inverse_covariance() {
    for case in 0..10 {
        let mut stream = Stream::new(25, case);
        let (size, spare) = (1 + stream.below(5), stream.below(4));
        let root = Mat::from_fn(size, size + spare, |_, _| stream.normal());
        let b = Col::from_fn(size, |_| stream.normal());
        let expected = b.transpose() * inverse(&(&root * root.transpose())) * &b;
        assert_close(wald_statistic(b.as_ref(), root.as_ref()) / expected, 1.0, 1e-8, case);
    }
}
