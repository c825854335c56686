use std::sync::Arc;

use mixchoice_engine::criterion::score::covariance;
use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::design::Design;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::lanes::instructions::Instructions;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::segment::Line;
use mixchoice_engine::tracker::Tracker;
use mixchoice_engine::tracker::tracked::{Precision, Sensitivity, Slot};

use crate::cases::{CHOICE, Case, assert_close, case, goal, scored_loss};

/// An updated loss, and the design that it belongs to.
struct Step {
    loss: f64,
    design: Design,
    /// Rounding error grows with the variances that the updates started from, which reach 1e11 in
    /// random saturated designs, and with the wear that the updates report.
    tolerance: f64,
}

fn largest_variance(objective: &Objective, design: &Design) -> f64 {
    let variance = |(_, goal): &(f64, Goal)| {
        let covariance = covariance(&goal.problem, design, 1, &Monitor::default());
        // Working terms are differences of the user's, and lose digits in proportion.
        let basis = goal.problem.model.basis().map_or(1.0, |basis| basis.backward.norm_max());
        covariance.unwrap().unwrap().norm_max().max(basis)
    };
    objective.goals.iter().map(variance).fold(0.0, f64::max)
}

/// Makes some random moves.
fn walk(case: &mut Case, instructions: Instructions) -> Vec<Step> {
    let Case { objective, design, stream } = case;
    let monitor = Monitor::default();
    let mut tracker = Tracker::new(objective, instructions, &monitor).unwrap();
    let mut loss = tracker.refresh(design).unwrap();
    let mut worst = largest_variance(objective, design);
    let step = |loss, design: &Design, magnified: f64| Step {
        loss,
        design: design.clone(),
        tolerance: 1e-10 + 1e-15 * magnified,
    };
    let mut steps = vec![step(loss, design, worst)];
    let (region, mut line, mut wear) = (objective.region(), Line::default(), 0.0);
    for _ in 0..12 {
        let (set, alt) = (stream.below(design.n_sets()), stream.below(design.n_alts()));
        tracker.lift(design, Slot { set, alt, copies: 1 }).unwrap();
        let point = design.mixture(set, alt);
        if !region.line(point, stream.below(region.n_lines()), &mut line) {
            line.stay_at(region.other_levels(point).first().map_or(point, Vec::as_slice));
        }
        tracker.aim(&line).unwrap();
        let s = [0.0, 1.0, stream.uniform(), stream.uniform()][stream.below(4)];
        let moved = tracker.loss_at(s);
        if moved < loss + 0.1 {
            loss = moved;
            line.point(s, design.mixture_mut(set, alt));
            worst = worst.max(largest_variance(objective, design));
            wear += tracker.place(design.mixture(set, alt)).unwrap();
            steps.push(step(loss, design, worst * (1.0 + wear)));
            if wear > 1e3 {
                (wear, loss) = (0.0, tracker.refresh(design).unwrap());
                worst = largest_variance(objective, design);
            }
        }
    }
    steps
}

#[test]
fn updated_losses_agree_with_fresh_scores() {
    let mut n_strict = 0;
    for number in 0..400 {
        let mut case = case(number);
        for Step { loss, design, tolerance } in walk(&mut case, Instructions::fastest()) {
            assert_close(loss, scored_loss(&case.objective, &design), tolerance, number);
            n_strict += usize::from(tolerance < 1e-8);
        }
    }
    assert!(n_strict > 2800, "{n_strict}");
}

#[test]
fn every_instruction_set_agrees_with_the_portable_one() {
    for number in 0..100 {
        let expected = walk(&mut case(number), Instructions::Portable);
        for instructions in Instructions::available() {
            let found = walk(&mut case(number), instructions);
            assert_eq!(found.len(), expected.len());
            for (found, expected) in found.iter().zip(&expected) {
                assert_close(found.loss, expected.loss, expected.tolerance, number);
            }
        }
    }
}

#[test]
fn an_objective_is_the_weighted_sum_of_its_goals() {
    for number in (1..200).step_by(2) {
        let mut case = case(number);
        let region = std::sync::Arc::new(case.objective.region().clone());
        let response = case.objective.goals[0].1.problem.response;
        case.objective.goals[0].0 = 0.3;
        case.objective.goals.push((0.7, goal(&region, response, 5, &mut case.stream)));
        case.design = Design::random(&region, case.design.n_alts(), 60, &mut case.stream);
        for Step { loss, design, .. } in walk(&mut case, Instructions::fastest()) {
            assert_close(loss, scored_loss(&case.objective, &design), 1e-8, number);
        }
    }
}

