//! Render pipelines, compiled for exactly the features that a draw needs, and kept.

use std::collections::HashMap;

use wgpu::VertexFormat;

use super::Gpu;
use super::primitives::ColoredVertex;
use super::target::{DEPTH_FORMAT, ID_FORMAT};
use crate::scene::{BACK_GIVES_WAY_PIXELS, Overlay, Samples, Scene, Shading};
use crate::space::Sides;

const FRAME_SHADER: &str = include_str!("../../shaders/frame.wgsl");
const MESH_SHADER: &str = include_str!("../../shaders/mesh.wgsl");
const PRIMITIVE_SHADER: &str = include_str!("../../shaders/primitives.wgsl");

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pass {
    #[default]
    Solid,
    /// Draws triangles again over a finished picture of the same view.
    Repaint,
    BlendedBacks,
    BlendedFronts,
    Ids,
}

/// The `//? name` switches of `mesh.wgsl`, and the fixed-function state.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct MeshVariant {
    pub pass: Pass,
    pub colors: bool,
    pub texture: bool,
    pub normals: bool,
    pub paint: bool,
    pub cutout: bool,
    /// Faces give way to lines that lie on them.
    pub biased: bool,
    /// Backs give way to fronts that lie on them.
    is_behind_fronts: bool,
    lit: bool,
    edges: bool,
    section: bool,
    overlay: Overlay,
    mirrored: bool,
    sides: Sides,
    samples: Samples,
}

impl MeshVariant {
    pub fn new(scene: &Scene, pass: Pass) -> Self {
        let (style, frame) = (&scene.style, &scene.frame);
        let variant = Self {
            pass,
            lit: style.shading != Shading::Unlit,
            edges: style.edges,
            overlay: style.overlay,
            samples: style.samples,
            sides: frame.sides,
            section: frame.section.is_some(),
            mirrored: frame.is_mirrored(),
            ..Self::default()
        };
        match pass {
            Pass::Ids => Self { samples: Samples::One, edges: false, ..variant },
            Pass::Solid | Pass::Repaint => Self { normals: scene.is_smooth(), ..variant },
            Pass::BlendedBacks => Self { normals: scene.is_smooth(), sides: Sides::Back, ..variant },
            Pass::BlendedFronts => Self { normals: scene.is_smooth(), sides: Sides::Front, ..variant },
        }
    }

    /// The fronts alone, and the backs alone.
    pub fn by_side(self) -> [Self; 2] {
        [Self { sides: Sides::Front, ..self }, Self { sides: Sides::Back, is_behind_fronts: true, ..self }]
    }

    /// Depth is reversed, so giving way is negative.
    fn depth_bias(&self) -> wgpu::DepthBiasState {
        let mut bias = wgpu::DepthBiasState::default();
        if self.biased {
            bias.constant -= 8;
            bias.slope_scale -= 1.5;
        }
        if self.is_behind_fronts {
            bias.constant -= 16;
            bias.slope_scale -= 2.0 * BACK_GIVES_WAY_PIXELS as f32;
        }
        bias
    }

    pub fn blends(&self) -> bool {
        matches!(self.pass, Pass::BlendedBacks | Pass::BlendedFronts)
    }

    fn source(&self) -> String {
        let switches = [
            ("colors", self.colors),
            ("texture", self.texture),
            ("normals", self.normals),
            ("paint", self.paint),
            ("cutout", self.cutout && !self.blends()),
            ("blend", self.blends()),
            ("ids", self.pass == Pass::Ids),
            ("lit", self.lit),
            ("edges", self.edges),
            ("section", self.section),
            ("depth", self.overlay == Overlay::Depth),
            ("face_normals", self.overlay == Overlay::Normals),
            ("back_faces", self.overlay == Overlay::BackFaces),
            ("unpainted", self.overlay == Overlay::Unpainted),
        ];
        let is_on = |line: &&str| line.split_once(" //? ").is_none_or(|(_, name)| switches.contains(&(name, true)));
        FRAME_SHADER.lines().chain(MESH_SHADER.lines().filter(is_on)).collect::<Vec<_>>().join("\n")
    }
}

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
    meshes: HashMap<MeshVariant, wgpu::RenderPipeline>,
    primitives: HashMap<(PrimitiveKind, Samples), wgpu::RenderPipeline>,
}

