//! Reducing a model's own colours to a few regions.

pub(crate) mod color_regions;
pub(crate) mod plain;
pub(crate) mod quantize;
