//! The condensed model in which a later round is searched for.

use std::sync::Arc;

use mixchoice_engine::faer::Mat;
use mixchoice_engine::model::condensed::Focus;
use mixchoice_engine::model::term::Blend;
use mixchoice_engine::model::{Form, Model, Scale};
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::process::Process;
use mixchoice_engine::region::{Region, RegionSpec};

use crate::cases::{assert_close, terms};

/// A polynomial of four ingredients and two settings, and five combinations of its terms on a
/// region with other bounds, a fixed ingredient and a narrower setting.
fn models(stream: &mut Stream, focus: Option<Focus>) -> (Arc<Model>, Model, Mat<f64>) {
    let region = |lower: Vec<f64>, fixed: Vec<(usize, f64)>, hottest: f64| {
        let process = vec![Process::continuous(4.0, hottest), Process::categorical(3)];
        let spec = RegionSpec { lower, fixed, process, total: Some(200.0), ..Default::default() };
        Arc::new(Region::new(spec, &Monitor::default()).unwrap())
    };
    let wide = region(vec![0.05, 0.0, 0.1, 0.0], Vec::new(), 12.0);
    let narrow = region(vec![0.2, 0.1, 0.15], vec![(1, 0.2 * stream.uniform())], 9.0);
    let terms = terms(&wide, 3, Blend::Product, Form::Full);
    let whole = Model::new(wide, terms, Form::Full, Scale::Pseudo, &Monitor::default());
    let whole = Arc::new(whole.unwrap());
    let mixing = Mat::from_fn(whole.n_terms() + 1, 5, |_, _| stream.normal());
    (whole.clone(), whole.condense(narrow, &[0, 1, 2, 3, 4, 5], mixing.clone(), focus), mixing)
}

#[test]
fn condensed_terms_combine_those_of_the_same_real_blend() {
    for number in 0..20 {
        let mut stream = Stream::new(3, number);
        let ((whole, condensed, mixing), mut point) = (models(&mut stream, None), vec![0.0; 5]);
        condensed.region().sample(&mut stream, &mut point);
        let mut terms = whole.expand(&whole.region().encode(&condensed.region().decode(&point)));
        terms.resize_with(mixing.nrows(), 1, |_, _| 1.0);
        let gap = mixing.transpose() * terms - condensed.expand(&point);
        assert_close(gap.norm_max(), 0.0, 1e-10, number);
    }
}

#[test]
fn the_slopes_of_condensed_terms_match_differences() {
    for number in 0..20 {
        let mut stream = Stream::new(4, number);
        let centre = Vec::from_iter((0..5).map(|_| stream.uniform()));
        let focus =
            (number % 2 == 1).then_some(Focus { centre, rates: vec![3.0, 1.0, 8.0, 0.5, 0.0] });
        let ((_, condensed, _), mut point) = (models(&mut stream, focus), vec![0.0; 5]);
        condensed.region().sample(&mut stream, &mut point);
        let weights = Vec::from_iter((0..5).map(|_| stream.normal()));
        let mut slopes = vec![0.0; 5];
        condensed.pull_back(&point, 2.0, &weights, &mut slopes);
        for (k, slope) in slopes.into_iter().enumerate().take(4) {
            let value = |step: f64| {
                let mut moved = point.clone();
                moved[k] += step;
                condensed
                    .expand(&moved)
                    .col(0)
                    .iter()
                    .zip(&weights)
                    .map(|(f, w)| f * w)
                    .sum::<f64>()
            };
            assert_close(slope, (value(1e-6) - value(-1e-6)) / 1e-6, 1e-5, number);
        }
    }
}
