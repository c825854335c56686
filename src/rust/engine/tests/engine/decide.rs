//! Best blends and ranges, against dense grids and closed forms.

use std::sync::Arc;

use mixchoice_engine::decide::climb::{Maximand, Peak, Tolerances, climb};
use mixchoice_engine::decide::domain::Domain;
use mixchoice_engine::decide::formula::{Formula, Operation, Step};
use mixchoice_engine::decide::optimum::{Optima, best_points};
use mixchoice_engine::decide::range::{Ranges, best_ranges};
use mixchoice_engine::decide::surface::Surface;
use mixchoice_engine::model::Form;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::rules::candidates::Candidates;
use mixchoice_engine::rules::grid::Grid;
use mixchoice_engine::tastes::panel::Panel;
use mixchoice_engine::tastes::population::Tastes;

use crate::cases::{CHOICE, assert_close, polytope, simplex};
use crate::plain::{Scheffe, assert_all_close, columns};

/// Every mixture of three ingredients in steps of `1 / n`.
fn lattice(n: usize) -> Vec<Vec<f64>> {
    let counts = (0..=n).flat_map(|a| (0..=n - a).map(move |b| [a, b, n - a - b]));
    counts.map(|counts| counts.map(|count| count as f64 / n as f64).to_vec()).collect()
}

fn highest(points: &[Vec<f64>], f: impl FnMut(&Vec<f64>) -> f64) -> f64 {
    points.iter().map(f).fold(f64::MIN, f64::max)
}

/// The later coefficients are larger, so that peaks lie inside as well as on the boundary.
fn random_beta(scheffe: &Scheffe, stream: &mut Stream) -> Vec<f64> {
    (0..scheffe.n_terms()).map(|k| if k < 2 { 0.0 } else { 2.0 } + 2.0 * stream.normal()).collect()
}

fn optima(surface: &Surface<'_>, betas: &[Vec<f64>]) -> Optima {
    best_points(surface, columns(betas).as_ref(), &Monitor::default()).unwrap()
}

/// The negative squared distance from a target, which is no utility of any model.
struct Nearness {
    target: Vec<f64>,
    latest: Vec<f64>,
}

impl Maximand for Nearness {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.latest = point.to_vec();
        -point.iter().zip(&self.target).map(|(x, t)| (x - t).powi(2)).sum::<f64>()
    }

    fn add_slopes(&mut self, factor: f64, slopes: &mut [f64]) {
        for (k, slope) in slopes.iter_mut().enumerate() {
            *slope += factor * 2.0 * (self.target[k] - self.latest[k]);
        }
    }
}

fn random_target(q: usize, stream: &mut Stream) -> Nearness {
    Nearness { target: (0..q).map(|_| 0.4 * stream.normal()).collect(), latest: Vec::new() }
}

fn climb_from_anywhere(domain: &Domain<'_>, aim: &mut Nearness, stream: &mut Stream) -> Peak {
    let mut start = vec![0.0; domain.region.n_coordinates()];
    domain.region.sample(stream, &mut start);
    climb(domain, aim, start, Tolerances::EXACT).unwrap()
}

#[test]
fn climbing_towards_a_target_ends_at_its_projection_on_the_simplex() {
    for case in 0..30 {
        let mut stream = Stream::new(27, case);
        let q = 2 + stream.below(5);
        let (region, mut aim) = (simplex(q), random_target(q, &mut stream));
        let peak = climb_from_anywhere(&Domain::whole(&region), &mut aim, &mut stream);
        // The projection is `max(target - shift, 0)`, with the shift at which that sums to one.
        let mut sorted = aim.target.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let shifts = (1..=q).map(|k| (sorted[..k].iter().sum::<f64>() - 1.0) / k as f64);
        let shift = shifts.fold(f64::MIN, f64::max);
        let projection = Vec::from_iter(aim.target.iter().map(|t| (t - shift).max(0.0)));
        assert_all_close(&peak.point, &projection, 1e-5, case);
        assert_close(peak.value, aim.value(&projection), 1e-9, case);
    }
}

#[test]
fn a_climb_in_a_polytope_meets_the_conditions_for_a_concave_maximum() {
    for case in 0..30 {
        let mut stream = Stream::new(28, case);
        let q = 3 + stream.below(2);
        let (region, mut aim) =
            (polytope(q, Vec::new(), &mut stream), random_target(q, &mut stream));
        let peak = climb_from_anywhere(&Domain::whole(&region), &mut aim, &mut stream);
        assert!(region.contains(&peak.point), "case {case}");
        // The slope towards every vertex is at most zero.
        let vertices = region.vertices(1000, &Monitor::default()).unwrap().unwrap();
        let slope = |vertex: &Vec<f64>| {
            (0..q).map(|i| (aim.target[i] - peak.point[i]) * (vertex[i] - peak.point[i])).sum()
        };
        assert!(highest(&vertices, slope) < 1e-5, "case {case}");
    }
}

