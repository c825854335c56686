use mixchoice_engine::criterion::Objective;
use mixchoice_engine::design::Design;
use mixchoice_engine::lanes::instructions::Instructions;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::rules::Rules;
use mixchoice_engine::rules::candidates::Candidates;
use mixchoice_engine::rules::grid::Grid;
use mixchoice_engine::search::effort::Effort;
use mixchoice_engine::search::line_search::LineSearch;
use mixchoice_engine::search::search;
use mixchoice_engine::search::settings::{Method, Settings};
use mixchoice_engine::search::subsample::subsample_near;
use mixchoice_engine::tracker::Tracker;

use crate::cases::{Case, assert_close, case, case_in, goal, recipe, scored_loss};

fn settings(design: &Design, number: u64) -> Settings {
    let effort = Effort {
        rivals: 1,
        kicks: 5,
        patience: 4,
        subsamples: (number % 3 == 0).then_some((5, 2)),
        ..Effort::DESCENT
    };
    let methods = [Method::Exchange(LineSearch::Brent(1e-4)), Method::Iterated(effort)];
    Settings {
        n_sets: design.n_sets(),
        n_alts: design.n_alts(),
        rules: Rules::default(),
        hull: None,
        is_shortlist: false,
        may_travel: false,
        method: methods[(number / 2 % 2) as usize],
        max_passes: 6,
        tol: 1e-6,
        seed: number,
        starts: 0..3,
        given: Vec::new(),
        threads: 1,
        instructions: Instructions::fastest(),
    }
}

#[test]
fn searches_only_descend_and_report_the_true_loss_of_a_feasible_design() {
    for number in 0..80 {
        let Case { objective, design, .. } = case(number);
        let outcome = search(&objective, &settings(&design, number), &Monitor::default()).unwrap();
        let best = &outcome.best;
        assert_close(best.loss, scored_loss(&objective, &best.design), 1e-9, number);
        assert!(best.loss < scored_loss(&objective, &design));
        for record in &outcome.records {
            assert!(record.losses.is_sorted_by(|a, b| a >= b), "case {number}");
        }
        for mixture in best.design.mixtures.chunks(design.n_coordinates()) {
            let q = objective.region().n_ingredients();
            assert!(objective.region().contains(mixture) && mixture[..q].iter().all(|&x| x >= 0.0));
            assert_close(mixture[..q].iter().sum(), 1.0, 1e-12, number);
        }
    }
}

#[test]
fn the_result_does_not_depend_on_how_starts_are_shared_out() {
    for number in 0..24 {
        let Case { objective, design, .. } = case(number);
        let run = |threads, starts| {
            let settings = Settings { threads, starts, ..settings(&design, number) };
            search(&objective, &settings, &Monitor::default()).unwrap()
        };
        let (one, three) = (run(1, 0..3), run(3, 0..3));
        assert_eq!(one.best.design, three.best.design);
        assert_eq!(one.records, three.records);
        assert_eq!(one.records[2], run(1, 2..3).records[0]);
    }
}

#[test]
fn a_singular_start_is_repaired() {
    for number in 0..24 {
        let Case { objective, mut design, .. } = case(number);
        let (first, all) = (design.point(0).to_vec(), Vec::from_iter(0..design.points().len()));
        design.put(&all, &first);
        let settings =
            Settings { starts: 0..1, given: vec![design.clone()], ..settings(&design, number) };
        let outcome = search(&objective, &settings, &Monitor::default()).unwrap();
        assert!(scored_loss(&objective, &outcome.best.design).is_finite());
    }
}

#[test]
fn a_stopped_search_returns_the_best_design_so_far() {
    // Of many threads, some are stopped before they have even set up.
    for threads in [2, 64, 64, 64, 256] {
        stop_at_first_result(threads);
    }
}

fn stop_at_first_result(threads: usize) {
    let Case { objective, design, .. } = case(1);
    let settings = Settings { starts: 0..usize::MAX / 2, threads, ..settings(&design, 1) };
    let monitor = Monitor::default();
    let outcome = std::thread::scope(|scope| {
        let worker = scope.spawn(|| search(&objective, &settings, &monitor));
        while !monitor.has_result() {
            std::thread::yield_now();
        }
        monitor.stop();
        worker.join().unwrap().unwrap()
    });
    assert!(outcome.stopped);
    assert_close(outcome.best.loss, scored_loss(&objective, &outcome.best.design), 1e-7, 1);
}

