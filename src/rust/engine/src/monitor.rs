//! Stopping, progress and threads for long computations.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::{panic, thread};

use crate::error::{Error, Result};

/// Progress is counted in these parts of the whole.
const PARTS: f64 = (1_u64 << 40) as f64;

/// Shared between a computation and whoever watches it from another thread.
#[derive(Debug, Default)]
pub struct Monitor {
    stopped: AtomicBool,
    has_result: AtomicBool,
    done: AtomicU64,
}

impl Monitor {
    /// Asks the computation to end as soon as it can.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    /// Whether a search that is stopped now would have a design to return.
    pub fn has_result(&self) -> bool {
        self.has_result.load(Relaxed)
    }

    pub(crate) fn announce_result(&self) {
        self.has_result.store(true, Relaxed);
    }

    /// The fraction of the work that is done.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / PARTS).min(1.0)
    }

    /// An error once the computation has been asked to end.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.is_stopped() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// `vec![value; len]` for large arrays: a refused allocation is an error, not an abort, and the
    /// seconds that it takes to fill gigabytes can be cut short.
    pub(crate) fn allocate<T: Clone>(&self, value: T, len: usize) -> Result<Vec<T>> {
        let mut values = Vec::new();
        values.try_reserve_exact(len).map_err(|_| Error::OutOfMemory)?;
        while values.len() < len {
            self.check()?;
            values.resize(len.min(values.len() + (1 << 16)), value.clone());
        }
        Ok(values)
    }

    pub(crate) fn advance(&self, fraction: f64) {
        self.done.fetch_add((fraction * PARTS) as u64, Relaxed);
    }
}

/// Hands out the task numbers `0..n`, each once.
pub(crate) struct Tasks {
    next: AtomicUsize,
    n: usize,
}

impl Iterator for &Tasks {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        Some(self.next.fetch_add(1, Relaxed)).filter(|&task| task < self.n)
    }
}

/// Shares `n_tasks` among up to `threads` workers and returns each worker's result.
///
/// The threads live for this call only, since a standing pool hangs after a fork. The calling
/// thread is one of the workers, so a system that refuses new threads only slows the work down.
pub(crate) fn share<T: Send>(
    n_tasks: usize,
    threads: usize,
    worker: impl Fn(&Tasks) -> T + Sync,
) -> Vec<T> {
    let tasks = Tasks { next: AtomicUsize::new(0), n: n_tasks };
    thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads.min(n_tasks))
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, || worker(&tasks)).ok())
            .collect();
        let mut results = vec![worker(&tasks)];
        for helper in helpers {
            results.push(helper.join().unwrap_or_else(|p| panic::resume_unwind(p)));
        }
        results
    })
}

/// `task(0), task(1), ...` in that order, whichever thread computed them.
pub(crate) fn map<T: Send>(
    n_tasks: usize,
    threads: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let shares = share(n_tasks, threads, |tasks| {
        tasks.map(|k| Ok((k, task(k)?))).collect::<Result<Vec<_>>>()
    });
    let mut results = Vec::with_capacity(n_tasks);
    for share in shares {
        results.extend(share?);
    }
    results.sort_by_key(|&(k, _)| k);
    Ok(results.into_iter().map(|(_, value)| value).collect())
}
