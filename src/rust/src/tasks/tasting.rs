//! Tasks for a tasting day: who tastes what, and what base R cannot ask of the system.

use std::fs::OpenOptions;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};

use mixchoice_engine::blocks::incomplete::incomplete_blocks;
use mixchoice_engine::error::Result;
use mixchoice_engine::monitor::Monitor;

use super::task::Task;
use crate::read::arguments;
use crate::value::Value;

arguments! {
    /// The items of each person in turn.
    pub struct IncompleteBlocks {
        n_items: usize,
        size: usize,
        n_people: usize,
        seed: u64,
    }
}

impl Task for IncompleteBlocks {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let people = incomplete_blocks(self.n_items, self.size, self.n_people, self.seed, monitor)?;
        Ok(Value::positions(people.concat()))
    }
}

arguments! {
    /// Adds text to a file, and waits until it is on the disk. The result is empty, or else says
    /// why that failed. The file is then cut back to what it held.
    pub struct Append {
        path: String,
        text: String,
    }
}

impl Append {
    fn write(&self) -> io::Result<()> {
        let mut file = OpenOptions::new().create(true).append(true).open(&self.path)?;
        let before = file.metadata()?.len();
        let written = file.write_all(self.text.as_bytes()).and_then(|()| file.sync_all());
        if written.is_err() {
            // Readers pass over an unfinished line, so it does no harm if this fails too.
            _ = OpenOptions::new().write(true).open(&self.path).and_then(|own| own.set_len(before));
        }
        written
    }
}

impl Task for Append {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        Ok(Value::Word(self.write().err().map(|error| error.to_string()).unwrap_or_default()))
    }
}

arguments! {
    /// Decimal digits that nobody can foresee, whatever R's seed is.
    pub struct Secret {
        n_digits: usize,
    }
}

impl Task for Secret {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        // Its key comes from the operating system's secure source.
        let keyed = RandomState::new();
        Ok((0..self.n_digits).map(|place| (keyed.hash_one(place) % 10) as f64).collect())
    }
}