#[test]
fn searches_obey_any_mix_of_rules() {
    // A quick run takes every ninth case, which still has both kinds of region and of list.
    let is_long = std::env::var("MIXCHOICE_LONG_TESTS").is_ok_and(|value| value == "true");
    let (mut n_found, stride) = (0, if is_long { 1 } else { 9 });
    for number in (1..400).step_by(2 * stride) {
        let mut stream = Stream::new(4, number);
        let Case { objective, design, mut stream } =
            if number < 240 { case(number) } else { case_in(recipe(&mut stream), number, stream) };
        let (region, monitor) = (objective.region(), Monitor::default());
        let (r, n_alts) = (objective.goals[0].1.problem.model.n_terms(), design.n_alts());
        // The longer lists are searched through shortlists.
        let n_listed = if number % 4 == 1 { 60 } else { 1000 };
        let (list, q) = (Design::random(region, 1, n_listed, &mut stream), region.n_ingredients());
        let steps = (0..q).map(|_| [0.0, 0.001, 0.01, 0.02][stream.below(4)]).collect();
        let menus = [
            Candidates::Any,
            Candidates::Grid(Grid::new(region, vec![0.01; q], 4000, &monitor).unwrap()),
            Candidates::Grid(Grid::new(region, steps, 4000, &monitor).unwrap()),
            Candidates::List(list.points().map(<[f64]>::to_vec).collect()),
        ];
        let mut rules = Rules {
            fixed_sets: design.mixtures[..stream.below(2) * design.set_len()].to_vec(),
            fixed_alternative: (n_alts > 1 && stream.below(3) == 0).then(|| list.point(0).to_vec()),
            candidates: menus[stream.below(4)].clone(),
            max_mixtures: (stream.below(2) == 0).then_some(r + 2 * n_alts),
            max_distinct_sets: (stream.below(2) == 0).then_some(r + 2),
            max_recipes: (stream.below(2) == 0).then_some(r + 2 * n_alts),
            ..Rules::default()
        };
        if region.n_coordinates() > q && n_alts > 1 && stream.below(2) == 0 {
            (rules.fixed_alternative, rules.max_mixtures) = (None, None);
            rules.constant = vec![q + stream.below(2)];
        }
        let capacity = rules.capacity(&objective.goals[0].1.problem, n_alts, &monitor).unwrap();
        if !capacity.lost.is_empty() || capacity.n_points < 2 * n_alts {
            continue;
        }
        let (hull, usual) = (rules.candidates.hull(region, &monitor), settings(&design, 2));
        let settings =
            Settings { rules: rules.clone(), hull, starts: 0..1, n_sets: r + 6, ..usual };
        let best = search(&objective, &settings, &monitor)
            .unwrap_or_else(|e| panic!("case {number}: {e}"))
            .best;
        assert_close(best.loss, scored_loss(&objective, &best.design), 1e-8, number);
        assert!(rules.allow(region, &best.design), "case {number}");
        assert!(best.design.mixtures.starts_with(&rules.fixed_sets));
        for (k, point) in best.design.points().enumerate() {
            assert!(region.contains(point), "case {number}");
            assert!(
                rules.fixes(&best.design, k) || rules.candidates.offers(region, point),
                "case {number}"
            );
        }
        for set in best.design.sets().skip(rules.n_fixed_sets(&design)) {
            assert!(set.chunks(design.n_coordinates()).all(|point| rules.agree(point, set)));
        }
        n_found += 1;
    }
    assert!(n_found > 160 / stride);
}

/// A case with many draws, or none if its response has no use for them.
fn with_many_draws(number: u64, spread: f64) -> Option<(Objective, Design)> {
    let Case { objective, design, mut stream } = case(number);
    let response = objective.goals[0].1.problem.response;
    let region = std::sync::Arc::new(objective.region().clone());
    let mut goal = goal(&region, response, 200, &mut stream);
    goal.problem.draws *= spread;
    let n_sets = 3 * goal.problem.model.n_terms();
    let objective = Objective { goals: vec![(1.0, goal)] };
    let design = Design::random(&region, design.n_alts(), n_sets, &mut stream);
    let is_sound = response.uses_draws() && scored_loss(&objective, &design) < 30.0;
    is_sound.then_some((objective, design))
}

fn from_design(design: &Design, method: Method) -> Settings {
    Settings { method, starts: 0..1, given: vec![design.clone()], ..settings(design, 0) }
}

#[test]
fn steps_in_single_precision_get_as_far_as_those_in_double_however_wide_the_prior() {
    let monitor = Monitor::default();
    for spread in [1.0, 12.0] {
        let mut shortfalls = Vec::new();
        for (number, (objective, design)) in
            (0..24).filter_map(|k| Some((k, with_many_draws(k, spread)?)))
        {
            // The engine takes single precision only from a tolerance of 1e-5.
            let [single, double] = [1e-5, 0.99e-5].map(|tol| {
                let settings = Settings { tol, ..from_design(&design, Method::Polish) };
                search(&objective, &settings, &Monitor::default()).unwrap().best
            });
            let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
            assert_eq!(single.loss, tracker.refresh(&single.design).unwrap(), "case {number}");
            shortfalls.push(single.loss - double.loss);
        }
        let mean = shortfalls.iter().sum::<f64>() / shortfalls.len() as f64;
        assert!(shortfalls.len() > 8 && mean < 0.01, "{shortfalls:?}");
    }
}

