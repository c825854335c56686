//! A normal approximation to the posterior of a person's deviates, found with a person in each lane.

use faer::Mat;

use super::answered::Answered;
use crate::lanes::instructions::WithLanes;
use crate::lanes::slices::in_lanes;
use crate::lanes::{Double, packed, vectorised};

/// The number of people that are adapted together.
pub const AT_ONCE: usize = 8;
/// The proposal uses only this share of the answers' information, because the posterior has heavier
/// tails than the curvature at its mode suggests.
pub const TRUST: f64 = 0.8;
/// Newton's method ends after a step whose squared length, in standard deviations, is below this.
const DECREMENT: f64 = 0.1;
const MAX_STEPS: usize = 30;

/// A proposal for importance sampling, near the posterior of a person's deviates: `mode + L⁻ᵀ ε`
/// for standard normal `ε`.
#[derive(Clone, Default)]
pub struct Proposal {
    pub mode: Vec<f64>,
    /// The packed `L`, with the reciprocals of its diagonal in their place.
    pub root: Vec<f64>,
    /// Half the log determinant of the posterior's precision at its mode.
    pub log_precision: f64,
}

/// Finds the posterior modes of up to [`AT_ONCE`] people by Newton's method, starting from their
/// present ones. `coefficients` has a column for the mean, and then one for each of `k` deviates.
/// No result depends on who else is in the lanes.
pub fn adapt(proposals: &mut [Proposal], people: &[Answered], coefficients: &Mat<f64>, k: usize) {
    if k > 0 {
        in_lanes(Adapt { proposals, people, coefficients, k });
    }
}

struct Adapt<'a> {
    proposals: &'a mut [Proposal],
    people: &'a [Answered],
    coefficients: &'a Mat<f64>,
    k: usize,
}

/// Everyone's answers, padded to the same sets with options that are never chosen.
struct Padded<L> {
    sizes: Vec<usize>,
    /// For each rejected option: 1 if it is real, its lead at the mean, and that lead's slope in each
    /// deviate.
    rows: Vec<L>,
}

impl WithLanes for Adapt<'_> {
    type Output = ();

    fn with_lanes<L: Double>(self, zero: L) {
        let Self { proposals, people, coefficients, k } = self;
        let (mut mode, mut moving) = (vec![zero; k], zero);
        for (lane, proposal) in proposals.iter().enumerate() {
            mode.iter_mut().zip(&proposal.mode).for_each(|(to, &from)| to.set_lane(lane, from));
            moving.set_lane(lane, 1.0);
        }
        let (mut step, mut mean) = (vec![zero; k], vec![zero; k]);
        let mut matrices = vec![zero; 3 * packed::size(k)];
        let (information, rest) = matrices.split_at_mut(packed::size(k));
        // Each person's information where their last step began.
        let (last, root) = rest.split_at_mut(packed::size(k));
        let mut log_precision = zero;
        vectorised!(zero, {
            let padded = Padded::new(zero, &people[..proposals.len()], coefficients, k);
            for _ in 0..MAX_STEPS {
                padded.differentiate(&mode, &mut step, &mut mean, information);
                for (last, &new) in last.iter_mut().zip(&*information) {
                    *last = (*last * (-moving + 1.0)).plus(moving, new);
                }
                factorise(last, 1.0, root);
                let decrement = solve(root, &mut step);
                packed::add_multiple(&mut mode, moving * padded.safe_length(&step), &step);
                for (moving, &decrement) in moving.lanes_mut().iter_mut().zip(decrement.lanes()) {
                    *moving *= f64::from(decrement >= DECREMENT);
                }
                if moving.sum() == 0.0 {
                    break;
                }
            }
            for i in 0..k {
                log_precision = log_precision - root[packed::index(i, i)].ln();
            }
            factorise(last, TRUST, root);
        });
        for (lane, proposal) in proposals.iter_mut().enumerate() {
            for (to, from) in [(&mut proposal.mode, &mode[..]), (&mut proposal.root, root)] {
                to.clear();
                to.extend(from.iter().map(|entry| entry.lanes()[lane]));
            }
            proposal.log_precision = log_precision.lanes()[lane];
        }
    }
}

