//! The one place where R's arguments become Rust types.

use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::faer::MatRef;

use crate::value::Value;

/// A type that an argument can have. `name` is for the error.
pub trait Read: Sized {
    fn read(value: Value, name: &str) -> Result<Self>;
}

/// For an argument that R should not have let through.
pub fn invalid<T>(name: &str) -> Result<T> {
    Err(Error::Invalid(format!("the argument `{name}` is missing or malformed")))
}

/// Declares a struct that is read from a list with an element for each field, and no others.
macro_rules! arguments {
    ($(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* $visibility:vis $field:ident: $type:ty),* $(,)?
    }) => {
        $(#[$meta])*
        pub struct $name {
            $($(#[$field_meta])* $visibility $field: $type),*
        }

        impl $crate::read::Read for $name {
            fn read(value: $crate::value::Value, name: &str) -> mixchoice_engine::error::Result<Self> {
                let mut fields = $crate::read::Fields::new(value, name)?;
                let read = Self { $($field: fields.take(stringify!($field))?),* };
                fields.finish().map(|()| read)
            }
        }
    };
}
pub(crate) use arguments;

/// Lets a type be read from any of these words.
macro_rules! words {
    ($type:ty { $($word:literal => $meaning:expr),* $(,)? }) => {
        impl $crate::read::Read for $type {
            fn read(value: $crate::value::Value, name: &str) -> mixchoice_engine::error::Result<Self> {
                match <String as $crate::read::Read>::read(value, name)?.as_str() {
                    $($word => Ok($meaning),)*
                    _ => $crate::read::invalid(name),
                }
            }
        }
    };
}
pub(crate) use words;

/// The elements of a list that have yet to be read.
pub struct Fields(Vec<(String, Value)>);

impl Fields {
    pub fn new(value: Value, name: &str) -> Result<Self> {
        match value {
            Value::Record(fields) => Ok(Self(fields)),
            _ => invalid(name),
        }
    }

    pub fn take<T: Read>(&mut self, name: &str) -> Result<T> {
        let place = self.0.iter().position(|(other, _)| other == name);
        T::read(place.map_or(Value::NULL, |place| self.0.swap_remove(place).1), name)
    }

    /// An element that is left over has a wrong name, and would otherwise be ignored.
    pub fn finish(self) -> Result<()> {
        self.0.first().map_or(Ok(()), |(name, _)| {
            Err(Error::Invalid(format!("there is no argument `{name}`")))
        })
    }
}

/// `NULL`, an empty vector and a missing element all give none.
impl<T: Read> Read for Option<T> {
    fn read(value: Value, name: &str) -> Result<Self> {
        (value != Value::NULL).then(|| T::read(value, name)).transpose()
    }
}

impl<T: Read> Read for Box<T> {
    fn read(value: Value, name: &str) -> Result<Self> {
        T::read(value, name).map(Self::new)
    }
}

/// An unnamed list of at least one.
#[derive(Clone, PartialEq)]
pub struct Several<T>(pub Vec<T>);

impl<T: Read> Read for Several<T> {
    fn read(value: Value, name: &str) -> Result<Self> {
        let items = Fields::new(value, name)?.0;
        if items.is_empty() {
            return invalid(name);
        }
        items.into_iter().map(|(_, item)| T::read(item, name)).collect::<Result<_>>().map(Self)
    }
}

/// At least one number, and all finite.
impl Read for Vec<f64> {
    fn read(value: Value, name: &str) -> Result<Self> {
        match value {
            Value::Numbers(x) if !x.is_empty() && x.iter().all(|x| x.is_finite()) => Ok(x),
            _ => invalid(name),
        }
    }
}

impl Read for Vec<usize> {
    fn read(value: Value, name: &str) -> Result<Self> {
        Ok(Vec::<f64>::read(value, name)?.into_iter().map(|x| x as usize).collect())
    }
}

impl Read for f64 {
    fn read(value: Value, name: &str) -> Result<Self> {
        match Vec::<f64>::read(value, name)?[..] {
            [number] => Ok(number),
            _ => invalid(name),
        }
    }
}

impl Read for usize {
    fn read(value: Value, name: &str) -> Result<Self> {
        Ok(f64::read(value, name)? as usize)
    }
}

/// A seed, which may be negative in R.
impl Read for u64 {
    fn read(value: Value, name: &str) -> Result<Self> {
        Ok(f64::read(value, name)? as i64 as u64)
    }
}

impl Read for bool {
    fn read(value: Value, name: &str) -> Result<Self> {
        Ok(f64::read(value, name)? != 0.0)
    }
}

impl Read for String {
    fn read(value: Value, name: &str) -> Result<Self> {
        match value {
            Value::Word(word) => Ok(word),
            _ => invalid(name),
        }
    }
}

/// Numbers as a matrix, column by column.
pub fn matrix<'a>(values: &'a [f64], n_rows: usize, name: &str) -> Result<MatRef<'a, f64>> {
    if values.len() % n_rows != 0 {
        return invalid(name);
    }
    Ok(MatRef::from_column_major_slice(values, n_rows, values.len() / n_rows))
}
