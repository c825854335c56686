//! The regret of simulated studies, against closed forms for two ingredients.

use mixchoice_engine::criterion::Criterion;
use mixchoice_engine::design::Design;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::Form;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::random::Stream;
use mixchoice_engine::regret::expected::{Simulation, regrets};
use mixchoice_engine::regret::surrogate::surrogate;
use mixchoice_engine::response::Response;
use mixchoice_engine::response::gaussian::Gaussian;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::cases::{CHOICE, assert_close};
use crate::plain::{Scheffe, columns};

const MEASURED: Response = Response::Gaussian(Gaussian);

fn simulate(problem: &Problem, design: &Design, repeats: &[f64], n_pairs: usize) -> Mat<f64> {
    let simulation = Simulation { design, repeats, n_pairs, seed: 1, threads: 1 };
    regrets(problem, None, simulation, &Monitor::default()).unwrap()
}

/// The mean regret at the `k`th number of repeats, and its standard error.
fn mean_regret(simulated: &Mat<f64>, k: usize) -> (f64, f64) {
    let pairs = Vec::from_iter(simulated.col_iter().map(|pair| pair.subrows(2 * k, 2).sum() / 2.0));
    let n = pairs.len() as f64;
    let mean = pairs.iter().sum::<f64>() / n;
    (mean, pairs.iter().map(|regret| (regret - mean).powi(2)).sum::<f64>().sqrt() / n)
}

#[track_caller]
fn assert_regret(problem: &Problem, design: &Design, repeats: f64, expected: f64) {
    let (mean, error) = mean_regret(&simulate(problem, design, &[repeats], 4000), 0);
    assert!(error < 0.05 * expected, "a standard error of {error} is too large to test {expected}");
    assert_close(mean, expected, 4.0 * error, repeats as u64);
}

/// The two pure ingredients, as two runs or as one pair.
fn pure_ingredients(n_alts: usize) -> Design {
    Design::new(2, n_alts, vec![1.0, 0.0, 0.0, 1.0])
}

/// The gap between two ingredients is lost whenever its normal estimate has the wrong sign.
fn linear_regret(gap: f64, variance: f64) -> f64 {
    gap * Normal::standard().cdf(-gap / variance.sqrt())
}

#[test]
fn a_linear_response_loses_its_gap_when_the_estimate_has_the_wrong_sign() {
    let scheffe = Scheffe::new(2, 1, Form::Full);
    for repeats in [1.0, 4.0, 12.0] {
        let problem = scheffe.problem(MEASURED, &[vec![3.0, 3.5]]);
        assert_regret(&problem, &pure_ingredients(1), repeats, linear_regret(0.5, 2.0 / repeats));
    }
}

#[test]
fn regret_is_averaged_over_the_draws() {
    let problem =
        Scheffe::new(2, 1, Form::Full).problem(MEASURED, &[vec![0.1, 0.0], vec![0.0, 1.0]]);
    let expected = (linear_regret(0.1, 2.0) + linear_regret(1.0, 2.0)) / 2.0;
    assert_regret(&problem, &pure_ingredients(1), 1.0, expected);
}

#[test]
fn many_choices_have_the_regret_of_normal_log_odds() {
    let problem = Scheffe::new(2, 1, Form::Identified).problem(CHOICE, &[vec![0.3]]);
    let p = 1.0 / (1.0 + f64::exp(-0.3));
    let expected = linear_regret(0.3, 1.0 / (40.0 * p * (1.0 - p)));
    assert_regret(&problem, &pure_ingredients(2), 40.0, expected);
}

#[test]
fn few_choices_have_the_regret_of_a_majority_vote() {
    let problem = Scheffe::new(2, 1, Form::Identified).problem(CHOICE, &[vec![2.0]]);
    let wrong = 1.0 / (1.0 + f64::exp(2.0));
    assert_regret(&problem, &pure_ingredients(2), 1.0, 2.0 * wrong);
    let outvoted = wrong.powi(3) + 3.0 * wrong.powi(2) * (1.0 - wrong);
    let (mean, error) = mean_regret(&simulate(&problem, &pure_ingredients(2), &[3.0], 4000), 0);
    assert_close(mean, 2.0 * outvoted, 4.0 * error, 3);
}

