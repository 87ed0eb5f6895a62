//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::{Error, Result};

pub(crate) trait Sink: Write + Seek {}
impl<T: Write + Seek> Sink for T {}

/// A complete file beside its destination. Dropping it leaves no trace.
pub(crate) struct Staged {
    file: NamedTempFile,
    destination: PathBuf,
}

pub(crate) fn write(path: &Path, fill: impl FnOnce(&mut dyn Sink) -> io::Result<()>) -> Result<()> {
    stage(path, fill)?.commit()
}

pub(crate) fn stage(path: &Path, fill: impl FnOnce(&mut dyn Sink) -> io::Result<()>) -> Result<Staged> {
    // A link stays a link, and what it points at is replaced.
    let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let attempt = || -> io::Result<NamedTempFile> {
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        let create = |path: &Path| fs::File::create_new(path);
        let mut file = tempfile::Builder::new().prefix(".facepaint-").make_in(folder_of(&destination), create)?;
        if let Some(old) = existing {
            // Some file systems have no permissions to set, and the content matters more.
            let _ = file.as_file().set_permissions(old.permissions());
        }
        let mut buffered = BufWriter::with_capacity(1 << 18, file.as_file_mut());
        fill(&mut buffered)?;
        buffered.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
        Ok(file)
    };
    match attempt() {
        Ok(file) => Ok(Staged { file, destination }),
        Err(error) => Err(failure(path, &error)),
    }
}

impl Staged {
    pub fn commit(self) -> Result<()> {
        self.file.persist(&self.destination).map_err(|refusal| failure(&self.destination, &refusal.error))?;
        // Makes the rename itself survive a power cut, where folders can be synced.
        let _ = fs::File::open(folder_of(&self.destination)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Keeps a file's content as `NAME.1.bak`, or under the first higher number that is free.
pub(crate) fn back_up(path: &Path, content: &[u8]) -> Result<PathBuf> {
    let mut number = 1;
    while path.with_added_extension(format!("{number}.bak")).exists() {
        number += 1;
    }
    let backup = path.with_added_extension(format!("{number}.bak"));
    write(&backup, |out| out.write_all(content))?;
    Ok(backup)
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn failure(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => "its folder is read-only".to_owned(),
        _ => error.to_string(),
    };
    Error::file(path, format!("cannot be written: {cause}. Nothing was changed; choose another place"))
}
