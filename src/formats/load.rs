//! Choosing a reader.

use std::path::Path;

use super::detect::{self, Reader};
use super::progress::Progress;
use super::reading::resources::Resources;
use super::reading::survey::is_survey;
use super::table::Format;
use super::{gltf, kitti, las, limits, obj, off, pcd, ply, stl, threemf, vtp, xyz};
use crate::error::{Parsed, printable};
use crate::io::memory;
use crate::io::source::Source;
use crate::io::stamp::FileStamp;
use crate::mesh::Mesh;
use crate::{Error, Result};

/// What even a look at a model needs for each triangle and vertex, beyond the model itself. Where that is lacking,
/// the file is refused while its name can still be given.
const WORKING_BYTES: u64 = 16;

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
    read(
        Source::Memory(bytes.into()),
        Path::new(name),
        Resources::default(),
        &Progress::default(),
    )
}

/// The built-in cube: from -1 to 1, twelve triangles, a colour per side.
pub fn cube() -> Mesh {
    let source = Source::Memory(include_bytes!("../../assets/cube.obj").into());
    let resources = Resources::embedded("cube.mtl", include_bytes!("../../assets/cube.mtl"));
    read(source, Path::new("cube.obj"), resources, &Progress::default()).expect("the embedded cube is a valid OBJ")
}

fn read(source: Source, path: &Path, resources: Resources, progress: &Progress) -> Result<Mesh> {
    let outcome = parse(source, path, resources, progress);
    if progress.is_cancelled() {
        return Err(Error::Cancelled);
    }
    outcome.map_err(|cause| Error::file(path, cause))
}

fn parse(source: Source, path: &Path, mut resources: Resources, progress: &Progress) -> Parsed<Mesh> {
    let on_disk = matches!(source, Source::File(..)).then_some(path);
    let (reader, source) = detect::recognise(source, Format::of_path(path))?;
    progress.begin(source.len());
    let mut draft = match reader {
        Reader::Obj => obj::read(&source, &mut resources, progress),
        Reader::BinaryStl => stl::read_binary(&source, progress),
        Reader::TextStl => stl::read_text(&source, progress),
        Reader::Ply => ply::read(&source.whole()?, &mut resources, progress),
        Reader::Vtp => vtp::read(&source.whole()?, progress),
        Reader::Vtk => vtp::read_legacy(&source.whole()?, progress),
        Reader::Off => off::read(&source.whole()?, progress),
        Reader::Gltf | Reader::Glb => gltf::read(&source.whole()?, &mut resources, progress),
        Reader::ThreeMf => threemf::read(&source.whole()?, &mut resources, progress),
        Reader::Las | Reader::Laz => las::read(&source, progress),
        Reader::Pcd => pcd::read(&source.whole()?, progress),
        Reader::TextCloud(_) => xyz::read(&source.whole()?, progress),
        Reader::Kitti => kitti::read(&source.whole()?, on_disk, &mut resources),
    }?;
    // glTF says that Y is up.
    if draft.is_cloud() && !matches!(reader, Reader::Gltf | Reader::Glb) {
        draft.file.z_is_up |= is_survey(&draft.positions);
    }
    limits::check_size(draft.triangles.len() as u64, draft.positions.len() as u64)?;

    memory::check_room(WORKING_BYTES * (draft.triangles.len() + draft.positions.len()) as u64)?;
    draft.file.format = reader.format().extension();
    draft.file.coordinate_system = detect::coordinate_system(&source)?;
    resources.report_to(&mut draft);
    for warning in &mut draft.file.warnings {
        *warning = printable(warning);
    }
    Mesh::from_draft(draft)
}
