//! A ZIP archive, unpacked within the limits.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use percent_encoding::percent_decode_str;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::text;
use crate::error::Parsed;
use crate::formats::limits;
use crate::io::memory;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    parts: BTreeMap<String, usize>,
    unpack_budget: u64,
}

/// Part names are URIs that ignore case.
pub fn part_name(reference: &str) -> String {
    let name = percent_decode_str(reference)
        .decode_utf8_lossy()
        .replace('\\', "/")
        .to_lowercase();
    name.trim_start_matches("./").trim_start_matches('/').to_owned()
}

impl<'a> Archive<'a> {
    /// `kind` is for messages.
    pub fn open(bytes: &'a [u8], kind: &str) -> Parsed<Self> {
        let damaged = |error| {
            format!(
                "byte {}: the {kind} archive is damaged or cut off ({error})",
                bytes.len()
            )
        };
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = (0..zip.len()).filter_map(|index| {
            let entry = zip.by_index_raw(index).ok()?;
            Some((part_name(&text::string(entry.name_raw())), index))
        });
        let parts = names.collect();
        Ok(Self {
            zip,
            parts,
            unpack_budget: limits::unpacked_size(bytes.len()),
        })
    }

    /// For all that is unpacked, in bytes.
    pub fn with_limit(self, unpack_budget: u64) -> Self {
        Self { unpack_budget, ..self }
    }

    /// As [`part_name`] spells them.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.parts.keys().map(String::as_str)
    }

    pub fn has(&self, part: &str) -> bool {
        self.parts.contains_key(part)
    }

    pub fn bytes(&mut self, part: &str) -> Parsed<Vec<u8>> {
        let &index = self
            .parts
            .get(part)
            .ok_or_else(|| format!("the archive has no part {part}"))?;
        let entry = self.zip.by_index(index).map_err(|error| format!("{part}: {error}"))?;
        let size = entry.size();
        self.unpack_budget = self.unpack_budget.checked_sub(size).ok_or_else(|| {
            format!(
                "{part} would unpack to {size} bytes, beyond the limit of {} for this archive",
                self.unpack_budget
            )
        })?;
        let mut bytes = Vec::new();
        memory::reserve(&mut bytes, size + 1)?;
        // One byte more than declared reaches the checksum, and exposes a size that lies.
        entry
            .take(size + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| format!("{part} is damaged: {error}"))?;
        if bytes.len() as u64 > size {
            Err(format!("{part} unpacks to more than its declared size of {size} bytes"))
        } else {
            Ok(bytes)
        }
    }

    /// The archive with new content in some parts, which may be new themselves. The others are copied without being unpacked.
    pub fn with_parts(&mut self, new: &BTreeMap<String, Vec<u8>>) -> zip::result::ZipResult<Vec<u8>> {
        let by_index: BTreeMap<usize, &Vec<u8>> = new
            .iter()
            .filter_map(|(name, bytes)| Some((*self.parts.get(name).or(self.parts.get(&part_name(name)))?, bytes)))
            .collect();
        let options = |bytes: &[u8]| {
            SimpleFileOptions::default()
                .compression_level(Some(3))
                .large_file(bytes.len() > u32::MAX as usize)
        };
        let mut copy = ZipWriter::new(Cursor::new(Vec::new()));
        for index in 0..self.zip.len() {
            let entry = self.zip.by_index_raw(index)?;
            let Some(bytes) = by_index.get(&index) else {
                copy.raw_copy_file(entry)?;
                continue;
            };
            copy.start_file(text::string(entry.name_raw()), options(bytes))?;
            copy.write_all(bytes)?;
        }
        for (name, bytes) in new
            .iter()
            .filter(|(name, _)| !self.has(name) && !self.has(&part_name(name)))
        {
            copy.start_file(name, options(bytes))?;
            copy.write_all(bytes)?;
        }
        Ok(copy.finish()?.into_inner())
    }

    pub fn text(&mut self, part: &str) -> Parsed<String> {
        let bytes = self.bytes(part)?;
        if text::is_wide(&bytes) {
            return Ok(text::decode(&bytes));
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|other| text::decode(other.as_bytes())))
    }
}
