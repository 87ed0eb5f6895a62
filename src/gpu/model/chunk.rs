//! A stretch of triangles on the GPU. Meshes are cut into these, so that none needs a buffer beyond any limit.

use std::array;
use std::ops::Range;

use glam::{Vec2, Vec3};

use super::paint_texels::{HIDDEN, Trees, UNPAINTED, paint_of, split_among};
use super::sharing::{Sharing, VertexKey};
use crate::gpu::Gpu;
use crate::gpu::local_space::LocalSpace;
use crate::gpu::pipelines::variant::MeshVariant;
use crate::mesh::{Alpha, BLOCK, Mesh, Rgba, TriangleId, rgba_from_linear};
use crate::scene::{BlockRevision, Highlight, Scene};

pub const CHUNK: usize = 8 * BLOCK;

pub fn triangles_of(mesh: &Mesh, chunk: usize) -> Range<usize> {
    chunk * CHUNK..((chunk + 1) * CHUNK).min(mesh.triangle_count())
}

/// Triangles that one draw call can take, with the material that it binds.
pub struct Batch {
    pub triangles: Range<usize>,
    pub material: Option<u32>,
}

/// What a scene asks of a chunk beyond the model's own look. A chunk that was made for other needs is made again.
#[derive(Clone, Copy, PartialEq)]
pub struct Needs {
    normals: bool,
    uvs: bool,
    pieces: bool,
    /// Edges, pieces and a user's shader tell a triangle's corners apart by their vertex numbers.
    pub separate_corners: bool,
}

impl Needs {
    pub fn of(scene: &Scene, triangles: &Range<usize>) -> Self {
        let pieces = split_among(scene, triangles).next().is_some();
        Self {
            pieces,
            normals: scene.is_smooth() || scene.has_vertex_function(),
            uvs: scene.shader.is_some() && scene.mesh.has_uvs(),
            separate_corners: scene.style.edges || pieces || scene.shader.is_some(),
        }
    }
}

pub struct Chunk {
    pub triangles: Range<usize>,
    pub batches: Vec<Batch>,
    pub needs: Needs,
    /// Without it, vertex `3 t + k` is corner `k` of triangle `t`.
    sharing: Option<Sharing>,
    positions: wgpu::Buffer,
    colors: Option<wgpu::Buffer>,
    uvs: Option<wgpu::Buffer>,
    normals: Option<wgpu::Buffer>,
    paint: Option<wgpu::Buffer>,
    trees: Trees,
    uploaded_trees: Option<(wgpu::Texture, wgpu::BindGroup)>,
    /// Those that `trees` has, which any change may have touched.
    split: Vec<TriangleId>,
    /// Of all its triangles, with 0 for a hidden one. Made when first needed, and again when one is hidden or shown.
    indices: Option<wgpu::Buffer>,
    /// What `paint` holds for each triangle. Empty until there is paint.
    appearances: Vec<Rgba>,
    has_hidden: bool,
    /// Their new paint has yet to be drawn.
    recolored: Vec<TriangleId>,
    shown: [BlockRevision; CHUNK / BLOCK],
}

/// Which corner of which triangle each vertex is.
struct Vertices<'a> {
    gpu: &'a Gpu,
    triangles: Range<usize>,
    shared_corners: Option<Vec<u32>>,
}

const VERTEX_USAGE: wgpu::BufferUsages = wgpu::BufferUsages::VERTEX.union(wgpu::BufferUsages::COPY_DST);

impl Vertices<'_> {
    fn upload<T: bytemuck::Pod>(&self, values_of: impl Fn(TriangleId) -> [T; 3]) -> wgpu::Buffer {
        let values_at = |place: usize| values_of(TriangleId((self.triangles.start + place) as u32));
        match &self.shared_corners {
            None => self.gpu.buffer_of("vertices", VERTEX_USAGE, self.triangles.len(), values_at),
            Some(corners) => self.gpu.buffer_of("vertices", VERTEX_USAGE, corners.len(), |vertex| {
                values_at(corners[vertex] as usize / 3)[corners[vertex] as usize % 3]
            }),
        }
    }
}

