//! From R's arguments to the engine's types.

use std::sync::Arc;

use mixchoice_engine::rules::{Grid, Menu, Rules};
use mixchoice_engine::search::{Effort, LineSearch, Method, Settings};
use mixchoice_engine::{
    Average, Blend, Criterion, Design, Goal, Halfspace, Instructions, Model, Monitor, Objective,
    Problem, Process, Reference, Region, Response, Result, Scale, Term,
};

use crate::cache::Cache;
use crate::value::{Value, invalid};

static REGIONS: Cache<Region> = Cache::new();
static MODELS: Cache<Model> = Cache::new();

/// In the order of `blends` in R/terms.R.
const BLENDS: [Blend; 5] =
    [Blend::Product, Blend::Difference, Blend::Minimum, Blend::Ratio, Blend::Root];

/// The arguments of one call, and the monitor of its work.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub args: &'a Value,
    pub monitor: &'a Monitor,
}

impl<'a> Job<'a> {
    fn part(self, args: &'a Value) -> Self {
        Self { args, ..self }
    }

    pub fn seed(self) -> Result<u64> {
        Ok(self.args.number("seed")? as i64 as u64)
    }

    /// A constraint is its coefficients and then its limit. A process variable is its number of
    /// levels, or 0 if it is continuous, and then its range.
    pub fn region(self) -> Result<Arc<Region>> {
        let args = self.args.get("model").unwrap_or(self.args).get("region")?;
        REGIONS.get(args, || {
            let lower = args.numbers("lower")?.to_vec();
            let q = lower.len();
            let list = |name| args.optional(name, Value::numbers).map(Option::unwrap_or_default);
            let halfspace = |row: &[f64]| Halfspace { normal: row[..q].to_vec(), limit: row[q] };
            let constraints: Vec<Halfspace> =
                list("constraints")?.chunks(q + 1).map(halfspace).collect();
            let process = list("process")?.chunks(3).map(|row| match row[0] as usize {
                0 => Process::Continuous { min: row[1], max: row[2] },
                levels => Process::Categorical { levels },
            });
            Region::new(lower, &constraints, process.collect(), self.monitor)
        })
    }

    pub fn response(self) -> Result<Response> {
        let options = [
            ("choice", Response::Logit),
            ("none", Response::LogitOrNone),
            ("measured", Response::Gaussian),
        ];
        self.args.get("model")?.one_of("response", &options)
    }

    pub fn model(self) -> Result<Arc<Model>> {
        let (args, region) = (self.args.get("model")?, self.region()?);
        MODELS.get(args, || {
            let (blends, powers) = (args.counts("blends")?, args.counts("powers")?);
            let terms = blends.iter().zip(powers.chunks(region.n_coordinates()));
            let terms =
                terms.map(|(&blend, powers)| Term::from_powers(BLENDS[blend], powers, &region));
            let scale = args
                .one_of("scale", &[("pseudo", Scale::Pseudo), ("proportion", Scale::Proportion)])?;
            Model::new(
                region.clone(),
                terms.collect(),
                self.response()?.form(),
                scale,
                self.monitor,
            )
        })
    }

    pub fn problem(self) -> Result<Problem> {
        let model = self.model()?;
        Ok(Problem {
            draws: model.working_coefficients(self.args.matrix("draws", model.n_terms())?),
            response: self.response()?,
            model,
        })
    }

    /// Alternatives in the user's units, as points; none if the argument is missing.
    pub fn points(self, name: &str) -> Result<Vec<f64>> {
        let mut points = self.args.optional(name, Value::numbers)?.unwrap_or_default().to_vec();
        self.region()?.encode(&mut points);
        Ok(points)
    }

    /// The way back: points as alternatives in the user's units.
    pub fn decoded(self, mut points: Vec<f64>) -> Result<Value> {
        self.region()?.decode(&mut points);
        Ok(points.into())
    }

    pub fn design(self) -> Result<Design> {
        let (len, n_alts) = (self.region()?.n_coordinates(), self.args.count("n_alts")?);
        let points = self.points("mixtures")?;
        if points.is_empty() {
            return invalid("mixtures");
        }
        Ok(Design::new(len, n_alts, points))
    }

    pub fn reference(self) -> Result<Reference> {
        match self.args.get("reference")? {
            Value::Numbers(_) => self.points("reference").map(Reference::Mixture),
            _ => self
                .args
                .one_of("reference", &[("none", Reference::None), ("average", Reference::Average)]),
        }
    }

    pub fn average(self) -> Result<Average> {
        self.args.one_of("average", &[("mean", Average::Mean), ("log", Average::Log)])
    }

    pub fn problems(self) -> Result<Vec<Problem>> {
        self.args.get("goals")?.items().map(|goal| self.part(goal).problem()).collect()
    }

    /// Each of the `goals` has its own model, draws and weight.
    pub fn objective(self) -> Result<Objective> {
        let criteria =
            [("D", Criterion::D), ("I", Criterion::I(self.reference()?)), ("A", Criterion::A)];
        let criterion = self.args.one_of("criterion", &criteria)?;
        let goal = |(args, problem): (&Value, Problem)| {
            Ok((
                args.number("weight")?,
                Goal::new(problem, criterion.clone(), self.average()?, self.monitor)?,
            ))
        };
        let goals = self.args.get("goals")?.items().zip(self.problems()?);
        Ok(Objective { goals: goals.map(goal).collect::<Result<_>>()? })
    }

    pub fn rules(self) -> Result<Rules> {
        let (region, candidates) = (self.region()?, self.points("candidates")?);
        let menu = match self.args.optional("units", Value::count)? {
            Some(units) => Menu::Grid(Grid::new(&region, units, self.monitor)?),
            None if candidates.is_empty() => Menu::Any,
            None => {
                Menu::List(candidates.chunks(region.n_coordinates()).map(<[f64]>::to_vec).collect())
            }
        };
        Ok(Rules {
            fixed_sets: self.points("fixed_sets")?,
            fixed_alternative: Some(self.points("fixed_alternative")?)
                .filter(|point| !point.is_empty()),
            menu,
            max_mixtures: self.args.optional("max_mixtures", Value::count)?,
            max_distinct_sets: self.args.optional("max_distinct_sets", Value::count)?,
        })
    }

    pub fn settings(self, objective: &Objective) -> Result<Settings> {
        let (args, rules) = (self.args, self.rules()?);
        let (n_sets, n_alts) = (args.count("n_sets")?, args.count("n_alts")?);
        let line_search = match args.optional("grid", Value::count)? {
            Some(points) => LineSearch::Grid(points),
            None => LineSearch::Brent(args.number("precision")?),
        };
        let effort = Effort::new(objective.problems(), n_sets, n_alts, &rules);
        let methods =
            [("exchange", Method::Exchange(line_search)), ("auto", Method::Iterated(effort))];
        let (len, given) = (self.region()?.n_coordinates(), self.points("given")?);
        let given = given.chunks_exact(len * n_alts * n_sets);
        let first = args.count("first_start")?;
        Ok(Settings {
            n_sets,
            n_alts,
            rules,
            method: args.one_of("method", &methods)?,
            max_passes: args.count("max_passes")?,
            tol: args.number("tol")?,
            seed: self.seed()?,
            starts: first..first + args.count("n_starts")?,
            given: given.map(|points| Design::new(len, n_alts, points.to_vec())).collect(),
            threads: args.count("threads")?,
            instructions: Instructions::fastest(),
        })
    }
}
