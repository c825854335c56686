use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::moments::Reference;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;

use crate::cases::{CHOICE, assert_close, goal, recipe, region};

#[test]
fn moments_match_monte_carlo_on_any_region() {
    let (monitor, n) = (Monitor::default(), 60_000);
    for number in 0..90 {
        let mut stream = Stream::new(1, number);
        let region = if number < 60 { region(&mut stream) } else { recipe(&mut stream) };
        let model = goal(&region, CHOICE, 1, &mut stream).problem.model;
        let mut points = vec![0.0; region.n_coordinates() * n];
        region.sample(&mut stream, &mut points);
        // Steps narrow the moves, and not the averages.
        if region.process(region.n_ingredients()).is_some_and(|heat| heat.nearest(1.0) < 1.0) {
            let heats = points[region.n_ingredients()..].iter_mut().step_by(region.n_coordinates());
            heats.for_each(|heat| *heat = 2.0 * stream.uniform() - 1.0);
        }
        let terms = model.expand(&points);
        let first = points[..region.n_coordinates()].to_vec();
        for reference in [Reference::Average, Reference::Mixture(first)] {
            let centre = model.centre(&reference, &monitor).unwrap();
            let centred = Mat::from_fn(centre.len(), n, |k, i| terms[(k, i)] - centre[k]);
            let volume = region.volume(&monitor).unwrap().0;
            let estimate = &centred * centred.transpose() * (volume / n as f64);
            let exact = model.moments(&reference, &monitor).unwrap();
            for i in 0..centre.len() {
                let squares =
                    centred.row(i).iter().map(|x| (volume * x * x - exact[(i, i)]).powi(2));
                let error = squares.sum::<f64>().sqrt() / n as f64 / exact[(i, i)];
                for j in 0..centre.len() {
                    let size = (exact[(i, i)] * exact[(j, j)]).sqrt();
                    assert_close(
                        estimate[(i, j)],
                        exact[(i, j)],
                        (0.02 + 4.0 * error) * size,
                        number,
                    );
                }
            }
        }
    }
}
