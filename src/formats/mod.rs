//! Reading and writing models and labels. `docs/formats.md` lists what each format keeps.
//!
//! Readers fail with a bare cause that names the line or byte; `load.rs` adds the file's name. `table.rs` lists the formats.

mod archive;
pub(crate) mod classes;
mod code_page;
mod colors;
mod companions;
mod detect;
mod export;
pub(crate) mod forecast;
mod gltf;
mod guard;
pub(crate) mod gzip;
mod hierarchy;
mod keep;
mod keep_job;
mod label_column;
pub(crate) mod label_files;
mod limits;
mod load;
mod losses;
mod obj;
mod off;
mod options;
mod original;
mod own_labels;
mod painted;
mod palette_notes;
pub(crate) mod piece_code;
mod placement;
mod ply;
mod progress;
mod resources;
mod scalar;
mod splice;
mod stl;
mod table;
pub(crate) mod text;
mod threemf;
mod units;
mod vtp;
mod xml;

pub use export::export;
pub use label_files::{ImportedLabels, read_labels};
pub use load::{cube, load, load_bytes, load_with_progress};
pub use options::ExportOptions;
pub use placement::Height;
pub use progress::Progress;
pub use table::MODEL_EXTENSIONS;

pub(crate) use export::export_with_up;
pub(crate) use guard::guard_sources;
pub(crate) use obj::library_beside;
pub(crate) use table::{Feature, Format, Kind, extension_of};
