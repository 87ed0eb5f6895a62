//! The textures and libraries that are written beside an export. None of them replaces what is not the export's own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::io::atomic;
use crate::io::source::read_bytes;
use crate::io::stamp::FileStamp;
use crate::{Error, Result};

/// Beyond this, numbers come from the content. Counting on would make a folder of a thousand `skin.png` slow.
const LAST_COUNTED: u64 = 9;

#[derive(Default)]
pub struct SideFiles(BTreeMap<PathBuf, Planned>);

struct Planned {
    bytes: Vec<u8>,
    /// Of the file that had the name when it was chosen.
    replaces: Option<FileStamp>,
}

impl SideFiles {
    /// Plans a file, and returns its path: `wanted`, or that with a number. A name will do if it is free, if it has
    /// these bytes already, or if `may_replace` says so.
    pub fn add(&mut self, wanted: &Path, bytes: Vec<u8>, may_replace: impl Fn(&Path) -> bool) -> PathBuf {
        let from_content = xxhash_rust::xxh3::xxh3_64(&bytes) % 1_000_000;
        let mut numbers = (2..=LAST_COUNTED).chain(from_content..);
        let mut path = wanted.to_owned();
        loop {
            let replaces = FileStamp::of(&path);
            match self.0.get(&path) {
                Some(planned) if planned.bytes == bytes => return path,
                None if holds(&path, &bytes) => return path,
                None if path.symlink_metadata().is_err() || may_replace(&path) => {
                    self.0.insert(path.clone(), Planned { bytes, replaces });
                    return path;
                }
                _ => path = numbered(wanted, numbers.next().unwrap_or_default()),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns false if another export has taken one of the names meanwhile. They must then be chosen again.
    pub fn write(&self) -> Result<bool> {
        for (path, Planned { bytes, replaces }) in &self.0 {
            fs::create_dir_all(atomic::folder_of(path))
                .map_err(|error| Error::file(path, format!("its folder cannot be made: {error}")))?;
            let staged = atomic::stage(path, |out| out.write_all(bytes))?;
            let _lock = atomic::lock(path)?;
            if FileStamp::of(path) == *replaces {
                staged.commit()?;
            } else if !holds(path, bytes) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn holds(path: &Path, bytes: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == bytes.len() as u64) && read_bytes(path).as_deref() == Ok(bytes)
}

/// `skin-2.png` for `skin.png`.
pub fn numbered(path: &Path, number: impl std::fmt::Display) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    path.with_file_name(name)
        .with_added_extension(path.extension().unwrap_or_default())
}
