//! Working around the graphics driver's start-up.

/// Mesa reads its settings from the environment. Setting a variable in a running process is unsafe, so the program
/// starts again with them set. If that fails, it carries on.
pub fn prepare_environment() {
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::process::CommandExt;

        let wanted = [
            // Without it, as in containers, the probe for Wayland prints errors that are none.
            ("XDG_RUNTIME_DIR", "/nonexistent"),
            // On OpenGL below 4.2, this extension makes wgpu mix up its bindings. No shader of ours needs it.
            ("MESA_EXTENSION_OVERRIDE", "-GL_ARB_compute_shader"),
        ];
        let missing: Vec<_> = wanted
            .into_iter()
            .filter(|(name, _)| std::env::var_os(name).is_none())
            .collect();
        if !missing.is_empty()
            && let Ok(program) = std::env::current_exe()
        {
            let _ = std::process::Command::new(program)
                .args(std::env::args_os().skip(1))
                .envs(missing)
                .exec();
        }
    }
}
