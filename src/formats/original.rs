//! Reading the model's own file once more, for what the mesh does not hold of it.

use std::path::Path;

use super::detect::{self, Reader};
use super::table::Format;
use crate::error::Parsed;
use crate::io::source::Source;
use crate::mesh::{Mesh, Overwritten};

pub struct Original<'a> {
    pub path: &'a Path,
    pub reader: Reader,
    /// Unpacked, and in UTF-8 if it was wide text.
    pub bytes: Vec<u8>,
}

impl<'a> Original<'a> {
    /// Fails if the file is no longer the one that was opened.
    pub fn of(mesh: &'a Mesh) -> Parsed<Self> {
        let path = mesh.file.sources.first().ok_or("the model has no file of its own")?;
        let overwritten = mesh.file.overwritten().clone();
        let read = || {
            let source = match &overwritten {
                None => Source::open(path)?,
                Some(Overwritten {
                    original: Some(bytes), ..
                }) => Source::Memory(bytes[..].into()),
                Some(_) => return Err(format!("an export has replaced {}; open it again", path.display())),
            };
            let (reader, source) = detect::recognise(source, Format::of_path(path))?;
            Ok(Self {
                path,
                reader,
                bytes: source.into_bytes()?,
            })
        };
        let original = read();
        // Checked last, so that a change during the reading is seen too.
        mesh.file.check_as_we_left_it()?;
        original
    }
}
