use std::path::Path;
use std::time::SystemTime;

/// Enough of a file to tell that it has changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FileStamp {
    bytes: u64,
    modified: SystemTime,
}

impl FileStamp {
    pub fn is_newer_than(self, other: Option<Self>) -> bool {
        other.is_some_and(|other| self.modified > other.modified)
    }

    /// `None` if the file is not there.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        Some(Self {
            bytes: metadata.len(),
            modified: metadata.modified().ok()?,
        })
    }
}