impl Chunk {
    pub fn new(gpu: &Gpu, mesh: &Mesh, index: usize, needs: Needs) -> Self {
        let triangles = triangles_of(mesh, index);
        let runs = mesh.material_runs(triangles.clone());
        let is_textured = runs.iter().any(|(_, material)| mesh.material(*material).texture.is_some());
        let needs_colors = runs.len() > 1 || is_textured || mesh.has_own_colors();
        // With colours at the corners, plain materials all draw alike, however often the file switches them.
        let mut batches: Vec<Batch> = Vec::new();
        for (triangles, index) in runs {
            let is_plain = mesh.material(index).texture.is_none() && mesh.material(index).alpha == Alpha::Opaque;
            let material = index.filter(|_| !(needs_colors && is_plain));
            match batches.last_mut().filter(|last| last.material == material) {
                Some(last) => last.triangles.end = triangles.end,
                None => batches.push(Batch { triangles, material }),
            }
        }
        let local = LocalSpace::of(mesh);
        let positions = |triangle| {
            let [a, b, c] = mesh.corners(triangle);
            if (a.x + b.x + c.x).is_nan() { [Vec3::ZERO; 3] } else { [local.point(a), local.point(b), local.point(c)] }
        };
        let colors = |triangle| -> [Rgba; 3] {
            let material = mesh.material_of(triangle);
            let is_own_as_it_is = material.color.is_none() && material.texture.is_none();
            mesh.own_colors(triangle).map(|own| {
                own.filter(|_| is_own_as_it_is).unwrap_or_else(|| rgba_from_linear(mesh.tint(material, own)))
            })
        };
        let uvs = |triangle| -> [Vec2; 3] { mesh.image_coordinates(triangle, mesh.material_of(triangle)) };
        let packed = |normal: Vec3| (normal * 32_767.0).extend(0.0).to_array().map(|value| value as i16);
        let normals = |triangle| mesh.corner_normals(triangle).map(packed);
        let needs_uvs = is_textured || needs.uvs;

        let keys_of = |place: usize| -> [VertexKey; 3] {
            let triangle = TriangleId((triangles.start + place) as u32);
            let positions = positions(triangle);
            let colors = if needs_colors { colors(triangle) } else { Default::default() };
            let uvs = if needs_uvs { uvs(triangle) } else { Default::default() };
            let normals = if needs.normals { normals(triangle) } else { Default::default() };
            array::from_fn(|corner| {
                let [x, y, z]: [u32; 3] = bytemuck::cast(positions[corner]);
                let ([u, v], [n, m]): ([u32; 2], [u32; 2]) =
                    (bytemuck::cast(uvs[corner]), bytemuck::cast(normals[corner]));
                [x, y, z, u, v, n, m, u32::from_ne_bytes(colors[corner])]
            })
        };
        let shared =
            if needs.separate_corners { None } else { Sharing::new(triangles.len(), gpu.provoking_corner(), keys_of) };
        let (sharing, shared_corners) = shared.unzip();
        let vertices = Vertices { gpu, triangles: triangles.clone(), shared_corners };
        Self {
            positions: vertices.upload(positions),
            colors: needs_colors.then(|| vertices.upload(colors)),
            uvs: needs_uvs.then(|| vertices.upload(uvs)),
            normals: needs.normals.then(|| vertices.upload(normals)),
            triangles,
            batches,
            needs,
            sharing,
            paint: None,
            indices: None,
            trees: Trees::default(),
            uploaded_trees: None,
            split: Vec::new(),
            appearances: Vec::new(),
            has_hidden: false,
            recolored: Vec::new(),
            shown: Default::default(),
        }
    }

    /// With the indices of shared vertices, even where they have not been needed yet.
    pub fn gpu_bytes(&self) -> u64 {
        let buffers = [&self.colors, &self.uvs, &self.normals, &self.paint].into_iter().flatten();
        let indices = self.sharing.as_ref().map_or(0, |_| self.triangles.len() * size_of::<[u16; 3]>());
        let trees =
            self.uploaded_trees.as_ref().map_or(0, |(texture, _)| 4 * u64::from(texture.width() * texture.height()));
        trees + self.positions.size() + buffers.map(wgpu::Buffer::size).sum::<u64>() + indices as u64
    }

    /// Uploads only the blocks whose paint has changed.
    pub fn refresh(&mut self, gpu: &Gpu, scene: &Scene, trees_layout: &wgpu::BindGroupLayout) {
        let shown_before = self.shown;
        let revisions = scene.paint.block_revisions();
        let of_proxy =
            scene.sources.map(|_| BlockRevision { paint: revisions.iter().copied().max().unwrap_or(0), highlight: 0 });
        for (place, first) in self.triangles.clone().step_by(BLOCK).enumerate() {
            let wanted = of_proxy.unwrap_or_else(|| scene.block_revision(first / BLOCK));
            if std::mem::replace(&mut self.shown[place], wanted) != wanted {
                self.upload_paint(gpu, scene, first / BLOCK, scene.highlight.filter(|_| wanted.highlight != 0));
            }
        }
        if self.needs.pieces && self.shown != shown_before {
            let texture = self.trees.upload(gpu, scene, &self.triangles);
            let group = gpu.bind_group("piece trees", trees_layout, [wgpu::BindingResource::TextureView(&texture)]);
            self.uploaded_trees = Some((texture.texture().clone(), group));
            self.recolored.append(&mut self.split);
            self.split.extend(split_among(scene, &self.triangles).map(|(triangle, _)| triangle));
            self.recolored.extend(&self.split);
        }
    }

    /// For a chunk that takes the place of another, and so cannot tell what has changed.
    pub fn mark_all_recolored(&mut self) {
        self.recolored.extend(self.triangles.clone().map(|index| TriangleId(index as u32)));
    }

