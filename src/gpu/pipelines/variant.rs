//! The features that one draw of the mesh needs, and the shader that has just those.

use super::programs;
use crate::scene::{BACK_GIVES_WAY_PIXELS, Overlay, Samples, Scene, Shading, UserShader};
use crate::space::Sides;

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
    pub uvs: bool,
    normals: bool,
    pub paint: bool,
    pub pieces: bool,
    pub cutout: bool,
    pub shares_vertices: bool,
    /// Faces give way to lines that lie on them.
    pub biased: bool,
    /// Backs give way to fronts that lie on them.
    is_behind_fronts: bool,
    lit: bool,
    edges: bool,
    section: bool,
    pub has_effects: bool,
    overlay: Overlay,
    pub mirrored: bool,
    pub sides: Sides,
    pub samples: Samples,
    /// 0 without a user's shader.
    pub shader_revision: u64,
    user_vertex: bool,
    user_fragment: bool,
}

impl MeshVariant {
    pub fn new(scene: &Scene, pass: Pass) -> Self {
        let (style, frame) = (&scene.style, &scene.frame);
        let variant = Self {
            pass,
            lit: style.shading != Shading::Unlit,
            edges: style.edges,
            has_effects: style.effects().any(),
            overlay: style.overlay,
            samples: style.samples,
            sides: frame.sides,
            section: frame.section.is_some(),
            mirrored: frame.is_mirrored(),
            ..Self::default()
        };
        let variant = scene.shader.map_or(variant, |shader| variant.with_shader(shader));
        match pass {
            Pass::Ids => Self { samples: Samples::One, edges: false, has_effects: false, ..variant },
            Pass::Solid | Pass::Repaint => Self { normals: scene.is_smooth(), ..variant },
            Pass::BlendedBacks => Self { normals: scene.is_smooth(), sides: Sides::Back, ..variant },
            Pass::BlendedFronts => Self { normals: scene.is_smooth(), sides: Sides::Front, ..variant },
        }
    }

    pub fn with_shader(self, shader: &UserShader) -> Self {
        Self {
            shader_revision: shader.revision,
            user_vertex: shader.has_vertex,
            user_fragment: shader.has_fragment,
            ..self
        }
    }

    pub fn reads_normals(&self) -> bool {
        self.normals || self.user_vertex
    }

    pub fn reads_uvs(&self) -> bool {
        self.texture || self.user_fragment
    }

    /// The fronts alone, and the backs alone.
    pub fn by_side(self) -> [Self; 2] {
        [Self { sides: Sides::Front, ..self }, Self { sides: Sides::Back, is_behind_fronts: true, ..self }]
    }

    /// Depth is reversed, so giving way is negative.
    pub fn depth_bias(&self) -> wgpu::DepthBiasState {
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

    pub fn source(&self, shader: Option<&UserShader>) -> String {
        let switches = [
            ("colors", self.colors),
            ("texture", self.texture),
            ("uvs", self.uvs),
            ("normals", self.normals),
            ("normal_input", self.reads_normals()),
            ("pieces", self.pieces),
            ("weights", self.edges || self.pieces || self.user_fragment),
            ("user", self.user_vertex || self.user_fragment),
            ("user_vertex", self.user_vertex),
            ("user_fragment", self.user_fragment),
            ("paint", self.paint),
            ("cutout", self.cutout && !self.blends()),
            ("blend", self.blends()),
            ("ids", self.pass == Pass::Ids || self.user_fragment),
            ("shared", self.shares_vertices),
            ("lit", self.lit),
            ("edges", self.edges),
            ("section", self.section),
            ("guide", self.has_effects),
            ("guides", self.has_effects && !self.blends()),
            ("depth", self.overlay == Overlay::Depth),
            ("face_normals", self.overlay == Overlay::Normals),
            ("back_faces", self.overlay == Overlay::BackFaces),
            ("unpainted", self.overlay == Overlay::Unpainted),
        ];
        let ours = programs::assemble(programs::MESH, &switches);
        match shader {
            Some(shader) => programs::after_users(&shader.source, &ours),
            None => ours,
        }
    }
}
