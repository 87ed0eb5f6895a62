//! Work that must not hold up the event loop.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::{Error, Result};

/// Makes the event loop look at its tasks.
#[derive(Clone, Default)]
pub struct Waker(Arc<OnceLock<Box<dyn Fn() + Send + Sync>>>);

impl Waker {
    /// Until this is called there is no loop to wake.
    pub fn connect(&self, wake: impl Fn() + Send + Sync + 'static) {
        let _ = self.0.set(Box::new(wake));
    }

    pub fn wake(&self) {
        if let Some(wake) = self.0.get() {
            wake();
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Priority {
    Normal,
    Low,
}

/// Dropping a task abandons its result.
pub struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    /// Each task has a thread pool of its own, so that a click never queues behind a long build.
    pub fn spawn(waker: &Waker, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self::start(waker, Priority::Normal, work)
    }

    /// For work that nobody waits for.
    pub(crate) fn spawn_idle(waker: &Waker, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self::start(waker, Priority::Low, work)
    }

    fn start(waker: &Waker, priority: Priority, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let (sender, receiver) = mpsc::channel();
        let waker = waker.clone();
        std::thread::spawn(move || {
            if priority == Priority::Low {
                lower_priority();
            }
            let run = || match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(work),
                Err(_) => work(),
            };
            let crashed = |_| Err(Error::Failed("a background job crashed; the paint is safe".into()));
            let _ = sender.send(catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(crashed));
            waker.wake();
        });
        Self(receiver)
    }

    pub fn poll(&self) -> Option<Result<T>> {
        self.wait(Duration::ZERO)
    }

    pub fn wait(&self, longest: Duration) -> Option<Result<T>> {
        self.0.recv_timeout(longest).ok()
    }
}

/// On Linux priority belongs to the thread, and the threads that it starts inherit it.
fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

/// A value that is computed in the background the first time that it is asked for.
pub struct Deferred<T> {
    is_started: Cell<bool>,
    value: Arc<OnceLock<T>>,
}

impl<T> Default for Deferred<T> {
    fn default() -> Self {
        Self {
            is_started: Cell::new(false),
            value: Arc::default(),
        }
    }
}

impl<T: Send + Sync + 'static> Deferred<T> {
    pub fn request(&self, waker: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Option<&T> {
        if !self.is_started.replace(true) {
            let value = self.value.clone();
            Task::spawn_idle(waker, move || {
                let _ = value.set(work());
                Ok(())
            });
        }
        self.value.get()
    }
}
