//! The ZIP archive around a 3MF.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};

use percent_encoding::percent_decode_str;
use quick_xml::events::Event;
use zip::ZipArchive;

use super::model::Attributes;
use crate::formats::{Parsed, limits, text};

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    parts: BTreeMap<String, usize>,
    unpack_budget: u64,
}

/// Part names are URIs that ignore case.
pub fn part_name(reference: &str) -> String {
    let name = percent_decode_str(reference).decode_utf8_lossy().replace('\\', "/").to_lowercase();
    name.trim_start_matches("./").trim_start_matches('/').to_owned()
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Parsed<Self> {
        let damaged = |error| format!("byte {}: the 3MF archive is damaged or cut off ({error})", bytes.len());
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = (0..archive.len()).filter_map(|index| {
            let entry = archive.by_index_raw(index).ok()?;
            Some((part_name(&text::string(entry.name_raw())), index))
        });
        let parts = names.collect();
        Ok(Self { archive, parts, unpack_budget: limits::unpacked_size(bytes.len()) })
    }

    /// By the package's relationship, or failing that by the usual extension.
    pub fn root_part(&mut self) -> Parsed<String> {
        let relationships =
            if self.parts.contains_key("_rels/.rels") { self.text("_rels/.rels")? } else { String::new() };
        let mut reader = quick_xml::Reader::from_str(&relationships);
        while let Ok(event) = reader.read_event() {
            match event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let attributes = Attributes::of(&tag)?;
                    if attributes.text("Type").is_some_and(|kind| kind.ends_with("/3dmodel")) {
                        return Ok(part_name(&attributes.text("Target").unwrap_or_default()));
                    }
                }
                Event::Eof => break,
                _ => {}
            }
        }
        let models = self.parts.keys().filter(|name| name.ends_with(".model"));
        models
            .min_by_key(|name| name.len())
            .cloned()
            .ok_or_else(|| "this ZIP archive holds no 3MF model; unpack it first".into())
    }

    pub fn bytes(&mut self, part: &str) -> Parsed<Vec<u8>> {
        let &index = self.parts.get(part).ok_or_else(|| format!("the archive has no part {part}"))?;
        let entry = self.archive.by_index(index).map_err(|error| format!("{part}: {error}"))?;
        let size = entry.size();
        self.unpack_budget = self.unpack_budget.checked_sub(size).ok_or_else(|| {
            format!("{part} would unpack to {size} bytes, beyond the limit of {} for this archive", self.unpack_budget)
        })?;
        let mut bytes = Vec::new();
        limits::reserve(&mut bytes, size + 1)?;
        // One byte more than declared reaches the checksum, and exposes a size that lies.
        entry.take(size + 1).read_to_end(&mut bytes).map_err(|error| format!("{part} is damaged: {error}"))?;
        match bytes.len() as u64 > size {
            true => Err(format!("{part} unpacks to more than its declared size of {size} bytes")),
            false => Ok(bytes),
        }
    }

    pub fn text(&mut self, part: &str) -> Parsed<String> {
        let bytes = self.bytes(part)?;
        if text::is_wide(&bytes) {
            return Ok(text::decode(&bytes));
        }
        Ok(String::from_utf8(bytes).unwrap_or_else(|other| text::decode(other.as_bytes())))
    }
}
