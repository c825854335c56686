//! From R's list of arguments to the engine's types. Everything is copied, so workers never see R.

use extendr_api::{Attributes, Length, List, Robj};
use mixchoice_engine::faer::{Mat, MatRef};
use mixchoice_engine::prior::Sequence;
use mixchoice_engine::search::{Effort, LineSearch, Method, Settings};
use mixchoice_engine::{
    Average, Criterion, Design, Instructions, Model, Problem, Reference, Region, Response, Scale,
};

/// The error describes the argument that R should not have let through.
pub type Parsed<T> = Result<T, String>;

pub struct Fields(pub List);

fn invalid<T>(name: &str) -> Parsed<T> {
    Err(format!("the argument `{name}` is missing or malformed"))
}

impl Fields {
    fn get(&self, name: &str) -> Option<Robj> {
        let position = self.0.names()?.position(|other| other == name)?;
        self.0.elt(position).ok().filter(|value| value.len() > 0)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    pub fn numbers(&self, name: &str) -> Parsed<Vec<f64>> {
        let value = self.get(name);
        let numbers = value.and_then(|value| match value.as_integer_slice() {
            Some(integers) => Some(integers.iter().copied().map(f64::from).collect()),
            None => value.as_real_vector(),
        });
        match numbers {
            Some(numbers) if numbers.iter().all(|x| x.is_finite()) => Ok(numbers),
            _ => invalid(name),
        }
    }

    pub fn number(&self, name: &str) -> Parsed<f64> {
        Ok(self.numbers(name)?[0])
    }

    pub fn count(&self, name: &str) -> Parsed<usize> {
        Ok(self.number(name)? as usize)
    }

    /// The value that goes with the word given for `name`.
    fn one_of<T: Clone>(&self, name: &str, options: &[(&str, T)]) -> Parsed<T> {
        let value = self.get(name).unwrap_or_default();
        match options
            .iter()
            .find(|(word, _)| value.as_str() == Some(word))
        {
            Some((_, option)) => Ok(option.clone()),
            None => invalid(name),
        }
    }

    pub fn matrix(&self, name: &str, n_rows: usize) -> Parsed<Mat<f64>> {
        let values = self.numbers(name)?;
        if values.len() % n_rows != 0 {
            return invalid(name);
        }
        Ok(MatRef::from_column_major_slice(&values, n_rows, values.len() / n_rows).to_owned())
    }

    pub fn seed(&self) -> Parsed<u64> {
        Ok(self.number("seed")? as i64 as u64)
    }

    /// A seed asks for the scrambled sequence.
    pub fn sequence(&self) -> Parsed<Sequence> {
        Ok(match self.has("seed") {
            true => Sequence::Scrambled { seed: self.seed()? },
            false => Sequence::Halton,
        })
    }

    pub fn region(&self) -> Parsed<Region> {
        self.numbers("lower").map(Region::new)
    }

    fn response(&self) -> Parsed<Response> {
        let options = [
            ("choice", Response::Logit),
            ("measured", Response::Gaussian),
        ];
        self.one_of("response", &options)
    }

    pub fn model(&self) -> Parsed<Model> {
        let scales = [("pseudo", Scale::Pseudo), ("proportion", Scale::Proportion)];
        let (order, scale) = (self.count("order")?, self.one_of("scale", &scales)?);
        Ok(Model::scheffe(
            self.region()?,
            order,
            self.response()?.form(),
            scale,
        ))
    }

    pub fn problem(&self) -> Parsed<Problem> {
        let model = self.model()?;
        let draws = self.matrix("draws", model.n_terms())?;
        Ok(Problem {
            draws: model.working_coefficients(draws.as_ref()),
            response: self.response()?,
            model,
        })
    }

    /// Mixtures in real proportions, as pseudocomponents.
    pub fn mixtures(&self, name: &str) -> Parsed<Vec<f64>> {
        let mut mixtures = self.numbers(name)?;
        self.region()?.to_pseudo(&mut mixtures);
        Ok(mixtures)
    }

    pub fn design(&self) -> Parsed<Design> {
        let q = self.region()?.n_ingredients();
        Ok(Design::new(
            q,
            self.count("n_alts")?,
            self.mixtures("mixtures")?,
        ))
    }

    pub fn reference(&self) -> Parsed<Reference> {
        let options = [("none", Reference::None), ("average", Reference::Average)];
        self.one_of("reference", &options)
            .or_else(|_| self.mixtures("reference").map(Reference::Mixture))
    }

    pub fn criterion(&self) -> Parsed<Criterion> {
        let i = Criterion::I(self.reference()?);
        self.one_of(
            "criterion",
            &[("D", Criterion::D), ("I", i), ("A", Criterion::A)],
        )
    }

    pub fn average(&self) -> Parsed<Average> {
        self.one_of("average", &[("mean", Average::Mean), ("log", Average::Log)])
    }

    pub fn settings(&self, problem: &Problem) -> Parsed<Settings> {
        let (n_sets, n_alts) = (self.count("n_sets")?, self.count("n_alts")?);
        let line_search = match self.has("grid") {
            true => LineSearch::Grid(self.count("grid")?),
            false => LineSearch::Brent(self.number("precision")?),
        };
        let methods = [
            ("exchange", Method::Exchange(line_search)),
            (
                "auto",
                Method::Iterated(Effort::new([problem], n_sets, n_alts)),
            ),
        ];
        let q = problem.model.region().n_ingredients();
        let given = if self.has("given") {
            self.mixtures("given")?
        } else {
            Vec::new()
        };
        let given = given.chunks_exact(q * n_alts * n_sets);
        let first = self.count("first_start")?;
        Ok(Settings {
            n_sets,
            n_alts,
            method: self.one_of("method", &methods)?,
            max_passes: self.count("max_passes")?,
            tol: self.number("tol")?,
            seed: self.seed()?,
            starts: first..first + self.count("n_starts")?,
            given: given
                .map(|mixtures| Design::new(q, n_alts, mixtures.to_vec()))
                .collect(),
            threads: self.count("threads")?,
            instructions: Instructions::fastest(),
        })
    }
}
