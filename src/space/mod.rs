//! Spaces, and the transforms between them.
//!
//! ```text
//! object -(model)-> world -(view)-> camera -(projection)-> clip -(divide by w)-> NDC -(viewport)-> window
//! ```
//!
//! - Vectors are columns. A matrix is named destination first: `clip_from_world * world_from_object`.
//! - The world is right-handed, and the camera looks down its own -Z. Angles are degrees.
//! - A front face is counter-clockwise in object space, also under a mirroring transform.
//! - Pixels are physical and continuous, from the top-left corner: the first pixel's centre is `0.5,0.5`, and the
//!   viewport's corner `0,0` is NDC `-1,1`.

mod bounds;
mod camera;
pub(crate) mod clip;
mod factors;
mod frame;
pub(crate) mod kd_tree;
pub(crate) mod linear;
mod navigation;
pub(crate) mod numbers;
mod projection;
mod section;
mod transform;
mod view;
mod viewport;

pub use bounds::Bounds;
pub use camera::Camera;
pub use frame::{Frame, Plane, Ray, Sides};
pub use navigation::{AxisView, Move};
pub use projection::{Convention, Lens, ViewVolume, ndc_from_clip};
pub use section::{Section, SectionAxis};
pub use transform::{Step, Transform};
pub use view::{View, ViewOptions, ViewSetting};
pub use viewport::{PixelPos, Size, Viewport};

pub(crate) use factors::{Playback, partway};
