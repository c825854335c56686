//! A smooth model's terms, and a search that adds a prior to the information.

use std::sync::Arc;

use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::design::Design;
use mixchoice_engine::faer::{Col, Mat, Side};
use mixchoice_engine::kernel::covariance::Covariances;
use mixchoice_engine::kernel::frame::Frame;
use mixchoice_engine::kernel::parameters::Kernel;
use mixchoice_engine::lanes::instructions::Instructions;
use mixchoice_engine::model::Model;
use mixchoice_engine::model::combination::Combination;
use mixchoice_engine::model::moments::Reference;
use mixchoice_engine::model::smooth::Smooth;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::{Known, Problem};
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::Region;
use mixchoice_engine::response::Response;
use mixchoice_engine::response::gaussian::Gaussian;
use mixchoice_engine::tracker::Tracker;

use crate::cases::{CHOICE, assert_close, recipe, region, scored_loss};

fn random_kernel(region: &Region, stream: &mut Stream) -> Kernel {
    let numbers =
        Vec::from_iter((0..10 + region.n_coordinates()).map(|_| 0.2 + 0.7 * stream.uniform()));
    Kernel::from_numbers(&numbers, region.n_coordinates()).unwrap()
}

fn random_model(case: u64) -> (Arc<Model>, Stream) {
    let mut stream = Stream::new(23, case);
    let region = if case % 4 == 3 { recipe(&mut stream) } else { region(&mut stream) };
    let kernel = random_kernel(&region, &mut stream);
    let smooth = Smooth::principal(&region, kernel, 20, &Monitor::default()).unwrap();
    (Arc::new(Model::of_smooth(region, Arc::new(smooth))), stream)
}

fn sample(region: &Region, n: usize, stream: &mut Stream) -> Vec<f64> {
    let mut points = vec![0.0; n * region.n_coordinates()];
    region.sample(stream, &mut points);
    points
}

#[test]
fn a_kernel_is_positive_definite_and_has_its_stated_variances() {
    for case in 0..20 {
        let mut stream = Stream::new(23, case);
        let region = region(&mut stream);
        let (kernel, points) =
            (random_kernel(&region, &mut stream), sample(&region, 30, &mut stream));
        let covariances = Covariances::new(Frame::new(&region, &points), kernel, &points);
        let matrix = covariances.matrix();
        assert!(matrix.self_adjoint_eigenvalues(Side::Lower).unwrap()[0] > -1e-12, "{case}");
        (0..30)
            .for_each(|k| assert_close(matrix[(k, k)], covariances.own_variance(k), 1e-12, case));
    }
}

#[test]
fn slopes_match_differences_and_a_combination_matches_its_terms() {
    for case in 0..20 {
        let (model, mut stream) = random_model(case);
        let (region, beta) = (model.region(), Col::from_fn(model.n_terms(), |_| stream.normal()));
        let point = sample(region, 1, &mut stream);
        let value = |point: &[f64]| model.expand(point).col(0).transpose() * &beta;
        let coefficients = Vec::from_iter(beta.iter().copied());
        let mut combination = Combination::new(&model, coefficients.clone());
        assert_close(combination.value(&point), value(&point), 1e-7, case);

        let (mut slopes, mut again) = (vec![0.0; point.len()], vec![0.0; point.len()]);
        model.pull_back(&point, 1.0, &coefficients, &mut slopes);
        combination.add_slopes(&point, 1.0, &mut again);
        assert_eq!(slopes, again);
        for k in (0..point.len()).filter(|&k| region.levels(k).is_none()) {
            let (low, high) = region.reach().get(k).copied().unwrap_or((-1.0, 1.0));
            let step = 1e-5 * (high - low);
            let moved = |by: f64| {
                let mut other = point.clone();
                other[k] += by;
                value(&other)
            };
            assert_close(slopes[k] * (high - low), (moved(step) - moved(-step)) / 2e-5, 2e-3, case);
        }
    }
}

#[test]
fn a_search_tracks_the_score_with_a_prior_however_few_the_sets() {
    let monitor = Monitor::default();
    for case in 0..18 {
        let (model, mut stream) = random_model(case);
        let r = model.n_terms();
        let (response, n_alts, n_draws) =
            [(CHOICE, 2, 8), (CHOICE, 3, 1), (Response::Gaussian(Gaussian), 1, 1)]
                [case as usize % 3];
        let design = Design::random(model.region(), n_alts, 1 + stream.below(9), &mut stream);
        let root = Mat::from_fn(r, 2 * r, |_, _| stream.normal() / r as f64);
        let known = Known::new(Col::zeros(r), (&root * root.transpose()).as_ref(), 50.0, 1.0).ok();
        let draws = Mat::from_fn(r, n_draws, |_, _| stream.normal());
        let problem = Problem { known, ..Problem::new(model, response, draws) };
        let criterion = [Criterion::D, Criterion::I(Reference::None)][case as usize % 2].clone();
        let goal = Goal::new(problem, criterion, Average::Mean, &monitor).unwrap();
        let objective = Objective { goals: vec![(1.0, goal)] };
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        assert_close(
            tracker.refresh(&design).unwrap(),
            scored_loss(&objective, &design),
            1e-8,
            case,
        );
    }
}
