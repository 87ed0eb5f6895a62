//! The program's state and rules, without a window. An [`Action`] goes in, and the panels and the renderer read
//! what comes of it.

mod action;
pub mod bindings;
mod files;
mod launch;
mod lesson;
mod notices;
mod open_model;
mod panels;
mod session;
mod settings;
mod shader;
mod state;
mod task;
#[cfg(test)]
mod tests;
mod watch;

pub use action::{Action, PointerEvent, Switch};
pub use files::export_choice::ExportChoice;
pub use files::file_kind::FileKind;
pub use files::flow::{Answer, Question};
pub use files::folder_job::USUAL_DESTINATION;
pub use files::folder_list::{Entry, FolderList};
pub use launch::{Launch, UserFiles};
pub use lesson::{Exhibit, Figure, Goal, LESSONS, Lesson, LessonRun, Quiz, Reply, Slider, Standing};
pub use notices::{Notice, Offer, Severity};
pub use open_model::derived::{SMALL_MESH, SMALLEST_PROXY};
pub use open_model::gestures::Button;
pub use open_model::probes::{Mark, snapped};
pub use open_model::tool::Tool;
pub use open_model::workspace::{Workspace, ZOOM_PER_NOTCH};
pub use panels::{ObserverSize, Tab};
pub use settings::{ANGLES, BRUSH_RADII, Setting};
pub use shader::{ShaderTrouble, read_shader};
pub use state::App;
pub use task::{Task, Waker};
