//! The vertex buffers of one chunk: its positions, and its colours, texture coordinates and normals where needed.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::piece_trees::split_among;
use super::sharing::{Sharing, VertexKey};
use crate::gpu::device::Gpu;
use crate::gpu::local_space::LocalSpace;
use crate::labels::{Rgba, TriangleId, rgba_from_linear};
use crate::mesh::Mesh;
use crate::scene::Scene;

pub const VERTEX_USAGE: wgpu::BufferUsages = wgpu::BufferUsages::VERTEX.union(wgpu::BufferUsages::COPY_DST);

/// What a scene asks of a chunk beyond the model's own look. A chunk that was made for other needs is made again.
#[derive(Clone, Copy, PartialEq)]
pub struct Needs {
    normals: bool,
    uvs: bool,
    pub pieces: bool,
    /// Edges, pieces and a user's shader tell a triangle's corners apart by their vertex numbers.
    pub separate_corners: bool,
}

impl Needs {
    pub fn of(scene: &Scene, triangles: &Range<usize>) -> Self {
        let pieces = split_among(scene, triangles).next().is_some();
        Self {
            normals: scene.is_smooth() || scene.has_vertex_function(),
            uvs: scene.shader.is_some() && scene.mesh.materials.has_uvs(),
            pieces,
            separate_corners: scene.style.edges || pieces || scene.shader.is_some(),
        }
    }
}

/// What the model's own look asks of a chunk.
#[derive(Clone, Copy)]
pub struct OwnLook {
    pub has_colors: bool,
    pub is_textured: bool,
}

pub struct Vertices {
    /// Without it, vertex `3 t + k` is corner `k` of triangle `t`.
    pub sharing: Option<Sharing>,
    pub count: usize,
    pub positions: wgpu::Buffer,
    pub colors: Option<wgpu::Buffer>,
    pub uvs: Option<wgpu::Buffer>,
    pub normals: Option<wgpu::Buffer>,
}

impl Vertices {
    pub fn upload(gpu: &Gpu, mesh: &Mesh, triangles: &Range<usize>, look: OwnLook, needs: Needs) -> Self {
        let corners = Corners {
            mesh,
            local: LocalSpace::of(mesh),
            has_colors: look.has_colors,
            has_uvs: look.is_textured || needs.uvs,
            has_normals: needs.normals,
        };
        let mut shared = None;
        if !needs.separate_corners {
            let keys_of = |place: usize| corners.keys(TriangleId((triangles.start + place) as u32));
            shared = Sharing::new(triangles.len(), gpu.provoking_corner(), keys_of);
        }
        let (sharing, copied_corners) = shared.unzip();
        let count = copied_corners.as_ref().map_or(3 * triangles.len(), Vec::len);

        let order = VertexOrder {
            gpu,
            triangles,
            copied_corners,
        };
        Self {
            sharing,
            count,
            positions: order.upload("positions", |triangle| corners.positions(triangle)),
            colors: corners
                .has_colors
                .then(|| order.upload("colours", |triangle| corners.colors(triangle))),
            uvs: corners
                .has_uvs
                .then(|| order.upload("texture coordinates", |triangle| corners.uvs(triangle))),
            normals: corners
                .has_normals
                .then(|| order.upload("normals", |triangle| corners.normals(triangle))),
        }
    }

    pub fn gpu_bytes(&self) -> u64 {
        let optional = [&self.colors, &self.uvs, &self.normals].into_iter().flatten();
        self.positions.size() + optional.map(wgpu::Buffer::size).sum::<u64>()
    }
}

/// The values at a triangle's three corners, in the formats of `pipelines/layouts.rs`.
struct Corners<'a> {
    mesh: &'a Mesh,
    local: LocalSpace,
    has_colors: bool,
    has_uvs: bool,
    has_normals: bool,
}

impl Corners<'_> {
    #[inline]
    fn positions(&self, triangle: TriangleId) -> [Vec3; 3] {
        let [a, b, c] = self.mesh.corners(triangle);
        // What a GPU does with NaN is undefined. A triangle without area is surely not drawn.
        if (a.x + b.x + c.x).is_nan() {
            return [Vec3::ZERO; 3];
        }
        [self.local.point(a), self.local.point(b), self.local.point(c)]
    }

    fn colors(&self, triangle: TriangleId) -> [Rgba; 3] {
        let material = self.mesh.materials.of(triangle);
        let is_tinted = material.color.is_some() || material.texture.is_some();
        self.mesh.materials.own_colors(triangle).map(|own| match own {
            Some(color) if !is_tinted => color,
            _ => rgba_from_linear(self.mesh.materials.tint(material, own)),
        })
    }

    fn uvs(&self, triangle: TriangleId) -> [Vec2; 3] {
        self.mesh
            .materials
            .image_coordinates(triangle, self.mesh.materials.of(triangle))
    }

    fn normals(&self, triangle: TriangleId) -> [[i16; 4]; 3] {
        let as_snorm16 = |normal: Vec3| (normal * 32_767.0).extend(0.0).to_array().map(|value| value as i16);
        self.mesh.normals.at_corners(triangle).map(as_snorm16)
    }

    /// Corners with equal keys can be one vertex.
    #[inline]
    fn keys(&self, triangle: TriangleId) -> [VertexKey; 3] {
        let positions = self.positions(triangle);
        let colors = if self.has_colors {
            self.colors(triangle)
        } else {
            Default::default()
        };
        let uvs = if self.has_uvs {
            self.uvs(triangle)
        } else {
            Default::default()
        };
        let normals = if self.has_normals {
            self.normals(triangle)
        } else {
            Default::default()
        };
        std::array::from_fn(|corner| {
            let [x, y, z]: [u32; 3] = bytemuck::cast(positions[corner]);
            let [u, v]: [u32; 2] = bytemuck::cast(uvs[corner]);
            let [normal_xy, normal_z]: [u32; 2] = bytemuck::cast(normals[corner]);
            [x, y, z, u, v, normal_xy, normal_z, u32::from_ne_bytes(colors[corner])]
        })
    }
}

/// Which corner of which triangle each vertex is.
struct VertexOrder<'a> {
    gpu: &'a Gpu,
    triangles: &'a Range<usize>,
    /// With shared vertices: for each, the corner `3 t + k` that it copies.
    copied_corners: Option<Vec<u32>>,
}

impl VertexOrder<'_> {
    fn upload<T: bytemuck::Pod>(&self, label: &str, values_of: impl Fn(TriangleId) -> [T; 3]) -> wgpu::Buffer {
        let values_at = |place: usize| values_of(TriangleId((self.triangles.start + place) as u32));
        match &self.copied_corners {
            None => self.gpu.buffer_of(label, VERTEX_USAGE, self.triangles.len(), values_at),
            Some(corners) => self.gpu.buffer_of(label, VERTEX_USAGE, corners.len(), |vertex| {
                let corner = corners[vertex] as usize;
                values_at(corner / 3)[corner % 3]
            }),
        }
    }
}
