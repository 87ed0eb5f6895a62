//! Work that must not hold up the event loop.

use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use winit::event_loop::EventLoopProxy;

use crate::{Error, Result};

/// Makes the event loop look at its tasks.
#[derive(Clone, Default)]
pub struct Waker(Arc<OnceLock<EventLoopProxy<()>>>);

impl Waker {
    pub fn connect(&self, proxy: EventLoopProxy<()>) {
        let _ = self.0.set(proxy);
    }

    pub fn wake(&self) {
        // The loop may not have started yet, or may have ended; neither needs waking.
        let _ = self.0.get().map(|proxy| proxy.send_event(()));
    }
}

/// Dropping a task abandons its result.
pub struct Task<T>(Receiver<Result<T>>);

impl<T: Send + 'static> Task<T> {
    /// Each task has a thread pool of its own, so that a click never queues behind a long build.
    pub fn spawn(waker: &Waker, work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self::start(waker, || {}, work)
    }

    fn start(waker: &Waker, prepare_thread: fn(), work: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        let ((sender, receiver), waker) = (mpsc::channel(), waker.clone());
        std::thread::spawn(move || {
            prepare_thread();
            let run = || match rayon::ThreadPoolBuilder::new().build() {
                Ok(pool) => pool.install(work),
                Err(_) => work(),
            };
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(run));
            let _ = sender.send(
                outcome.unwrap_or_else(|_| Err(Error::Failed("a background job crashed; the paint is safe".into()))),
            );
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
fn yield_to_others() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

/// A value that is computed in the background the first time that it is asked for.
pub struct Deferred<T> {
    task: Option<Task<T>>,
    value: Option<T>,
}

impl<T> Default for Deferred<T> {
    fn default() -> Self {
        Self { task: None, value: None }
    }
}

impl<T: Send + 'static> Deferred<T> {
    pub fn request(&mut self, waker: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Option<&T> {
        let task = self.task.get_or_insert_with(|| Task::start(waker, yield_to_others, || Ok(work())));
        self.value = self.value.take().or_else(|| task.poll()?.ok());
        self.value.as_ref()
    }
}
