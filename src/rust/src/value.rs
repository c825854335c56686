//! R's values, copied into a form that worker threads may hold.

use extendr_api::{Attributes, Conversions, List, Robj, Rtype, Types};
use mixchoice_engine::faer::{Mat, MatRef};
use mixchoice_engine::{Error, Result};

/// Matrices go column by column.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Numbers(Vec<f64>),
    Word(String),
    Record(Vec<(String, Value)>),
}

/// For an argument that R should not have let through.
pub fn invalid<T>(name: &str) -> Result<T> {
    Err(Error::Invalid(format!("the argument `{name}` is missing or malformed")))
}

impl Value {
    /// `NULL`, and whatever else has no form here, becomes an empty vector.
    pub fn from_r(value: &Robj) -> Self {
        if let Some(word) = value.as_str() {
            return Self::Word(word.to_owned());
        }
        if let Some(list) = value.as_list().filter(|_| value.rtype() == Rtype::List) {
            let names = list.names().into_iter().flatten().chain(std::iter::repeat(""));
            let fields = names.zip(list.values());
            return Self::Record(
                fields.map(|(name, x)| (name.to_owned(), Self::from_r(&x))).collect(),
            );
        }
        match (value.as_integer_slice(), value.as_bool()) {
            (Some(integers), _) => integers.iter().copied().map(f64::from).collect(),
            (_, Some(flag)) => f64::from(flag).into(),
            _ => Self::Numbers(value.as_real_vector().unwrap_or_default()),
        }
    }

    pub fn into_r(self) -> Robj {
        match self {
            Self::Numbers(numbers) => numbers.into(),
            Self::Word(word) => word.into(),
            Self::Record(fields) => {
                let pairs = fields.into_iter().map(|(name, value)| (name, value.into_r()));
                List::from_pairs(pairs.collect::<Vec<_>>()).into()
            }
        }
    }

    pub fn record<const N: usize>(fields: [(&str, Value); N]) -> Self {
        Self::Record(fields.map(|(name, value)| (name.to_owned(), value)).into())
    }

    /// Positions as R counts them, from one.
    pub fn positions(positions: impl IntoIterator<Item = usize>) -> Self {
        positions.into_iter().map(|position| (position + 1) as f64).collect()
    }

    /// The elements of a list.
    pub fn items(&self) -> impl Iterator<Item = &Value> {
        self.fields().iter().map(|(_, value)| value)
    }

    fn fields(&self) -> &[(String, Value)] {
        match self {
            Self::Record(fields) => fields,
            _ => &[],
        }
    }

    pub fn get(&self, name: &str) -> Result<&Value> {
        match self.fields().iter().find(|(other, _)| other == name) {
            Some((_, Self::Numbers(numbers))) if numbers.is_empty() => invalid(name),
            Some((_, value)) => Ok(value),
            None => invalid(name),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_ok()
    }

    /// What `read` makes of an argument, if it is there.
    pub fn optional<'a, T>(
        &'a self,
        name: &str,
        read: impl Fn(&'a Self, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.has(name).then(|| read(self, name)).transpose()
    }

    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.get(name)? {
            Self::Numbers(numbers) if numbers.iter().all(|x| x.is_finite()) => Ok(numbers),
            _ => invalid(name),
        }
    }

    pub fn number(&self, name: &str) -> Result<f64> {
        Ok(self.numbers(name)?[0])
    }

    pub fn count(&self, name: &str) -> Result<usize> {
        Ok(self.number(name)? as usize)
    }

    pub fn counts(&self, name: &str) -> Result<Vec<usize>> {
        Ok(self.numbers(name)?.iter().map(|&x| x as usize).collect())
    }

    pub fn matrix(&self, name: &str, n_rows: usize) -> Result<MatRef<'_, f64>> {
        let values = self.numbers(name)?;
        if values.len() % n_rows != 0 {
            return invalid(name);
        }
        Ok(MatRef::from_column_major_slice(values, n_rows, values.len() / n_rows))
    }

    pub fn word(&self, name: &str) -> Result<&str> {
        match self.get(name)? {
            Self::Word(word) => Ok(word),
            _ => invalid(name),
        }
    }

    /// The option that goes with the word given for `name`.
    pub fn one_of<T: Clone>(&self, name: &str, options: &[(&str, T)]) -> Result<T> {
        let given = self.word(name)?;
        let found = options.iter().find(|(word, _)| *word == given);
        found.map_or_else(|| invalid(name), |(_, option)| Ok(option.clone()))
    }
}

impl FromIterator<f64> for Value {
    fn from_iter<I: IntoIterator<Item = f64>>(numbers: I) -> Self {
        Self::Numbers(numbers.into_iter().collect())
    }
}

impl From<Vec<f64>> for Value {
    fn from(numbers: Vec<f64>) -> Self {
        Self::Numbers(numbers)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Numbers(vec![number])
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        (count as f64).into()
    }
}

impl From<Mat<f64>> for Value {
    fn from(matrix: Mat<f64>) -> Self {
        matrix.col_iter().flat_map(|column| column.iter().copied()).collect()
    }
}
