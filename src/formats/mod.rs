//! Reading and writing models and labels. `docs/formats.md` lists what each format keeps.
//!
//! Readers fail with a bare cause that names the line or byte; `load.rs` adds the file's name. `table.rs` lists the formats.

mod by_label;
mod detect;
mod export;
pub(crate) mod forecast;
mod gltf;
mod keep;
mod kitti;
pub(crate) mod label_files;
mod las;
mod limits;
pub(crate) mod listing;
mod load;
mod obj;
mod off;
mod original;
mod pcd;
mod ply;
mod progress;
pub(crate) mod reading;
mod stl;
pub(crate) mod syntax;
mod table;
mod threemf;
mod vtp;
pub(crate) mod writing;
mod xyz;

pub use export::export;
pub use label_files::{ImportedLabels, read_labels};
pub use load::{cube, load, load_bytes, load_with_progress};
pub use progress::Progress;
pub use table::MODEL_EXTENSIONS;
pub use writing::options::ExportOptions;
pub use writing::placement::Height;

pub(crate) use by_label::export_labels;
pub(crate) use export::{export_with_up, holds_layers};
pub(crate) use keep::check as check_keep;
pub(crate) use table::{CLASS_FILE, Feature, Format, Kind, extension_of};
pub(crate) use writing::placement::Scale;
