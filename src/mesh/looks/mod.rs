//! Colours, textures and normals. Start at `materials.rs`.

pub(crate) mod attribute;
pub(crate) mod material;
pub(crate) mod materials;
pub(crate) mod normals;
pub(crate) mod texture;
