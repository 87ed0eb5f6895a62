//! Render pipelines, built for exactly the variant that a draw needs, and kept.

use std::collections::HashMap;

use super::layouts::{Layouts, VertexBuffer, mesh_vertex_buffers, primitives_vertex_buffer};
use super::programs::{self, MESH, PLAIN, POINTS, PRIMITIVES};
use super::variant::{MeshVariant, Pass};
use crate::gpu::target::{DEPTH_FORMAT, ID_FORMAT, color_formats};
use crate::gpu::{Gpu, Target};
use crate::scene::{Samples, UserShader};

/// The switches combine in thousands of ways, and a driver keeps megabytes for each. One picture needs fewer than this.
const MOST_KEPT: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PrimitiveKind {
    Lines,
    /// Lines in NDC, under everything.
    Backdrop,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PrimitivesVariant {
    kind: PrimitiveKind,
    samples: Samples,
    has_effects: bool,
}

/// All that one pipeline for points is built for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PointsVariant {
    /// Otherwise each is one pixel, which the GPU can draw without triangles.
    pub are_squares: bool,
    pub is_cloud: bool,
    pub draws_ids: bool,
    pub shows_depth: bool,
    pub samples: Samples,
    pub has_effects: bool,
}

impl PointsVariant {
    pub fn corners(self) -> u32 {
        if self.are_squares { 6 } else { 1 }
    }
}

struct Kept {
    pipeline: wgpu::RenderPipeline,
    last_request: u64,
}

/// Each is parsed when it is first needed.
#[derive(Default)]
struct Modules {
    plain: Option<wgpu::ShaderModule>,
    mesh: Option<wgpu::ShaderModule>,
    primitives: Option<wgpu::ShaderModule>,
    points: Option<wgpu::ShaderModule>,
}

pub struct Pipelines {
    pub layouts: Layouts,
    modules: Modules,
    for_meshes: HashMap<MeshVariant, Kept>,
    for_primitives: HashMap<PrimitivesVariant, wgpu::RenderPipeline>,
    for_points: HashMap<PointsVariant, wgpu::RenderPipeline>,
    request_count: u64,
    /// How many pipelines for triangles and points have been built.
    pub built_count: u64,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            layouts: Layouts::new(gpu),
            modules: Modules::default(),
            for_meshes: HashMap::new(),
            for_primitives: HashMap::new(),
            for_points: HashMap::new(),
            request_count: 0,
            built_count: 0,
        }
    }

    pub fn for_mesh(&mut self, gpu: &Gpu, variant: MeshVariant, shader: Option<&UserShader>) -> wgpu::RenderPipeline {
        self.request_count += 1;
        if let Some(kept) = self.for_meshes.get_mut(&variant) {
            kept.last_request = self.request_count;
            return kept.pipeline.clone();
        }
        self.make_room_for(&variant);
        let pipeline = self.build_for_mesh(gpu, &variant, shader);
        self.built_count += 1;
        self.for_meshes.insert(
            variant,
            Kept {
                pipeline: pipeline.clone(),
                last_request: self.request_count,
            },
        );
        pipeline
    }

    /// Drops those of a user's earlier shaders, and then the least recently used.
    fn make_room_for(&mut self, variant: &MeshVariant) {
        self.for_meshes
            .retain(|old, _| old.user.is_none() || old.user == variant.user);
        if self.for_meshes.len() >= MOST_KEPT {
            let oldest = self.for_meshes.values().map(|kept| kept.last_request).min();
            self.for_meshes.retain(|_, kept| Some(kept.last_request) != oldest);
        }
    }

    fn build_for_mesh(
        &mut self,
        gpu: &Gpu,
        variant: &MeshVariant,
        shader: Option<&UserShader>,
    ) -> wgpu::RenderPipeline {
        let module = match shader {
            Some(shader) => programs::compile(gpu, "user's shader", programs::source_with(shader)),
            None if variant.is_plain() => self.modules.plain.get_or_insert_with(|| PLAIN.compile(gpu)).clone(),
            None => self.modules.mesh.get_or_insert_with(|| MESH.compile(gpu)).clone(),
        };
        let picture_format = if variant.pass == Pass::Ids {
            ID_FORMAT
        } else {
            gpu.color_format
        };
        let recipe = Recipe {
            label: &format!("triangles, {:?}", variant.pass),
            layout: &self.layouts.mesh,
            module: &module,
            vertex_entry_point: variant.vertex_entry_point(),
            fragment_entry_point: variant.fragment_entry_point(),
            constants: &variant.constants(),
            vertex_buffers: &mesh_vertex_buffers(variant),
            primitive: variant.primitive_state(),
            depth_compare: variant.depth_compare(),
            depth_bias: variant.depth_bias(),
            color_formats: &color_formats(picture_format, variant.has_effects),
            is_blended: variant.is_blended(),
            samples: variant.samples,
        };
        recipe.build(gpu)
    }

    pub fn for_points(&mut self, gpu: &Gpu, variant: PointsVariant) -> wgpu::RenderPipeline {
        let build = || {
            self.built_count += 1;
            let picture_format = if variant.draws_ids { ID_FORMAT } else { gpu.color_format };
            let topology = if variant.are_squares {
                wgpu::PrimitiveTopology::TriangleList
            } else {
                wgpu::PrimitiveTopology::PointList
            };
            let recipe = Recipe {
                label: "points",
                layout: &self.layouts.points,
                module: self.modules.points.get_or_insert_with(|| POINTS.compile(gpu)),
                vertex_entry_point: "place_point",
                fragment_entry_point: if variant.draws_ids {
                    "identify_point"
                } else {
                    "shade_point"
                },
                constants: &[
                    ("CORNERS", variant.corners().into()),
                    ("IS_CLOUD", variant.is_cloud.into()),
                    ("SHOWS_DEPTH", variant.shows_depth.into()),
                ],
                vertex_buffers: &[],
                primitive: wgpu::PrimitiveState {
                    topology,
                    ..Default::default()
                },
                // A repainted point must pass against its own old depth.
                depth_compare: wgpu::CompareFunction::GreaterEqual,
                depth_bias: Default::default(),
                color_formats: &color_formats(picture_format, variant.has_effects),
                is_blended: false,
                samples: variant.samples,
            };
            recipe.build(gpu)
        };
        self.for_points.entry(variant).or_insert_with(build).clone()
    }

    pub fn for_primitives(&mut self, gpu: &Gpu, kind: PrimitiveKind, target: &Target) -> wgpu::RenderPipeline {
        let variant = PrimitivesVariant {
            kind,
            samples: target.samples,
            has_effects: target.has_effects(),
        };
        let build = || {
            let is_backdrop = kind == PrimitiveKind::Backdrop;
            let recipe = Recipe {
                label: "lines",
                layout: &self.layouts.primitives,
                module: self.modules.primitives.get_or_insert_with(|| PRIMITIVES.compile(gpu)),
                vertex_entry_point: if is_backdrop { "place_backdrop" } else { "place" },
                fragment_entry_point: "shade",
                constants: &[],
                vertex_buffers: &[primitives_vertex_buffer()],
                primitive: wgpu::PrimitiveState {
                    topology: wgpu::PrimitiveTopology::LineList,
                    ..Default::default()
                },
                depth_compare: wgpu::CompareFunction::GreaterEqual,
                depth_bias: Default::default(),
                color_formats: &color_formats(gpu.color_format, variant.has_effects),
                is_blended: is_backdrop,
                samples: variant.samples,
            };
            recipe.build(gpu)
        };
        self.for_primitives.entry(variant).or_insert_with(build).clone()
    }
}