#[test]
fn gradients_match_central_differences() {
    for number in (1..300).step_by(2) {
        let Case { objective, design, mut stream } = case(number);
        let (monitor, mut sensitivity) = (Monitor::default(), Sensitivity::default());
        let (n_alts, n_sets) = (design.n_alts(), design.n_sets());
        let mut target = design.clone();
        let random = Design::random(objective.region(), n_alts, n_sets, &mut stream);
        for (point, other) in
            target.mixtures.chunks_mut(design.n_coordinates()).zip(random.points())
        {
            objective.region().blend(point, other, 0.0);
        }
        let direction = || target.mixtures.iter().zip(&design.mixtures).map(|(t, x)| t - x);
        let loss_at = |step: f64| {
            let mut moved = design.clone();
            moved.mixtures.iter_mut().zip(direction()).for_each(|(x, d)| *x += step * d);
            scored_loss(&objective, &moved)
        };
        // Becker's roots bend sharply near zero, so the step stays well below every proportion.
        let nearest = design
            .mixtures
            .iter()
            .filter(|&&x| x != 0.0)
            .fold(1.0, |least: f64, x| least.min(x.abs()));
        let smooth = objective.goals[0].1.problem.model.is_polynomial();
        let step = if smooth { 1e-5 } else { (1e-3 * nearest).min(1e-5) };
        let expected = (loss_at(step) - loss_at(-step)) / (2.0 * step);
        for instructions in Instructions::available() {
            let mut tracker = Tracker::new(&objective, instructions, &monitor).unwrap();
            tracker.refresh(&design).unwrap();
            tracker.sensitivity(&design, &mut sensitivity).unwrap();
            let slope: f64 =
                sensitivity.gradient.iter().zip(direction()).map(|(g, d)| -g * d).sum();
            assert_close(slope, expected, 1e-5 * (1.0 + expected.abs()), number);
            assert_close(sensitivity.by_set.iter().sum(), 1.0, 1e-8, number);
        }
    }
}

#[test]
fn a_move_that_makes_a_saturated_design_singular_never_looks_good() {
    for number in (0..400).step_by(2) {
        let Case { objective, design, .. } = case(number);
        let monitor = Monitor::default();
        let problem = &objective.goals[0].1.problem;
        if design.n_alts() != 2
            || problem.response != CHOICE
            || design.n_sets() != problem.model.n_terms()
        {
            continue;
        }
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        let loss = tracker.refresh(&design).unwrap();
        let mut line = Line::default();
        line.stay_at(design.mixture(0, 1));
        tracker.lift(&design, Slot { set: 0, alt: 0, copies: 1 }).unwrap();
        tracker.aim(&line).unwrap();
        assert!(tracker.loss_at(1.0) > loss + 0.5, "case {number}");
    }
}

#[test]
fn a_trace_for_each_draw_is_the_mean_of_the_draws_own_traces() {
    let monitor = Monitor::default();
    for number in (1..120).step_by(2) {
        let mut case = case(number);
        let problem = case.objective.goals[0].1.problem.clone();
        let (r, n) = problem.draws.shape();
        let mut random = |_| {
            let root = Mat::from_fn(r, r + 2, |_, _| case.stream.uniform() - 0.5);
            &root * root.transpose()
        };
        let each: Vec<Mat<f64>> = (0..n).map(&mut random).collect();
        let goal = Goal::new(
            problem.clone(),
            Criterion::Traces(each.clone().into()),
            Average::Mean,
            &monitor,
        );
        case.objective.goals[0].1 = goal.unwrap();
        for Step { loss, design, tolerance } in walk(&mut case, Instructions::fastest()) {
            let trace = |draw: usize| {
                let one =
                    Problem { draws: problem.draws.subcols(draw, 1).to_owned(), ..problem.clone() };
                let inverse = covariance(&one, &design, 1, &monitor).unwrap().unwrap();
                (inverse * &each[draw]).diagonal().column_vector().sum()
            };
            let expected = ((0..n).map(trace).sum::<f64>() / n as f64).ln();
            assert_close(loss, expected, tolerance, number);
        }
    }
}

