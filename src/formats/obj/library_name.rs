//! Choosing the name of the MTL file that goes with an OBJ that we write.

use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::formats::Format;
use crate::formats::syntax::gzip;
use crate::formats::syntax::text::{self, Lines, Words};
use crate::formats::writing::side_files::SideFiles;
use crate::io::atomic;
use crate::io::paths::are_same_file;
use crate::io::source::{Source, read_bytes};
use crate::mesh::Mesh;

/// An OBJ names its libraries near its top.
const HEAD_BYTES: usize = 64 << 10;

/// The name that it gets unless that is taken.
pub fn library_beside(obj: &Path) -> PathBuf {
    gzip::unpacked_name(obj).with_extension("mtl")
}

/// Plans the library of the export of `mesh` to `obj`, and returns its name. It replaces only a library that served
/// an earlier file of that name, and no other.
pub fn add_library(side_files: &mut SideFiles, obj: &Path, mesh: &Mesh, mut text: Vec<u8>) -> String {
    // This spares the next export a look through the whole folder.
    let signature = format!("\n{SIGNATURE}{}\n", name_of(obj).replace(char::is_control, "_"));
    text.extend(signature.bytes());
    let may_replace = |library: &Path| {
        if mesh.file.has_source(library) && !mesh.file.is_model(obj) {
            return false;
        }
        let is_signed = read_bytes(library).is_ok_and(|old| old.ends_with(signature.as_bytes()));
        is_signed || refers_to(obj, library) && !is_used_by_others(library, obj)
    };
    name_of(&side_files.add(&library_beside(obj), text, may_replace))
}

pub const SIGNATURE: &str = "# Facepaint wrote this for ";

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_used_by_others(library: &Path, obj: &Path) -> bool {
    let siblings = atomic::folder_of(obj)
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut others = siblings.filter(|path| Format::of_path(path) == Some(Format::Obj) && !are_same_file(path, obj));
    others.any(|other| refers_to(&other, library))
}

fn refers_to(obj: &Path, library: &Path) -> bool {
    let head = Source::open(obj)
        .and_then(|source| source.head(HEAD_BYTES))
        .unwrap_or_default();
    let head = gzip::unpacked_head(&head, HEAD_BYTES);
    let name = name_of(library).to_ascii_lowercase();
    Lines::new(&text::narrowed(&head).to_ascii_lowercase())
        .any(|line| Words(line).next() == Some(b"mtllib") && memmem::find(line, name.as_bytes()).is_some())
}
