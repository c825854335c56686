//! A lower bound on a design's efficiency, from the general equivalence theorem.
//!
//! Give sets weights that sum to one. For every criterion here `exp(-loss)` is concave in the
//! weights and doubles when they do. So for any weighted design, no other has a loss below
//! `loss - ln max ψ`, where the maximum is over all possible sets. The bound is tight at the best
//! weighted design, which is approached by adding the sets of highest `ψ` (Wynn 1970).

use super::descent::Descent;
use super::quasi_newton::{Smooth, Until, descend};
use super::{Candidate, Effort, Rules};
use crate::{
    Design, Error, Instructions, Monitor, Objective, Region, Result, Sensitivity, Stream, Tracker,
};

/// The weighted design is good enough once it is certain to be this close to the best.
const GAP: f64 = 2e-4;
/// Sets closer than this in every coordinate are taken to be the same.
const SAME: f64 = 2e-3;
/// Sets climb this many at a time, each picked as the best of `SCREENED` random ones.
const BATCH: usize = 64;
const SCREENED: usize = 8;

/// The best sets for fixed weights, and the best weights for fixed sets, in turn.
struct Weighted {
    best: Candidate,
    weights: Vec<f64>,
}

/// The loss as a function of the weights.
struct ByWeight<'a, 'b>(&'b mut Descent<'a>, &'b Design);

impl Smooth for ByWeight<'_, '_> {
    fn value(&mut self, weights: &[f64]) -> Result<f64> {
        self.0.tracker.refresh_weighted(self.1, weights)
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        self.0.tracker.sensitivity(self.1, &mut self.0.sensitivity)?;
        negate(&self.0.sensitivity.by_set, gradient);
        Ok(())
    }
}

/// `-Σ ψ` as a function of some sets.
struct Climb<'a, 'b>(&'b mut Descent<'a>, Design);

impl Smooth for Climb<'_, '_> {
    fn value(&mut self, x: &[f64]) -> Result<f64> {
        self.1.mixtures.copy_from_slice(x);
        self.0.tracker.sensitivity(&self.1, &mut self.0.sensitivity)?;
        Ok(-self.0.sensitivity.by_set.iter().sum::<f64>())
    }

    fn gradient(&mut self, gradient: &mut [f64]) -> Result<()> {
        negate(&self.0.sensitivity.gradient, gradient);
        Ok(())
    }
}

fn negate(from: &[f64], to: &mut [f64]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = -from);
}

