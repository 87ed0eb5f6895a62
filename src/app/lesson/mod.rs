//! Lessons: text files whose steps each set up a live scene. `docs/lessons.md` has the format.

mod built_in;
mod cue;
mod draw;
mod file;
mod models;
mod quiz;
mod run;
mod staging;
mod values;

pub use built_in::LESSONS;
pub use cue::{Exhibit, Figure};
pub use file::Lesson;
pub use quiz::{Goal, Quiz, Reply, Standing};
pub use run::{LessonRun, Surroundings};
pub use values::Slider;
