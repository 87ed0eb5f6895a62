//! What a picture shows, and the picture itself. Both renderers read the one and make the other.

mod content;
pub(crate) mod grid;
mod picture;
mod points;
mod style;
mod underlay;
mod user_shader;

pub use content::Scene;
pub use picture::Picture;
pub use style::{Overlay, Samples, Shading, Style};

pub(crate) use content::{BACK_GIVES_WAY_PIXELS, BlockRevision, Highlight, label_code};
pub(crate) use points::PointBuffer;
pub(crate) use style::{Effects, POINT_SCALES, SUBPIXELS};
pub(crate) use underlay::{ColorMap, Comparison, mapped_color};
pub(crate) use user_shader::UserShader;
