//! The search for the sets of highest sensitivity `ψ`.

use crate::design::Design;
use crate::error::Result;
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::search::descent::Descent;
use crate::search::quasi_newton::{Differentiable, Until, descend};
use crate::tracker::tracked::Sensitivity;
use crate::vector::negate;

/// Sets climb this many at a time, each picked as the best of `SCREENED` random ones.
const BATCH: usize = 64;
const SCREENED: usize = 8;

/// `-Σ ψ` as a function of some sets.
struct Climb<'a, 'b>(&'b mut Descent<'a>, Design);

impl Differentiable for Climb<'_, '_> {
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

/// Local maxima of `ψ` with their sets, highest first: from the design's own sets, and from
/// `n_batches` batches of promising random ones.
pub fn find_peaks(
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
    peaks.order_by(|a, b| b.0.total_cmp(&a.0));
    for peak in peaks.iter_mut().take(4 * n_batches) {
        *peak = climb(descent, sets(peak.1.clone()), 100)?.remove(0);
    }
    peaks.order_by(|a, b| b.0.total_cmp(&a.0));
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
