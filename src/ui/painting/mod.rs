//! The panels for painting: tools, labels, objects and the folder.

pub(crate) mod folder;
pub(crate) mod footer;
pub(crate) mod label_fields;
pub(crate) mod layers;
pub(crate) mod objects;
pub(crate) mod palette;
pub(crate) mod selection;
pub(crate) mod tools;