/// The response `c x1 x2` peaks at an even blend, and is measured there and at both ends. The
/// estimated peak is off by about `(b1 - b2) / 2c`, which has the variance `1 / (2 n c²)`, and being
/// off by `d` loses `c d²`. The regret is therefore about `1 / (2 n c)`; here `c = 8`.
fn parabola() -> (Problem, Design) {
    let problem = Scheffe::new(2, 2, Form::Full).problem(MEASURED, &[vec![0.0, 0.0, 8.0]]);
    (problem, Design::new(2, 1, vec![1.0, 0.0, 0.0, 1.0, 0.5, 0.5]))
}

#[test]
fn regret_at_an_interior_peak_is_inversely_proportional_to_the_repeats() {
    let (problem, design) = parabola();
    for repeats in [100.0, 400.0] {
        assert_regret(&problem, &design, repeats, 1.0 / (16.0 * repeats));
    }
}

#[test]
fn the_surrogate_is_a_little_above_the_regret_at_an_interior_peak() {
    let (problem, design) = parabola();
    let goal = surrogate(problem, &design, 400.0, 1, 1, &Monitor::default()).unwrap();
    let Criterion::Traces(weights) = goal.criterion else { panic!("the surrogate is no trace") };
    // The coefficients are `y1`, `y2` and `4 y3 - 2 y1 - 2 y2`, which gives a root of `M⁻¹`.
    let root = columns(&[vec![1.0, 0.0, -2.0], vec![0.0, 1.0, -2.0], vec![0.0, 0.0, 4.0]]);
    let trace = (root.transpose() * &weights[0] * &root).diagonal().column_vector().sum();
    let ratio = trace * 16.0 * 400.0;
    assert!((0.95..1.3).contains(&ratio), "{ratio}");
}

fn random_study(case: u64) -> (Problem, Design) {
    let mut stream = Stream::new(26, case);
    let (response, n_alts) = if case % 2 == 0 { (CHOICE, 2) } else { (MEASURED, 1) };
    let scheffe = Scheffe::new(3, 2, response.form());
    let mut draw = |_| (0..scheffe.n_terms()).map(|_| 2.0 * stream.normal()).collect();
    let draws: Vec<Vec<f64>> = (0..8).map(&mut draw).collect();
    let design = Design::random(scheffe.model.region(), n_alts, 14, &mut stream);
    (scheffe.problem(response, &draws), design)
}

#[test]
fn regret_falls_with_the_repeats() {
    for case in 0..4 {
        let (problem, design) = random_study(case);
        let simulated = simulate(&problem, &design, &[2.0, 20.0, 200.0, 1e10], 200);
        let means = [0, 1, 2, 3].map(|k| mean_regret(&simulated, k).0);
        assert!(means.is_sorted_by(|a, b| a > b) && means[3] < 1e-4, "case {case}: {means:?}");
    }
}

#[test]
fn a_study_does_not_depend_on_the_other_sizes_that_are_asked_for() {
    for case in 0..2 {
        let (problem, design) = random_study(case);
        let alone = simulate(&problem, &design, &[5.0], 40);
        let among = simulate(&problem, &design, &[2.0, 5.0, 500.0], 40);
        assert_close((alone - among.subrows(2, 2)).norm_max(), 0.0, 1e-3, case);
    }
}

#[test]
fn regret_and_its_surrogate_depend_on_the_seed_but_not_on_the_threads() {
    let monitor = Monitor::default();
    for case in 0..2 {
        let (problem, design) = random_study(case);
        let regret = |seed, threads| {
            let simulation =
                Simulation { design: &design, repeats: &[3.0, 300.0], n_pairs: 30, seed, threads };
            regrets(&problem, None, simulation, &monitor).unwrap()
        };
        assert_eq!(regret(1, 1), regret(1, 3));
        assert_ne!(regret(1, 1), regret(2, 1));
        let trace = |seed, threads| {
            surrogate(problem.clone(), &design, 30.0, seed, threads, &monitor).unwrap()
        };
        assert_eq!(trace(1, 1).criterion, trace(1, 3).criterion);
        assert_ne!(trace(1, 1).criterion, trace(2, 1).criterion);
    }
}
