//! Any file may be gzipped. Its name then ends in `.gz`, after its own extension.

use std::borrow::Cow;
use std::io::{self, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;

use crate::error::Parsed;
use crate::io::atomic::{self, Sink, Staged};

pub const SIGNATURE: &[u8] = b"\x1f\x8b";

pub fn is_named_gz(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// `part.stl` for `part.stl.gz`.
pub fn unpacked_name(path: &Path) -> PathBuf {
    if is_named_gz(path) {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// Bytes that are not gzipped come back as they are.
pub fn unpacked(bytes: &[u8], limit: u64) -> Parsed<Cow<'_, [u8]>> {
    if !bytes.starts_with(SIGNATURE) {
        return Ok(Cow::Borrowed(bytes));
    }
    let mut content = Vec::new();
    let mut rest = bytes;
    // A file may have several members, and zeros that pad it to a whole block.
    while rest.iter().any(|&byte| byte != 0) && content.len() as u64 <= limit {
        let outcome = GzDecoder::new(&mut rest)
            .take(limit + 1 - content.len() as u64)
            .read_to_end(&mut content);
        outcome.map_err(|error| match error.kind() {
            io::ErrorKind::OutOfMemory => "there is not enough memory to unpack it".to_owned(),
            _ => format!("its gzip data is damaged or cut off ({error})"),
        })?;
    }
    if content.len() as u64 > limit {
        return Err(format!(
            "its gzip data unpacks to more than {limit} bytes, the limit for a file of this size"
        ));
    }
    Ok(Cow::Owned(content))
}

/// As much as the start of a file gives, up to `most` bytes.
pub fn unpacked_head(head: &[u8], most: usize) -> Cow<'_, [u8]> {
    if !head.starts_with(SIGNATURE) {
        return Cow::Borrowed(head);
    }
    let mut content = Vec::new();
    let _ = GzDecoder::new(head).take(most as u64).read_to_end(&mut content);
    Cow::Owned(content)
}

/// Like [`atomic::stage`], but gzipped if the name says so.
pub fn stage(path: &Path, fill: impl FnOnce(&mut dyn Sink) -> io::Result<()>) -> crate::Result<Staged> {
    if !is_named_gz(path) {
        return atomic::stage(path, fill);
    }
    atomic::stage(path, |out| {
        // A 3MF is written with seeks, which a gzip stream does not allow.
        let mut content = Cursor::new(Vec::new());
        fill(&mut content)?;
        let mut packer = GzEncoder::new(out, Compression::new(3));
        packer.write_all(content.get_ref())?;
        packer.finish().map(drop)
    })
}