#[test]
fn moves_in_single_precision_gain_what_they_do_in_double() {
    let (monitor, mut n_single) = (Monitor::default(), 0);
    for number in (1..400).step_by(2) {
        let Case { objective, mut design, mut stream } = case(number);
        let (region, mut line) = (objective.region(), Line::default());
        let tolerance = 1e-5 + 1e-7 * largest_variance(&objective, &design);
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        tracker.refresh(&design).unwrap();
        if tracker.set_precision(Precision::Single).unwrap() == Precision::Double {
            continue;
        }
        for set in 0..3 {
            tracker.lift(&design, Slot { set, alt: 0, copies: 1 }).unwrap();
            if region.line(design.mixture(set, 0), stream.below(region.n_lines()), &mut line) {
                tracker.aim(&line).unwrap();
                let (s, before) = (stream.uniform(), scored_loss(&objective, &design));
                let gain = tracker.loss_at(line.at) - tracker.loss_at(s);
                if gain > -0.1 {
                    line.point(s, design.mixture_mut(set, 0));
                    tracker.place(design.mixture(set, 0)).unwrap();
                    assert_close(
                        gain,
                        before - scored_loss(&objective, &design),
                        tolerance,
                        number,
                    );
                    n_single += usize::from(tolerance < 1e-3);
                }
            }
        }
    }
    assert!(n_single > 60 || Instructions::available().len() == 1, "{n_single}");
}

#[test]
fn a_screened_list_has_the_losses_of_its_points_through_any_moves() {
    let monitor = Monitor::default();
    for number in (1..200).step_by(2) {
        let Case { objective, mut design, mut stream } = case(number);
        let (goal, list) =
            (&objective.goals[0].1, Design::random(objective.region(), 1, 19, &mut stream));
        let tolerance = 1e-9 + 1e-13 * largest_variance(&objective, &design);
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        tracker
            .add_list(&objective, &list.mixtures, 99, Instructions::fastest(), &monitor)
            .unwrap();
        tracker.refresh(&design).unwrap();
        for set in 0..3 {
            let (slot, mut losses) = (Slot { set, alt: 0, copies: 1 }, vec![0.0; 19]);
            tracker.lift(&design, slot).unwrap();
            tracker.screen(&design, slot, &mut losses).unwrap();
            let before = scored_loss(&objective, &design);
            let best = (0..19).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap();
            for k in [stream.below(19), best].into_iter().filter(|&k| losses[k] < 1.0) {
                design.mixture_mut(set, 0).copy_from_slice(list.point(k));
                let change = scored_loss(&objective, &design) - before;
                let expected = if goal.average == Average::Mean { change.exp_m1() } else { change };
                assert_close(losses[k], expected, tolerance, number);
            }
            tracker.place(design.mixture(set, 0)).unwrap();
        }
    }
}

/// With many draws they are shared among threads, and many sets are taken in batches. The
/// longest designs have too many sums to keep for all draws at once.
#[test]
fn large_problems_match_fresh_scores_on_any_number_of_threads() {
    assert!(check_copies_on_threads(0..40, 200) >= 10);
}

#[test]
fn huge_designs_match_fresh_scores_on_any_number_of_threads() {
    assert!(check_copies_on_threads((1..40).step_by(8), 20_000) >= 1);
}

/// Copies the designs of some cases until they have `n_sets`. Returns how many cases were suitable.
fn check_copies_on_threads(numbers: impl Iterator<Item = u64>, n_sets: usize) -> usize {
    let monitor = Monitor::default();
    let mut tried = 0;
    for number in numbers {
        let Case { objective, design, mut stream } = case(number);
        let region = Arc::new(objective.region().clone());
        let many = goal(&region, CHOICE, 300, &mut stream);
        let objective = Objective { goals: vec![(1.0, many)] };
        if design.n_alts() == 1 || !scored_loss(&objective, &design).is_finite() {
            continue;
        }
        tried += 1;
        let copies = n_sets / design.n_sets() + 1;
        let long =
            Design::new(design.n_coordinates(), design.n_alts(), design.mixtures.repeat(copies));
        let evaluate = |design: &Design, instructions: Instructions, threads: usize| {
            let mut tracker = Tracker::new(&objective, instructions, &monitor).unwrap();
            tracker.use_threads(threads);
            let (loss, mut out) = (tracker.refresh(design).unwrap(), Sensitivity::default());
            tracker.sensitivity(design, &mut out).unwrap();
            (loss, out.by_set, out.gradient)
        };
        let (loss, by_set, gradient) = evaluate(&long, Instructions::fastest(), 1);
        assert_eq!(
            evaluate(&long, Instructions::fastest(), 3),
            (loss, by_set.clone(), gradient.clone())
        );
        assert_close(loss, scored_loss(&objective, &long), 1e-7, number);
        // Copies of a design share its sensitivities equally.
        let (_, own_by_set, own_gradient) = evaluate(&design, Instructions::Portable, 1);
        for (all, own) in [(by_set, own_by_set), (gradient, own_gradient)] {
            for (all, own) in all.iter().zip(own.iter().cycle()) {
                assert_close(all * copies as f64, *own, 1e-5 * (1.0 + own.abs()), number);
            }
        }
    }
    tried
}