/// What differs between two pipelines.
struct Recipe<'a> {
    source: String,
    entry_points: [&'a str; 2],
    groups: &'a [Option<&'a wgpu::BindGroupLayout>],
    buffers: &'a [Option<wgpu::VertexBufferLayout<'a>>],
    primitive: wgpu::PrimitiveState,
    depth: (bool, wgpu::CompareFunction, wgpu::DepthBiasState),
    target: (wgpu::TextureFormat, bool, Samples),
}

impl Recipe<'_> {
    fn compile(self, gpu: &Gpu) -> wgpu::RenderPipeline {
        let ((writes_depth, compare, bias), (format, blends, samples)) = (self.depth, self.target);
        let source = wgpu::ShaderSource::Wgsl(self.source.into());
        let module = &gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts: self.groups, ..Default::default() };
        let blend = blends.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let [vertex_entry, fragment_entry] = self.entry_points.map(Some);
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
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
                targets: &[Some(wgpu::ColorTargetState { blend, ..format.into() })],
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
        let layout = |types: &[wgpu::BindingType]| {
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            let entries: Vec<_> = (0..)
                .zip(types)
                .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
                .collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let sampler = wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering);
        let surface_layouts = [layout(&[uniform]), layout(&[uniform, texture, sampler])];
        Self { frame_layout: layout(&[uniform]), surface_layouts, meshes: HashMap::new(), primitives: HashMap::new() }
    }

    /// Its vertex buffers are those of the variant's features, in the order of their shader locations.
    pub fn mesh(&mut self, gpu: &Gpu, variant: MeshVariant) -> &wgpu::RenderPipeline {
        self.meshes.entry(variant).or_insert_with(|| {
            let formats = [
                (true, VertexFormat::Float32x3),
                (variant.colors, VertexFormat::Unorm8x4),
                (variant.texture, VertexFormat::Float32x2),
                (variant.normals, VertexFormat::Snorm16x4),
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
            let recipe = Recipe {
                source: variant.source(),
                entry_points: ["place", if is_ids { "identify" } else { "shade" }],
                groups: &[Some(&self.frame_layout), Some(&self.surface_layouts[usize::from(variant.texture)])],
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
                target: (if is_ids { ID_FORMAT } else { gpu.color_format }, variant.blends(), variant.samples),
            };
            recipe.compile(gpu)
        })
    }

    pub fn primitives(&mut self, gpu: &Gpu, kind: PrimitiveKind, samples: Samples) -> &wgpu::RenderPipeline {
        self.primitives.entry((kind, samples)).or_insert_with(|| {
            let attributes = wgpu::vertex_attr_array![0 => Float32x3, 1 => Unorm8x4];
            let is_backdrop = kind == PrimitiveKind::Backdrop;
            let topology = if kind == PrimitiveKind::Points {
                wgpu::PrimitiveTopology::PointList
            } else {
                wgpu::PrimitiveTopology::LineList
            };
            let recipe = Recipe {
                source: format!("{FRAME_SHADER}{PRIMITIVE_SHADER}"),
                entry_points: [if is_backdrop { "place_backdrop" } else { "place" }, "shade"],
                groups: &[Some(&self.frame_layout)],
                buffers: &[vertex_buffer(size_of::<ColoredVertex>() as u64, &attributes)],
                primitive: wgpu::PrimitiveState { topology, ..Default::default() },
                depth: (!is_backdrop, wgpu::CompareFunction::GreaterEqual, Default::default()),
                target: (gpu.color_format, is_backdrop, samples),
            };
            recipe.compile(gpu)
        })
    }
}