impl<L: Double> Padded<L> {
    #[inline(always)]
    fn new(zero: L, people: &[Answered], coefficients: &Mat<f64>, k: usize) -> Self {
        let (m, sizes) = (coefficients.nrows(), largest_sizes(people));
        let n_rows: usize = sizes.iter().sum();
        let (mut rows, mut contrasts) = (vec![zero; n_rows * (k + 2)], vec![zero; n_rows * m]);
        for (lane, person) in people.iter().enumerate() {
            let (mut own, mut first) = (person.contrasts.chunks_exact(m), 0);
            for (&size, &padded) in person.sizes.iter().zip(&sizes) {
                for (row, contrast) in (first..first + size).zip(&mut own) {
                    rows[row * (k + 2)].set_lane(lane, 1.0);
                    for (to, &from) in contrasts[row * m..].iter_mut().zip(contrast) {
                        to.set_lane(lane, from);
                    }
                }
                first += padded;
            }
        }
        for (row, contrast) in rows.chunks_exact_mut(k + 2).zip(contrasts.chunks_exact(m)) {
            for (j, sum) in row[1..].iter_mut().enumerate() {
                for (&x, &coefficient) in contrast.iter().zip(coefficients.col_as_slice(j)) {
                    *sum = sum.plus_scaled(x, coefficient);
                }
            }
        }
        Self { sizes, rows }
    }

    /// The gradient of the log posterior at `z`, and the packed information of the answers.
    #[inline(always)]
    fn differentiate(&self, z: &[L], gradient: &mut [L], mean: &mut [L], information: &mut [L]) {
        let (k, zero, mut rest) = (z.len(), z[0].splat(0.0), &self.rows[..]);
        let mut odds = Vec::new();
        for (slope, &z) in gradient.iter_mut().zip(z) {
            *slope = -z;
        }
        information.fill(zero);
        for &size in &self.sizes {
            let (set, mut total);
            ((set, rest), total) = (rest.split_at(size * (k + 2)), zero.splat(1.0));
            odds.clear();
            for row in set.chunks_exact(k + 2) {
                let lead = row[1] + packed::dot(zero, &row[2..], z);
                let own = row[0] * lead.min(zero.splat(300.0)).exp();
                odds.push(own);
                total += own;
            }
            // The covariance is built up from the chosen option: each other option adds its
            // deviation from the mean so far.
            mean.fill(zero);
            let mut before = zero.splat(1.0);
            for (row, &odds) in set.chunks_exact(k + 2).zip(&odds) {
                let (step, slopes) = (odds / (before + odds), &row[2..]);
                let weight = before / total * step;
                for i in 0..k {
                    let scaled = weight * (slopes[i] - mean[i]);
                    for (j, entry) in information[packed::size(i)..][..=i].iter_mut().enumerate() {
                        *entry = entry.plus(scaled, slopes[j] - mean[j]);
                    }
                }
                for (mean, &slope) in mean.iter_mut().zip(slopes) {
                    *mean = mean.plus(step, slope - *mean);
                }
                before += odds;
            }
            packed::add_multiple(gradient, zero.splat(-1.0), mean);
        }
    }

    /// A step that changes some utility by much could overshoot, so it is shortened to this share.
    #[inline(always)]
    fn safe_length(&self, step: &[L]) -> L {
        let mut change = step[0].splat(2.0);
        for row in self.rows.chunks_exact(step.len() + 2) {
            change = change.max(packed::dot(change.splat(0.0), &row[2..], step).abs());
        }
        ((change + -1.0).ln() + 2.0) / change
    }
}

/// For each set in turn, the most rejected options that anyone has.
fn largest_sizes(people: &[Answered]) -> Vec<usize> {
    let mut largest = Vec::new();
    for Answered { sizes, .. } in people {
        largest.resize(largest.len().max(sizes.len()), 0);
        largest.iter_mut().zip(sizes).for_each(|(largest, &size)| *largest = size.max(*largest));
    }
    largest
}

