//! What a reader fills in before it becomes a [`Mesh`](super::Mesh).

use std::collections::BTreeMap;
use std::path::PathBuf;

use glam::{DVec3, Vec2, Vec3};

use super::{Attribute, Material, Node, Property, Runs};
use crate::io::stamp::FileStamp;
use crate::labels::{Labelling, Rgba};

/// Vertex positions, in the precision that the file has.
#[derive(Debug)]
pub(crate) enum Coordinates {
    Single(Vec<Vec3>),
    Double(Vec<DVec3>),
}

impl Default for Coordinates {
    fn default() -> Self {
        Self::Single(Vec::new())
    }
}

impl Coordinates {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(points) => points.len(),
            Self::Double(points) => points.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, vertex: u32) -> DVec3 {
        match self {
            Self::Single(points) => points[vertex as usize].as_dvec3(),
            Self::Double(points) => points[vertex as usize],
        }
    }

    /// Switches to doubles, for values that singles would round.
    pub fn widened(&mut self) -> &mut Vec<DVec3> {
        match self {
            Self::Double(points) => points,
            Self::Single(points) => {
                *self = Self::Double(points.iter().map(|point| point.as_dvec3()).collect());
                self.widened()
            }
        }
    }
}

/// A named object, group, solid or node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub name: String,
    pub node: Option<u32>,
    /// The file says that it is not to be seen or printed, as with a slicer's support blocker.
    pub is_helper: bool,
    /// In a slicer's project, the slot that prints what is not painted.
    pub filament: Option<u16>,
}

/// A line segment (`N` = 2) or a point (`N` = 1).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Primitive<const N: usize> {
    pub vertices: [u32; N],
    pub material: Option<u32>,
}

/// Readers check every vertex index, so that nothing later has to.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub format: &'static str,
    pub unit: Option<String>,
    pub z_is_up: bool,
    pub positions: Coordinates,
    pub triangles: Vec<[u32; 3]>,
    /// The first triangle of each face, and then the triangle count. Empty when every face is one triangle.
    pub face_starts: Vec<u32>,
    pub lines: Vec<Primitive<2>>,
    pub points: Vec<Primitive<1>>,
    pub normals: Option<Attribute<Vec3>>,
    pub uvs: Option<Attribute<Vec2>>,
    pub colors: Option<Attribute<Rgba>>,
    /// glTF multiplies vertex colours by the material. Elsewhere a texture beats them, and they beat a plain colour.
    pub colors_multiply: bool,
    pub materials: Vec<Material>,
    pub material_runs: Runs,
    pub parts: Vec<Part>,
    pub part_runs: Runs,
    /// Some value for the triangles of a 3MF whose last two corners a mirroring transform has swapped.
    pub rewound_runs: Runs,
    pub nodes: Vec<Node>,
    pub labelling: Option<Labelling>,
    pub properties: Vec<Property>,
    /// The one that `labelling` came from.
    pub label_property: Option<usize>,
    pub class_names: BTreeMap<i64, String>,
    /// What the file holds besides all this, each as a noun phrase. Only a copy of the file keeps it.
    pub unread: Vec<String>,
    /// The model's file and every file that it refers to.
    pub sources: Vec<PathBuf>,
    /// Of the model's file, from before it was read.
    pub stamp: Option<FileStamp>,
    pub warnings: Vec<String>,
    /// The file ends early, as one does while it is being written.
    pub cut_short: bool,
}

impl Draft {
    /// The vertices that lines and points use, with repeats.
    pub fn primitive_vertices(&self) -> impl Iterator<Item = u32> + Clone {
        self.lines.iter().flat_map(|line| line.vertices).chain(self.points.iter().map(|point| point.vertices[0]))
    }

    /// Starts a part at the next triangle or face. Parts of one name are one object.
    pub fn begin_part(&mut self, first: usize, name: String, node: Option<u32>) {
        self.begin(first, Part { name, node, ..Part::default() });
    }

    pub fn begin(&mut self, first: usize, part: Part) {
        self.part_runs.switch(first, Some(self.parts.len() as u32));
        self.parts.push(part);
    }
}
