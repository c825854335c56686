//! The latest regions and models. R's objects only describe them, and they can take seconds to build.

use std::sync::{Arc, Mutex, PoisonError};

use mixchoice_engine::error::Result;

const CAPACITY: usize = 6;

/// The lock is never held between calls from R, so a fork cannot inherit it.
pub struct Cache<K, T>(Mutex<Vec<(K, Arc<T>)>>);

impl<K: Clone + PartialEq, T> Cache<K, T> {
    pub const fn new() -> Self {
        Self(Mutex::new(Vec::new()))
    }

    pub fn get(&self, description: &K, build: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let mut entries = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = match entries.iter().position(|(key, _)| key == description) {
            Some(position) => entries.remove(position),
            None => (description.clone(), Arc::new(build()?)),
        };
        entries.truncate(CAPACITY - 1);
        entries.insert(0, entry);
        Ok(entries[0].1.clone())
    }
}
