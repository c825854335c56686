//! Runs a job on another thread while R's thread watches for interrupts and shows progress.

use std::any::Any;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use extendr_api::{Function, Pairlist, Robj};
use mixchoice_engine::error::{Error, Result};
use mixchoice_engine::monitor::Monitor;

const POLL_INTERVAL: Duration = Duration::from_millis(40);

/// Returns the job's result, and whether R asked it to stop.
///
/// `poll(progress)` answers `TRUE` to go on. extendr evaluates it in a top-level context of its
/// own, so no jump of R's can pass through these frames and leave the workers running.
pub fn watch<T: Send>(
    job: impl FnOnce(&Monitor) -> Result<T> + Send,
    poll: &Function,
    time_limit: Option<Duration>,
) -> (Result<T>, bool) {
    let (monitor, began) = (&Monitor::default(), Instant::now());
    let mut interrupted = false;
    let result = thread::scope(|scope| {
        let (alive, ended) = channel::<()>();
        let work = move || {
            let _alive = alive;
            job(monitor)
        };
        let worker = thread::Builder::new().spawn_scoped(scope, work);
        let worker = worker.map_err(|_| Error::OutOfMemory)?;
        while ended.recv_timeout(POLL_INTERVAL) == Err(RecvTimeoutError::Timeout) {
            if !interrupted {
                let progress = Pairlist::from_pairs([("progress", Robj::from(monitor.progress()))]);
                interrupted = !poll.call(progress).is_ok_and(|go| go.as_bool() == Some(true));
            }
            let late = time_limit.is_some_and(|limit| began.elapsed() >= limit);
            if interrupted || (late && monitor.has_result()) {
                monitor.stop();
            }
        }
        worker.join().map_err(|panic| Error::Invalid(panic_text(&*panic)))?
    });
    (result, interrupted)
}

fn panic_text(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
    text.unwrap_or("unknown fault").to_owned()
}
