//! Regions, and alternatives on their way into and out of them.

use std::sync::Arc;

use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::region::halfspaces::Halfspace;
use mixchoice_engine::region::{Process, Region};

use crate::cache::Cache;
use crate::read::{Read, arguments};
use crate::value::Value;

static REGIONS: Cache<RegionArgs, Region> = Cache::new();

arguments! {
    #[derive(Clone, PartialEq)]
    pub struct RegionArgs {
        lower: Vec<f64>,
        /// For each one, its coefficients and then its limit.
        constraints: Option<Vec<f64>>,
        /// For each variable: its number of levels, or 0 if it is continuous, and then its range.
        process: Option<Vec<f64>>,
    }
}

impl RegionArgs {
    pub fn build(&self, monitor: &Monitor) -> Result<Arc<Region>> {
        REGIONS.get(self, || {
            let q = self.lower.len();
            let halfspace = |row: &[f64]| Halfspace { normal: row[..q].to_vec(), limit: row[q] };
            let constraints = self.constraints.as_deref().unwrap_or_default().chunks(q + 1);
            let constraints: Vec<Halfspace> = constraints.map(halfspace).collect();
            let process = self.process.as_deref().unwrap_or_default().chunks(3);
            let process = process.map(|row| match row[0] as usize {
                0 => Process::Continuous { min: row[1], max: row[2] },
                levels => Process::Categorical { levels },
            });
            Region::new(self.lower.clone(), &constraints, process.collect(), monitor)
        })
    }
}

/// Alternatives in the user's units, one after the other.
#[derive(Clone)]
pub struct Alternatives(Vec<f64>);

impl Read for Alternatives {
    fn read(value: Value, name: &str) -> Result<Self> {
        Vec::read(value, name).map(Self)
    }
}

impl Alternatives {
    pub fn points(mut self, region: &Region) -> Vec<f64> {
        region.encode(&mut self.0);
        self.0
    }
}

/// The way back: points as alternatives in the user's units.
pub fn decoded(region: &Region, mut points: Vec<f64>) -> Value {
    region.decode(&mut points);
    points.into()
}
