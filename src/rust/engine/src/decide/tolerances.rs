//! The widest ranges around a point within which every limit holds.
//!
//! The ranges form a box, of which the mixtures count. Each *side* of the box is how far one
//! coordinate may fall or rise. The sides grow in turn, each in proportion to how far it could go
//! alone, until none can grow. The worst point of a box is sought by Frank and Wolfe's method.

use super::limits::ResponseLimit;
use crate::error::Result;
use crate::monitor::{self, Monitor};
use crate::order::Order;
use crate::random::Stream;
use crate::region::Region;
use crate::vector::{add_multiple, scale};

/// A side is settled when it cannot grow by this share of itself, or by the next share of its room.
const PRECISION: (f64, f64) = (0.01, 1e-5);
/// A side's step grows by this factor while it succeeds.
const GROWTH: f64 = 1.3;
/// The corners at which a search for the worst point begins: while the box grows, and at its end.
const CORNERS: (usize, usize) = (4, 200);
/// The most points of a box that are kept for having broken a limit.
const MOST_SUSPECTS: usize = 32;
/// The most times that the box grows again after the thorough test.
const MOST_PASSES: usize = 6;
/// A limit that is missed by less than this share of its response's spread still holds.
const ROUNDING: f64 = 1e-7;

/// For each coordinate, how far it may fall and rise.
pub type Sides = Vec<[f64; 2]>;

pub struct Drift<'a> {
    pub region: &'a Region,
    pub limits: &'a [ResponseLimit],
    pub recipe: &'a [f64],
    /// The most that each side can be.
    pub room: Sides,
}

/// A limit and its lower or upper end, or one of the region's cuts.
#[derive(Clone, Copy)]
enum Wall {
    Limit(usize, usize),
    Cut(usize),
}

/// A wall, and the direction of the corner from which it was found to be broken.
type Suspect = (Wall, Vec<f64>);

