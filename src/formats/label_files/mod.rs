//! Labels without geometry: arrays, tables and lists.

mod blank_rows;
pub(crate) mod classes;
mod expected;
mod id_columns;
mod json;
mod lists;
mod npy;
mod npz;
mod probabilities;
mod quotes;
pub(super) mod table;
mod table_header;
mod write;

use std::collections::BTreeMap;
use std::path::Path;

pub(crate) use expected::LabelFile;
pub(crate) use npy::{write_npy, write_values};
pub(crate) use npz::write as write_npz;
pub(crate) use write::{json_key_of, write_csv, write_json, write_lines};

use super::kitti;
use super::syntax::{gzip, text};
use super::table::Format;
use crate::error::Parsed;
use crate::io::source::read_file;
use crate::labels::{Domain, Label, Palette};
use crate::mesh::Mesh;
use crate::{Error, Result};
use expected::Expected;

/// What a label file holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImportedLabels {
    /// One label per triangle.
    pub labels: Vec<Label>,
    /// The names that a CSV gives.
    pub names: BTreeMap<Label, String>,
    /// What had to be guessed.
    pub warnings: Vec<String>,
}

impl ImportedLabels {
    /// Like [`read_labels`], from memory. `name` is for messages.
    pub fn from_bytes(bytes: &[u8], name: &Path, triangle_count: usize) -> Result<Self> {
        let file = read(bytes, &Expected::Labels { triangle_count }).map_err(|cause| Error::file(name, cause))?;
        let label = |value: i64| Label(value as u16);
        Ok(Self {
            labels: file.values.into_iter().map(label).collect(),
            names: file
                .names
                .into_iter()
                .filter(|(value, _)| *value != 0)
                .map(|(value, name)| (label(value), name))
                .collect(),
            warnings: file.warnings,
        })
    }
}

/// Reads one label from 0 to 65535 per triangle, and refuses anything else.
/// [`Command::Import`](crate::editor::Command::Import) also takes other values, and labels for faces or vertices.
pub fn read_labels(path: &Path, triangle_count: usize) -> Result<ImportedLabels> {
    ImportedLabels::from_bytes(&read_file(path)?, path, triangle_count)
}

/// Without a `domain`, an id column or the length decides.
pub(crate) fn read_values(
    bytes: &[u8],
    name: &Path,
    mesh: &Mesh,
    domain: Option<Domain>,
    palette: &Palette,
) -> Result<LabelFile> {
    if Format::of_path(name) == Some(Format::KittiLabel) && bytes.len() == 4 * mesh.element_count() {
        let [values, instances] =
            kitti::labels_in(bytes, mesh.element_count()).map_err(|cause| Error::file(name, cause))?;
        let has_instances = instances.iter().any(|&instance| instance != 0);
        return Ok(LabelFile {
            domain: if mesh.is_cloud() {
                Domain::Vertex
            } else {
                Domain::Triangle
            },
            values,
            json_lists: Vec::from_iter(has_instances.then(|| (json_key_of(kitti::INSTANCES).into(), instances))),
            ..LabelFile::default()
        });
    }
    read(bytes, &Expected::values(mesh, domain, palette)).map_err(|cause| Error::file(name, cause))
}

fn read(bytes: &[u8], expected: &Expected) -> Parsed<LabelFile> {
    let bytes = gzip::unpacked(bytes, expected.unpacked_limit(bytes.len()))?;
    if bytes.starts_with(npy::MAGIC) {
        return npy::read(&bytes, expected);
    }
    if bytes.starts_with(npz::MAGIC) {
        return npz::read(&bytes, expected);
    }
    let (content, guessed) = text::decode_with_guess(&bytes);
    let mut file = if json::is_json(&content) {
        json::read(&content, expected)?
    } else if lists::is_lists(&content) {
        lists::read(&content, expected)?
    } else {
        table::read(&content, expected)?
    };
    if file.names.values().any(|name| !name.is_ascii())
        && let Some(code_page) = guessed
    {
        file.warnings.push(text::note_on_guess(code_page));
    }
    Ok(file)
}
