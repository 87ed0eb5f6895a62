//! What a reader fills in before it becomes a [`Mesh`](super::Mesh).

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};

use super::file_info::FileInfo;
use super::looks::attribute::Attribute;
use super::looks::material::Material;
use super::objects::{Naming, Node, Part};
use super::property::Property;
use super::runs::Runs;
use super::shape::coordinates::Coordinates;
use super::shape::domains::per_triangle;
use super::shape::geometry::Primitive;
use crate::labels::{Domain, Labelling, Rgba};

/// Readers check every vertex index, so that nothing later has to. The mesh's parts explain the fields.
#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub file: FileInfo,

    // For `Geometry`.
    pub positions: Coordinates,
    pub triangles: Vec<[u32; 3]>,
    pub face_starts: Vec<u32>,
    pub lines: Vec<Primitive<2>>,
    pub points: Vec<Primitive<1>>,
    pub rewound_runs: Runs,

    // For `Normals` and `Materials`.
    pub normals: Option<Attribute<Vec3>>,
    pub uvs: Option<Attribute<Vec2>>,
    pub colors: Option<Attribute<Rgba>>,
    pub colors_multiply: bool,
    pub materials: Vec<Material>,
    pub material_runs: Runs,

    // For `Objects`.
    pub parts: Vec<Part>,
    pub part_runs: Runs,
    pub nodes: Vec<Node>,
    pub naming: Naming,

    // For `Properties`.
    pub labelling: Option<Labelling>,
    pub properties: Vec<Property>,
    pub label_property: Option<usize>,
    pub fields: Vec<crate::labels::Field>,
    pub layer_palettes: Vec<(String, crate::labels::Palette)>,
    pub class_names: BTreeMap<i64, String>,
}

impl Draft {
    /// Starts a part at the next triangle or face. Parts of one name are one object.
    pub fn begin_part(&mut self, first: usize, name: String, node: Option<u32>) {
        self.begin(
            first,
            Part {
                name,
                node,
                ..Part::default()
            },
        );
    }

    pub fn begin(&mut self, first: usize, part: Part) {
        self.part_runs.switch(first, Some(self.parts.len() as u32));
        self.parts.push(part);
    }

    /// `values` has one for each element of the domain.
    pub fn per_triangle<T: Copy + PartialEq>(&self, domain: Domain, values: &[T]) -> Vec<T> {
        per_triangle(&self.triangles, &self.face_starts, domain, values)
    }
}
