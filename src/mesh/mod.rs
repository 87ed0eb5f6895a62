//! A model as its file describes it: geometry, appearance, names and labels.

mod adjacency;
mod appearance;
mod attribute;
mod back_to_back;
mod buckets;
mod bulk;
mod coordinates;
mod cutting;
mod domain;
mod draft;
mod facade;
mod file_info;
mod geometry;
mod joining;
mod material;
mod measures;
mod normals;
mod objects;
mod outline;
mod polygons;
mod property;
mod proxy;
mod rings;
mod runs;
mod sets;
mod texture;
mod threads;
mod weld;

pub use crate::labels::{Color, Domain, Label, LabelInfo, LabelSource, Labelling, Palette, TriangleId};
pub use adjacency::Topology;
pub use facade::Mesh;
pub use objects::Node;

pub(crate) use attribute::{Attribute, Indexing};
pub(crate) use coordinates::Coordinates;
pub(crate) use draft::Draft;
pub(crate) use file_info::FileInfo;
pub(crate) use geometry::{BLOCK, Primitive};
pub(crate) use material::{Alpha, Material};
pub(crate) use objects::{Naming, ObjectRun, Part};
pub(crate) use polygons::{Polygons, triangles_of_strip};
pub(crate) use property::{Property, find_property, whole_value};
pub(crate) use proxy::Proxy;
pub(crate) use rings::EdgeFault;
pub(crate) use sets::DisjointSets;
pub(crate) use texture::{Image, Texture, Wrap};