/// No design of the same size, on the same draws, is more efficient by more than this factor.
pub fn efficiency_bound(
    objective: &Objective,
    design: &Design,
    seed: u64,
    monitor: &Monitor,
) -> Result<f64> {
    let rules = Rules::default();
    let tracker = Tracker::new(objective, Instructions::fastest(), monitor)?;
    let (mut descent, mut stream) =
        (Descent::new(objective.region(), &rules, tracker), Stream::new(seed, 0));
    let weights = vec![1.0 / design.n_sets() as f64; design.n_sets()];
    let own_loss = descent.tracker.refresh_weighted(design, &weights)?;
    if !own_loss.is_finite() {
        return Err(Error::Singular);
    }
    let best = Candidate { design: design.clone(), loss: own_loss };
    let mut weighted = Weighted { best, weights };

    let problems = objective.goals.iter().map(|(_, goal)| &goal.problem);
    let rounds = Effort::bound_rounds(problems, design.n_alts());
    let mut highest = 1.0;
    for round in 1..=rounds {
        weighted.improve(&mut descent)?;
        let mut peaks = find_peaks(&mut descent, &weighted.best.design, 1, &mut stream)?;
        if peaks[0].0.ln() < GAP || round == rounds {
            // The bound rests on this search, so it is a far wider one.
            peaks.extend(find_peaks(&mut descent, &weighted.best.design, 8, &mut stream)?);
            peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        highest = peaks[0].0;
        if highest.ln() < GAP || round == rounds {
            break;
        }
        for (_, set) in peaks.iter().filter(|(psi, _)| psi.ln() > 0.5 * GAP) {
            weighted.add(descent.region, set, 0.0);
        }
        monitor.advance(1.0 / rounds as f64);
    }
    Ok(((weighted.best.loss - own_loss).exp() / highest).min(1.0))
}

impl Weighted {
    /// Adds a set, or adds to the weight of one that is nearly the same. A set without weight is
    /// always added: it may lie on the peak that its neighbour has just missed.
    fn add(&mut self, region: &Region, set: &[f64], weight: f64) {
        let design = &mut self.best.design;
        let q = design.n_coordinates();
        let near = |a: &[f64], b: &[f64]| region.separation(a, b) < SAME;
        let covers = |a: &[f64], b: &[f64]| a.chunks(q).all(|x| b.chunks(q).any(|y| near(x, y)));
        let twin = design.sets().zip(&self.weights).position(|(other, &other_weight)| {
            (weight > 0.0) == (other_weight > 0.0) && covers(set, other) && covers(other, set)
        });
        match twin {
            Some(twin) => self.weights[twin] += weight,
            None => {
                design.mixtures.extend(set);
                self.weights.push(weight);
            }
        }
    }

    /// Drops sets without weight and merges twins, unless that makes the design clearly worse.
    fn compact(&mut self, descent: &mut Descent<'_>) -> Result<()> {
        let mut fewer = Self { best: self.best.clone(), weights: Vec::new() };
        fewer.best.design.mixtures.clear();
        for (set, &weight) in self.best.design.sets().zip(&self.weights) {
            if weight > 0.0 {
                fewer.add(descent.region, set, weight);
            }
        }
        fewer.best.loss = descent.tracker.refresh_weighted(&fewer.best.design, &fewer.weights)?;
        if fewer.best.loss < self.best.loss + 10.0 * GAP {
            *self = fewer;
        }
        Ok(())
    }

    /// Leaves the result in the tracker.
    fn improve(&mut self, descent: &mut Descent<'_>) -> Result<()> {
        let until = Until { max_steps: 30, ..Until::gain(1e-9) };
        if self.weights.iter().all(|&weight| weight > 0.0) {
            self.compact(descent)?;
        }
        self.reweigh(descent, until)?;
        self.compact(descent)?;
        descent.tracker.refresh_weighted(&self.best.design, &self.weights)?;
        descent.polish_weighted(&mut self.best, &self.weights, until)?;
        self.reweigh(descent, until)
    }

    fn reweigh(&mut self, descent: &mut Descent<'_>, until: Until) -> Result<()> {
        let simplex = Region::weights(self.weights.len());
        let mut loss = ByWeight(descent, &self.best.design);
        self.best.loss = loss.value(&self.weights)?;
        descend(&simplex, &mut loss, &mut self.weights, &mut self.best.loss, until)?;
        loss.value(&self.weights).map(drop)
    }
}

/// Local maxima of `ψ` with their sets, highest first: from the design's own sets, and from
/// `n_batches` batches of promising random ones.
fn find_peaks(
    descent: &mut Descent<'_>,
    design: &Design,
    n_batches: usize,
    stream: &mut Stream,
) -> Result<Vec<(f64, Vec<f64>)>> {
    let sets = |mixtures: Vec<f64>| Design::new(design.n_coordinates(), design.n_alts(), mixtures);
    let mut peaks = Vec::new();
    for own in design.mixtures.chunks(BATCH * design.set_len()) {
        peaks.extend(climb(descent, sets(own.to_vec()), 10)?);
    }
    for _ in 0..n_batches {
        let pool = random_sets(descent.region, design, BATCH * SCREENED, stream);
        let mut worth = Sensitivity::default();
        descent.tracker.sensitivity(&pool, &mut worth)?;
        let winner = |batch: usize| {
            let entries = batch * SCREENED..(batch + 1) * SCREENED;
            pool.set(
                entries.max_by(|&a, &b| worth.by_set[a].total_cmp(&worth.by_set[b])).unwrap_or(0),
            )
        };
        peaks.extend(climb(descent, sets((0..BATCH).flat_map(winner).copied().collect()), 30)?);
    }
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    for peak in peaks.iter_mut().take(4 * n_batches) {
        *peak = climb(descent, sets(peak.1.clone()), 100)?.remove(0);
    }
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    Ok(peaks)
}

fn climb(
    descent: &mut Descent<'_>,
    sets: Design,
    max_steps: usize,
) -> Result<Vec<(f64, Vec<f64>)>> {
    let (region, mut x) = (descent.region, sets.mixtures.clone());
    let mut height = Climb(descent, sets);
    let mut value = height.value(&x)?;
    descend(region, &mut height, &mut x, &mut value, Until { max_steps, ..Until::gain(1e-7) })?;
    height.value(&x)?;
    let heights = height.0.sensitivity.by_set.iter().copied();
    Ok(heights.zip(height.1.sets().map(<[f64]>::to_vec)).collect())
}

/// Sets whose mixtures come from the design, from faces of any dimension and from the interior.
fn random_sets(region: &Region, design: &Design, n: usize, stream: &mut Stream) -> Design {
    let mut sets = Design::random(region, design.n_alts(), n, stream);
    for mixture in sets.mixtures.chunks_exact_mut(design.n_coordinates()) {
        if stream.below(3) == 0 {
            let (set, alt) = (stream.below(design.n_sets()), stream.below(design.n_alts()));
            mixture.copy_from_slice(design.mixture(set, alt));
            continue;
        }
        region.push_outwards(mixture, stream);
    }
    sets
}