#[test]
fn the_best_blend_of_two_ingredients_is_the_top_of_a_parabola_or_an_end() {
    let scheffe = Scheffe::new(2, 2, Form::Identified);
    let surface = Surface::whole(&scheffe.model);
    for (b1, b12) in [(1.0, 4.0), (-2.0, 5.0), (0.0, 1.0), (3.0, 2.0), (-3.0, 1.0)] {
        let x = f64::clamp(0.5 + b1 / (2.0 * b12), 0.0, 1.0);
        assert_all_close(&optima(&surface, &[vec![b1, b12]]).points, &[x, 1.0 - x], 1e-5, 0);
    }
    assert_all_close(&optima(&surface, &[vec![0.01, -6.0]]).points, &[1.0, 0.0], 1e-9, 1);
}

#[test]
fn no_point_of_a_dense_grid_beats_the_optimum_of_any_draw() {
    let (scheffe, grid) = (Scheffe::new(3, 3, Form::Identified), lattice(120));
    for case in 0..8 {
        let mut stream = Stream::new(29, case);
        let betas = Vec::from_iter((0..3).map(|_| random_beta(&scheffe, &mut stream)));
        let Optima { points, regrets, .. } = optima(&Surface::whole(&scheffe.model), &betas);
        for ((beta, point), regret) in betas.iter().zip(points.chunks(3)).zip(regrets) {
            let best = scheffe.utility(point, beta);
            let lead = best - highest(&grid, |x| scheffe.utility(x, beta));
            assert!((-1e-9..1e-3).contains(&lead), "case {case}: {lead}");
            assert_close(regret, best - scheffe.utility(&points[..3], beta), 1e-9, case);
        }
    }
}

#[test]
fn the_optimum_does_not_move_when_the_utility_is_scaled_or_shifted() {
    let scheffe = Scheffe::new(3, 2, Form::Full);
    let surface = Surface::whole(&scheffe.model);
    // The linear terms sum to one, so these coefficients add a constant.
    let constant = [1.0, 1.0, 0.0, 1.0, 0.0, 0.0];
    for case in 0..8 {
        let beta = random_beta(&scheffe, &mut Stream::new(30, case));
        let expected = optima(&surface, std::slice::from_ref(&beta)).points;
        for (factor, shift) in [(1e-3, 0.0), (1e3, 0.0), (1.0, 50.0)] {
            let changed = beta.iter().zip(constant).map(|(b, c)| factor * b + shift * c).collect();
            assert_all_close(&optima(&surface, &[changed]).points, &expected, 1e-4, case);
        }
    }
}

#[test]
fn an_optimum_under_limits_obeys_them_and_beats_every_point_that_does() {
    let scheffe = Scheffe::new(3, 2, Form::Identified);
    for case in 0..12 {
        let mut stream = Stream::new(31, case);
        let (region, beta) =
            (polytope(3, Vec::new(), &mut stream), random_beta(&scheffe, &mut stream));
        let surface = Surface::over(&scheffe.model, Domain::whole(&region));
        let best = optima(&surface, std::slice::from_ref(&beta)).points;
        assert!(region.contains(&best), "case {case}");
        let mut rivals = region.vertices(1000, &Monitor::default()).unwrap().unwrap();
        rivals.extend(lattice(120).into_iter().filter(|point| region.contains(point)));
        // The domain's points are its own pseudocomponents.
        let utility = |point: &Vec<f64>| {
            let real = point.iter().zip(region.lower()).map(|(x, low)| low + region.room() * x);
            scheffe.utility(&Vec::from_iter(real), &beta)
        };
        assert!(utility(&best) > highest(&rivals, utility) - 1e-8, "case {case}");
    }
}

#[test]
fn the_optimum_of_a_list_is_its_best_row() {
    let (scheffe, list) = (Scheffe::new(3, 2, Form::Identified), lattice(7));
    for case in 0..8 {
        let beta = random_beta(&scheffe, &mut Stream::new(32, case));
        let mut domain = Domain::whole(scheffe.model.region());
        domain.candidates = Candidates::List(list.clone());
        let surface = Surface::over(&scheffe.model, domain);
        let best = optima(&surface, std::slice::from_ref(&beta)).points;
        assert!(list.contains(&best), "case {case}");
        let expected = highest(&list, |x| scheffe.utility(x, &beta));
        assert_close(scheffe.utility(&best, &beta), expected, 1e-12, case);
    }
}