#[test]
fn stochastic_steps_obey_the_rules_and_do_as_well_as_a_descent_on_any_number_of_threads() {
    let (monitor, mut shortfalls) = (Monitor::default(), Vec::new());
    for (number, (objective, design)) in (0..16).filter_map(|k| Some((k, with_many_draws(k, 1.0)?)))
    {
        let rules = Rules {
            fixed_sets: design.set(0).to_vec(),
            max_distinct_sets: (number % 2 == 0).then_some(design.n_sets() - 2),
            ..Rules::default()
        };
        let (n_alts, n_sets) = (design.n_alts(), design.n_sets());
        let design = rules.random(objective.region(), n_alts, n_sets, &mut Stream::new(6, number));
        if !rules.allow(objective.region(), &design) {
            continue;
        }
        let [one, two, descent] = [(Method::Travel, 1), (Method::Travel, 2), (Method::Polish, 1)]
            .map(|(method, threads)| {
                let settings =
                    Settings { threads, rules: rules.clone(), ..from_design(&design, method) };
                search(&objective, &settings, &monitor).unwrap().best
            });
        assert_eq!(one.design, two.design);
        assert_close(one.loss, scored_loss(&objective, &one.design), 1e-8, number);
        assert!(rules.allow(objective.region(), &one.design) && one.design.set(0) == design.set(0));
        assert!(one.design.points().all(|point| objective.region().contains(point)));
        shortfalls.push(one.loss - descent.loss);
    }
    assert!(shortfalls.len() > 8 && shortfalls.iter().sum::<f64>() < 0.0, "{shortfalls:?}");
}

/// Under a wide prior the best pairs are close together, where only rules forbid twins.
#[test]
fn stochastic_steps_go_on_when_some_sets_come_near_to_twins() {
    let (monitor, mut shortfalls) = (Monitor::default(), Vec::new());
    for number in 0..6 {
        let Some((objective, design)) = with_many_draws(number, 12.0) else { continue };
        let (region, n_sets) = (objective.region(), 4 * design.n_sets());
        let rules = Rules { fixed_sets: design.set(0).to_vec(), ..Rules::default() };
        let design = rules.random(region, design.n_alts(), n_sets, &mut Stream::new(7, number));
        if !rules.allow(region, &design) {
            continue;
        }
        let [ruled, free] = [rules.clone(), Rules::default()].map(|rules| {
            let settings = Settings { rules, ..from_design(&design, Method::Travel) };
            search(&objective, &settings, &monitor).unwrap().best
        });
        assert!(rules.allow(region, &ruled.design));
        shortfalls.push(ruled.loss - free.loss);
    }
    assert!(shortfalls.len() >= 4 && shortfalls.iter().all(|&own| own < 0.3), "{shortfalls:?}");
}

#[test]
fn thinned_draws_keep_the_loss_of_all() {
    let monitor = Monitor::default();
    for number in (1..60).step_by(2) {
        let Case { objective, design, mut stream } = case(number);
        let region = std::sync::Arc::new(objective.region().clone());
        let goal = goal(&region, objective.goals[0].1.problem.response, 3000, &mut stream);
        let all = Objective { goals: vec![(1.0, goal)] };
        let design = Design::random(&region, design.n_alts(), 60, &mut stream);
        let few = subsample_near(&all, &design, 300, 2, &monitor).unwrap();
        assert_eq!(few.goals[0].1.problem.draws.ncols(), 300);
        let mut tracker = Tracker::new(&few, Instructions::fastest(), &monitor).unwrap();
        assert_close(tracker.refresh(&design).unwrap(), scored_loss(&all, &design), 0.1, number);
    }
}

#[test]
fn a_grids_hull_holds_its_mixtures_and_reaches_no_further() {
    let (monitor, mut n_hulls) = (Monitor::default(), 0);
    for number in 0..60 {
        let Case { objective, .. } = case(number);
        let (region, q) = (objective.region(), objective.region().n_ingredients());
        let grid = Grid::new(region, vec![0.04; q], 40_000, &monitor).unwrap();
        let Some(hull) = grid.hull(region, &monitor) else { continue };
        assert!(grid.all().iter().all(|mixture| hull.contains(mixture)), "case {number}");
        for i in 0..q {
            let steps = |pseudo: f64| (region.lower()[i] + region.room() * pseudo) / 0.04;
            let (whole, own) = (region.reach()[i], hull.reach()[i]);
            assert!(steps(own.0) > (steps(whole.0) - 0.03).ceil() - 0.03, "case {number}");
            assert!(steps(own.1) < (steps(whole.1) + 0.03).floor() + 0.03, "case {number}");
        }
        n_hulls += 1;
    }
    assert!(n_hulls > 25, "{n_hulls}");
}
