//! Seeded random problems of many shapes.

use mixchoice_engine::faer::Mat;
use mixchoice_engine::*;

pub struct Case {
    pub objective: Objective,
    pub design: Design,
    pub stream: Stream,
}

pub fn goal(region: &Region, response: Response, n_draws: usize, stream: &mut Stream) -> Goal {
    let scale = [Scale::Pseudo, Scale::Proportion][stream.below(2)];
    let model = Model::scheffe(region.clone(), 1 + stream.below(3), response.form(), scale);
    let draws = Mat::from_fn(model.n_terms(), n_draws, |_, _| {
        6.0 * stream.uniform() - 3.0
    });
    let criteria = [Criterion::D, Criterion::A, Criterion::I(Reference::None)];
    let problem = Problem {
        model,
        response,
        draws,
    };
    let average = [Average::Mean, Average::Log][stream.below(2)];
    Goal::new(problem, criteria[stream.below(3)].clone(), average).unwrap()
}

/// Every other case has no more sets than its model needs.
pub fn case(number: u64) -> Case {
    let mut stream = Stream::new(2021, number);
    let lower = (0..2 + stream.below(3)).map(|_| 0.15 * stream.uniform());
    let region = Region::new(lower.collect());
    let n_alts = 1 + stream.below(5);
    let (response, n_draws) = match n_alts {
        1 => (Response::Gaussian, 1),
        _ => (Response::Logit, [1, 3, 8, 21][stream.below(4)]),
    };
    let goal = goal(&region, response, n_draws, &mut stream);
    let least = goal.problem.model.n_terms().div_ceil(response.rank(n_alts));
    let n_sets = least
        + if number % 2 == 0 {
            0
        } else {
            1 + stream.below(70)
        };
    Case {
        design: Design::random(&region, n_alts, n_sets, &mut stream),
        objective: Objective::single(goal),
        stream,
    }
}

/// The loss by way of the reported scores, which share no kernel with a [`Tracker`].
pub fn scored_loss(objective: &Objective, design: &Design) -> f64 {
    let loss = |(weight, goal): &(f64, Goal)| {
        let monitor = Monitor::default();
        let scores = score(
            &goal.problem,
            design,
            &Reference::None,
            goal.average,
            1,
            &monitor,
        );
        let scores = scores.unwrap();
        let (at_zero, at_one) = (goal.value(0.0), goal.value(1.0));
        weight
            * match (&goal.criterion, goal.average) {
                (Criterion::D, _) => (scores.d - at_zero) / (at_one - at_zero),
                (Criterion::I(_), Average::Mean) => scores.i.ln(),
                (Criterion::I(_), Average::Log) => scores.i,
                (Criterion::A, Average::Mean) => scores.a.ln(),
                (Criterion::A, Average::Log) => scores.a,
            }
    };
    objective.goals.iter().map(loss).sum()
}

#[track_caller]
pub fn assert_close(a: f64, b: f64, tolerance: f64, case: u64) {
    assert!((a - b).abs() <= tolerance, "case {case}: {a} against {b}");
}
