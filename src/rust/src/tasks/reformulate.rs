//! Tasks that trade liking against a cost, and that follow such a decision.

use mixchoice_engine::decide::front::Front;
use mixchoice_engine::decide::known::{Known, known_decisions};
use mixchoice_engine::decide::tolerances::Drift;
use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::args::domain::{DomainArgs, LimitArgs, LossArgs};
use crate::args::formula::FormulaArgs;
use crate::args::region::{Alternatives, RegionArgs, decoded};
use crate::read::{Several, arguments};
use crate::value::Value;

arguments! {
    /// The value for each alternative of `at`, which have `n_columns`.
    pub struct FormulaValues {
        formula: FormulaArgs,
        at: Vec<f64>,
        n_columns: usize,
    }
}

impl Task for FormulaValues {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        Ok(self.at.chunks(self.n_columns).map(|own| self.formula.0.value(own)).collect())
    }
}

arguments! {
    /// The cheapest point, or `n` points from there to the `best` liked one.
    pub struct FrontPoints {
        cost: LossArgs,
        lack: LossArgs,
        domain: DomainArgs,
        best: Option<Alternatives>,
        n: Option<usize>,
        threads: usize,
    }
}

impl Task for FrontPoints {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.domain.region.build(monitor)?;
        let (cost, lack) = (self.cost.build(&region, monitor)?, self.lack.build(&region, monitor)?);
        let domain = self.domain.build(&region, self.threads, monitor)?;
        let mut front = Front::new(&domain, &cost, &lack);
        let points = match self.best.zip(self.n) {
            Some((best, n)) => front.points(best.points(&region), n, self.threads, monitor)?,
            None => front.cheapest(self.threads, monitor)?,
        };
        Ok(Value::record([("points", decoded(&region, points))]))
    }
}

arguments! {
    /// As the engine's [`known_decisions`].
    pub struct KnownDecisions {
        loss: LossArgs,
        domain: DomainArgs,
        shifts: Several<Option<Vec<f64>>>,
        given: Option<Alternatives>,
        threads: usize,
    }
}

impl Task for KnownDecisions {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.domain.region.build(monitor)?;
        let (loss, domain) =
            (self.loss.build(&region, monitor)?, self.domain.unexplored(&region, monitor)?);
        let shifts = Vec::from_iter(self.shifts.0.into_iter().map(Option::unwrap_or_default));
        let given = self.given.map(|given| given.points(&region)).unwrap_or_default();
        let Known { points, meets, others } =
            known_decisions(&domain, &loss, &shifts, &given, self.threads, monitor)?;
        Ok(Value::record([
            ("points", decoded(&region, points.concat())),
            ("meets", meets.into_iter().map(f64::from).collect()),
            ("others", decoded(&region, others)),
        ]))
    }
}

arguments! {
    /// `room` and the result have how far each coordinate may fall and rise, in the engine's units.
    pub struct Tolerances {
        region: RegionArgs,
        limits: Several<LimitArgs>,
        recipe: Alternatives,
        room: Vec<f64>,
        threads: usize,
    }
}

impl Task for Tolerances {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.region.build(monitor)?;
        let limits = self.limits.0.into_iter().map(|limit| limit.build(&region, monitor));
        let (limits, recipe) = (limits.collect::<Result<Vec<_>>>()?, self.recipe.points(&region));
        let room = self.room.chunks_exact(2).map(|own| [own[0], own[1]]).collect();
        let drift = Drift { region: &region, limits: &limits, recipe: &recipe, room };
        Ok(drift.widest(self.threads, monitor)?.concat().into())
    }
}
