//! Reading and writing models and labels. `docs/formats.md` lists what each format keeps.
//!
//! Readers fail with a bare cause that names the line or byte; this module adds the file's name.

mod archive;
pub(crate) mod classes;
mod code_page;
mod colors;
mod companions;
mod detect;
mod export;
pub(crate) mod forecast;
mod gltf;
pub(crate) mod gzip;
mod hierarchy;
mod keep;
mod label_column;
pub(crate) mod label_files;
mod limits;
mod losses;
mod obj;
mod off;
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
pub(crate) mod text;
mod threemf;
mod vtp;
mod xml;

use std::path::Path;

pub use export::{ExportOptions, export};
pub use label_files::{ImportedLabels, read_labels};
pub use placement::Height;
pub use progress::Progress;

pub(crate) use export::{EXPORT_EXTENSIONS, export_with_up, guard_sources, is_label_list};
pub(crate) use keep::can_keep;
pub(crate) use label_files::LABEL_EXTENSIONS;

use crate::error::Parsed;
use crate::io::source::Source;
use crate::io::stamp::FileStamp;
use crate::mesh::Mesh;
use crate::{Error, Result};
use detect::Format;
use resources::Resources;

/// The extensions of the formats that [`load`] reads.
pub const MODEL_EXTENSIONS: &[&str] = &["obj", "stl", "ply", "off", "gltf", "glb", "3mf", "vtp"];

/// Reads a model in any supported format, recognised by its content.
pub fn load(path: impl AsRef<Path>) -> Result<Mesh> {
    load_with_progress(path.as_ref(), &Progress::default())
}

/// Like [`load`], while another thread watches or cancels.
pub fn load_with_progress(path: &Path, progress: &Progress) -> Result<Mesh> {
    // Taken first, so that a change during the load is not missed.
    let stamp = FileStamp::of(path);
    let source = Source::open(path).map_err(|cause| Error::file(path, cause))?;
    read(source, path, Resources::beside(path, stamp), progress)
}

/// Reads a model from memory. `name` is for messages and as a hint of the format; no other file is opened.
pub fn load_bytes(bytes: &[u8], name: &str) -> Result<Mesh> {
    read(Source::Memory(bytes.into()), Path::new(name), Resources::default(), &Progress::default())
}

/// The built-in cube: from -1 to 1, twelve triangles, a colour per side.
pub fn cube() -> Mesh {
    let source = Source::Memory(include_bytes!("../../assets/cube.obj").into());
    let resources = Resources::embedded("cube.mtl", include_bytes!("../../assets/cube.mtl"));
    read(source, Path::new("cube.obj"), resources, &Progress::default()).expect("the embedded cube is a valid OBJ")
}

fn read(source: Source, path: &Path, mut resources: Resources, progress: &Progress) -> Result<Mesh> {
    let parse = || -> Parsed<Mesh> {
        let (format, source) = detect::recognise(source, &extension_of(path))?;
        progress.begin(source.len());
        let mut draft = match format {
            Format::Obj => obj::read(&source, &mut resources, progress),
            Format::BinaryStl => stl::read_binary(&source, progress),
            Format::TextStl => stl::read_text(&source, progress),
            Format::Ply => ply::read(&source.whole()?, &mut resources, progress),
            Format::Vtp => vtp::read(&source.whole()?, progress),
            Format::Off => off::read(&source.whole()?, progress),
            Format::Gltf => gltf::read(&source.whole()?, &mut resources, progress),
            Format::ThreeMf => threemf::read(&source.whole()?, &mut resources, progress),
        }?;
        draft.file.format = match format {
            Format::Obj => "obj",
            Format::BinaryStl | Format::TextStl => "stl",
            Format::Ply => "ply",
            Format::Vtp => "vtp",
            Format::Off => "off",
            Format::Gltf if source.head(4)? == b"glTF" => "glb",
            Format::Gltf => "gltf",
            Format::ThreeMf => "3mf",
        };
        limits::check_size(draft.triangles.len() as u64, draft.positions.len() as u64)?;
        resources.report_to(&mut draft);
        for warning in &mut draft.file.warnings {
            *warning = crate::error::printable(warning);
        }
        Mesh::from_draft(draft)
    };
    match parse() {
        _ if progress.is_cancelled() => Err(Error::Cancelled),
        result => result.map_err(|cause| Error::file(path, cause)),
    }
}

/// In lower case, without any `.gz` after it, and empty if there is none.
pub(crate) fn extension_of(path: &Path) -> String {
    gzip::unpacked_name(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
