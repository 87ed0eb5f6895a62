//! An export that is complete, but has not yet taken its place.

use super::side_files::SideFiles;
use crate::io::atomic::{self, Staged};
use crate::io::source::read_file;
use crate::io::stamp::FileStamp;
use crate::mesh::{Mesh, Overwritten};
use crate::{Error, Result};
use std::path::Path;

pub struct Output {
    pub file: Staged,
    pub side_files: SideFiles,
    pub notes: Vec<String>,
}

impl Output {
    /// `is_copy` says that it was made by `keep`. Returns the notes, or `None` if the side files need other names.
    pub fn commit(mut self, path: &Path, mesh: &Mesh, is_copy: bool) -> Result<Option<Vec<String>>> {
        if !mesh.file.is_model(path) {
            return self.take_place();
        }
        let _lock = atomic::lock(path)?;
        let mut original = None;
        match mesh.file.check_as_we_left_it() {
            // A later `keep` starts from what was read, unless a plain export replaces the materials of that.
            Ok(()) if is_copy || self.side_files.is_empty() => {
                original = match mesh.file.overwritten().as_ref() {
                    Some(earlier) => earlier.original.clone(),
                    None => Some(read_file(path)?.into()),
                };
            }
            Ok(()) => {}
            Err(cause) if is_copy => return Err(Error::file(path, format!("cannot be written: {cause}"))),
            Err(_) => {
                let backup = atomic::note_on_backup(&atomic::back_up(path)?);
                self.notes.push(format!(
                    "the model has changed on disk since it was opened, so {backup}"
                ));
            }
        }
        let notes = self.take_place()?;
        if notes.is_some() {
            *mesh.file.overwritten() = Some(Overwritten {
                stamp: FileStamp::of(path),
                original,
            });
        }
        Ok(notes)
    }

    fn take_place(self) -> Result<Option<Vec<String>>> {
        // The file comes last, so that it never refers to one that is not there.
        if !self.side_files.write()? {
            return Ok(None);
        }
        self.file.commit()?;
        Ok(Some(self.notes))
    }
}
