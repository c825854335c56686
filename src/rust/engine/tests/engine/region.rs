use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::random::Stream;
use mixchoice_engine::region::halfspaces::Halfspace;
use mixchoice_engine::region::limit::{Family, Limit};
use mixchoice_engine::region::segment::Line;
use mixchoice_engine::region::{Region, RegionSpec};

use crate::cases::{assert_close, polytope, recipe, simplex};

fn capped(q: usize, cap: f64) -> Region {
    let cut =
        |k: usize| Halfspace { normal: (0..q).map(|i| f64::from(i == k)).collect(), limit: cap };
    let cuts: Vec<Halfspace> = (0..q).map(cut).collect();
    let spec = RegionSpec { lower: vec![0.0; q], inequalities: cuts, ..RegionSpec::default() };
    Region::new(spec, &Monitor::default()).unwrap()
}

/// The volume of `q` parts of at most `cap` that sum to `total`, by inclusion and exclusion.
fn capped_volume(q: usize, cap: f64, total: f64) -> f64 {
    let (mut sum, mut ways) = (0.0, 1.0);
    for k in 0..=q {
        sum += ways * (total - k as f64 * cap).max(0.0).powi(q as i32 - 1);
        ways *= -((q - k) as f64) / (k + 1) as f64;
    }
    sum / (1..q).map(|k| k as f64).product::<f64>()
}

#[test]
fn volumes_and_samples_match_inclusion_and_exclusion() {
    for (q, cap, exact) in
        [(3, 0.5, true), (6, 0.25, true), (8, 0.3, true), (12, 0.2, false), (20, 0.1, false)]
    {
        let (region, n) = (capped(q, cap), 20_000);
        let (volume, error) = region.volume(&Monitor::default()).unwrap();
        assert_eq!(error == 0.0, exact, "{q}");
        assert!(error < 0.02, "{q}: {error}");
        assert_close(volume / capped_volume(q, cap, 1.0), 1.0, 1e-10 + 4.0 * error, q as u64);

        let mut points = vec![0.0; q * n];
        region.sample(&mut Stream::new(1, 0), &mut points);
        let low = points.iter().filter(|&&x| x < cap / 4.0).count() as f64 / (q * n) as f64;
        let density = |k: usize| capped_volume(q - 1, cap, 1.0 - (k as f64 + 0.5) * cap / 4000.0);
        let expected = (0..1000).map(density).sum::<f64>() / (0..4000).map(density).sum::<f64>();
        assert_close(low, expected, 0.005, q as u64);
    }
}

#[test]
fn samples_vertices_and_lines_of_random_polytopes_are_feasible() {
    for number in 0..200 {
        let mut stream = Stream::new(2, number);
        let q = 2 + stream.below(6);
        let region = polytope(q, Vec::new(), &mut stream);
        let vertices = region.vertices(10_000, &Monitor::default()).unwrap().unwrap();
        for (i, &(least, most)) in region.reach().iter().enumerate() {
            assert_close(vertices.iter().map(|v| v[i]).fold(1.0, f64::min), least, 1e-9, number);
            assert_close(vertices.iter().map(|v| v[i]).fold(0.0, f64::max), most, 1e-9, number);
        }
        let (mut point, mut line) = (vec![0.0; q], Line::default());
        region.sample(&mut stream, &mut point);
        for point in vertices.iter().chain([&point]) {
            assert!(region.contains(point), "case {number}");
            let mut open = 0;
            for k in 0..region.n_lines() {
                if region.line(point, k, &mut line) {
                    open += 1;
                    assert!(
                        region.contains(&line.from) && region.contains(&line.to),
                        "case {number}"
                    );
                }
            }
            assert!(open >= q - 1, "case {number} is stuck at {point:?}");
        }
    }
}

