use std::path::{Path, PathBuf};

use super::model::ModelArguments;
use super::{desktop, driver, terminal};
use crate::app::Launch;
use crate::error::require;
use crate::{Result, gpu, window};

#[derive(clap::Args)]
#[group(id = "window")]
pub struct Arguments {
    /// Keep the cube still
    #[arg(long)]
    no_spin: bool,
    /// Draw the model and nothing else
    #[arg(long)]
    no_ui: bool,
    /// Reload the model when its file changes
    #[arg(long, requires = "model")]
    watch: bool,
    /// If the model cannot be opened, say so in the window instead of exiting
    #[arg(long)]
    keep_open: bool,
    /// Open a lesson: overview, vectors, transforms, rotation, spaces, camera, projections, clipping, rasterizing,
    /// antialiasing, picking, shaders, or a file
    #[arg(long, value_name = "NAME", conflicts_with = "no_ui")]
    lesson: Option<PathBuf>,
    /// Draw with the vertex or fragment function in this file, and read it again when it is saved
    #[arg(long, value_name = "FILE.wgsl", value_hint = clap::ValueHint::FilePath)]
    shader: Option<PathBuf>,
    #[command(flatten)]
    model: ModelArguments,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        driver::prepare_environment();
        let first_commands = self.model.first_commands();
        let ModelArguments {
            model,
            paint,
            classes,
            view,
            ..
        } = self.model;
        classes.find(None)?;
        require!(
            paint.is_none() || !model.as_deref().is_some_and(Path::is_dir),
            "--paint names the paint of one model, not of a folder"
        );
        window::run(Launch {
            model,
            paint,
            classes: classes.file,
            view: view.view_options(),
            background: view.background,
            style_over: Box::new(move |base| view.style_over(base)),
            first_commands,
            lesson: self.lesson,
            shader: self.shader,
            check_shader: gpu::check_shader,
            spin: !self.no_spin,
            show_ui: !self.no_ui,
            watch: self.watch,
            keep_open: self.keep_open,
            user_files: desktop::user_files(self.keep_open),
            tell: |kind, message| terminal::tell(kind, &message),
        })
    }
}
