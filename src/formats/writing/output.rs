//! An export that is complete, but has not yet taken its place.

use super::side_files::SideFiles;
use crate::Result;
use crate::io::atomic::Staged;

pub struct Output {
    pub file: Staged,
    pub side_files: SideFiles,
    pub notes: Vec<String>,
}

impl Output {
    /// Returns the notes, or `None` if the side files need other names.
    pub fn commit(self) -> Result<Option<Vec<String>>> {
        // The file takes its place last, so that it never refers to one that is not there.
        if !self.side_files.write()? {
            return Ok(None);
        }
        self.file.commit()?;
        Ok(Some(self.notes))
    }
}
