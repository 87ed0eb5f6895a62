//! A model as its file describes it: geometry, appearance, names and labels.

mod buckets;
pub(crate) mod cloud;
mod cutting;
mod draft;
pub(crate) mod edges;
mod facade;
mod fields;
mod file_info;
pub(crate) mod looks;
mod objects;
mod outline;
mod polygons;
mod property;
mod proxy;
mod rebuilding;
mod runs;
mod sets;
pub(crate) mod shape;
mod threads;

pub use crate::labels::{Color, Domain, Label, LabelInfo, LabelSource, Labelling, Palette, TriangleId};
pub use edges::adjacency::Topology;
pub use facade::Mesh;
pub use objects::Node;

pub(crate) use draft::Draft;
pub(crate) use edges::rings::EdgeFault;
pub(crate) use fields::FieldView;
pub(crate) use file_info::{FileInfo, Overwritten};
pub(crate) use looks::attribute::{Attribute, Indexing};
pub(crate) use looks::material::{Alpha, Material};
pub(crate) use looks::texture::{Image, Texture, Wrap};
pub(crate) use objects::{Naming, ObjectRun, Part};
pub(crate) use polygons::{Polygons, triangles_of_strip};
pub(crate) use property::{Property, find_property, whole_value};
pub(crate) use proxy::Proxy;
pub(crate) use sets::DisjointSets;
pub(crate) use shape::coordinates::Coordinates;
pub(crate) use shape::geometry::{BLOCK, Primitive};
