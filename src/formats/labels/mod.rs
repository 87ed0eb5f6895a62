//! Labels without geometry: NPY, CSV, or one number a line.

mod npy;
mod table;

use std::collections::BTreeMap;
use std::path::Path;

pub(crate) use npy::{write_npy, write_values};
pub(super) use table::write_csv;

use super::Parsed;
use super::source::read_file;
use crate::mesh::Label;
use crate::{Error, Result};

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
        let bytes = super::gzip::unpacked(bytes).map_err(|cause| Error::file(name, cause))?;
        let read = if bytes.starts_with(npy::MAGIC) { npy::read } else { table::read };
        read(&bytes, triangle_count).map_err(|cause| Error::file(name, cause))
    }
}

/// Reads one label per triangle, and refuses any other number of them.
pub fn read_labels(path: &Path, triangle_count: usize) -> Result<ImportedLabels> {
    ImportedLabels::from_bytes(&read_file(path)?, path, triangle_count)
}

fn check_count(labels: usize, triangles: usize) -> Parsed<()> {
    if labels == triangles {
        Ok(())
    } else {
        Err(format!("it has {labels} labels, but the model has {triangles} triangles"))
    }
}

fn label(value: f64) -> Parsed<Label> {
    match f64::from(value as u16) == value {
        true => Ok(Label(value as u16)),
        false => Err(format!("{value} is not a label; labels are whole numbers from 0 (unpainted) to 65535")),
    }
}