#[test]
fn the_optimum_on_a_grid_is_its_best_point_whether_or_not_the_grid_is_listed() {
    let scheffe = Scheffe::new(3, 3, Form::Identified);
    let (region, all) = (scheffe.model.region(), lattice(20));
    for case in 0..8 {
        let beta = random_beta(&scheffe, &mut Stream::new(34, case));
        let most_listed = if case % 2 == 0 { 1000 } else { 10 };
        let grid = Grid::new(region, vec![0.05; 3], most_listed, &Monitor::default()).unwrap();
        let mut domain = Domain::whole(region);
        domain.candidates = Candidates::Grid(grid);
        let surface = Surface::over(&scheffe.model, domain);
        let best = optima(&surface, std::slice::from_ref(&beta)).points;
        let expected = highest(&all, |x| scheffe.utility(x, &beta));
        assert_close(scheffe.utility(&best, &beta), expected, 1e-9, case);
    }
}

fn ranges(
    scheffe: &Scheffe,
    tastes: Tastes,
    draws: &[Vec<f64>],
    n: usize,
    threads: usize,
) -> Ranges {
    let mut problem = scheffe.problem(CHOICE, draws);
    problem.panel = Some(Panel::new(Arc::new(tastes), &[0]));
    best_ranges(&problem, &Surface::whole(&scheffe.model), n, threads, &Monitor::default()).unwrap()
}

/// A share of the people, and their coefficients.
type Segment = (f64, Vec<f64>);

fn random_segments(scheffe: &Scheffe, case: u64) -> Vec<Segment> {
    let mut stream = Stream::new(33, case);
    [0.45, 0.3, 0.15, 0.1].map(|share| (share, random_beta(scheffe, &mut stream))).to_vec()
}

/// The range for the first of some draws of the segments, and for each of the others.
fn segment_ranges(scheffe: &Scheffe, draws: &[&[Segment]], n: usize, threads: usize) -> Ranges {
    let parameters = |segments: &&[Segment]| {
        let log_odds = segments[1..].iter().map(|(share, _)| (share / segments[0].0).ln());
        segments.iter().flat_map(|(_, beta)| beta.clone()).chain(log_odds).collect()
    };
    let tastes = Tastes::segments(scheffe.n_terms(), draws[0].len());
    ranges(scheffe, tastes, &Vec::from_iter(draws.iter().map(parameters)), n, threads)
}

/// The mean utility when everyone takes their favourite.
fn range_value(scheffe: &Scheffe, segments: &[Segment], points: &[f64]) -> f64 {
    let products = Vec::from_iter(points.chunks(3).map(<[f64]>::to_vec));
    let favourite = |beta: &[f64]| highest(&products, |x| scheffe.utility(x, beta));
    segments.iter().map(|(share, beta)| share * favourite(beta)).sum()
}

#[test]
fn two_products_are_as_good_as_the_best_split_of_the_segments() {
    let (scheffe, grid) = (Scheffe::new(3, 2, Form::Identified), lattice(60));
    for case in 0..6 {
        let segments = random_segments(&scheffe, case);
        // The bits of `group` say which segments share a product.
        let served = |group: usize| {
            let members = || (0..4).filter(|k| (group >> k) & 1 == 1).map(|k| &segments[k]);
            highest(&grid, |x| members().map(|(share, b)| share * scheffe.utility(x, b)).sum())
        };
        let best = (0..8).map(|group| served(group) + served(15 - group)).fold(f64::MIN, f64::max);
        let range = &segment_ranges(&scheffe, &[&segments], 2, 1).by_draw[0];
        assert!((-1e-9..2e-3).contains(&(range.value - best)), "case {case}");
        assert_close(range.value, range_value(&scheffe, &segments, &range.points), 1e-9, case);
        assert_close(range.shares.iter().sum(), 1.0, 1e-12, case);
        assert!(range.shares[0] >= range.shares[1], "case {case}");
    }
}

