use glam::{DMat4, DVec3, DVec4};

use super::wording::MatrixKind;
use crate::space::numbers::readable;
use crate::space::{Convention, Frame, Plane, ndc_from_clip};

/// The matrix between each pair of spaces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrices {
    /// Object to world.
    pub model: DMat4,
    /// World to camera.
    pub view: DMat4,
    /// Camera to clip.
    pub projection: DMat4,
    /// NDC to window.
    pub viewport: DMat4,
}

impl Matrices {
    /// The matrices that a frame is drawn with, written in that convention.
    pub fn of(frame: &Frame, convention: Convention) -> Self {
        Self {
            model: frame.world_from_object,
            view: frame.camera_from_world,
            projection: frame.volume.clip_from_camera(convention),
            viewport: frame.viewport.window_from_ndc(frame.size, convention),
        }
    }

    pub(crate) fn of_kind(&self, kind: MatrixKind) -> DMat4 {
        [self.model, self.view, self.projection, self.viewport][kind as usize]
    }
}

/// One point in every space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointTrace {
    /// In the file's coordinates.
    pub object: DVec3,
    /// After the model matrix.
    pub world: DVec3,
    /// After the view matrix.
    pub camera: DVec3,
    /// After the projection.
    pub clip: DVec4,
    /// After the divide, which needs w above 0.
    pub ndc: Option<DVec3>,
    /// After the viewport matrix.
    pub window: Option<DVec3>,
    /// The planes that cut the point away.
    pub cut_by: Vec<Plane>,
}

impl PointTrace {
    /// Follows an object-space point through a frame.
    pub fn new(frame: &Frame, object: DVec3, convention: Convention) -> Self {
        let matrices = Matrices::of(frame, convention);
        let world = matrices.model.transform_point3(object);
        let camera = matrices.view.transform_point3(world);
        let clip = matrices.projection * camera.extend(1.0);
        let ndc = ndc_from_clip(clip);
        let sides = Plane::of_clip_volume(convention)
            .into_iter()
            .filter(|(_, plane)| plane.dot(clip) < 0.0);
        let section = frame
            .section
            .filter(|plane| plane.dot(object.extend(1.0)) < 0.0)
            .map(|_| Plane::Section);
        let cut_by = sides.map(|(name, _)| name).chain(section).collect();
        Self {
            object,
            world,
            camera,
            clip,
            ndc,
            window: ndc.map(|ndc| matrices.viewport.transform_point3(ndc)),
            cut_by,
        }
    }

    /// Whether it is in the clip volume.
    pub fn is_inside(&self) -> bool {
        self.ndc.is_some() && self.cut_by.iter().all(|&plane| plane == Plane::Section)
    }

    /// What becomes of the point, in a sentence.
    pub fn verdict(&self) -> String {
        let planes = self
            .cut_by
            .iter()
            .map(|plane| plane.name())
            .collect::<Vec<_>>()
            .join(" and the ");
        match (self.ndc, self.cut_by.first()) {
            (None, _) if self.clip.w < 0.0 => {
                format!(
                    "The point is behind the eye (w = {}), so it is clipped before the divide and has no place on screen.",
                    readable(self.clip.w)
                )
            }
            (None, _) => {
                "The point is level with the eye (w = 0), so it cannot be divided by w and has no place on screen."
                    .into()
            }
            (_, None) => "The point is inside the clip volume.".into(),
            (_, Some(Plane::Section)) => {
                "The point is inside the clip volume, but the section plane cuts it away.".into()
            }
            (_, Some(Plane::Near | Plane::Far)) => {
                format!("The point is outside the clip volume: the {planes} plane cuts it away.")
            }
            (_, Some(_)) => format!("The point is off screen, outside the {planes} plane."),
        }
    }
}
