//! A stretch of triangles on the GPU. Meshes are cut into these, so that none needs a buffer beyond any limit.

use std::ops::Range;

use glam::{Vec2, Vec3};

use super::Gpu;
use super::pipelines::MeshVariant;
use super::uniform::LocalSpace;
use crate::mesh::{Alpha, BLOCK, Color, Mesh, Rgba, TriangleId, rgba_from_linear, rgba_from_unit};
use crate::paint::Appearance;
use crate::scene::{BlockRevision, Highlight, Scene};

pub const CHUNK: usize = 8 * BLOCK;
const UNPAINTED: Rgba = [0; 4];
const HIDDEN: Rgba = [255, 0, 0, 0];
const PREVIEW_CODE: u8 = 1;
/// Twin: `PREVIEW_COVER` in `shaders/mesh.wgsl`.
const PREVIEW_COVER: f32 = 0.55;

/// Triangles that one draw call can take, with the material that it binds.
pub struct Batch {
    pub triangles: Range<usize>,
    pub material: Option<u32>,
}

/// Every buffer has one item per corner.
pub struct Chunk {
    pub triangles: Range<usize>,
    pub batches: Vec<Batch>,
    positions: wgpu::Buffer,
    colors: Option<wgpu::Buffer>,
    uvs: Option<wgpu::Buffer>,
    normals: Option<wgpu::Buffer>,
    paint: Option<wgpu::Buffer>,
    /// Empty until there is paint: what the buffer holds for each triangle, and whether that has yet to be drawn.
    appearances: Vec<(Rgba, bool)>,
    shown: [BlockRevision; CHUNK / BLOCK],
}

fn upload<T: bytemuck::Pod>(gpu: &Gpu, triangles: &Range<usize>, corners: impl Fn(TriangleId) -> T) -> wgpu::Buffer {
    let usage = wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST;
    gpu.buffer_of(usage, triangles.len(), |place| corners(TriangleId((triangles.start + place) as u32)))
}

fn upload_uvs(gpu: &Gpu, mesh: &Mesh, triangles: &Range<usize>) -> wgpu::Buffer {
    upload(gpu, triangles, |triangle| -> [Vec2; 3] { mesh.image_coordinates(triangle, mesh.material_of(triangle)) })
}

impl Chunk {
    pub fn new(gpu: &Gpu, mesh: &Mesh, index: usize) -> Self {
        let triangles = index * CHUNK..((index + 1) * CHUNK).min(mesh.triangle_count());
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
        let positions = upload(gpu, &triangles, |triangle| {
            let [a, b, c] = mesh.corners(triangle);
            if (a.x + b.x + c.x).is_nan() { [Vec3::ZERO; 3] } else { [local.point(a), local.point(b), local.point(c)] }
        });
        let colors = |triangle| -> [Rgba; 3] {
            let material = mesh.material_of(triangle);
            let is_own_as_it_is = material.color.is_none() && material.texture.is_none();
            mesh.own_colors(triangle).map(|own| {
                own.filter(|_| is_own_as_it_is).unwrap_or_else(|| rgba_from_linear(mesh.tint(material, own)))
            })
        };
        Self {
            colors: needs_colors.then(|| upload(gpu, &triangles, colors)),
            uvs: is_textured.then(|| upload_uvs(gpu, mesh, &triangles)),
            triangles,
            batches,
            positions,
            normals: None,
            paint: None,
            appearances: Vec::new(),
            shown: Default::default(),
        }
    }

    /// Adds what is needed for the first time, and uploads only the blocks whose paint has changed.
    pub fn refresh(&mut self, gpu: &Gpu, scene: &Scene) {
        if (scene.is_smooth() || scene.has_vertex_function()) && self.normals.is_none() {
            let packed = |normal: Vec3| (normal * 32_767.0).extend(0.0).to_array().map(|value| value as i16);
            self.normals =
                Some(upload(gpu, &self.triangles, |triangle| scene.mesh.corner_normals(triangle).map(packed)));
        }
        if scene.shader.is_some() && scene.mesh.has_uvs() && self.uvs.is_none() {
            self.uvs = Some(upload_uvs(gpu, scene.mesh, &self.triangles));
        }
        let revisions = scene.paint.block_revisions();
        for (place, first) in self.triangles.clone().step_by(BLOCK).enumerate() {
            let block = scene.mesh.block(first / BLOCK);
            let wanted = match scene.sources {
                Some(_) => BlockRevision { paint: revisions.iter().copied().max().unwrap_or(0), highlight: 0 },
                None => scene.block_revision(first / BLOCK),
            };
            if std::mem::replace(&mut self.shown[place], wanted) != wanted {
                let highlight = scene.highlight.filter(|_| wanted.highlight != 0);
                let corners: Vec<[Rgba; 3]> = block.map(|triangle| [paint_of(scene, highlight, triangle); 3]).collect();
                self.appearances.resize(self.triangles.len(), (UNPAINTED, false));
                for ((old, is_new), [new, ..]) in self.appearances[place * BLOCK..].iter_mut().zip(&corners) {
                    *is_new |= std::mem::replace(old, *new) != *new;
                }
                let buffer = self.paint.get_or_insert_with(|| upload(gpu, &self.triangles, |_| [UNPAINTED; 3]));
                gpu.queue.write_buffer(
                    buffer,
                    (place * BLOCK * size_of::<[Rgba; 3]>()) as u64,
                    bytemuck::cast_slice(&corners),
                );
            }
        }
    }

    /// Those of the triangles whose paint has changed since this was last asked about them.
    pub fn take_recolored(&mut self, triangles: &Range<usize>) -> Vec<TriangleId> {
        let appearances = self
            .appearances
            .iter_mut()
            .zip(self.triangles.clone())
            .skip(triangles.start - self.triangles.start)
            .take(triangles.len());
        appearances
            .filter_map(|((_, is_new), index)| std::mem::take(is_new).then_some(TriangleId(index as u32)))
            .collect()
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
        (variant.colors, variant.paint) = (self.colors.is_some(), self.paint.is_some());
        (variant.texture, variant.cutout) = (material.texture.is_some(), material.alpha != Alpha::Opaque);
        let uvs = self.uvs.as_ref().filter(|_| variant.reads_uvs());
        variant.uvs = uvs.is_some();
        let normals = self.normals.as_ref().filter(|_| variant.reads_normals());
        let buffers = [Some(&self.positions), self.colors.as_ref(), uvs, normals, self.paint.as_ref()];
        (0..)
            .zip(buffers.into_iter().flatten())
            .for_each(|(slot, buffer)| pass.set_vertex_buffer(slot, buffer.slice(..)));
        variant
    }
}

fn paint_of(scene: &Scene, highlight: Option<&Highlight>, triangle: TriangleId) -> Rgba {
    let preview = highlight.filter(|highlight| highlight.triangles.binary_search(&triangle).is_ok());
    let with_code = |Color([red, green, blue]): Color, code: u8| [red, green, blue, code];
    match (scene.appearance(triangle), preview.map(|highlight| highlight.color)) {
        (Appearance::Hidden, _) => HIDDEN,
        (Appearance::Unpainted, None) => UNPAINTED,
        (Appearance::Unpainted, Some(preview)) => with_code(preview, PREVIEW_CODE),
        (Appearance::Painted(color), None) => with_code(color, scene.label_code(triangle)),
        (Appearance::Painted(color), Some(preview)) => {
            let mixed = color.to_unit().lerp(preview.to_unit(), PREVIEW_COVER);
            with_code(Color::from_rgba(rgba_from_unit(mixed.extend(1.0))), scene.label_code(triangle))
        }
    }
}
