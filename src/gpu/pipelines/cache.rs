//! Render pipelines, compiled for exactly the features that a draw needs, and kept.

use std::collections::HashMap;

use wgpu::VertexFormat;

use super::programs;
use super::variant::{MeshVariant, Pass};
use crate::gpu::model::primitives::ColoredVertex;
use crate::gpu::target::{DEPTH_FORMAT, ID_FORMAT, color_formats};
use crate::gpu::{Gpu, Target};
use crate::scene::{Samples, UserShader};
use crate::space::Sides;

/// The switches combine in thousands of ways, and a driver keeps megabytes for each. One picture needs fewer than this.
const MOST_KEPT: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PrimitiveKind {
    Points,
    Lines,
    Backdrop,
}

pub struct Pipelines {
    pub frame_layout: wgpu::BindGroupLayout,
    /// Without and with a texture.
    pub surface_layouts: [wgpu::BindGroupLayout; 2],
    pub trees_layout: wgpu::BindGroupLayout,
    /// Each with the value of `uses` when it was last asked for.
    meshes: HashMap<MeshVariant, (wgpu::RenderPipeline, u64)>,
    uses: u64,
    pub compiled_count: u64,
    primitives: HashMap<(PrimitiveKind, Samples, bool), wgpu::RenderPipeline>,
}

/// What differs between two pipelines.
struct Recipe<'a> {
    source: String,
    entry_points: [&'a str; 2],
    groups: &'a [Option<&'a wgpu::BindGroupLayout>],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    primitive: wgpu::PrimitiveState,
    depth: (bool, wgpu::CompareFunction, wgpu::DepthBiasState),
    target: (Vec<wgpu::TextureFormat>, bool, Samples),
}

impl Recipe<'_> {
    fn compile(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let ((writes_depth, compare, bias), (formats, blends, samples)) = (self.depth, self.target);
        let source = wgpu::ShaderSource::Wgsl(self.source.into());
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("scene"), source });
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: self.groups, ..Default::default() };
        let blend = blends.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let targets: Vec<_> =
            formats.into_iter().map(|format| Some(wgpu::ColorTargetState { blend, ..format.into() })).collect();
        let [vertex_entry, fragment_entry] = self.entry_points.map(Some);
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("scene"),
            layout: Some(&gpu.device.create_pipeline_layout(&layout)),
            vertex: wgpu::VertexState {
                module,
                entry_point: vertex_entry,
                compilation_options: Default::default(),
                buffers: self.buffers,
            },
            primitive: self.primitive,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(writes_depth),
                depth_compare: Some(compare),
                stencil: Default::default(),
                bias,
            }),
            multisample: wgpu::MultisampleState { count: samples as u32, ..Default::default() },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: fragment_entry,
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

