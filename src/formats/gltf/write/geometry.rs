//! The meshes of a GLB.

use std::collections::HashMap;
use std::ops::Range;

use glam::{DVec3, Vec3, Vec4};
use serde_json::{Value, json};

use super::builder::Builder;
use super::materials::{Look, Materials};
use super::rounding::rounded_apart;
use crate::error::Parsed;
use crate::formats::writing::painted::Painted;
use crate::labels::{Label, TriangleId, linear_from_rgba};
use crate::mesh::{Alpha, Primitive};
use crate::space::Bounds;

const TRIANGLES: u32 = 4;

/// What a vertex carries besides its position, as bits so that it can be compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Traits {
    normal: [u32; 3],
    uv: [u32; 2],
    color: [u16; 4],
}

const FILLER: Traits = Traits {
    normal: [0, 0, 1f32.to_bits()],
    uv: [0; 2],
    color: [u16::MAX; 4],
};

/// A range of the model's vertices in order, and then copies of those that need more than one set of traits.
struct VertexTable {
    first: u32,
    rows: Vec<(u32, Option<Traits>)>,
    copies: HashMap<(u32, Traits), u32>,
}

impl VertexTable {
    fn new(vertices: Range<u32>) -> Self {
        Self {
            first: vertices.start,
            rows: vertices.map(|vertex| (vertex, None)).collect(),
            copies: HashMap::new(),
        }
    }

    fn spanning(vertices: impl Iterator<Item = u32>) -> Self {
        let (low, high) = vertices.fold((u32::MAX, 0), |(low, high), vertex| {
            (low.min(vertex), high.max(vertex + 1))
        });
        Self::new(low..high)
    }

    fn row(&mut self, vertex: u32, traits: Traits) -> u32 {
        if *self.rows[(vertex - self.first) as usize].1.get_or_insert(traits) == traits {
            return vertex - self.first;
        }
        *self.copies.entry((vertex, traits)).or_insert_with(|| {
            self.rows.push((vertex, Some(traits)));
            self.rows.len() as u32 - 1
        })
    }

    /// Completes `accessor`, and returns its index.
    fn attribute<const N: usize>(
        &self,
        builder: &mut Builder,
        mut accessor: Value,
        encode: impl Fn(u32, Traits) -> [u8; N],
    ) -> usize {
        let bytes = self
            .rows
            .iter()
            .flat_map(|&(vertex, traits)| encode(vertex, traits.unwrap_or(FILLER)));
        accessor["bufferView"] = builder.view(bytes, json!({"target": 34962, "byteStride": N})).into();
        accessor["count"] = self.rows.len().into();
        builder.push("accessors", accessor)
    }
}

/// One primitive.
struct Run {
    look: Look,
    mode: u32,
    indices: Vec<u32>,
    /// Of each triangle, where the look does not tell.
    labels: Vec<Label>,
}

pub struct MeshWriter<'a> {
    model: &'a Painted<'a>,
    looks: Vec<Look>,
    /// How many of the model's materials are copied whole, and so expect colours and coordinates as they were.
    copied_materials: usize,
    /// GLB has single precision only. Far from the origin, a node's translation carries the rest.
    pub shift: DVec3,
    /// Of each vertex, less the shift.
    positions: Vec<Vec3>,
}

fn unorm16(linear: Vec4) -> [u16; 4] {
    linear.to_array().map(|value| (value * 65_535.0 + 0.5) as u16)
}

fn looks(model: &Painted) -> Vec<Look> {
    let mesh = model.mesh;
    let look = |triangle: TriangleId| match model.label(triangle) {
        Label::NONE => Look::Own(mesh.materials.index_of(triangle)),
        label => Look::Label(label),
    };
    let mut looks: Vec<Look> = mesh.triangle_ids().map(look).collect();
    // Many readers copy all vertices for each primitive, so finely mixed paint goes into vertex colours instead.
    let objects = if mesh.objects.has_nodes() {
        mesh.objects.runs().count().max(1)
    } else {
        1
    };
    let runs = looks.chunk_by(|a, b| a == b).count() / objects;
    if runs > 1024 || runs > 16 && runs * mesh.vertex_count() > 20_000_000 {
        let needs_material =
            |own| mesh.materials.get(own).texture.is_some() || mesh.materials.get(own).alpha != Alpha::Opaque;
        for look in looks
            .iter_mut()
            .filter(|look| !matches!(**look, Look::Own(own) if needs_material(own)))
        {
            *look = Look::Baked;
        }
    }
    looks
}

