//! Tasks on a model, without a design.

use mixchoice_engine::error::Result;
use mixchoice_engine::judge::utilities;
use mixchoice_engine::model::leverage::Leverage;
use mixchoice_engine::model::rescale::{Scales, rescaling};
use mixchoice_engine::model::uncoded::uncoded_moments;
use mixchoice_engine::monitor::Monitor;
use mixchoice_engine::problem::Problem;

use super::task::Task;
use crate::args::model::{ModelArgs, ProblemArgs, ReferenceArg};
use crate::args::region::Alternatives;
use crate::read::arguments;
use crate::value::Value;

arguments! {
    /// Fails if the model cannot be estimated.
    pub struct Estimable {
        model: ModelArgs,
    }
}

impl Task for Estimable {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        self.model.build(monitor).map(|_| Value::NULL)
    }
}

arguments! {
    /// The terms that depend on earlier ones, and the `unit` weights with which the others sum to
    /// one.
    pub struct Dependent {
        model: ModelArgs,
    }
}

impl Task for Dependent {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let (terms, unit) = self.model.dependent_terms(monitor)?;
        Ok(Value::record([("terms", Value::positions(terms)), ("unit", unit.into())]))
    }
}

arguments! {
    /// The working terms, which are the user's for Scheffé's model on a whole simplex.
    pub struct Terms {
        model: ModelArgs,
        at: Alternatives,
    }
}

impl Task for Terms {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        Ok(model.expand(&self.at.points(model.region())).into())
    }
}

arguments! {
    pub struct Moments {
        model: ModelArgs,
        reference: ReferenceArg,
    }
}

impl Task for Moments {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        Ok(model
            .conversion()
            .user_matrix(model.moments(&self.reference.build(model.region()), monitor)?)
            .into())
    }
}

arguments! {
    /// The relative standard errors of the moments and of the volume.
    pub struct Accuracy {
        model: ModelArgs,
    }
}

impl Task for Accuracy {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let integrals = model.integrals(monitor)?;
        Ok(vec![integrals.error, integrals.volume_error].into())
    }
}

arguments! {
    pub struct Utilities {
        problem: ProblemArgs,
        at: Alternatives,
        reference: ReferenceArg,
    }
}

impl Task for Utilities {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Problem { model, draws, .. } = self.problem.build(monitor)?;
        let (at, reference) =
            (self.at.points(model.region()), self.reference.build(model.region()));
        Ok(utilities(&model, &draws, &at, &reference, monitor)?.into())
    }
}

arguments! {
    /// The leverages of the different `tested` alternatives, and of those `at` which they are asked
    /// for.
    pub struct Leverages {
        model: ModelArgs,
        tested: Alternatives,
        at: Alternatives,
    }
}

impl Task for Leverages {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let model = self.model.build(monitor)?;
        let leverage = Leverage::new(&model, &self.tested.points(model.region()), monitor)?;
        Ok(Value::record([
            ("tested", leverage.of(&leverage.tested, monitor)?.into()),
            ("at", leverage.of(&self.at.points(model.region()), monitor)?.into()),
        ]))
    }
}

arguments! {
    /// The matrix that converts the coefficients of the model's own terms between two scales; none if
    /// there is none. The points are in the engine's coordinates, and are taken as they are.
    pub struct Rescaling {
        model: ModelArgs,
        from: Vec<f64>,
        onto: Vec<f64>,
        up_to_constant: bool,
    }
}

impl Task for Rescaling {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.model.region.build(monitor)?;
        let n_coordinates = region.n_coordinates();
        let scales = Scales { from: &self.from, onto: &self.onto, n_coordinates };
        let matrix = rescaling(&self.model.terms(&region), &scales, self.up_to_constant, monitor)?;
        Ok(matrix.map_or(Value::NULL, Value::from))
    }
}

arguments! {
    pub struct UncodedMoments {
        model: ModelArgs,
        /// The two ends of each process variable in turn.
        ranges: Vec<f64>,
    }
}

impl Task for UncodedMoments {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let region = self.model.region.build(monitor)?;
        let ranges = Vec::from_iter(self.ranges.chunks_exact(2).map(|ends| (ends[0], ends[1])));
        Ok(uncoded_moments(&self.model.terms(&region), region.n_ingredients(), &ranges).into())
    }
}