impl Drift<'_> {
    pub fn widest(&self, threads: usize, monitor: &Monitor) -> Result<Sides> {
        let places = Vec::from_iter((0..self.room.len()).flat_map(|k| [(k, 0), (k, 1)]));
        let alone = Vec::from_iter(places.iter().map(|&(k, side)| self.alone(k, side)));
        let (mut sides, mut suspects) = (vec![[0.0; 2]; self.room.len()], Vec::new());
        let first = 0.25 / places.len() as f64;
        let steps = alone.iter().map(|reach| first * reach).collect();
        self.grow(&mut sides, steps, &mut suspects, monitor)?;
        // A side that was blocked alone may have room beside the others. And a box that the quick
        // test wrongly passed has to shrink, after which most of its sides have room again.
        for _ in 0..MOST_PASSES {
            let steps = places.iter().map(|&(k, side)| 0.01 * self.room[k][side]).collect();
            self.grow(&mut sides, steps, &mut suspects, monitor)?;
            let grown = sides.clone();
            while let Some(suspect) = self.any_breach(&sides, threads, monitor)? {
                suspects.insert(0, suspect);
                let widest =
                    sides.iter().flatten().fold(0.0, |widest: f64, &side| widest.max(side));
                let factor = if widest > PRECISION.1 { 0.97 } else { 0.0 };
                sides.iter_mut().for_each(|own| scale(own, factor));
            }
            if sides == grown {
                break;
            }
        }
        Ok(self.reached(sides))
    }

    /// An ingredient can rise only by as much as the others can fall, and the other way round.
    fn reached(&self, sides: Sides) -> Sides {
        let q = self.region.n_ingredients();
        let most = |k: usize, side: usize| match k < q {
            true => (0..q).filter(|&j| j != k).map(|j| sides[j][1 - side]).sum(),
            false => f64::INFINITY,
        };
        (0..sides.len()).map(|k| [0, 1].map(|side| sides[k][side].min(most(k, side)))).collect()
    }

    fn grow(
        &self,
        sides: &mut Sides,
        mut steps: Vec<f64>,
        suspects: &mut Vec<Suspect>,
        monitor: &Monitor,
    ) -> Result<()> {
        let (mut stream, mut rates) = (Stream::new(0, 0), vec![GROWTH; steps.len()]);
        while steps.iter().any(|&step| step > 0.0) {
            for place in 0..steps.len() {
                monitor.check()?;
                let (k, side) = (place / 2, place % 2);
                let (before, room) = (sides[k][side], self.room[k][side]);
                if steps[place] == 0.0 || before >= room {
                    steps[place] = 0.0;
                    continue;
                }
                sides[k][side] = (before + steps[place]).min(room);
                if self.holds(sides, suspects, &mut stream) {
                    steps[place] *= rates[place];
                    rates[place] = (1.05 * rates[place]).min(GROWTH);
                } else {
                    (sides[k][side], rates[place]) = (before, 1.0);
                    let is_settled = steps[place] < (PRECISION.0 * before).max(PRECISION.1 * room);
                    steps[place] *= if is_settled { 0.0 } else { 0.4 };
                }
            }
        }
        Ok(())
    }

    /// How far one side can go if the other ingredients make way in proportion to their room.
    fn alone(&self, k: usize, side: usize) -> f64 {
        let (q, sign) = (self.region.n_ingredients(), [-1.0, 1.0][side]);
        let gives = |j: usize| if k < q && j < q && j != k { self.room[j][1 - side] } else { 0.0 };
        let given: f64 = (0..q).map(gives).sum();
        let holds = |amount: f64| {
            let change =
                |j: usize| if j == k { amount } else { -amount * gives(j) / given.max(1e-300) };
            let point =
                Vec::from_iter((0..self.room.len()).map(|j| self.recipe[j] + sign * change(j)));
            self.walls().into_iter().all(|wall| self.slack(wall, &point, None) >= self.least(wall))
        };
        let room = self.room[k][side].min(if k < q { given } else { f64::INFINITY });
        let mut amount = 10.0 * PRECISION.1 * room;
        if room == 0.0 || !holds(amount) {
            return 0.0;
        }
        while 1.2 * amount < room && holds(1.2 * amount) {
            amount *= 1.2;
        }
        amount
    }

    fn walls(&self) -> Vec<Wall> {
        let ends = (0..self.limits.len()).flat_map(|k| [(k, 0), (k, 1)]);
        let ends = ends.filter(|&(k, end)| self.limits[k].ends[end].abs() < 1e110);
        let is_bound =
            |k: usize| self.region.cuts()[k].normal.iter().filter(|x| **x != 0.0).count() < 2;
        let cuts = (0..self.region.cuts().len()).filter(|&k| !is_bound(k));
        ends.map(|(k, end)| Wall::Limit(k, end)).chain(cuts.map(Wall::Cut)).collect()
    }

    /// The slack that counts as holding, which the recipe itself has.
    fn least(&self, wall: Wall) -> f64 {
        self.slack(wall, self.recipe, None).min(0.0) - ROUNDING
    }

    /// Adds its gradient to any `slopes`.
    fn slack(&self, wall: Wall, point: &[f64], slopes: Option<&mut [f64]>) -> f64 {
        match wall {
            Wall::Limit(k, end) => {
                let standing = self.limits[k].at(point, None);
                if let Some(slopes) = slopes {
                    self.limits[k].add_slopes(
                        &standing,
                        [0, 1].map(|own| f64::from(own == end)),
                        slopes,
                    );
                }
                standing.slacks[end]
            }
            Wall::Cut(k) => {
                let cut = &self.region.cuts()[k];
                slopes.into_iter().for_each(|slopes| add_multiple(slopes, -1.0, &cut.normal));
                cut.slack(&point[..cut.normal.len()])
            }
        }
    }

    /// The mixture of the box that is lowest along `slopes`.
    fn corner(&self, sides: &Sides, slopes: &[f64]) -> Vec<f64> {
        let q = self.region.n_ingredients();
        let mut point = Vec::from_iter(self.recipe.iter().zip(sides).map(|(x, own)| x - own[0]));
        let mut left: f64 = sides[..q].iter().map(|own| own[0]).sum();
        let mut order = Vec::from_iter(0..q);
        order.order_by(|&i, &j| slopes[i].total_cmp(&slopes[j]));
        for k in order {
            let added = left.min(sides[k][0] + sides[k][1]);
            (point[k], left) = ((point[k] + added).max(0.0), left - added);
        }
        for k in (q..point.len()).filter(|&k| slopes[k] < 0.0) {
            point[k] += sides[k][0] + sides[k][1];
        }
        point
    }

    /// Descends from a point of the box, and gives the latest gradient if that breaks the wall.
    fn breach(
        &self,
        sides: &Sides,
        wall: Wall,
        least: f64,
        mut point: Vec<f64>,
    ) -> Option<Vec<f64>> {
        for _ in 0..8 {
            let mut slopes = vec![0.0; point.len()];
            let here = self.slack(wall, &point, Some(&mut slopes));
            if here < least {
                return Some(slopes);
            }
            let mut step = self.corner(sides, &slopes);
            add_multiple(&mut step, -1.0, &point);
            if step.iter().all(|x| x.abs() < 1e-12) {
                return None;
            }
            let moved =
                |share: f64| Vec::from_iter(point.iter().zip(&step).map(|(x, s)| x + share * s));
            let mut tries = [1.0, 0.3].into_iter().map(moved);
            point = tries.find(|next| self.slack(wall, next, None) < here - ROUNDING)?;
        }
        (self.slack(wall, &point, None) < least).then(|| vec![0.0; point.len()])
    }

    fn random_corner(&self, sides: &Sides, stream: &mut Stream) -> Vec<f64> {
        self.corner(sides, &Vec::from_iter(sides.iter().map(|_| stream.uniform() - 0.5)))
    }

    /// A quick test, which begins where earlier boxes failed.
    fn holds(&self, sides: &Sides, suspects: &mut Vec<Suspect>, stream: &mut Stream) -> bool {
        let is_broken = |(wall, slopes): &Suspect| {
            self.breach(sides, *wall, self.least(*wall), self.corner(sides, slopes)).is_some()
        };
        if let Some(k) = suspects.iter().position(is_broken) {
            suspects[..=k].rotate_right(1);
            return false;
        }
        for wall in self.walls() {
            let (least, corners) = (self.least(wall), 0..CORNERS.0);
            let mut starts =
                corners.map(|_| self.random_corner(sides, stream)).chain([self.recipe.to_vec()]);
            if let Some(slopes) = starts.find_map(|start| self.breach(sides, wall, least, start)) {
                suspects.insert(0, (wall, slopes));
                suspects.truncate(MOST_SUSPECTS);
                return false;
            }
        }
        true
    }

    /// A thorough one, from many corners and from points between them.
    fn any_breach(
        &self,
        sides: &Sides,
        threads: usize,
        monitor: &Monitor,
    ) -> Result<Option<Suspect>> {
        let walls = Vec::from_iter(self.walls().into_iter().map(|wall| (wall, self.least(wall))));
        let each = monitor::map(CORNERS.1, threads, |k| {
            monitor.check()?;
            let mut stream = Stream::new(1, k as u64);
            let mut start = self.random_corner(sides, &mut stream);
            if k % 3 == 0 {
                let other = self.random_corner(sides, &mut stream);
                self.region.blend(&mut start, &other, stream.uniform());
            }
            let breach = |&(wall, least): &(Wall, f64)| {
                self.breach(sides, wall, least, start.clone()).map(|slopes| (wall, slopes))
            };
            Ok(walls.iter().find_map(breach))
        })?;
        Ok(each.into_iter().flatten().next())
    }
}
