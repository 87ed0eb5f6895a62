//! What the program is started with.

use std::path::PathBuf;

use super::shader::CheckShader;
use crate::labels::Color;
use crate::scene::Style;
use crate::space::ViewOptions;

/// What the command line asks of the window.
pub struct Launch {
    pub model: Option<PathBuf>,
    pub paint: Option<PathBuf>,
    pub classes: Option<PathBuf>,
    pub view: ViewOptions,
    pub background: Option<Color>,
    /// Lays the style options over the remembered settings.
    pub style_over: Box<dyn Fn(Style) -> Style>,
    /// For each model that is opened.
    pub first_commands: Vec<crate::editor::Command>,
    /// By its name or its path.
    pub lesson: Option<PathBuf>,
    pub shader: Option<PathBuf>,
    /// The compiler belongs to the GPU renderer.
    pub check_shader: CheckShader,
    pub spin: bool,
    pub show_ui: bool,
    pub watch: bool,
    pub keep_open: bool,
    pub user_files: UserFiles,
    /// Repeats a warning or an error in the terminal.
    pub tell: fn(&str, &str),
}

/// Where the program keeps things between runs, and where files go that belong to no model.
pub struct UserFiles {
    pub settings: Option<PathBuf>,
    pub recovery_folder: PathBuf,
    pub screenshot_folder: PathBuf,
    /// Where choosing a file begins while no model is open.
    pub first_folder: PathBuf,
}
