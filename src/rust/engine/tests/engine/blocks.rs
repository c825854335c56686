use mixchoice_engine::criterion::Objective;
use mixchoice_engine::design::Design;
use mixchoice_engine::lanes::instructions::Instructions;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::segment::Line;
use mixchoice_engine::response::Response;
use mixchoice_engine::response::block_effects::BlockEffects;
use mixchoice_engine::response::gaussian::Gaussian;
use mixchoice_engine::tracker::Tracker;
use mixchoice_engine::tracker::tracked::{Sensitivity, Slot};

use crate::cases::{Case, assert_close, goal, region, scored_loss};

/// Runs in blocks of unequal size, which are random in odd cases. The first run has a copy in another
/// block.
fn blocked_case(number: u64) -> Case {
    let mut stream = Stream::new(7, number);
    let region = region(&mut stream);
    let mut goal = goal(&region, Response::Gaussian(Gaussian), 1, &mut stream);
    let (n_runs, n_blocks) = (3 * goal.problem.model.n_terms() + 30, 2 + stream.below(4));
    let labels = (0..n_runs).map(|run| if run < n_blocks { run } else { stream.below(n_blocks) });
    let sd = (number % 2 == 1).then_some(0.1 + number as f64 / 40.0);
    goal.problem.block_effects = Some(BlockEffects::new(labels.collect(), sd));
    let mut design = Design::random(&region, 1, n_runs, &mut stream);
    let first = design.point(0).to_vec();
    design.put(&[1], &first);
    Case { objective: Objective { goals: vec![(1.0, goal)] }, design, stream }
}

#[test]
fn moves_beside_block_effects_have_the_loss_of_a_fresh_score() {
    for number in 0..100 {
        let Case { objective, mut design, mut stream } = blocked_case(number);
        let (monitor, region, mut line) = (Monitor::default(), objective.region(), Line::default());
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        let loss = tracker.refresh(&design).unwrap();
        assert_close(loss, scored_loss(&objective, &design), 1e-6, number);
        for runs in [vec![0, 1], vec![2], vec![design.n_sets() - 1]] {
            tracker.lift(&design, Slot { set: runs[0], alt: 0, copies: runs.len() }).unwrap();
            if !region.line(design.point(runs[0]), stream.below(region.n_lines()), &mut line) {
                continue;
            }
            tracker.aim(&line).unwrap();
            let (s, mut point) = (stream.uniform(), line.from.clone());
            line.point(s, &mut point);
            design.put(&runs, &point);
            assert_close(tracker.loss_at(s), scored_loss(&objective, &design), 1e-6, number);
            tracker.place(&point).unwrap();
        }
    }
}

#[test]
fn gradients_beside_block_effects_match_central_differences() {
    for number in 0..100 {
        let Case { objective, design, mut stream } = blocked_case(number);
        let (monitor, mut sensitivity) = (Monitor::default(), Sensitivity::default());
        let mut tracker = Tracker::new(&objective, Instructions::fastest(), &monitor).unwrap();
        tracker.refresh(&design).unwrap();
        tracker.sensitivity(&design, &mut sensitivity).unwrap();
        if number % 2 == 0 {
            assert_close(sensitivity.by_set.iter().sum(), 1.0, 1e-6, number);
        }

        let (run, len) = (stream.below(design.n_sets()), design.n_coordinates());
        let other = Design::random(objective.region(), 1, 1, &mut stream);
        let moved = |step: f64| {
            let mut moved = design.clone();
            objective.region().blend(moved.set_mut(run), other.point(0), 1.0 - step);
            moved
        };
        let (ahead, behind) = (moved(1e-5), moved(-1e-5));
        let change = scored_loss(&objective, &ahead) - scored_loss(&objective, &behind);
        let steps = ahead.point(run).iter().zip(behind.point(run)).map(|(a, b)| a - b);
        let slopes = &sensitivity.gradient[run * len..];
        let expected: f64 = steps.zip(slopes).map(|(step, slope)| -step * slope).sum();
        assert_close(change, expected, 2e-9 + 1e-3 * expected.abs(), number);
    }
}
