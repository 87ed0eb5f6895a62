use glam::Vec4;

use crate::mesh::Texture;

#[derive(Clone, Debug, Default)]
pub(crate) struct Material {
    /// Empty if it has none.
    pub name: String,
    /// Linear. Without one the surface is plain, or shows its texture or vertex colours as they are.
    pub color: Option<Vec4>,
    pub texture: Option<Texture>,
    pub alpha: Alpha,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Alpha {
    #[default]
    Opaque,
    /// Absent below this alpha, opaque from it on.
    Mask(f32),
    Blend,
}

impl Alpha {
    /// Below this alpha there is nothing to see or to pick.
    pub fn visible_from(self) -> f32 {
        match self {
            Self::Opaque => 0.0,
            Self::Mask(cutoff) => cutoff,
            Self::Blend => 0.5 / 255.0,
        }
    }

    /// From this alpha on the surface hides what is behind it.
    pub fn solid_from(self) -> f32 {
        if self == Self::Blend {
            254.5 / 255.0
        } else {
            self.visible_from()
        }
    }
}
