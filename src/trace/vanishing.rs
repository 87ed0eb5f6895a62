use crate::space::{Frame, PixelPos};

/// Where lines parallel to the model's x, y and z axes meet: the image of the direction itself. An axis that lies
/// across the view has none, and nor has any axis in an orthographic view.
pub fn vanishing_points(frame: &Frame) -> [Option<PixelPos>; 3] {
    [0, 1, 2].map(|axis| {
        let direction = frame.camera_from_object.col(axis);
        let clip = frame.clip_from_object.col(axis);
        (clip.w.abs() > 1e-9 * direction.length())
            .then(|| frame.viewport.pixel_from_ndc(glam::DVec2::new(clip.x, clip.y) / clip.w))
    })
}