/// What differs between two pipelines.
struct Recipe<'a> {
    label: &'a str,
    layout: &'a wgpu::PipelineLayout,
    module: &'a wgpu::ShaderModule,
    vertex_entry_point: &'a str,
    fragment_entry_point: &'a str,
    constants: &'a [(&'a str, f64)],
    vertex_buffers: &'a [VertexBuffer],
    primitive: wgpu::PrimitiveState,
    depth_compare: wgpu::CompareFunction,
    depth_bias: wgpu::DepthBiasState,
    color_formats: &'a [wgpu::TextureFormat],
    is_blended: bool,
    samples: Samples,
}

impl Recipe<'_> {
    fn build(&self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let options = wgpu::PipelineCompilationOptions {
            constants: self.constants,
            ..Default::default()
        };
        let buffers: Vec<_> = self.vertex_buffers.iter().map(VertexBuffer::layout).collect();
        let blend = self
            .is_blended
            .then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let target_of = |&format: &wgpu::TextureFormat| Some(wgpu::ColorTargetState { blend, ..format.into() });
        let targets: Vec<_> = self.color_formats.iter().map(target_of).collect();

        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.label),
            layout: Some(self.layout),
            vertex: wgpu::VertexState {
                module: self.module,
                entry_point: Some(self.vertex_entry_point),
                compilation_options: options.clone(),
                buffers: &buffers,
            },
            primitive: self.primitive,
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                // What is behind a blended surface must still be drawn.
                depth_write_enabled: Some(!self.is_blended),
                depth_compare: Some(self.depth_compare),
                stencil: Default::default(),
                bias: self.depth_bias,
            }),
            multisample: wgpu::MultisampleState {
                count: self.samples as u32,
                ..Default::default()
            },
            fragment: Some(wgpu::FragmentState {
                module: self.module,
                entry_point: Some(self.fragment_entry_point),
                compilation_options: options,
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