#[test]
fn one_product_is_best_for_the_mean_and_one_for_each_segment_leaves_no_shortfall() {
    let scheffe = Scheffe::new(2, 2, Form::Identified);
    let segments = [(0.3, vec![-2.0, 4.0]), (0.7, vec![2.0, 4.0])];
    let one = segment_ranges(&scheffe, &[&segments], 1, 1);
    assert_all_close(&one.by_draw[0].points, &[0.6, 0.4], 1e-5, 1);
    // A segment loses four times the square of the distance from its own peak.
    let shortfalls = Vec::from_iter(one.people.iter().map(|person| person.shortfall));
    assert_all_close(&shortfalls, &[4.0 * 0.35 * 0.35, 4.0 * 0.15 * 0.15], 1e-4, 1);

    let two = segment_ranges(&scheffe, &[&segments], 2, 1);
    assert_all_close(&two.by_draw[0].points, &[0.75, 0.25, 0.25, 0.75], 1e-5, 2);
    assert_all_close(&two.by_draw[0].shares, &[0.7, 0.3], 1e-12, 2);
    assert_eq!(Vec::from_iter(two.people.iter().map(|person| person.favourite)), [1, 0]);
    assert!(two.people.iter().all(|person| person.shortfall < 1e-8));
}

#[test]
fn two_products_for_normal_tastes_sit_at_the_means_of_the_two_halves() {
    // The peaks are normal around 0.5 with a standard deviation of 0.1.
    let scheffe = Scheffe::new(2, 2, Form::Identified);
    let tastes = Tastes::normal(columns(&[vec![1.0, 0.0]]).as_ref(), &[0]);
    let range = &ranges(&scheffe, tastes, &[vec![0.0, 5.0, 1.0]], 2, 1).by_draw[0];
    let (a, b) = (range.points[0], range.points[2]);
    let offset = 0.1 * (2.0 / std::f64::consts::PI).sqrt();
    assert_all_close(&[a.min(b), a.max(b)], &[0.5 - offset, 0.5 + offset], 2e-3, 0);
    assert_all_close(&range.shares, &[0.5, 0.5], 0.01, 0);
}

#[test]
fn a_range_does_not_depend_on_the_order_of_segments_or_the_scale_of_utility() {
    let scheffe = Scheffe::new(3, 2, Form::Identified);
    for case in 0..6 {
        let segments = random_segments(&scheffe, case);
        let expected = &segment_ranges(&scheffe, &[&segments], 2, 1).by_draw[0];
        let mut changed = segments.clone();
        changed.reverse();
        changed.iter_mut().flat_map(|(_, beta)| beta).for_each(|b| *b *= 10.0);
        let found = &segment_ranges(&scheffe, &[&changed], 2, 1).by_draw[0];
        assert_all_close(&found.points, &expected.points, 1e-4, case);
        assert_all_close(&found.shares, &expected.shares, 1e-12, case);
        assert_close(found.value, 10.0 * expected.value, 1e-6, case);
    }
}

#[test]
fn other_draws_give_the_regret_of_the_first_range_on_any_number_of_threads() {
    let scheffe = Scheffe::new(3, 2, Form::Identified);
    let draws = [0, 1, 2, 3].map(|case| random_segments(&scheffe, case));
    let draws = Vec::from_iter(draws.iter().map(Vec::as_slice));
    let [one, three] = [1, 3].map(|threads| segment_ranges(&scheffe, &draws, 2, threads));
    assert_eq!(one.regrets, three.regrets);
    for (k, segments) in draws.iter().enumerate() {
        assert_eq!(one.by_draw[k].points, three.by_draw[k].points);
        let value = |draw: usize| range_value(&scheffe, segments, &one.by_draw[draw].points);
        assert_close(one.regrets[k], value(k) - value(0), 1e-9, k as u64);
        assert_eq!(one.regrets[k] > 0.0, k > 0);
    }
}

#[test]
fn a_formula_has_the_slopes_of_its_values() {
    use Operation::{Above, Add, Divide, Exp, Least, Log, Most, Multiply, Power, Subtract};
    let operations = [Add, Subtract, Multiply, Divide, Power, Least, Most, Above, Exp, Log];
    for (number, operation) in (0..).zip(operations) {
        let formula = Formula(vec![
            Step::Column(0),
            Step::Column(1),
            Step::Constant(1.5),
            Step::Apply(Multiply, 1, 2),
            Step::Apply(operation, 0, 3),
            Step::Apply(Multiply, 4, 0),
        ]);
        let mut stream = Stream::new(number, 0);
        let at = [0.2 + stream.uniform(), 0.2 + stream.uniform()];
        let mut slopes = [0.0; 2];
        formula.add_slopes(&at, 2.0, &mut slopes);
        for (k, slope) in slopes.into_iter().enumerate() {
            let moved = |by: f64| formula.value(&[0, 1].map(|i| at[i] + f64::from(i == k) * by));
            assert_close(slope, (moved(1e-6) - moved(-1e-6)) / 1e-6, 1e-6, number);
        }
    }
}
