//! Writing a file whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::lock::Lock;
use super::{access, paths};
use crate::{Error, Result};

/// Virus scanners and indexers hold a file for a moment. These add up to about a second.
const RENAME_PAUSES_MILLIS: [u64; 7] = [5, 15, 30, 60, 125, 250, 500];
const HELD_OPEN: &str = "it is open in another program";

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
    let destination = paths::resolved(path).unwrap_or_else(|_| path.to_owned());
    let attempt = || -> io::Result<NamedTempFile> {
        let existing = destination.metadata().ok();
        if existing.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        if existing.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        let create = |path: &Path| fs::File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(".facepaint-")
            .make_in(folder_of(&destination), create)?;
        if let Some(old) = existing {
            access::inherit(file.as_file(), &destination, &old);
        }
        let mut buffered = BufWriter::with_capacity(1 << 18, file.as_file_mut());
        fill(&mut buffered)?;
        sync(buffered.into_inner().map_err(io::IntoInnerError::into_error)?)?;
        Ok(file)
    };
    match attempt() {
        Ok(file) => Ok(Staged { file, destination }),
        Err(error) => Err(failure(path, &cause_of(&error))),
    }
}

/// Keeps every other run from replacing a file, so that what is found there is still there when it is replaced.
pub(crate) fn lock(path: &Path) -> Result<Lock> {
    let real = paths::resolved(path).unwrap_or_else(|_| path.to_owned());
    Lock::on(&real).ok_or_else(|| failure(path, "another run of Facepaint is writing it, and does not finish"))
}

impl Staged {
    pub fn commit(self) -> Result<()> {
        let mut temporary = self.file.into_temp_path();
        match retry_while(is_held_open, || fs::rename(&temporary, &self.destination)) {
            Ok(()) => temporary.disable_cleanup(true),
            Err(error) if is_held_open(&error) => return Err(failure(&self.destination, HELD_OPEN)),
            Err(error) => return Err(failure(&self.destination, &cause_of(&error))),
        }
        // Makes the rename itself survive a power cut, where folders can be synced.
        let _ = fs::File::open(folder_of(&self.destination)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Where the file system cannot sync at all, the file is still whole once it is closed.
fn sync(file: &fs::File) -> io::Result<()> {
    let outcome = file.sync_all();
    // That was F_FULLFSYNC, which network shares refuse although they take the plain call.
    #[cfg(target_os = "macos")]
    let outcome = outcome.or_else(|error| {
        if is_unsupported(&error) {
            Ok(rustix::fs::fsync(file)?)
        } else {
            Err(error)
        }
    });
    outcome.or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

#[cfg(unix)]
fn is_unsupported(error: &io::Error) -> bool {
    use rustix::io::Errno;
    let refusals = [
        Errno::NOTSUP,
        Errno::OPNOTSUPP,
        Errno::NOTTY,
        Errno::NOSYS,
        Errno::INVAL,
    ];
    Errno::from_io_error(error).is_some_and(|code| refusals.contains(&code))
}

#[cfg(not(unix))]
fn is_unsupported(error: &io::Error) -> bool {
    const INVALID_FUNCTION: i32 = 1;
    const NOT_SUPPORTED: i32 = 50;
    matches!(error.raw_os_error(), Some(INVALID_FUNCTION | NOT_SUPPORTED))
}

/// For a rename. The new file was made in the same folder, so it is not the folder that denies access.
fn is_held_open(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows)
        && matches!(
            error.raw_os_error(),
            Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION)
        )
}

fn retry_while(may_pass: fn(&io::Error) -> bool, mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for millis in RENAME_PAUSES_MILLIS {
        match attempt() {
            Err(error) if may_pass(&error) => std::thread::sleep(Duration::from_millis(millis)),
            outcome => return outcome,
        }
    }
    attempt()
}

/// Keeps a file that is about to be replaced as `NAME.1.bak`, or under the first higher number that is free.
pub(crate) fn back_up(path: &Path) -> Result<PathBuf> {
    let mut number = 1;
    while path.with_added_extension(format!("{number}.bak")).exists() {
        number += 1;
    }
    let backup = path.with_added_extension(format!("{number}.bak"));
    // A second name costs no space, and keeps the file's owner and permissions.
    let kept = paths::resolved(path)
        .and_then(|real| fs::hard_link(&real, &backup).or_else(|_| fs::copy(&real, &backup).map(drop)));
    kept.map_err(|error| failure(&backup, &cause_of(&error)))?;
    Ok(backup)
}

pub(crate) fn note_on_backup(backup: &Path) -> String {
    format!("the file that was there is kept as {}", backup.display())
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn cause_of(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => "its folder is read-only".to_owned(),
        _ => error.to_string(),
    }
}

fn failure(path: &Path, cause: &str) -> Error {
    let advice = if cause == HELD_OPEN {
        "close it there, or choose another name"
    } else {
        "choose another place"
    };
    Error::file(
        path,
        format!("cannot be written: {cause}. Nothing was changed; {advice}"),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_failure_that_may_pass_is_tried_again_and_not_for_ever() {
        use io::ErrorKind::{NotFound, ResourceBusy};
        let attempts = |kind: io::ErrorKind, failures: usize| {
            let mut made = 0;
            let outcome = retry_while(
                |error| error.kind() == ResourceBusy,
                || {
                    made += 1;
                    if made > failures { Ok(()) } else { Err(kind.into()) }
                },
            );
            (made, outcome.is_ok())
        };
        assert_eq!(attempts(ResourceBusy, 3), (4, true));
        assert_eq!(attempts(ResourceBusy, 99), (8, false));
        assert_eq!(attempts(NotFound, 3), (1, false));
    }
}