/// Sets `root` to the Cholesky factor of `I + share * information`, as a [`Proposal`] keeps it.
#[inline(always)]
fn factorise<L: Double>(information: &[L], share: f64, root: &mut [L]) {
    let zero = information[0].splat(0.0);
    for j in (0..).take_while(|&j| packed::size(j) < information.len()) {
        let other = packed::size(j);
        // The entries of a column do not wait for each other.
        for own in (j..).map(packed::size).take_while(|&own| own < information.len()) {
            let known = packed::dot(zero, &root[own..own + j], &root[other..other + j]);
            let rest = information[own + j] * share - known;
            root[own + j] = match own == other {
                true => (rest.max(zero) + 1.0).sqrt().recip(),
                false => rest * root[other + j],
            };
        }
    }
}

/// Turns a gradient into Newton's step, and returns that step's squared length.
#[inline(always)]
fn solve<L: Double>(root: &[L], step: &mut [L]) -> L {
    let zero = step[0].splat(0.0);
    for i in 0..step.len() {
        let row = &root[packed::size(i)..];
        step[i] = (step[i] - packed::dot(zero, &row[..i], step)) * row[i];
    }
    let decrement = packed::dot(zero, step, step);
    for i in (0..step.len()).rev() {
        let (row, own) = (&root[packed::size(i)..][..i], step[i] * root[packed::index(i, i)]);
        packed::add_multiple(step, -own, row);
        step[i] = own;
    }
    decrement
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Stream;

    fn person(n_sets: usize, stream: &mut Stream) -> Answered {
        let sizes = Vec::from_iter((0..n_sets).map(|_| 1 + stream.below(3)));
        let contrasts = (0..3 * sizes.iter().sum::<usize>()).map(|_| stream.normal()).collect();
        Answered { contrasts, sizes }
    }

    fn log_posterior(person: &Answered, coefficients: &Mat<f64>, z: [f64; 2]) -> f64 {
        let beta = coefficients * faer::col![1.0, z[0], z[1]];
        let lead = |x: &[f64]| (0..3).map(|a| x[a] * beta[a]).sum::<f64>();
        let mut odds = person.contrasts.chunks(3).map(|x| lead(x).exp());
        let totals = person.sizes.iter().map(|&size| odds.by_ref().take(size).sum::<f64>().ln_1p());
        -totals.sum::<f64>() - 0.5 * (z[0] * z[0] + z[1] * z[1])
    }

    #[test]
    fn each_person_gets_their_own_mode_and_curvature_whoever_shares_the_lanes() {
        let mut stream = Stream::new(1, 0);
        let coefficients = Mat::from_fn(3, 3, |_, _| stream.normal());
        let people = Vec::from_iter((0..7).map(|k| person(1 + 3 * k, &mut stream)));
        let mut together = vec![Proposal::default(); people.len()];
        (0..6).for_each(|_| adapt(&mut together, &people, &coefficients, 2));
        for (k, found) in together.iter().enumerate() {
            let mut alone = [Proposal::default()];
            (0..6).for_each(|_| adapt(&mut alone, &people[k..], &coefficients, 2));
            assert_eq!((&alone[0].mode, &alone[0].root), (&found.mode, &found.root));
            let (h, z) = (1e-4, &found.mode);
            let at =
                |a: f64, b: f64| log_posterior(&people[k], &coefficients, [z[0] + a, z[1] + b]);
            assert!((at(h, 0.0) - at(-h, 0.0)).abs() + (at(0.0, h) - at(0.0, -h)).abs() < 1e-9);
            let curve = |a: f64, b: f64| (2.0 * at(0.0, 0.0) - at(a, b) - at(-a, -b)) / (h * h);
            let (first, second) = (curve(h, 0.0), curve(0.0, h));
            let determinant = first * second - (0.5 * (curve(h, h) - first - second)).powi(2);
            assert!((found.log_precision - 0.5 * determinant.ln()).abs() < 1e-5);
            assert!((found.root[0].powi(-2) - 1.0 - TRUST * (first - 1.0)).abs() < 1e-4);
        }
    }
}