#[test]
fn a_cox_line_keeps_the_ratios_of_the_other_ingredients() {
    let (region, mut line, mut point) = (simplex(3), Line::default(), [0.0; 3]);
    region.line(&[0.2, 0.6, 0.2], 0, &mut line);
    assert_close(line.at, 0.8, 1e-15, 0);
    line.point(0.4, &mut point);
    for (found, expected) in point.into_iter().zip([0.6, 0.3, 0.1]) {
        assert_close(found, expected, 1e-15, 0);
    }
    region.line(&[1.0, 0.0, 0.0], 0, &mut line);
    assert_eq!(line.to, [0.0, 0.5, 0.5]);
}

#[test]
fn every_move_within_a_recipe_stays_there() {
    for number in 0..200 {
        let mut stream = Stream::new(3, number);
        let region = recipe(&mut stream);
        let (mut point, mut line) = (vec![0.0; region.n_coordinates()], Line::default());
        region.sample(&mut stream, &mut point);
        region.push_outwards(&mut point, &mut stream);
        let mut reached = region.discrete_neighbours(&point);
        for k in 0..region.n_lines() {
            if region.line(&point, k, &mut line) {
                reached.push(point.clone());
                line.point(stream.uniform(), reached.last_mut().unwrap());
            }
        }
        let mut anywhere = Vec::from_iter(point.iter().map(|_| stream.uniform()));
        region.admit(&mut anywhere);
        reached.extend([region.encode(&region.decode(&point)), anywhere]);
        for other in reached {
            assert!(region.contains(&other), "case {number}: {other:?}");
            assert_close(other[..region.n_ingredients()].iter().sum(), 1.0, 1e-9, number);
        }
    }
}

#[test]
fn samples_under_a_limit_are_uniform_with_and_without_a_triangulation() {
    for (q, most, cap) in [(6, 3, 0.5), (24, 5, 0.3)] {
        let (limit, n) = (Limit(vec![Family { among: (0..q).collect(), most }]), 20_000);
        let region = capped(q, cap).limited(limit, &Monitor::default()).unwrap();
        assert_eq!(region.is_triangulated(), q == 6);
        let mut points = vec![0.0; q * n];
        region.sample(&mut Stream::new(1, 0), &mut points);
        assert!(points.chunks(q).all(|point| region.contains(point)));
        let first = points.chunks(q).filter(|point| point[0] > 0.0).count() as f64 / n as f64;
        assert_close(first, most as f64 / q as f64, 0.02, q as u64);
        let low = points.iter().filter(|&&x| x > 0.0 && x < cap / 2.0).count() as f64;
        let density =
            |k: usize| capped_volume(most - 1, cap, 1.0 - (k as f64 + 0.5) * cap / 2000.0);
        let expected = (0..1000).map(density).sum::<f64>() / (0..2000).map(density).sum::<f64>();
        assert_close(low / (most * n) as f64, expected, 0.01, q as u64);
    }
}

#[test]
fn samples_under_two_families_are_spread_evenly_over_their_faces() {
    let families =
        vec![Family { among: vec![0, 1, 2], most: 1 }, Family { among: vec![3, 4, 5, 6], most: 2 }];
    let region = simplex(8).limited(Limit(families.clone()), &Monitor::default()).unwrap();
    let n = 20_000;
    let mut points = vec![0.0; 8 * n];
    region.sample(&mut Stream::new(1, 0), &mut points);
    assert!(points.chunks(8).all(|point| families.iter().all(|own| own.count(point) == own.most)));
    // Each face is a simplex of four ingredients.
    for (k, present) in [(0, 1.0 / 3.0), (2, 1.0 / 3.0), (3, 0.5), (6, 0.5), (7, 1.0)] {
        let mean = points.chunks(8).map(|point| point[k]).sum::<f64>() / n as f64;
        assert_close(mean, present / 4.0, 0.01, k as u64);
    }
    let mut crowded = vec![0.125; 8];
    assert!(!region.contains(&crowded));
    region.admit(&mut crowded);
    assert!(region.contains(&crowded));
}