#[test]
fn losses_and_gradients_in_single_precision_are_near_those_in_double() {
    let (monitor, mut n_single) = (Monitor::default(), 0);
    for number in (1..200).step_by(2) {
        let Case { objective, design, .. } = case(number);
        let (region, response) =
            (Arc::new(objective.region().clone()), objective.goals[0].1.problem.response);
        let mut stream = Stream::new(5, number);
        let n_draws = if response.uses_draws() { [9, 24, 150][stream.below(3)] } else { 1 };
        let objective =
            Objective { goals: vec![(1.0, goal(&region, response, n_draws, &mut stream))] };
        let design = Design::random(&region, design.n_alts(), 150, &mut stream);
        if !scored_loss(&objective, &design).is_finite()
            || largest_variance(&objective, &design) > 300.0
        {
            continue;
        }
        for instructions in Instructions::available() {
            let mut tracker = Tracker::new(&objective, instructions, &monitor).unwrap();
            n_single += usize::from(tracker.is_quicker_in_single(&design));
            let [single, double] = [Precision::Single, Precision::Double].map(|precision| {
                let loss = tracker.refresh_weighted(&design, &[2.0, 0.5], precision).unwrap();
                let mut slopes = Sensitivity::default();
                tracker.sensitivity(&design, &mut slopes).unwrap();
                (loss, slopes.gradient, tracker.phi().remove(0))
            });
            assert_close(single.0, double.0, 1e-3, number);
            for (single, double) in [(single.1, double.1), (single.2, double.2)] {
                let largest = double.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
                assert_eq!(single.len(), double.len());
                single
                    .iter()
                    .zip(&double)
                    .for_each(|(&a, &b)| assert_close(a, b, 1e-2 * largest, number));
            }
        }
    }
    assert!(n_single > 20 || Instructions::available().len() == 1, "{n_single}");
}

#[test]
fn single_precision_is_refused_where_it_errs_and_the_tracker_stays_exact() {
    let (monitor, mut counts) = (Monitor::default(), [0, 0]);
    for number in (1..120).step_by(2) {
        let Case { objective, mut stream, .. } = case(number);
        let region = Arc::new(objective.region().clone());
        let mut goal = goal(&region, CHOICE, 64, &mut stream);
        // Utilities so far apart leave few sets that tell anything.
        goal.problem.draws *= [1.0, 30.0, 100.0][stream.below(3)];
        let objective = Objective { goals: vec![(1.0, goal)] };
        let design = Design::random(&region, 3, 60, &mut stream);
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        let exact = tracker.refresh(&design).unwrap();
        if !exact.is_finite() || !tracker.is_quicker_in_single(&design) {
            continue;
        }
        let slopes = |tracker: &mut Tracker<'_>| {
            let mut slopes = Sensitivity::default();
            tracker.sensitivity(&design, &mut slopes).unwrap();
            slopes.gradient
        };
        let before = slopes(&mut tracker);
        let single = tracker.try_single(&design, &[], exact, 1e-4).unwrap();
        counts[usize::from(single.is_some())] += 1;
        match single {
            Some(loss) => assert!((loss - exact).abs() < 1e-4, "{number}"),
            None => assert_eq!(slopes(&mut tracker), before, "{number}"),
        }
    }
    assert!(counts.iter().all(|&n| n >= 5) || Instructions::available().len() == 1, "{counts:?}");
}
