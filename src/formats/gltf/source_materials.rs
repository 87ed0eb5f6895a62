//! A glTF's own materials with all their maps, read again for an export. Opening a model decodes only what is drawn.

use serde_json::Value;

use super::buffers::{Buffers, fetch};
use super::document::{Document, make_whole_floats_integers};
use super::materials;
use crate::error::Parsed;
use crate::formats::original::Original;
use crate::formats::reading::resources::Resources;
use crate::mesh::Mesh;

pub struct SourceMaterials {
    /// The whole document.
    pub json: Value,
    /// For each material, the set of texture coordinates that the mesh has.
    pub uv_sets: Vec<Option<usize>>,
    /// Each as it is stored, unless it cannot be read.
    pub images: Vec<Option<Vec<u8>>>,
}

impl SourceMaterials {
    pub fn read(mesh: &Mesh) -> Parsed<Self> {
        let original = Original::of(mesh)?;
        let (text, binary) = super::split(&original.bytes)?;
        let document = Document::parse(&text)?;
        let mut resources = Resources::beside(original.path, None);
        let buffers = Buffers::load(&document, binary, &mut resources);
        let mut images = Vec::new();
        for image in &document.images {
            let bytes = match (image.buffer_view, &image.uri) {
                (Some(view), _) => buffers.view(view).map(<[u8]>::to_vec).ok(),
                (None, Some(uri)) => fetch(uri, &mut resources).ok(),
                (None, None) => None,
            };
            buffers.spend(
                if image.buffer_view.is_some() {
                    bytes.as_ref().map_or(0, Vec::len) as u64
                } else {
                    0
                },
                "its images",
            )?;
            images.push(bytes);
        }
        let mut json = serde_json::from_str(&text).map_err(|error| error.to_string())?;
        make_whole_floats_integers(&mut json);
        Ok(Self {
            json,
            uv_sets: document.materials.iter().map(materials::uv_set).collect(),
            images,
        })
    }
}
