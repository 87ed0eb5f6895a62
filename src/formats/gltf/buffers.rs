//! The bytes behind buffer views: in the GLB, in data URIs, in files, or compressed.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use percent_encoding::percent_decode_str;

use super::document::{Document, item};
use super::meshopt;
use crate::error::Parsed;
use crate::formats::limits;
use crate::formats::reading::resources::Resources;

pub struct Buffers<'a> {
    pub document: &'a Document,
    /// A failure matters only once the buffer is used.
    buffers: Vec<Parsed<Rc<Cow<'a, [u8]>>>>,
    unpacked: Vec<OnceCell<Parsed<Vec<u8>>>>,
    unpack_budget: Cell<u64>,
}

impl<'a> Buffers<'a> {
    pub fn load(document: &'a Document, binary_chunk: Option<&'a [u8]>, resources: &mut Resources) -> Self {
        let mut by_uri = HashMap::new();
        let mut total = binary_chunk.map_or(0, <[u8]>::len);
        let mut load = |index: usize, uri: Option<&'a str>| match uri {
            None => binary_chunk
                .map(|chunk| Rc::new(chunk.into()))
                .ok_or_else(|| format!("buffer {index} has no data")),
            Some(uri) => Clone::clone(by_uri.entry(uri).or_insert_with(|| {
                let bytes =
                    fetch(uri, resources).map_err(|cause| format!("buffer {index} ({}): {cause}", short_name(uri)))?;
                total += bytes.len();
                Ok(Rc::new(Cow::Owned(bytes)))
            })),
        };
        let buffers = document
            .buffers
            .iter()
            .enumerate()
            .map(|(index, buffer)| load(index, buffer.uri.as_deref()))
            .collect();
        let unpacked = document.buffer_views.iter().map(|_| OnceCell::new()).collect();
        Self {
            document,
            buffers,
            unpacked,
            unpack_budget: Cell::new(limits::unpacked_size(total)),
        }
    }

    /// Accounts for memory that the file's own bytes do not back.
    pub fn spend(&self, bytes: u64, what: &str) -> Parsed<()> {
        let left = self.unpack_budget.get().checked_sub(bytes);
        self.unpack_budget.set(left.ok_or_else(|| {
            format!("{what} would unpack to {bytes} bytes, beyond the limit for a file of this size")
        })?);
        Ok(())
    }

    pub fn budget(&self) -> u64 {
        self.unpack_budget.get()
    }

    pub fn view(&self, index: usize) -> Parsed<&[u8]> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let slice = |buffer: usize, offset: usize, length: usize| -> Parsed<&[u8]> {
            let bytes = item(&self.buffers, buffer, "buffer")?.as_ref().map_err(String::clone)?;
            bytes.get(offset..offset.saturating_add(length)).ok_or_else(|| {
                format!(
                    "buffer view {index} needs {length} bytes from byte {offset}, but buffer {buffer} has {}",
                    bytes.len()
                )
            })
        };
        let Some(packed) = &view.extensions.meshopt else {
            return slice(view.buffer, view.byte_offset, view.byte_length);
        };
        let unpack = || {
            self.spend(
                (packed.count as u64).saturating_mul(packed.byte_stride as u64),
                &format!("buffer view {index}"),
            )?;
            let bytes = slice(packed.buffer, packed.byte_offset, packed.byte_length)?;
            meshopt::decode(packed, bytes).map_err(|cause| format!("buffer view {index}: {cause}"))
        };
        self.unpacked[index]
            .get_or_init(unpack)
            .as_deref()
            .map_err(String::clone)
    }
}

pub fn fetch(uri: &str, resources: &mut Resources) -> Parsed<Vec<u8>> {
    let Some(data) = uri.strip_prefix("data:") else {
        return resources.read(&file_reference(uri, resources));
    };
    let (kind, payload) = data.split_once(',').ok_or("its data URI has no comma")?;
    let mut bytes: Vec<u8> = percent_decode_str(payload).collect();
    if !kind.ends_with("base64") {
        return Ok(bytes);
    }
    bytes.retain(|&byte| byte > b' ' && byte != b'=');
    STANDARD_NO_PAD
        .decode(bytes)
        .map_err(|error| format!("its base64 is damaged: {error}"))
}

/// URIs should be percent-encoded, but a name with a real `%` in it often is not.
pub fn file_reference(uri: &str, resources: &Resources) -> String {
    let decoded = percent_decode_str(uri).decode_utf8_lossy();
    if resources.locate(&decoded).is_err() && resources.locate(uri).is_ok() {
        uri.into()
    } else {
        decoded.into()
    }
}

fn short_name(uri: &str) -> &str {
    if uri.starts_with("data:") { "embedded" } else { uri }
}
