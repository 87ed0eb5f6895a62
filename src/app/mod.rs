//! The program's state and rules, without a window. An [`Action`] goes in, and the panels and the renderer read
//! what comes of it.

mod action;
pub mod bindings;
mod derived;
mod document;
mod export_all;
mod export_choice;
mod file_kind;
mod flow;
mod folder;
mod folder_list;
mod gestures;
mod launch;
mod lesson;
mod loading;
mod notices;
mod opening;
mod panels;
mod preview;
mod probes;
mod queue;
mod recovery;
mod saving;
mod session;
mod settings;
mod shader;
mod state;
mod task;
#[cfg(test)]
mod tests;
mod tool;
mod wand;
mod watch;
mod workspace;

pub use action::{Action, PointerEvent, Switch};
pub use derived::{SMALL_MESH, SMALLEST_PROXY};
pub use export_all::USUAL_DESTINATION;
pub use export_choice::ExportChoice;
pub use file_kind::FileKind;
pub use flow::{Answer, Question};
pub use folder_list::{Entry, FolderList};
pub use gestures::Button;
pub use launch::{Launch, UserFiles};
pub use lesson::{Exhibit, Figure, LESSONS, LessonRun};
pub use notices::{Notice, Severity};
pub use panels::{ObserverSize, Tab};
pub use probes::{Mark, snapped};
pub use settings::{ANGLES, BRUSH_RADII, Setting};
pub use shader::{ShaderTrouble, read_shader};
pub use state::App;
pub use task::{Task, Waker};
pub use tool::Tool;
pub use workspace::{Workspace, ZOOM_PER_NOTCH};
