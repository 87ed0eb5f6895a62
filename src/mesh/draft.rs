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

    /// Whether it has nothing but points, and each vertex is one, in order.
    pub fn is_cloud(&self) -> bool {
        let lists_each_vertex = || {
            self.points
                .iter()
                .map(|point| point.vertices[0])
                .eq(0..self.positions.len() as u32)
        };
        self.triangles.is_empty() && self.lines.is_empty() && (self.points.is_empty() || lists_each_vertex())
    }

    /// From a value for each of the domain to one for each triangle, or each point of a cloud.
    pub fn per_element<T: Copy + PartialEq>(&self, domain: Domain, values: &[T]) -> Vec<T> {
        if self.is_cloud() {
            return values.to_vec();
        }
        per_triangle(&self.triangles, &self.face_starts, domain, values)
    }
}
