//! R's values, copied into a form that worker threads may hold.

use extendr_api::{Attributes, Conversions, List, Robj, Rtype, Types};
use mixchoice_engine::faer::Mat;

/// Matrices go column by column.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Numbers(Vec<f64>),
    Word(String),
    Record(Vec<(String, Value)>),
}

impl Value {
    pub const NULL: Self = Self::Numbers(Vec::new());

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
