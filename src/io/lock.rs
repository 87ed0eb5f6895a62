//! The sole right to replace a file, among the runs of Facepaint.
//!
//! The lock is a second file beside it, because the file itself is replaced by a rename, and may not exist yet.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A lock is held only for a check and a rename. A run that holds it for this long has been stopped.
const PATIENCE: Duration = Duration::from_secs(20);

/// Dropping it frees the lock, and so does the end of the process.
pub struct Lock {
    path: PathBuf,
    /// `None` where the file system has no locks. Saving without one is better than not saving.
    file: Option<File>,
}

impl Lock {
    /// Waits while another run holds it. `None` if that takes too long.
    pub fn on(target: &Path) -> Option<Self> {
        // A hash, because the file's own name may be as long as a name can be. Many disks ignore letter case.
        let name = target.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let path = target.with_file_name(format!(
            ".facepaint-{:016x}.lock",
            xxhash_rust::xxh3::xxh3_64(name.as_bytes())
        ));
        let started = Instant::now();
        while started.elapsed() < PATIENCE {
            match try_to_hold(&path) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => std::thread::sleep(Duration::from_millis(2)),
                outcome => {
                    return Some(Self {
                        path,
                        file: outcome.ok(),
                    });
                }
            }
        }
        None
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Windows removes the file as it is closed.
        if cfg!(unix) && self.file.is_some() {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}

#[cfg(unix)]
fn try_to_hold(path: &Path) -> io::Result<File> {
    use std::os::unix::fs::MetadataExt;
    // A colleague's lock file may only be readable, which is enough on a local disk.
    let file = OpenOptions::new()
        .append(true)
        .create(true)
        .open(path)
        .or_else(|error| {
            if error.kind() == io::ErrorKind::PermissionDenied {
                File::open(path)
            } else {
                Err(error)
            }
        })?;
    if let Err(error) = file.try_lock().map_err(io::Error::from) {
        if error.kind() != io::ErrorKind::WouldBlock {
            let _ = std::fs::remove_file(path);
        }
        return Err(error);
    }
    // The run before us may have removed the file after we opened it. A lock on that would keep nobody out.
    let held = file.metadata()?.ino();
    if path.metadata().is_ok_and(|named| named.ino() == held) {
        Ok(file)
    } else {
        Err(io::ErrorKind::WouldBlock.into())
    }
}

#[cfg(windows)]
fn try_to_hold(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;
    const DELETE_ON_CLOSE: u32 = 0x0400_0000;
    const SHARING_VIOLATION: i32 = 32;
    let opened = OpenOptions::new()
        .append(true)
        .create(true)
        .share_mode(0)
        .custom_flags(DELETE_ON_CLOSE)
        .open(path);
    opened.map_err(|error| {
        if error.raw_os_error() == Some(SHARING_VIOLATION) {
            io::ErrorKind::WouldBlock.into()
        } else {
            error
        }
    })
}
