//! Tasks for a tasting day: who tastes what, and what base R cannot ask of the system.

use std::fs::{File, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};

use mixchoice_engine::blocks::incomplete::incomplete_blocks;
use mixchoice_engine::blocks::rota::{Rota, serving_orders};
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
    /// As the engine's `Rota`. The result has the batches of each person in turn.
    pub struct ServingOrders {
        recipes: Vec<usize>,
        n_cups: usize,
        set_size: usize,
        n_people: usize,
        seed: u64,
    }
}

impl Task for ServingOrders {
    fn run(self: Box<Self>, monitor: &Monitor) -> Result<Value> {
        let Self { recipes, n_cups, set_size, n_people, seed } = *self;
        let rota = Rota { recipes: &recipes, n_cups, set_size, n_people };
        Ok(Value::positions(serving_orders(&rota, seed, monitor)?.concat()))
    }
}

arguments! {
    /// Adds text to a file, and waits until it is on the disk. The result's `failure` is empty, or
    /// else says why that failed. The file then holds what it held before. `is_locked` says that
    /// the fault lies with this file, so that another in its folder may still be written.
    pub struct Append {
        path: String,
        text: String,
    }
}

impl Append {
    fn write(&self) -> io::Result<()> {
        let mut file = OpenOptions::new().create(true).append(true).open(&self.path)?;
        let before = file.metadata()?.len();
        let written = file.write_all(self.text.as_bytes()).and_then(|()| sync(&file));
        if written.is_err() {
            // Readers pass over an unfinished line, so it does no harm if this fails too.
            _ = OpenOptions::new().write(true).open(&self.path).and_then(|own| own.set_len(before));
        }
        written
    }
}

impl Task for Append {
    fn run(self: Box<Self>, _: &Monitor) -> Result<Value> {
        let error = self.write().err();
        Ok(Value::record([
            ("failure", Value::Word(error.as_ref().map(ToString::to_string).unwrap_or_default())),
            ("is_locked", f64::from(error.as_ref().is_some_and(is_lock)).into()),
        ]))
    }
}

/// Windows reports a file that Excel has open as a sharing or a lock violation, which are its
/// errors 32 and 33. On a network share, other systems report it as busy or forbidden.
fn is_lock(error: &io::Error) -> bool {
    use io::ErrorKind::{ExecutableFileBusy, PermissionDenied, ResourceBusy};
    matches!(error.kind(), PermissionDenied | ResourceBusy | ExecutableFileBusy)
        || (cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33)))
}

/// On a Mac, `sync_all` asks the drive to empty its cache, which a network share does not support.
/// A plain sync is then the most that can be had, and some shares have none at all. Any other
/// failure stands, since a second sync may report success for data that the first one lost.
#[cfg(unix)]
fn sync(file: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;

    let is_unsupported = |error: &io::Error| {
        let codes = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOTTY, libc::EINVAL, libc::ENOSYS];
        error.raw_os_error().is_some_and(|code| codes.contains(&code))
    };
    match file.sync_all() {
        Err(error) if is_unsupported(&error) && file.metadata()?.is_file() => {
            // SAFETY: `file` keeps the descriptor open, and the call touches no memory.
            let failed = unsafe { libc::fsync(file.as_raw_fd()) } != 0;
            let error = failed.then(io::Error::last_os_error);
            error.filter(|error| !is_unsupported(error)).map_or(Ok(()), Err)
        }
        result => result,
    }
}

#[cfg(not(unix))]
fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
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
