//! A file's bytes, read piece by piece so that a large one need not be in memory twice.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use super::memory;
use crate::error::Parsed;
use crate::{Error, Result};

pub(crate) enum Source<'a> {
    File(Mutex<File>, u64),
    Memory(Cow<'a, [u8]>),
}

impl Source<'_> {
    /// Only regular files: opening a pipe can wait for ever, and a device can be endless.
    pub fn open(path: &Path) -> Parsed<Self> {
        let metadata = path.metadata().map_err(explain)?;
        if metadata.is_dir() {
            return Err("this is a folder; name a file in it".into());
        }
        if !metadata.is_file() {
            return Err("this is not a regular file; copy its content to one".into());
        }
        let file = File::open(path).map_err(explain)?;
        Ok(Self::File(Mutex::new(file), metadata.len()))
    }

    pub fn len(&self) -> u64 {
        match self {
            Self::File(_, len) => *len,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }

    /// The range must lie within [`Source::len`].
    pub fn read_at(&self, offset: u64, buffer: &mut [u8]) -> Parsed<()> {
        match self {
            Self::File(file, _) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(offset))
                    .and_then(|_| file.read_exact(buffer))
                    .map_err(explain)?;
            }
            Self::Memory(bytes) => buffer.copy_from_slice(&bytes[offset as usize..][..buffer.len()]),
        }
        Ok(())
    }

    pub fn head(&self, most: usize) -> Parsed<Vec<u8>> {
        let mut bytes = memory::zeroed(self.len().min(most as u64) as usize)?;
        self.read_at(0, &mut bytes).map(|()| bytes)
    }

    pub fn into_bytes(self) -> Parsed<Vec<u8>> {
        match self {
            Self::File(..) => self.head(usize::MAX),
            Self::Memory(bytes) => Ok(bytes.into_owned()),
        }
    }

    pub fn whole(&self) -> Parsed<Cow<'_, [u8]>> {
        match self {
            Self::File(..) => self.head(usize::MAX).map(Cow::Owned),
            Self::Memory(bytes) => Ok(Cow::Borrowed(bytes)),
        }
    }
}

pub(crate) fn read_file(path: &Path) -> Result<Vec<u8>> {
    read_bytes(path).map_err(|cause| Error::file(path, cause))
}

/// For a kind of file that people write by hand.
pub(crate) fn read_small_file(path: &Path, most_kilobytes: usize) -> Result<Vec<u8>> {
    let most = 1000 * most_kilobytes;
    let read = Source::open(path).and_then(|source| source.head(most + 1));
    match read.map_err(|cause| Error::file(path, cause))? {
        bytes if bytes.len() <= most => Ok(bytes),
        _ => Err(Error::file(
            path,
            format!("it is larger than the limit of {most_kilobytes} kB"),
        )),
    }
}

/// For a caller that names the file in a message of its own.
pub(crate) fn read_bytes(path: &Path) -> Parsed<Vec<u8>> {
    Source::open(path)?.head(usize::MAX)
}

fn explain(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "no such file; check the name and the folder".into(),
        io::ErrorKind::PermissionDenied => "permission denied; make the file readable".into(),
        io::ErrorKind::UnexpectedEof => "the file shrank while it was read; try again".into(),
        _ => format!("cannot be read: {error}"),
    }
}