fn vertex_buffer(array_stride: u64, attributes: &[wgpu::VertexAttribute]) -> Option<wgpu::VertexBufferLayout<'_>> {
    Some(wgpu::VertexBufferLayout { array_stride, step_mode: wgpu::VertexStepMode::Vertex, attributes })
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let uniform = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let texture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let surface_layouts = [
            gpu.group_layout("surface", &[uniform]),
            gpu.group_layout("textured surface", &[uniform, texture, sampler]),
        ];
        Self {
            frame_layout: gpu.group_layout("frame", &[uniform]),
            surface_layouts,
            trees_layout: gpu.group_layout(
                "piece trees",
                &[wgpu::BindingType::Texture {
                    sample_type: wgpu::TextureSampleType::Uint,
                    view_dimension: wgpu::TextureViewDimension::D2,
                    multisampled: false,
                }],
            ),
            meshes: HashMap::new(),
            uses: 0,
            compiled_count: 0,
            primitives: HashMap::new(),
        }
    }

    /// Its vertex buffers are those of the variant's features, in the order of their shader locations.
    pub fn mesh(&mut self, gpu: &Gpu, variant: MeshVariant, shader: Option<&UserShader>) -> &wgpu::RenderPipeline {
        if !self.meshes.contains_key(&variant) {
            self.meshes.retain(|old, _| [0, variant.shader_revision].contains(&old.shader_revision));
            if self.meshes.len() >= MOST_KEPT {
                let oldest = self.meshes.values().map(|&(_, used)| used).min();
                self.meshes.retain(|_, (_, used)| Some(*used) != oldest);
            }
            self.compiled_count += 1;
        }
        self.uses += 1;
        let (pipeline, used) = self.meshes.entry(variant).or_insert_with(|| {
            let formats = [
                (true, VertexFormat::Float32x3),
                (variant.colors, VertexFormat::Unorm8x4),
                (variant.uvs, VertexFormat::Float32x2),
                (variant.reads_normals(), VertexFormat::Snorm16x4),
                (variant.paint, VertexFormat::Unorm8x4),
            ];
            let used = (0..).zip(formats).filter(|(_, (is_used, _))| *is_used);
            let attributes: Vec<_> = used
                .map(|(shader_location, (_, format))| [wgpu::VertexAttribute { format, offset: 0, shader_location }])
                .collect();
            let is_ids = variant.pass == Pass::Ids;
            let compare = if variant.pass == Pass::Repaint {
                wgpu::CompareFunction::GreaterEqual
            } else {
                wgpu::CompareFunction::Greater
            };
            let groups =
                [&self.frame_layout, &self.surface_layouts[usize::from(variant.texture)], &self.trees_layout].map(Some);
            let prefix = if shader.is_some() { programs::OUR_PREFIX } else { "" };
            let recipe = Recipe {
                source: variant.source(shader),
                entry_points: [
                    &format!("{prefix}place"),
                    &format!("{prefix}{}", if is_ids { "identify" } else { "shade" }),
                ],
                groups: &groups[..2 + usize::from(variant.pieces)],
                buffers: &attributes.iter().map(|one| vertex_buffer(one[0].format.size(), one)).collect::<Vec<_>>(),
                primitive: wgpu::PrimitiveState {
                    front_face: if variant.mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
                    cull_mode: match variant.sides {
                        Sides::Front => Some(wgpu::Face::Back),
                        Sides::Back => Some(wgpu::Face::Front),
                        Sides::Both => None,
                    },
                    ..Default::default()
                },
                depth: (!variant.blends(), compare, variant.depth_bias()),
                target: (
                    color_formats(if is_ids { ID_FORMAT } else { gpu.color_format }, variant.has_effects),
                    variant.blends(),
                    variant.samples,
                ),
            };
            (recipe.compile(gpu), 0)
        });
        *used = self.uses;
        pipeline
    }

    pub fn primitives(&mut self, gpu: &Gpu, kind: PrimitiveKind, target: &Target) -> &wgpu::RenderPipeline {
        let (samples, has_effects) = (target.samples, target.has_effects());
        self.primitives.entry((kind, samples, has_effects)).or_insert_with(|| {
            let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4];
            let is_backdrop = kind == PrimitiveKind::Backdrop;
            let topology = if kind == PrimitiveKind::Points {
                wgpu::PrimitiveTopology::PointList
            } else {
                wgpu::PrimitiveTopology::LineList
            };
            let recipe = Recipe {
                source: programs::assemble(programs::PRIMITIVES, &[("guide", has_effects)]),
                entry_points: [if is_backdrop { "place_backdrop" } else { "place" }, "shade"],
                groups: &[Some(&self.frame_layout)],
                buffers: &[vertex_buffer(size_of::<ColoredVertex>() as u64, &attributes)],
                primitive: wgpu::PrimitiveState { topology, ..Default::default() },
                depth: (!is_backdrop, wgpu::CompareFunction::GreaterEqual, Default::default()),
                target: (color_formats(gpu.color_format, has_effects), is_backdrop, samples),
            };
            recipe.compile(gpu)
        })
    }
}
