//! The inputs of a smooth surface: each amount and setting as a share of its own range, so that a
//! trace ingredient counts as much as the main one.

use crate::random::Stream;
use crate::region::Region;

/// The mixture's inputs are shrunk until their variances sum to at most this, which is what they do
/// on a whole simplex of three ingredients.
const SPREAD: f64 = 1.0 / 6.0;
/// The distance across a numeric setting, and the step of a level's indicator. Two vertices of a
/// simplex are 1.41 apart.
const SETTING_WEIGHT: f64 = 0.8;
const LEVEL_WEIGHT: f64 = 0.5;
/// The square root starts this far below the range, so that its slope is finite.
const ROOT_SHIFT: f64 = 0.02;
const ROOT_FACTOR: f64 = 1.1;
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Input {
    pub coordinate: usize,
    /// The level that it indicates, from one; zero if the coordinate is numeric.
    pub level: usize,
    low: f64,
    width: f64,
    weight: f64,
    /// The share of its range at which the input is zero.
    centre: f64,
    /// Taste follows an ingredient's amount less than in proportion, which a square root allows for.
    is_amount: bool,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub inputs: Vec<Input>,
}

impl Input {
    const N_NUMBERS: usize = 7;

    fn share(&self, point: &[f64]) -> f64 {
        match self.level {
            0 => (point[self.coordinate] - self.low) / self.width,
            level => f64::from(point[self.coordinate] == level as f64),
        }
    }

    /// A mix of the share and its square root. It is straight below the range.
    fn warped(&self, share: f64, warp: f64) -> f64 {
        if !self.is_amount {
            return share;
        }
        let root = (share.max(0.0) + ROOT_SHIFT).sqrt();
        let root = if share < 0.0 { root + 0.5 * share / root } else { root };
        (1.0 - warp) * share + warp * ROOT_FACTOR * root
    }

    fn warped_slope(&self, share: f64, warp: f64) -> f64 {
        let of_root = || 0.5 * ROOT_FACTOR / (share.max(0.0) + ROOT_SHIFT).sqrt();
        if self.is_amount { 1.0 - warp + warp * of_root() } else { 1.0 }
    }

    #[inline]
    pub fn value(&self, point: &[f64], warp: f64) -> f64 {
        self.weight * (self.warped(self.share(point), warp) - self.warped(self.centre, warp))
    }

    /// The derivative of the value in the input's coordinate.
    pub fn slope(&self, point: &[f64], warp: f64) -> f64 {
        match self.level {
            0 => self.weight * self.warped_slope(self.share(point), warp) / self.width,
            _ => 0.0,
        }
    }
}

impl Frame {
    /// The ranges are those of the region, widened to hold any `tested` points.
    pub fn new(region: &Region, tested: &[f64]) -> Self {
        let (len, q) = (region.n_coordinates(), region.n_ingredients());
        let mut sample = vec![0.0; SAMPLE * len];
        region.sample_uniformly(&mut Stream::new(0, 0), &mut sample);
        let (mut inputs, mut spread) = (Vec::new(), 0.0);
        for coordinate in 0..len {
            if let Some(n) = region.levels(coordinate) {
                inputs.extend((1..=n).map(|level| Input {
                    coordinate,
                    level,
                    low: 0.0,
                    width: 1.0,
                    weight: LEVEL_WEIGHT,
                    centre: 1.0 / n as f64,
                    is_amount: false,
                }));
                continue;
            }
            let own = region.reach().get(coordinate).copied().unwrap_or((-1.0, 1.0));
            let widen = |(low, high): (f64, f64), point: &[f64]| {
                (low.min(point[coordinate]), high.max(point[coordinate]))
            };
            let (low, high) = tested.chunks(len).fold(own, widen);
            let width = (high - low).max(1e-12);
            let shares = || sample.chunks(len).map(|point| (point[coordinate] - low) / width);
            let is_amount = coordinate < q;
            let centre = match (is_amount, region.is_simplex() && region.limit().is_none()) {
                (false, _) => -low / width,
                (true, true) => (1.0 / q as f64 - low) / width,
                (true, false) => shares().sum::<f64>() / SAMPLE as f64,
            };
            if is_amount {
                spread +=
                    shares().map(|share| (share - centre).powi(2)).sum::<f64>() / SAMPLE as f64;
            }
            let weight = SETTING_WEIGHT;
            inputs.push(Input { coordinate, level: 0, low, width, weight, centre, is_amount });
        }
        // A whole simplex is left alone, although a sample of it may spread a little more.
        let weight = if region.is_simplex() { 1.0 } else { (SPREAD / spread).sqrt().min(1.0) };
        inputs.iter_mut().filter(|input| input.is_amount).for_each(|input| input.weight = weight);
        Self { inputs }
    }

    /// An input of the first categorical variable to which a point gives no level.
    pub fn open_input(&self, point: &[f64]) -> Option<&Input> {
        self.inputs.iter().find(|input| input.level > 0 && point[input.coordinate] == 0.0)
    }

    /// The point at every combination of the levels that it leaves open, one after the other.
    pub fn at_all_levels(&self, point: &[f64]) -> Vec<f64> {
        let Some(open) = self.open_input(point) else { return point.to_vec() };
        let levels = self.inputs.iter().filter(|input| input.coordinate == open.coordinate);
        let at_level = |input: &Input| {
            let mut point = point.to_vec();
            point[input.coordinate] = input.level as f64;
            self.at_all_levels(&point)
        };
        levels.flat_map(at_level).collect()
    }

    /// The same inputs, zero at `point` in the coordinates that are `stated`.
    pub fn centred_at(&self, point: &[f64], stated: &[bool]) -> Self {
        let mut frame = self.clone();
        for input in frame.inputs.iter_mut().filter(|input| stated[input.coordinate]) {
            input.centre = input.share(point);
        }
        frame
    }

    /// The layout in which R stores a frame; see docs/formats.md.
    pub fn to_numbers(&self) -> Vec<f64> {
        let numbers = |&Input { coordinate, level, low, width, weight, centre, is_amount }| {
            [coordinate as f64, level as f64, low, width, weight, centre, f64::from(is_amount)]
        };
        self.inputs.iter().flat_map(numbers).collect()
    }

    /// None unless the numbers describe inputs of so many coordinates.
    pub fn from_numbers(numbers: &[f64], n_coordinates: usize) -> Option<Self> {
        let input = |x: &[f64]| Input {
            coordinate: x[0] as usize,
            level: x[1] as usize,
            low: x[2],
            width: x[3],
            weight: x[4],
            centre: x[5],
            is_amount: x[6] != 0.0,
        };
        let inputs = Vec::from_iter(numbers.chunks_exact(Input::N_NUMBERS).map(input));
        let is_whole = numbers.len() == inputs.len() * Input::N_NUMBERS;
        (is_whole && inputs.iter().all(|input| input.coordinate < n_coordinates))
            .then_some(Self { inputs })
    }
}