impl<'a> MeshWriter<'a> {
    pub fn new(model: &'a Painted, materials: &Materials, is_cut: bool) -> Self {
        let bounds = model.mesh.extents.of_all_drawn;
        let is_far = bounds.center().length() > 8.0 * bounds.radius() && !model.fits_single_precision();
        let shift = if is_far {
            model.placement.point(bounds.center())
        } else {
            DVec3::ZERO
        };
        // glTF has no NaN.
        let filler = model.placement.point(bounds.center());
        let shifted = |vertex| {
            Some(model.position(vertex))
                .filter(|point| point.is_finite())
                .unwrap_or(filler)
                - shift
        };
        let exact = (0..model.mesh.vertex_count() as u32).map(shifted);
        let positions = if is_cut {
            rounded_apart(exact)
        } else {
            exact.map(|point| point.as_vec3()).collect()
        };
        Self {
            model,
            positions,
            looks: looks(model),
            copied_materials: materials.copied_count(),
            shift,
        }
    }

    /// Each of these returns the index of its mesh, unless that would be empty.
    pub fn write_all(&self, builder: &mut Builder, materials: &mut Materials) -> Parsed<Option<usize>> {
        let mut table = VertexTable::new(0..self.model.mesh.vertex_count() as u32);
        let mut runs = self.triangle_runs(self.model.printed_triangles(), &mut table);
        runs.extend(self.line_and_point_runs(&mut table));
        self.write_mesh(&table, runs, builder, materials)
    }

    pub fn write_object(
        &self,
        triangles: Range<usize>,
        builder: &mut Builder,
        materials: &mut Materials,
    ) -> Parsed<Option<usize>> {
        let ids = triangles.map(|index| TriangleId(index as u32));
        let mut table = VertexTable::spanning(ids.clone().flat_map(|triangle| self.model.mesh.vertices(triangle)));
        let runs = self.triangle_runs(ids, &mut table);
        self.write_mesh(&table, runs, builder, materials)
    }

    pub fn write_lines_and_points(&self, builder: &mut Builder, materials: &mut Materials) -> Parsed<Option<usize>> {
        let mut table = VertexTable::spanning(self.model.mesh.geometry.primitive_vertices());
        let runs = self.line_and_point_runs(&mut table);
        self.write_mesh(&table, runs.into(), builder, materials)
    }

    fn triangle_runs(&self, triangles: impl Iterator<Item = TriangleId>, table: &mut VertexTable) -> Vec<Run> {
        let mut runs = Vec::<Run>::new();
        for triangle in triangles {
            let look = self.looks[triangle.index()];
            let mut run = runs.pop_if(|run| run.look == look).unwrap_or(Run {
                look,
                mode: TRIANGLES,
                indices: Vec::new(),
                labels: Vec::new(),
            });
            let mut vertices = self.model.mesh.vertices(triangle);
            // glTF has no NaN, so such a triangle keeps its place as an empty one.
            if !self.model.is_finite(triangle) {
                vertices = [table.first; 3];
            }
            for (vertex, traits) in vertices.into_iter().zip(self.traits(triangle, look)) {
                run.indices.push(table.row(vertex, traits));
            }
            if look == Look::Baked {
                run.labels.push(self.model.label(triangle));
            }
            runs.push(run);
        }
        runs
    }

    fn traits(&self, triangle: TriangleId, look: Look) -> [Traits; 3] {
        let mesh = self.model.mesh;
        let label = self.model.label(triangle);
        let material = mesh.materials.of(triangle);
        let is_copied = mesh
            .materials
            .index_of(triangle)
            .is_some_and(|index| (index as usize) < self.copied_materials);
        let normals = if mesh.normals.are_in_file() {
            mesh.normals.at_corners(triangle)
        } else {
            [Vec3::Z; 3]
        };
        let uvs = if is_copied || material.texture.is_none() {
            mesh.materials.corner_uvs(triangle)
        } else {
            mesh.materials.image_coordinates(triangle, material)
        };
        let colors = mesh.materials.own_colors(triangle).map(|own| match look {
            Look::Baked if label != Label::NONE => linear_from_rgba(self.model.palette.info(label).color.opaque()),
            Look::Baked => mesh.materials.tint(material, own),
            Look::Own(_) | Look::Label(_) if is_copied || !mesh.materials.has_own_colors() => {
                own.map_or(Vec4::ONE, linear_from_rgba)
            }
            Look::Own(_) | Look::Label(_) => mesh.materials.tint(material, own),
        });
        let rotation = self.model.placement.rotation.as_mat3();
        [0, 1, 2].map(|corner| Traits {
            normal: (rotation * normals[corner])
                .normalize_or(Vec3::Z)
                .to_array()
                .map(f32::to_bits),
            uv: uvs[corner].to_array().map(f32::to_bits),
            color: unorm16(colors[corner]),
        })
    }

