//! glTF 2.0 and GLB, flattened into one mesh: nodes depth first, and each node's primitives in order.

mod accessor;
mod buffers;
mod document;
mod draco;
mod labels;
mod materials;
mod meshopt;
mod primitive;
mod scene;
mod source_materials;
mod unread;
mod write;

pub use write::Glb;

use super::progress::Progress;
use super::reading::resources::Resources;
use super::syntax::text;
use crate::error::Parsed;
use crate::mesh::Draft;
use buffers::Buffers;
use document::Document;

const JSON_CHUNK: &[u8; 4] = b"JSON";
const BINARY_CHUNK: &[u8; 4] = b"BIN\0";
const GEOMETRY_EXTENSIONS: [&str; 6] = [
    "KHR_node_visibility",
    "KHR_draco_mesh_compression",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "EXT_meshopt_compression",
    "EXT_mesh_gpu_instancing",
];

pub fn read(bytes: &[u8], resources: &mut Resources, progress: &Progress) -> Parsed<Draft> {
    let (json, binary) = split(bytes)?;
    let document = Document::parse(&json)?;
    // A missing look or light still leaves a true shape; an unknown way of storing geometry does not.
    let only_affects_looks = |name: &str| {
        ["_materials_", "_texture_", "_lights_", "_animation_", "_xmp"]
            .iter()
            .any(|kind| name.contains(kind))
    };
    let is_unknown = |name: &&String| !GEOMETRY_EXTENSIONS.contains(&name.as_str()) && !only_affects_looks(name);
    if let Some(name) = document.extensions_required.iter().find(is_unknown) {
        return Err(format!(
            "it requires the glTF extension {name}, which Facepaint does not read"
        ));
    }
    let buffers = Buffers::load(&document, binary, resources);
    let mut draft = Draft {
        colors_multiply: true,
        ..Draft::default()
    };
    draft.file.unit = Some("meter".into());
    let baked_labels = scene::flatten(&buffers, &mut draft, progress)?;
    draft.materials = materials::convert(&buffers, resources);
    labels::attach(&document, baked_labels, &mut draft);
    draft.file.unread.extend(unread::list(&document));
    Ok(draft)
}

/// The JSON, and a GLB's binary chunk.
fn split(bytes: &[u8]) -> Parsed<(String, Option<&[u8]>)> {
    let (json, binary) = if bytes.starts_with(b"glTF") {
        chunks(bytes)?
    } else {
        (bytes, None)
    };
    let mut json = text::decode(json);
    json.truncate(json.trim_end_matches('\0').len());
    Ok((json, binary))
}

fn chunks(bytes: &[u8]) -> Parsed<(&[u8], Option<&[u8]>)> {
    let cut_short = |what: &str| format!("byte {}: the GLB is cut off inside its {what}", bytes.len());
    let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk::<4>);
    let version = u32::from_le_bytes(*word(4).ok_or_else(|| cut_short("header"))?);
    if version != 2 {
        return Err(format!(
            "byte 4: this is GLB version {version}, and only version 2 is read"
        ));
    }
    let mut offset = 12;
    let mut json = None;
    let mut binary = None;
    while let (Some(&length), Some(kind), None) = (word(offset), word(offset + 4), binary) {
        let content = bytes[offset + 8..].get(..u32::from_le_bytes(length) as usize);
        match kind {
            JSON_CHUNK if json.is_none() => json = Some(content.ok_or_else(|| cut_short("JSON chunk"))?),
            BINARY_CHUNK => binary = Some(content.ok_or_else(|| cut_short("binary chunk"))?),
            _ => {}
        }
        offset += 8 + content.map_or(bytes.len(), <[u8]>::len);
    }
    Ok((json.ok_or_else(|| cut_short("header"))?, binary))
}
