//! What each space, step and matrix entry is for, in a plain sentence.

use crate::space::Step;

/// In the order of the pipeline.
pub const SPACES: [(&str, &str); 6] = [
    ("object", "Where the point is in the model's own file."),
    (
        "world",
        "Where it is in the scene, once the model has been put in its place.",
    ),
    (
        "camera",
        "Measured from the eye: x is to the right, y is up, and -z is the depth.",
    ),
    (
        "clip",
        "x, y, z and w. Whatever can be seen has x and y between -w and w.",
    ),
    (
        "ndc",
        "Normalised device coordinates: divided by w. The picture runs from -1 to 1.",
    ),
    (
        "window",
        "x and y in pixels, and z from 0 at the near plane to 1 at the far one.",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MatrixKind {
    /// Also one of its steps, or a node's.
    Model,
    View,
    Projection,
    Viewport,
}

const AXES: [&str; 4] = ["x", "y", "z", "w"];
const CAMERA_DIRECTIONS: [&str; 3] = ["right", "up", "backward"];

impl MatrixKind {
    pub const ALL: [Self; 4] = [Self::Model, Self::View, Self::Projection, Self::Viewport];

    pub fn name(self) -> &'static str {
        ["model", "view", "projection", "viewport"][self as usize]
    }

    /// It follows "The model matrix".
    pub fn purpose(self) -> &'static str {
        match self {
            Self::Model => "scales, turns and moves the model into the world.",
            Self::View => "puts the eye at the origin, looking along -z.",
            Self::Projection => "maps what the camera can see to a box.",
            Self::Viewport => "stretches the box over the pixels of the scene.",
        }
    }

    pub fn entry(self, row: usize, column: usize) -> String {
        let output = AXES[row];
        let input = AXES[column];
        match (self, row, column) {
            (Self::Projection, 3, 2) => "-1 in perspective: it copies the depth, -z, into w, which x, y and z are then divided by. 0 if the view is orthographic.".into(),
            (Self::Projection, 3, 3) => "1 if the view is orthographic, so that the divide changes nothing. 0 in perspective.".into(),
            (_, 3, _) => "This row makes the new w. 0, 0, 0, 1 keeps it as it was: 1 for a point, and 0 for a direction.".into(),
            (Self::Model, _, 3) => format!("It moves every point this far along {output}."),
            (Self::Model, ..) => format!("This column is where the {input} axis ends up, and this is its {output} part. A scale lengthens it, and a turn swings it."),
            (Self::View, _, 3) => format!("Minus how far the eye lies in the camera's {} direction. It brings the eye to the origin.", CAMERA_DIRECTIONS[row]),
            (Self::View, ..) => format!("This row is the camera's {} direction in the world, and this is its {input} part.", CAMERA_DIRECTIONS[row]),
            (Self::Projection, 0 | 1, _) if row == column => format!("It scales {output} so that the sides of the view come to -w and w. A narrower view has a larger number."),
            (Self::Projection, 0 | 1, 2) => format!("The middle of an off-centre view drifts along {output} as depth grows. This adds a multiple of z that cancels the drift. 0 if the view is centred."),
            (Self::Projection, 0 | 1, 3) => format!("It moves an off-centre orthographic box back to the middle in {output}."),
            (Self::Projection, 2, 2) => "It scales depth, so that the near and the far plane become the two ends of the box.".into(),
            (Self::Projection, 2, 3) => "It shifts depth, so that the near plane becomes the front of the box.".into(),
            (Self::Viewport, 0, 0) => "Half the scene's width in pixels, because the picture is 2 wide in normalised device coordinates (NDC).".into(),
            (Self::Viewport, 1, 1) => "Half the scene's height in pixels. It is negative where rows count downwards.".into(),
            (Self::Viewport, 0 | 1, 3) => format!("The {output} of the scene's middle, in pixels."),
            (Self::Viewport, 2, 2 | 3) => "It takes z from its range in normalised device coordinates (NDC) to the range from 0 to 1.".into(),
            (Self::Projection | Self::Viewport, ..) => format!("0, because the old {input} has no part in the new {output}."),
        }
    }
}

/// A title and a sentence.
pub fn about_step(step: Step) -> (&'static str, &'static str) {
    const TURN: &str = "A positive angle turns counter-clockwise, seen from the tip of the axis.";
    match step {
        Step::Translate(_) => ("Move", "It adds one offset to every point."),
        Step::Scale(_) => ("Scale", "It multiplies each coordinate, away from the origin."),
        Step::RotateX(_) => ("Turn about x", TURN),
        Step::RotateY(_) => ("Turn about y", TURN),
        Step::RotateZ(_) => ("Turn about z", TURN),
        Step::RotateAxis(..) => ("Turn about an axis", "The axis runs through the origin."),
        Step::RotateLine(..) => (
            "Turn about a line",
            "The line runs through two points, and need not meet the origin.",
        ),
        Step::Reflect(_) => ("Mirror", "It flips the model in a plane through the origin."),
        Step::Matrix(_) => ("Matrix", "Any mix of moving, turning, scaling and shearing."),
    }
}