    fn line_and_point_runs(&self, table: &mut VertexTable) -> [Run; 2] {
        [
            self.primitive_run(&self.model.mesh.geometry.lines, table),
            self.primitive_run(&Vec::from_iter(self.model.mesh.geometry.all_points()), table),
        ]
    }

    fn primitive_run<const N: usize>(&self, primitives: &[Primitive<N>], table: &mut VertexTable) -> Run {
        let mesh = self.model.mesh;
        let mut indices = Vec::new();
        for primitive in primitives
            .iter()
            .filter(|one| one.vertices.iter().all(|&vertex| mesh.position(vertex).is_finite()))
        {
            for (vertex, color) in primitive
                .vertices
                .into_iter()
                .zip(mesh.materials.primitive_colors(primitive))
            {
                indices.push(table.row(
                    vertex,
                    Traits {
                        color: unorm16(linear_from_rgba(color)),
                        ..FILLER
                    },
                ));
            }
        }
        Run {
            look: Look::Baked,
            mode: N as u32 - 1,
            indices,
            labels: Vec::new(),
        }
    }

    fn write_mesh(
        &self,
        table: &VertexTable,
        mut runs: Vec<Run>,
        builder: &mut Builder,
        materials: &mut Materials,
    ) -> Parsed<Option<usize>> {
        runs.retain(|run| !run.indices.is_empty());
        if runs.is_empty() {
            return Ok(None);
        }
        let shared = self.shared_attributes(table, builder);
        let colors = runs
            .iter()
            .any(|run| run.look.has_vertex_colors(self.model.mesh))
            .then(|| {
                let shorts = json!({"componentType": 5123, "type": "VEC4", "normalized": true});
                table.attribute::<8>(builder, shorts, |_, traits| {
                    bytemuck::cast(traits.color.map(u16::to_le))
                })
            });
        let mut primitives = Vec::new();
        for run in runs {
            let view = builder.view(
                run.indices.iter().flat_map(|index| index.to_le_bytes()),
                json!({"target": 34963}),
            );
            let indices =
                json!({"bufferView": view, "componentType": 5125, "type": "SCALAR", "count": run.indices.len()});
            let mut primitive = json!({
                "attributes": shared,
                "indices": builder.push("accessors", indices),
                "material": materials.index_of(run.look, builder)?,
                "mode": run.mode,
            });
            if run.look.has_vertex_colors(self.model.mesh) {
                primitive["attributes"]["COLOR_0"] = colors.into();
            }
            if run.labels.iter().any(|&label| label != Label::NONE) {
                let view = builder.view(run.labels.iter().flat_map(|label| label.0.to_le_bytes()), json!({}));
                let labels =
                    json!({"bufferView": view, "componentType": 5123, "type": "SCALAR", "count": run.labels.len()});
                primitive["extras"] = json!({"labels": builder.push("accessors", labels)});
            }
            primitives.push(primitive);
        }
        Ok(Some(builder.push("meshes", json!({"primitives": primitives}))))
    }

    fn shared_attributes(&self, table: &VertexTable, builder: &mut Builder) -> Value {
        let mesh = self.model.mesh;
        let position = |vertex: u32| self.positions[vertex as usize];
        let floats = |shape: &str| json!({"componentType": 5126, "type": shape});
        let mut points = floats("VEC3");
        if let Some(extent) = Bounds::around(table.rows.iter().map(|row| position(row.0).as_dvec3())) {
            points["min"] = json!(extent.min.to_array());
            points["max"] = json!(extent.max.to_array());
        }
        let bytes_of = |vertex, _| bytemuck::cast(position(vertex).to_array().map(f32::to_le_bytes));
        let mut shared = json!({"POSITION": table.attribute::<12>(builder, points, bytes_of)});
        if mesh.normals.are_in_file() {
            shared["NORMAL"] = table
                .attribute::<12>(builder, floats("VEC3"), |_, t| bytemuck::cast(t.normal.map(u32::to_le)))
                .into();
        }
        if mesh.materials.has_uvs() || mesh.materials.list.iter().any(|material| material.texture.is_some()) {
            shared["TEXCOORD_0"] = table
                .attribute::<8>(builder, floats("VEC2"), |_, t| bytemuck::cast(t.uv.map(u32::to_le)))
                .into();
        }
        shared
    }
}
