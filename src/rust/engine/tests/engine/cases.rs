//! Seeded random problems of many shapes.

use std::sync::Arc;

use mixchoice_engine::criterion::score::score;
use mixchoice_engine::criterion::{Average, Criterion, Goal, Objective};
use mixchoice_engine::design::Design;
use mixchoice_engine::error::Error;
use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::moments::Reference;
use mixchoice_engine::model::term::{Blend, Term};
use mixchoice_engine::model::{Form, Model, Scale};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::halfspaces::Halfspace;
use mixchoice_engine::region::limit::{Family, Limit};
use mixchoice_engine::region::process::Process;
use mixchoice_engine::region::{Region, RegionSpec};
use mixchoice_engine::response::Response;
use mixchoice_engine::response::gaussian::Gaussian;
use mixchoice_engine::response::logit::Logit;

pub const CHOICE: Response = Response::Logit(Logit { or_none: false });

pub struct Case {
    pub objective: Objective,
    pub design: Design,
    pub stream: Stream,
}

pub fn simplex(q: usize) -> Region {
    Region::new(RegionSpec { lower: vec![0.0; q], ..RegionSpec::default() }, &Monitor::default())
        .unwrap()
}

/// Upper bounds and random cuts, some very thin, that all leave room around one random mixture.
pub fn polytope(q: usize, process: Vec<Process>, stream: &mut Stream) -> Region {
    let mut inside = vec![0.0; q];
    simplex(q).sample(stream, &mut inside);
    let lower = inside.iter().map(|x| x * stream.uniform() * stream.uniform()).collect();
    let mut cuts = Vec::new();
    for k in 0..1 + stream.below(q + 2) {
        let mut normal: Vec<f64> = (0..q).map(|i| f64::from(i == k)).collect();
        if k >= q || stream.below(2) == 0 {
            normal.fill_with(|| 2.0 * stream.uniform() - 1.0);
        }
        let level: f64 = normal.iter().zip(&inside).map(|(a, x)| a * x).sum();
        let thin = k == 0 && stream.below(3) == 0;
        if thin {
            cuts.push(Halfspace { normal: normal.iter().map(|a| -a).collect(), limit: -level });
        }
        cuts.push(Halfspace {
            normal,
            limit: level + if thin { 2e-3 } else { 0.02 + 0.2 * stream.uniform() },
        });
    }
    let spec = RegionSpec { lower, inequalities: cuts, process, ..RegionSpec::default() };
    Region::new(spec, &Monitor::default()).unwrap()
}

/// A simplex, a polytope, or either with process variables.
pub fn region(stream: &mut Stream) -> Arc<Region> {
    let (q, mut process) = (2 + stream.below(3), Vec::new());
    if stream.below(4) == 0 {
        process = vec![Process::continuous(4.0, 12.0), Process::categorical(3)];
    }
    if stream.below(3) == 0 {
        return Arc::new(polytope(q, process, stream));
    }
    let lower = (0..q).map(|_| 0.15 * stream.uniform()).collect();
    let spec = RegionSpec { lower, process, ..RegionSpec::default() };
    Arc::new(Region::new(spec, &Monitor::default()).unwrap())
}

/// Any of: a unit, a fixed ingredient, upper bounds, an equality, a limit, and levels or steps.
pub fn recipe(stream: &mut Stream) -> Arc<Region> {
    let (q, monitor) = (4 + stream.below(3), Monitor::default());
    let mut spec = RegionSpec { lower: vec![0.0; q], total: Some(200.0), ..RegionSpec::default() };
    spec.lower[q - 1] = 0.1 * stream.below(2) as f64;
    spec.fixed.extend((stream.below(2) == 0).then(|| (stream.below(q + 1), 0.1)));
    let form = |rates: &[f64], limit: f64| Halfspace {
        normal: (0..q).map(|i| rates.get(i).copied().unwrap_or(0.0)).collect(),
        limit,
    };
    if stream.below(2) == 0 {
        spec.inequalities = vec![form(&[1.0], 0.6), form(&[0.0, 0.5, 1.0], 0.65)];
    }
    let equalities = [form(&[1.0, 1.0], 0.3), form(&[1.0, -2.0], 0.0)];
    spec.equalities.extend(equalities.get(stream.below(4)).cloned());
    let heat = Process::continuous(160.0, 200.0);
    let heats = [
        heat.clone().at_levels(&[160.0, 170.0, 200.0]),
        heat.clone().at_steps(&[165.0, 180.0, 195.0]),
        heat,
    ];
    if let Some(heat) = heats.get(stream.below(5)) {
        spec.process = vec![heat.clone(), Process::categorical(3)];
    }
    let region = Region::new(spec, &monitor).unwrap();
    Arc::new(match stream.below(2) {
        0 => region
            .limited(Limit(vec![Family { among: (0..q - 1).collect(), most: 2 }]), &monitor)
            .unwrap(),
        _ => region,
    })
}

