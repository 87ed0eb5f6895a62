//! wgpu panics at some faults of a driver, such as a lost device. Those are no bugs, and the program goes on.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook, take_hook};
use std::sync::Once;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static CAUGHT: Cell<String> = const { Cell::new(String::new()) };
}

/// Turns a panic into its message, which is not printed.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static INSTALL_HOOK: Once = Once::new();
    INSTALL_HOOK.call_once(|| {
        let report = take_hook();
        set_hook(Box::new(move |panic| {
            if IS_CATCHING.get() {
                CAUGHT.set(panic.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
            } else {
                report(panic)
            }
        }));
    });
    let was_catching = IS_CATCHING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    outcome
        .map_err(|_| CAUGHT.take())
        .inspect_err(|message| log::info!("{message}"))
}
