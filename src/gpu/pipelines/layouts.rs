//! What the shaders are given: the layouts of their bind groups and of their vertex buffers.

use glam::Vec3;
use wgpu::VertexFormat;

use super::variant::MeshVariant;
use crate::gpu::Gpu;
use crate::labels::Rgba;

pub struct Layouts {
    /// `@group(0)`: the four buffers of `uniforms.rs`. They change with each frame.
    pub uniforms: wgpu::BindGroupLayout,
    /// `@group(1)`: a material's values, image and sampler. They change with each draw call.
    pub surface: wgpu::BindGroupLayout,
    /// `@group(2)`: the trees of one chunk's split triangles.
    pub piece_trees: wgpu::BindGroupLayout,
    /// `@group(1)` of `shaders/points.wgsl`: one chunk's points.
    pub point_texture: wgpu::BindGroupLayout,
    pub points: wgpu::PipelineLayout,
    pub mesh: wgpu::PipelineLayout,
    pub primitives: wgpu::PipelineLayout,
}

impl Layouts {
    pub fn new(gpu: &Gpu) -> Self {
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture_of = |sample_type| wgpu::BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let image = texture_of(wgpu::TextureSampleType::Float { filterable: true });
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);

        let uniforms = gpu.group_layout("uniforms", &[uniform; 4]);
        let surface = gpu.group_layout("surface", &[uniform, image, sampler]);
        let piece_trees = gpu.group_layout("piece trees", &[texture_of(wgpu::TextureSampleType::Uint)]);
        let point_texture = gpu.group_layout("points", &[texture_of(wgpu::TextureSampleType::Uint)]);
        let pipeline_layout = |label, bind_group_layouts| {
            let descriptor = wgpu::PipelineLayoutDescriptor {
                label: Some(label),
                bind_group_layouts,
                ..Default::default()
            };
            gpu.device.create_pipeline_layout(&descriptor)
        };
        let mesh_groups = [Some(&uniforms), Some(&surface), Some(&piece_trees)];
        let mesh = pipeline_layout("mesh", &mesh_groups[..]);
        let primitives = pipeline_layout("primitives", &mesh_groups[..1]);
        let point_groups = [Some(&uniforms), Some(&point_texture)];
        let points = pipeline_layout("points", &point_groups[..]);
        Self {
            point_texture,
            points,
            uniforms,
            surface,
            piece_trees,
            mesh,
            primitives,
        }
    }
}

/// The attributes of one vertex buffer.
pub struct VertexBuffer {
    stride: u64,
    attributes: Vec<wgpu::VertexAttribute>,
}

impl VertexBuffer {
    pub fn layout(&self) -> Option<wgpu::VertexBufferLayout<'_>> {
        Some(wgpu::VertexBufferLayout {
            array_stride: self.stride,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &self.attributes,
        })
    }
}

/// A buffer for the positions, and one for each other attribute that the variant has. Twin: `Corner` in
/// `shaders/mesh.wgsl`.
pub fn mesh_vertex_buffers(variant: &MeshVariant) -> Vec<VertexBuffer> {
    let attribute = |shader_location, format| wgpu::VertexAttribute {
        format,
        offset: 0,
        shader_location,
    };
    let buffer_of = |only: wgpu::VertexAttribute| VertexBuffer {
        stride: only.format.size(),
        attributes: vec![only],
    };
    let mut buffers = vec![buffer_of(attribute(0, VertexFormat::Float32x3))];
    if variant.is_plain() {
        return buffers;
    }
    let has = variant.attributes;
    for (is_present, attribute) in [
        (has.colors, attribute(1, VertexFormat::Unorm8x4)),
        (has.uvs, attribute(2, VertexFormat::Float32x2)),
        (has.normals, attribute(3, VertexFormat::Snorm16x4)),
        (has.paint, attribute(4, VertexFormat::Unorm8x4)),
    ] {
        if is_present {
            buffers.push(buffer_of(attribute));
        } else {
            // Every input needs a source, even one that the shader will not use. The positions serve, at no cost.
            buffers[0].attributes.push(attribute);
        }
    }
    buffers
}

/// The end of a line. Twin: the arguments of `place` in `shaders/primitives.wgsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct ColoredVertex {
    pub position: Vec3,
    pub color: Rgba,
}

pub fn primitives_vertex_buffer() -> VertexBuffer {
    let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4].to_vec();
    VertexBuffer {
        stride: size_of::<ColoredVertex>() as u64,
        attributes,
    }
}
