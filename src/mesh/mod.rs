//! A model as its file describes it: geometry, appearance, names and labels.

mod adjacency;
mod appearance;
mod attribute;
mod back_to_back;
mod buckets;
mod bulk;
mod cutting;
mod domain;
mod draft;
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
mod runs;
mod sets;
mod texture;
mod threads;
mod weld;

pub use crate::labels::{Color, Domain, Label, LabelInfo, LabelSource, Labelling, Palette, TriangleId};
pub use adjacency::Topology;
pub use geometry::{Mesh, Node};

pub(crate) use adjacency::EdgeFault;
pub(crate) use attribute::{Attribute, Indexing};
pub(crate) use draft::{Coordinates, Draft, Part, Primitive};
pub(crate) use geometry::BLOCK;
pub(crate) use material::{Alpha, Material};
pub(crate) use objects::ObjectRun;
pub(crate) use polygons::{Polygons, triangles_of_strip};
pub(crate) use property::{Property, find_property, whole_value};
pub(crate) use proxy::Proxy;
pub(crate) use runs::Runs;
pub(crate) use sets::DisjointSets;
pub(crate) use texture::{Image, Texture, Wrap};

#[cfg(test)]
impl Mesh {
    /// Of `2 side side` triangles.
    pub(crate) fn rippled_sheet(side: u32) -> Self {
        let position = |vertex: u32| {
            let [x, y] = [vertex % (side + 1), vertex / (side + 1)].map(|step| f64::from(step) / f64::from(side));
            glam::DVec3::new(x, y, 0.05 * (9.0 * x).sin() * (7.0 * y).cos())
        };
        let corners = (0..side * side).map(|cell| cell / side * (side + 1) + cell % side);
        let triangles = corners.flat_map(|at| [[at, at + 1, at + side + 2], [at, at + side + 2, at + side + 1]]);
        Self::new((0..(side + 1).pow(2)).map(position).collect::<Vec<_>>(), triangles.collect::<Vec<_>>()).unwrap()
    }
}
