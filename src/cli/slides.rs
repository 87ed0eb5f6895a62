//! `render --lesson`.

use std::path::{Path, PathBuf};

use super::options::ViewArguments;
use super::{driver, terminal};
use crate::app::{Launch, UserFiles};
use crate::error::printable;
use crate::space::ViewOptions;
use crate::{Error, Result, gpu, window};

/// `output` is a folder, unless it names a PNG.
pub fn write(lesson: PathBuf, output: &Path, view: ViewArguments) -> Result<()> {
    driver::prepare_environment();
    let is_png = output
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("png"));
    let (folder, named_after) = if is_png {
        (output.parent().unwrap_or(output), output)
    } else {
        (output, lesson.as_path())
    };
    let stem = named_after
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();

    // Slides do not depend on the user's settings, and leave nothing behind.
    let scratch = tempfile::tempdir().map_err(|error| Error::file(&std::env::temp_dir(), error))?;
    let launch = Launch {
        model: None,
        paint: None,
        classes: None,
        view: ViewOptions {
            size: view.view_options().size,
            ..ViewOptions::default()
        },
        background: view.background,
        style_over: Box::new(|style| style),
        first_commands: Vec::new(),
        lesson: Some(lesson),
        shader: None,
        check_shader: gpu::check_shader,
        spin: false,
        show_ui: true,
        watch: false,
        keep_open: false,
        user_files: UserFiles {
            settings: None,
            recovery_folder: scratch.path().into(),
            screenshot_folder: scratch.path().into(),
            first_folder: scratch.path().into(),
        },
        tell: |_, _| {},
    };
    window::slides::draw_each(launch, |number, picture| {
        std::fs::create_dir_all(folder).map_err(|error| Error::file(folder, error))?;
        let path = folder.join(format!("{stem}-{number:02}.png"));
        picture.save_png(&path)?;
        terminal::print_lines([format!("wrote {}", printable(&path.to_string_lossy()))])
    })
}
