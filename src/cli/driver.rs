//! Working around the graphics driver's start-up.

/// Without `XDG_RUNTIME_DIR`, as in containers, Mesa's probe for Wayland prints errors that are none. Setting a
/// variable in a running process is unsafe, so the program starts again with it set. If that fails, it carries on.
pub fn prepare_environment() {
    #[cfg(target_os = "linux")]
    if std::env::var_os("XDG_RUNTIME_DIR").is_none()
        && let Ok(program) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;
        let _ = std::process::Command::new(program)
            .args(std::env::args_os().skip(1))
            .env("XDG_RUNTIME_DIR", "/nonexistent")
            .exec();
    }
}