/// Products of up to `order` ingredients, and some terms of any process variables.
pub fn terms(region: &Region, order: usize, blend: Blend, form: Form) -> Vec<Term> {
    let (q, len) = (region.n_ingredients(), region.n_coordinates());
    let mut terms = Vec::new();
    for subset in (1..1_usize << q).filter(|s| s.count_ones() as usize <= order) {
        let powers: Vec<usize> = (0..len).map(|i| (subset >> i) & 1).collect();
        match (subset.count_ones(), blend) {
            (1, _) if form == Form::Identified && subset == 1 << (q - 1) => {}
            (1, _) | (3, Blend::Difference) => {
                terms.push(Term::from_powers(Blend::Product, &powers, region))
            }
            _ => terms.push(Term::from_powers(blend, &powers, region)),
        }
    }
    for settings in [[1, 0], [2, 0], [0, 1], [1, 2]].iter().filter(|_| len > q) {
        let mut powers = [vec![0; q], settings.to_vec()].concat();
        powers[0] = usize::from(settings[0] != 2);
        terms.push(Term::from_powers(Blend::Product, &powers, region));
    }
    terms
}

pub fn goal(region: &Arc<Region>, response: Response, n_draws: usize, stream: &mut Stream) -> Goal {
    let monitor = Monitor::default();
    let scale = [Scale::Pseudo, Scale::Proportion][stream.below(2)];
    let blend = match stream.below(12) {
        0 => Blend::Difference,
        // Becker's terms have no gradient where ingredients are absent.
        _ if region.limit().is_some() => Blend::Product,
        1 => Blend::Ratio,
        2 => Blend::Root,
        _ => Blend::Product,
    };
    let mut terms = terms(region, 1 + stream.below(3), blend, response.form());
    let model = loop {
        match Model::new(region.clone(), terms.clone(), response.form(), scale, &monitor) {
            Err(Error::Inestimable(which)) => drop(terms.remove(which[which.len() - 1])),
            model => break Arc::new(model.unwrap()),
        }
    };
    let draws = Mat::from_fn(model.n_terms(), n_draws, |_, _| 6.0 * stream.uniform() - 3.0);
    let criteria = [Criterion::D, Criterion::A, Criterion::I(Reference::None)];
    let draws = model.conversion().working_coefficients(draws.as_ref());
    let problem = Problem::new(model, response, draws);
    let average = [Average::Mean, Average::Log][stream.below(2)];
    Goal::new(problem, criteria[stream.below(3)].clone(), average, &monitor).unwrap()
}

/// Every other case has no more sets than its model needs, and every tenth is a [`recipe`].
pub fn case(number: u64) -> Case {
    let mut stream = Stream::new(2021, number);
    let region = if number % 10 == 9 { recipe(&mut stream) } else { region(&mut stream) };
    case_in(region, number, stream)
}

pub fn case_in(region: Arc<Region>, number: u64, mut stream: Stream) -> Case {
    let n_alts = 1 + stream.below(5);
    let (response, n_draws) = match (n_alts, stream.below(4)) {
        (_, 0) => (Response::Logit(Logit { or_none: true }), 9),
        (1, _) => (Response::Gaussian(Gaussian), 1),
        _ => (CHOICE, [1, 3, 8, 21][stream.below(4)]),
    };
    let goal = goal(&region, response, n_draws, &mut stream);
    let least = goal.problem.model.n_terms().div_ceil(response.rank(n_alts));
    let n_sets = least + if number % 2 == 0 { 0 } else { 3 + stream.below(70) };
    // Under a limit, a random point has few of the terms.
    let n_sets = n_sets + region.limit().map_or(0, |_| 3 * least);
    let objective = Objective { goals: vec![(1.0, goal)] };
    let designs = std::iter::repeat_with(|| Design::random(&region, n_alts, n_sets, &mut stream));
    let design =
        designs.take(100).find(|design| scored_loss(&objective, design).is_finite()).unwrap();
    Case { objective, design, stream }
}

/// The loss by way of the reported scores, which share no kernel with a [`Tracker`].
pub fn scored_loss(objective: &Objective, design: &Design) -> f64 {
    let loss = |(weight, goal): &(f64, Goal)| {
        let monitor = Monitor::default();
        let scores = score(&goal.problem, design, &Reference::None, goal.average, 1, &monitor);
        let scores = scores.unwrap();
        let (at_zero, at_one) = (goal.value(0.0), goal.value(1.0));
        weight
            * match (&goal.criterion, goal.average) {
                (Criterion::D, _) => (scores.d - at_zero) / (at_one - at_zero),
                (Criterion::I(_), Average::Mean) => scores.i.ln(),
                (Criterion::I(_), Average::Log) => scores.i,
                (Criterion::A, Average::Mean) => scores.a.ln(),
                (Criterion::A, Average::Log) => scores.a,
                (Criterion::Traces(_), _) => unreachable!("it has no reported score"),
            }
    };
    objective.goals.iter().map(loss).sum()
}

#[track_caller]
pub fn assert_close(a: f64, b: f64, tolerance: f64, case: u64) {
    assert!((a - b).abs() <= tolerance, "case {case}: {a} against {b}");
}
