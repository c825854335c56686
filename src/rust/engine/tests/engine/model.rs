use mixchoice_engine::*;

use crate::cases::assert_close;

#[test]
fn moments_match_monte_carlo() {
    let (region, n) = (Region::new(vec![0.0; 4]), 200_000);
    let model = Model::scheffe(region.clone(), 3, Form::Identified, Scale::Pseudo);
    let mut points = vec![0.0; 4 * n];
    region.sample(&mut Stream::new(1, 0), &mut points);
    let terms = model.expand(&points);
    for reference in [
        Reference::Average,
        Reference::Mixture(vec![0.1, 0.2, 0.3, 0.4]),
    ] {
        let centre = model.centre(&reference);
        let centred = faer::Mat::from_fn(centre.len(), n, |k, i| terms[(k, i)] - centre[k]);
        let estimate = &centred * centred.transpose() * (region.volume() / n as f64);
        let exact = model.moments(&reference);
        for i in 0..centre.len() {
            for j in 0..centre.len() {
                let size = (exact[(i, i)] * exact[(j, j)]).sqrt();
                assert_close(estimate[(i, j)], exact[(i, j)], 0.02 * size, 0);
            }
        }
    }
}

#[test]
fn a_cox_line_keeps_the_ratios_of_the_other_ingredients() {
    let (region, mut line, mut point) = (Region::new(vec![0.0; 3]), Line::default(), [0.0; 3]);
    region.line(&[0.2, 0.6, 0.2], 0, &mut line);
    assert_close(line.at, 0.8, 1e-15, 0);
    line.point(0.4, &mut point);
    for (found, expected) in point.into_iter().zip([0.6, 0.3, 0.1]) {
        assert_close(found, expected, 1e-15, 0);
    }
    region.line(&[1.0, 0.0, 0.0], 0, &mut line);
    assert_eq!(line.to, [0.0, 0.5, 0.5]);
}
