//! Stopping, progress and threads for long computations.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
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

/// Runs `work` on so many threads.
///
/// The threads live for this call only, since a standing pool hangs after a fork. The calling
/// thread is one of them, so a system that refuses new threads only slows the work down.
fn on_threads(threads: usize, work: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return work();
    }
    thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads)
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok())
            .collect();
        work();
        for helper in helpers {
            helper.join().unwrap_or_else(|p| panic::resume_unwind(p));
        }
    });
}

/// A panic is passed on when its thread is joined, so a lock need not report it.
fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Shares `n_tasks` among up to `threads` workers and returns each worker's result.
pub(crate) fn share<T: Send>(
    n_tasks: usize,
    threads: usize,
    worker: impl Fn(&Tasks) -> T + Sync,
) -> Vec<T> {
    let (tasks, results) =
        (Tasks { next: AtomicUsize::new(0), n: n_tasks }, Mutex::new(Vec::new()));
    on_threads(threads.min(n_tasks), &|| {
        let own = worker(&tasks);
        lock(&results).push(own);
    });
    std::mem::take(&mut lock(&results))
}

/// Runs `task` for each of `0..n_tasks`, until one fails.
#[inline(never)]
fn each(n_tasks: usize, threads: usize, task: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    share(n_tasks, threads, |mut tasks| tasks.try_for_each(task)).into_iter().collect()
}

/// `task(0), task(1), ...` in that order, whichever thread computed them.
pub(crate) fn map<T: Send>(
    n_tasks: usize,
    threads: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    collect(n_tasks, threads, &task)
}

fn collect<T: Send>(
    n_tasks: usize,
    threads: usize,
    task: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Result<Vec<T>> {
    let results = Mutex::new(Vec::from_iter((0..n_tasks).map(|_| None)));
    each(n_tasks, threads, &|k| task(k).map(|own| lock(&results)[k] = Some(own)))?;
    Ok(lock(&results).drain(..).map_while(|own| own).collect())
}

/// Runs `task` for every item, on a thread for each of the `rooms`, which are their working memory.
pub(crate) fn in_rooms<R: Send, T>(
    rooms: &mut [R],
    mut items: impl ExactSizeIterator<Item = T> + Send,
    task: impl Fn(&mut R, T) -> Result<()> + Sync,
) -> Result<()> {
    let threads = rooms.len().min(items.len());
    if threads <= 1 {
        return items.try_for_each(|item| task(&mut rooms[0], item));
    }
    let (rooms, items) = (Mutex::new(rooms.iter_mut()), Mutex::new(items));
    each(threads, threads, &|_| {
        let Some(room) = lock(&rooms).next() else { return Ok(()) };
        loop {
            let Some(item) = lock(&items).next() else { return Ok(()) };
            task(room, item)?;
        }
    })
}