    fn upload_paint(&mut self, gpu: &Gpu, scene: &Scene, block: usize, highlight: Option<&Highlight>) {
        let first = block * BLOCK - self.triangles.start;
        self.appearances.resize(self.triangles.len(), UNPAINTED);
        for (old, triangle) in self.appearances[first..].iter_mut().zip(scene.mesh.block(block)) {
            let new = paint_of(scene, highlight, triangle);
            if (*old == HIDDEN) != (new == HIDDEN) {
                self.indices = None;
                self.has_hidden = true;
            }
            if std::mem::replace(old, new) != new {
                self.recolored.push(triangle);
            }
        }
        let vertex_count = self.sharing.as_ref().map_or(3 * self.triangles.len(), |sharing| sharing.vertex_count);
        let buffer =
            self.paint.get_or_insert_with(|| gpu.buffer_of("paint", VERTEX_USAGE, vertex_count, |_| UNPAINTED));
        let paints = &self.appearances[first..self.triangles.len().min(first + BLOCK)];
        let offset = (first * size_of::<Rgba>()) as u64;
        if self.sharing.is_some() {
            gpu.queue.write_buffer(buffer, offset, paints.as_flattened());
        } else {
            let corners: Vec<[Rgba; 3]> = paints.iter().map(|&paint| [paint; 3]).collect();
            gpu.queue.write_buffer(buffer, 3 * offset, bytemuck::cast_slice(&corners));
        }
    }

    /// Those of the triangles whose paint has changed since this was last asked about them, in order.
    pub fn take_recolored(&mut self, triangles: &Range<usize>) -> Vec<TriangleId> {
        let mut taken: Vec<_> =
            self.recolored.extract_if(.., |triangle| triangles.contains(&triangle.index())).collect();
        self.recolored.shrink_to_fit();
        taken.sort_unstable();
        taken.dedup();
        taken
    }

    /// Binds the indices of the listed triangles, or of all. False if all can be drawn without any.
    pub fn bind_indices(&mut self, gpu: &Gpu, pass: &mut wgpu::RenderPass, listed: Option<&[TriangleId]>) -> bool {
        let buffer = match (listed, &self.indices) {
            (Some(listed), _) => self.indices_of(gpu, listed.len(), |item| listed[item].index() - self.triangles.start),
            (None, _) if self.sharing.is_none() && !self.has_hidden => return false,
            (None, Some(all)) => all.clone(),
            (None, None) => self.indices.insert(self.indices_of(gpu, self.triangles.len(), |place| place)).clone(),
        };
        let format = if self.sharing.is_some() { wgpu::IndexFormat::Uint16 } else { wgpu::IndexFormat::Uint32 };
        pass.set_index_buffer(buffer.slice(..), format);
        true
    }

    fn indices_of(&self, gpu: &Gpu, count: usize, place_of: impl Fn(usize) -> usize) -> wgpu::Buffer {
        let drawn = |item: usize| {
            (item < count).then(|| place_of(item)).filter(|&place| self.appearances.get(place) != Some(&HIDDEN))
        };
        match &self.sharing {
            // A buffer's size is a multiple of four bytes.
            Some(sharing) => gpu.buffer_of("indices", wgpu::BufferUsages::INDEX, count.next_multiple_of(2), |item| {
                drawn(item).map_or([0; 3], |place| sharing.vertices(place))
            }),
            None => gpu.buffer_of("indices", wgpu::BufferUsages::INDEX, count, |item| {
                drawn(item).map_or([0; 3], |place| [0, 1, 2].map(|corner| 3 * place as u32 + corner))
            }),
        }
    }

    /// Completes the variant for one batch, and binds the buffers that it reads.
    pub fn bind(
        &self,
        pass: &mut wgpu::RenderPass,
        mesh: &Mesh,
        batch: &Batch,
        mut variant: MeshVariant,
    ) -> MeshVariant {
        let material = mesh.material(batch.material);
        variant.has_texture = material.texture.is_some();
        variant.has_transparency = material.alpha != Alpha::Opaque;
        variant.shares_vertices = self.sharing.is_some();
        variant.has_pieces = self.uploaded_trees.is_some();
        if let Some((_, group)) = &self.uploaded_trees {
            pass.set_bind_group(2, group, &[]);
        }
        let uvs = self.uvs.as_ref().filter(|_| variant.reads_uvs());
        let normals = self.normals.as_ref().filter(|_| variant.reads_normals());
        variant.attributes = crate::gpu::pipelines::variant::Attributes {
            colors: self.colors.is_some(),
            uvs: uvs.is_some(),
            normals: normals.is_some(),
            paint: self.paint.is_some(),
        };
        let buffers = [Some(&self.positions), self.colors.as_ref(), uvs, normals, self.paint.as_ref()];
        for (slot, buffer) in (0..).zip(buffers.into_iter().flatten()) {
            pass.set_vertex_buffer(slot, buffer.slice(..));
        }
        variant
    }
}
