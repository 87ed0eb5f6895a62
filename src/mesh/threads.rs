//! Parallel work inside a `OnceLock`, for which other threads of the caller's pool may be waiting.

/// The calling thread takes no other work meanwhile, as a pool's thread would while it waited for its own pool.
pub fn on_own_threads<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread_count = rayon::current_num_threads();
    let run = || match rayon::ThreadPoolBuilder::new().num_threads(thread_count).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    };
    std::thread::scope(|scope| scope.spawn(run).join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
