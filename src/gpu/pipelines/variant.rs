//! All that one pipeline for triangles is built for: its entry points, its `override` constants and its fixed state.

use crate::scene::{BACK_GIVES_WAY_PIXELS, Overlay, Samples, Scene, Shading};
use crate::space::Sides;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pass {
    #[default]
    Solid,
    /// Draws triangles again over a finished picture of the same view.
    Repaint,
    BlendedBacks,
    BlendedFronts,
    /// Draws each triangle's id instead of a colour.
    Ids,
}

/// The vertex buffers that a draw has besides its positions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Attributes {
    pub colors: bool,
    pub uvs: bool,
    pub normals: bool,
    pub paint: bool,
}

/// Which functions of which user's shader a draw calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UserFunctions {
    pub revision: u64,
    pub vertex: bool,
    pub fragment: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct MeshVariant {
    pub pass: Pass,

    // From the chunk and the material that are drawn.
    pub attributes: Attributes,
    pub shares_vertices: bool,
    pub has_pieces: bool,
    pub has_texture: bool,
    pub has_transparency: bool,

    // From the scene.
    pub is_lit: bool,
    pub is_smooth: bool,
    pub has_edges: bool,
    pub has_section: bool,
    pub has_effects: bool,
    pub overlay: Overlay,
    pub user: Option<UserFunctions>,

    // For the rasterizer.
    pub samples: Samples,
    pub sides: Sides,
    pub is_mirrored: bool,
    /// Faces give way to the lines that lie on them.
    pub is_behind_lines: bool,
    /// Backs give way to the fronts that lie on them.
    pub is_behind_fronts: bool,
}

impl MeshVariant {
    /// Still without what the chunk and the material add.
    pub fn new(scene: &Scene, pass: Pass) -> Self {
        let style = &scene.style;
        let variant = Self {
            pass,
            is_lit: style.shading != Shading::Unlit,
            is_smooth: scene.is_smooth(),
            has_edges: style.edges,
            has_section: scene.frame.section.is_some(),
            has_effects: scene.effects().any(),
            overlay: style.overlay,
            user: scene.shader.map(|shader| UserFunctions {
                revision: shader.revision,
                vertex: shader.has_vertex,
                fragment: shader.has_fragment,
            }),
            samples: style.samples,
            sides: scene.frame.sides,
            is_mirrored: scene.frame.is_mirrored(),
            ..Self::default()
        };
        match pass {
            Pass::Solid | Pass::Repaint => variant,
            Pass::BlendedBacks => Self {
                sides: Sides::Back,
                ..variant
            },
            Pass::BlendedFronts => Self {
                sides: Sides::Front,
                ..variant
            },
            Pass::Ids => Self {
                samples: Samples::One,
                is_smooth: false,
                has_edges: false,
                has_effects: false,
                ..variant
            },
        }
    }

    /// Whether `shaders/plain.wgsl` alone can draw it.
    pub fn is_plain(&self) -> bool {
        let is_bare = self.attributes == Attributes::default() && !self.has_pieces && !self.has_transparency;
        let is_only_lit = self.is_lit && !self.has_edges && !self.has_section && !self.has_effects;
        let is_ordinary = self.overlay == Overlay::None && self.user.is_none();
        is_bare && is_only_lit && is_ordinary && matches!(self.pass, Pass::Solid | Pass::Repaint)
    }

    fn has_user_vertex(&self) -> bool {
        self.user.is_some_and(|user| user.vertex)
    }

    fn has_user_fragment(&self) -> bool {
        self.user.is_some_and(|user| user.fragment)
    }

    pub fn reads_normals(&self) -> bool {
        self.is_smooth || self.has_user_vertex()
    }

    pub fn reads_uvs(&self) -> bool {
        self.has_texture || self.has_user_fragment()
    }

    pub fn is_blended(&self) -> bool {
        matches!(self.pass, Pass::BlendedBacks | Pass::BlendedFronts)
    }

    pub fn vertex_entry_point(&self) -> &'static str {
        if self.is_plain() {
            "place_plain"
        } else if self.has_user_vertex() {
            "place_by_user"
        } else {
            "place"
        }
    }

    pub fn fragment_entry_point(&self) -> &'static str {
        if self.is_plain() {
            "shade_plain"
        } else if self.pass == Pass::Ids {
            "identify"
        } else if self.has_user_fragment() {
            "shade_by_user"
        } else {
            "shade"
        }
    }

    /// The `override` constants of `shaders/mesh.wgsl`.
    pub fn constants(&self) -> Vec<(&'static str, f64)> {
        if self.is_plain() {
            return Vec::new();
        }
        let switches = [
            ("HAS_COLORS", self.attributes.colors),
            ("HAS_TEXTURE", self.has_texture),
            ("HAS_UVS", self.attributes.uvs),
            ("HAS_NORMALS", self.is_smooth),
            ("HAS_PAINT", self.attributes.paint),
            ("HAS_PIECES", self.has_pieces),
            ("HAS_EDGES", self.has_edges),
            ("HAS_SECTION", self.has_section),
            ("SHARES_VERTICES", self.shares_vertices),
            ("IS_LIT", self.is_lit),
            ("IS_CUT_OUT", self.has_transparency && !self.is_blended()),
            ("IS_BLENDED", self.is_blended()),
            ("SHOWS_DEPTH", self.overlay == Overlay::Depth),
            ("SHOWS_NORMALS", self.overlay == Overlay::Normals),
            ("SHOWS_BACK_FACES", self.overlay == Overlay::BackFaces),
            ("SHOWS_UNPAINTED", self.overlay == Overlay::Unpainted),
        ];
        switches
            .into_iter()
            .map(|(name, is_on)| (name, f64::from(is_on)))
            .collect()
    }

    /// The fronts alone, and the backs alone.
    pub fn by_side(self) -> [Self; 2] {
        [
            Self {
                sides: Sides::Front,
                ..self
            },
            Self {
                sides: Sides::Back,
                is_behind_fronts: true,
                ..self
            },
        ]
    }

    pub fn primitive_state(&self) -> wgpu::PrimitiveState {
        wgpu::PrimitiveState {
            // A mirror reverses the winding.
            front_face: if self.is_mirrored {
                wgpu::FrontFace::Cw
            } else {
                wgpu::FrontFace::Ccw
            },
            cull_mode: match self.sides {
                Sides::Front => Some(wgpu::Face::Back),
                Sides::Back => Some(wgpu::Face::Front),
                Sides::Both => None,
            },
            ..Default::default()
        }
    }

    /// Depth is reversed, so the greater one is nearer. A repainted triangle must pass against its own old depth.
    pub fn depth_compare(&self) -> wgpu::CompareFunction {
        if self.pass == Pass::Repaint {
            wgpu::CompareFunction::GreaterEqual
        } else {
            wgpu::CompareFunction::Greater
        }
    }

    /// Depth is reversed, so giving way is negative.
    pub fn depth_bias(&self) -> wgpu::DepthBiasState {
        let mut bias = wgpu::DepthBiasState::default();
        if self.is_behind_lines {
            bias.constant -= 8;
            bias.slope_scale -= 1.5;
        }
        if self.is_behind_fronts {
            bias.constant -= 16;
            bias.slope_scale -= 2.0 * BACK_GIVES_WAY_PIXELS as f32;
        }
        bias
    }
}
