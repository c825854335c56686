//! Regions, and alternatives on their way into and out of them.

use std::sync::Arc;

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::halfspaces::Halfspace;
use mixchoice_engine::region::limit::{Family, Limit};
use mixchoice_engine::region::process::Process;
use mixchoice_engine::region::{Region, RegionSpec};

use crate::cache::Cache;
use crate::read::{Read, Several, arguments};
use crate::value::Value;

static REGIONS: Cache<RegionArgs, Region> = Cache::new();

arguments! {
    #[derive(Clone, PartialEq)]
    pub struct ProcessArgs {
        /// The number of levels, or else the two ends of the range.
        span: Vec<f64>,
        /// The only values that it takes, in averages too; and the only ones to move to.
        levels: Option<Vec<f64>>,
        steps: Option<Vec<f64>>,
    }
}

impl ProcessArgs {
    fn build(&self) -> Process {
        let mut process = match self.span[..] {
            [min, max] => Process::continuous(min, max),
            _ => Process::categorical(self.span[0] as usize),
        };
        if let Some(levels) = &self.levels {
            process = process.at_levels(levels);
        }
        self.steps.iter().fold(process, |process, steps| process.at_steps(steps))
    }
}

arguments! {
    /// As the engine's `RegionSpec`.
    #[derive(Clone, PartialEq)]
    pub struct RegionArgs {
        lower: Vec<f64>,
        /// For each one, its coefficients and then its limit.
        inequalities: Option<Vec<f64>>,
        equalities: Option<Vec<f64>>,
        process: Option<Several<ProcessArgs>>,
        /// For each one, its place from zero and then its share.
        fixed: Option<Vec<f64>>,
        total: f64,
        /// For each family: the most ingredients of it, and then each of those from zero.
        limit: Option<Several<Vec<usize>>>,
        /// The least share of each ingredient that is present.
        floors: Option<Vec<f64>>,
    }
}

impl RegionArgs {
    pub fn build(&self, monitor: &Monitor) -> Result<Arc<Region>> {
        REGIONS.get(self, || {
            let q = self.lower.len();
            let fixed = self.fixed.as_deref().unwrap_or_default().chunks(2);
            let spec = RegionSpec {
                lower: self.lower.clone(),
                inequalities: halfspaces(&self.inequalities, q),
                equalities: halfspaces(&self.equalities, q),
                process: self
                    .process
                    .iter()
                    .flat_map(|all| &all.0)
                    .map(ProcessArgs::build)
                    .collect(),
                fixed: fixed.map(|part| (part[0] as usize, part[1])).collect(),
                total: Some(self.total),
            };
            let mut region = Region::new(spec, monitor)?;
            if let Some(Several(families)) = &self.limit {
                let family = |own: &Vec<usize>| Family { among: own[1..].to_vec(), most: own[0] };
                region = region.limited(Limit(families.iter().map(family).collect()), monitor)?;
            }
            match &self.floors {
                Some(shares) => region.floored(shares, monitor),
                None => Ok(region),
            }
        })
    }
}

/// Each row has the coefficients of `q` ingredients, and then its limit.
pub fn halfspaces(rows: &Option<Vec<f64>>, q: usize) -> Vec<Halfspace> {
    let rows = rows.as_deref().unwrap_or_default().chunks(q + 1);
    rows.map(|row| Halfspace { normal: row[..q].to_vec(), limit: row[q] }).collect()
}

/// Alternatives in the user's units, one after the other.
#[derive(Clone, PartialEq)]
pub struct Alternatives(Vec<f64>);

impl Read for Alternatives {
    fn read(value: Value, name: &str) -> Result<Self> {
        Vec::read(value, name).map(Self)
    }
}

impl Alternatives {
    pub fn points(self, region: &Region) -> Vec<f64> {
        region.encode(&self.0)
    }
}

/// The way back: points as alternatives in the user's units.
pub fn decoded(region: &Region, points: Vec<f64>) -> Value {
    region.decode(&points).into()
}
