//! 3MF, flattened into one mesh: build items in order, and each object's components depth first.

mod annotation;
mod assemblies;
mod keep;
mod labels;
mod model;
mod objects;
mod package;
mod paint_code;
mod project;
mod properties;
mod read;
mod rewinding;
mod runs;
mod spelling;
mod vanishing;
mod write;

pub use keep::keep;
pub use read::read;
pub use spelling::slots;
pub use vanishing::Vanishing;
pub use write::Plan;
