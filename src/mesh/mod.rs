//! A model as its file describes it: geometry, appearance, names and labels.

mod adjacency;
mod appearance;
mod attribute;
mod back_to_back;
mod buckets;
mod color;
mod domain;
mod draft;
mod geometry;
mod label;
mod material;
mod measures;
mod normals;
mod objects;
mod origin;
mod polygons;
mod property;
mod runs;
mod stand_in;
mod texture;
mod values;
mod weld;

pub use adjacency::Topology;
pub use color::Color;
pub use domain::Domain;
pub use geometry::{Mesh, Node, TriangleId};
pub use label::{Label, LabelInfo, Labelling, Palette};
pub use origin::LabelSource;

pub(crate) use adjacency::EdgeFault;
pub(crate) use attribute::{Attribute, Indexing};
pub(crate) use color::{Rgba, encode_srgb, linear_from_rgba, rgba_from_linear, rgba_from_unit};
pub(crate) use draft::{Coordinates, Draft, Part, Primitive};
pub(crate) use geometry::BLOCK;
pub(crate) use material::{Alpha, Material};
pub(crate) use objects::ObjectRun;
pub(crate) use origin::Origin;
pub(crate) use polygons::{Polygons, triangles_of_strip};
pub(crate) use property::{Property, find_property, whole_value};
pub(crate) use runs::Runs;
pub(crate) use stand_in::StandIn;
pub(crate) use texture::{Image, Texture, Wrap};
