//! Every exercise: what it asks, how its cases are made and solved, and which mistakes it knows.

use fastrand::Rng;
use serde_json::Value;

use super::case::{Case, camera};
use super::mistakes::{Method, Mistake};
use super::{matrices, pixels, points};

const CASE_COUNT: usize = 16;

/// What an answer looks like.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Matrix,
    Numbers(usize),
    NumbersOrNull(usize),
    Pixels,
}

impl Form {
    pub fn describe(self) -> String {
        match self {
            Self::Matrix => "a 4x4 matrix for column vectors, as a list of four rows".into(),
            Self::Numbers(count) => format!("a list of {count} numbers"),
            Self::NumbersOrNull(count) => format!("a list of {count} numbers, or null"),
            Self::Pixels => "a list of pixels [x, y] in whole numbers, in any order".into(),
        }
    }
}

pub struct Exercise {
    pub name: &'static str,
    pub title: &'static str,
    task: &'static str,
    pub(super) form: Form,
    /// It is given the case's place, to cover each kind of case in turn.
    make_case: fn(&mut Rng, usize) -> Value,
    pub(super) solve: fn(&Case, Method) -> Value,
    /// Those that `solve` can make. A matrix may also be transposed or inverted.
    pub(super) mistakes: &'static [Mistake],
}

impl Exercise {
    pub(super) fn cases(&self, seed: u64) -> Vec<Case> {
        let mut rng = Rng::with_seed(seed);
        (0..CASE_COUNT)
            .map(|place| Case((self.make_case)(&mut rng, place)))
            .collect()
    }

    pub fn case_lines(&self, seed: u64) -> Vec<String> {
        self.cases(seed).iter().map(|case| case.0.to_string()).collect()
    }

    pub fn task(&self) -> String {
        format!(
            "{} Answer each case on one line of JSON: {}.",
            self.task,
            self.form.describe()
        )
    }
}

pub const EXERCISES: [Exercise; 12] = [
    Exercise {
        name: "model",
        title: "A model matrix from three steps",
        task: "Give the matrix that first scales by `scale`, then turns by `degrees` about z, and then moves by `offset`.",
        form: Form::Matrix,
        make_case: matrices::model_case,
        solve: matrices::model,
        mistakes: &[Mistake::DegreesForRadians, Mistake::WrongOrder],
    },
    Exercise {
        name: "rotate-line",
        title: "A turn about any line",
        task: "Give the matrix that turns by `degrees` about the line through the points `from` and `to`. \
               The turn is counter-clockwise when `to` points at you.",
        form: Form::Matrix,
        make_case: matrices::rotate_line_case,
        solve: matrices::rotate_line,
        mistakes: &[Mistake::DegreesForRadians, Mistake::WrongOrder],
    },
    Exercise {
        name: "look-at",
        title: "The view matrix",
        task: "Give the view matrix of a camera at `eye` that looks at `target`, with `up` upright in its picture. \
               In camera space, x is right, y is up, and the camera looks along -z.",
        form: Form::Matrix,
        make_case: |rng, _| camera(rng),
        solve: matrices::look_at,
        mistakes: &[Mistake::WrongOrder, Mistake::LeftHanded, Mistake::UpAsGiven],
    },
    Exercise {
        name: "perspective",
        title: "The perspective matrix",
        task: "Give the perspective matrix. `fov_y_degrees` is the angle from the bottom of the view to its top, `aspect` is \
               width over height, and `near` and `far` are distances along -z.",
        form: Form::Matrix,
        make_case: matrices::perspective_case,
        solve: matrices::perspective,
        mistakes: &[
            Mistake::DegreesForRadians,
            Mistake::WholeAngle,
            Mistake::OtherDepthRange,
        ],
    },
    Exercise {
        name: "orthographic",
        title: "The orthographic matrix",
        task: "Give the orthographic matrix of the box from `left` to `right` in x, from `bottom` to `top` in y, and from \
               `near` to `far`, which are distances along -z.",
        form: Form::Matrix,
        make_case: matrices::orthographic_case,
        solve: matrices::orthographic,
        mistakes: &[Mistake::OtherDepthRange],
    },
    Exercise {
        name: "project",
        title: "A point from camera space to NDC",
        task: "Give x, y and z in normalised device coordinates (NDC) of `point`, which is in camera space. The other keys \
               are those of the exercise `perspective`.",
        form: Form::Numbers(3),
        make_case: points::project_case,
        solve: points::project,
        mistakes: &[
            Mistake::NoDivide,
            Mistake::DegreesForRadians,
            Mistake::WholeAngle,
            Mistake::OtherDepthRange,
        ],
    },
    Exercise {
        name: "clip",
        title: "An edge against the six planes",
        task: "`from` and `to` are x, y, z and w in clip space. Give the first and the last u from 0 to 1 at which \
               from + u (to - from) is inside the clip volume, or null if it never is.",
        form: Form::NumbersOrNull(2),
        make_case: points::clip_case,
        solve: points::clip,
        mistakes: &[Mistake::OtherDepthRange],
    },
    Exercise {
        name: "viewport",
        title: "A point from NDC to the window",
        task: "Give x and y in pixels, and a depth from 0 to 1, for the point `ndc`. The viewport begins at `corner` and has \
               `size`. Window y runs down for webgpu, and up for opengl.",
        form: Form::Numbers(3),
        make_case: points::viewport_case,
        solve: points::viewport,
        mistakes: &[Mistake::WrongWayUp, Mistake::OtherDepthRange, Mistake::NoCorner],
    },
    Exercise {
        name: "bresenham",
        title: "The pixels of a line",
        task: "Give the pixels of Bresenham's line between the pixels `from` and `to`, with both ends. No case has a tie.",
        form: Form::Pixels,
        make_case: pixels::line_case,
        solve: pixels::line,
        mistakes: &[Mistake::LastPixelMissing],
    },
    Exercise {
        name: "coverage",
        title: "The pixels of a triangle",
        task: "Give the pixels whose centre is in the triangle `a`, `b`, `c`, which may be wound either way. Pixel [0, 0] has its \
               centre at 0.5, 0.5, and y runs down. A centre exactly on an edge counts only for a left edge, or a level edge at the top.",
        form: Form::Pixels,
        make_case: pixels::coverage_case,
        solve: pixels::coverage,
        mistakes: &[Mistake::PixelCorners, Mistake::NoTieRule],
    },
    Exercise {
        name: "ray",
        title: "The ray through a pixel",
        task: "Give the unit direction in the world of the ray from `eye` through `pixel`, an exact position from the top left \
               corner of a picture of `size`. The other keys are those of `look-at` and `perspective`.",
        form: Form::Numbers(3),
        make_case: points::ray_case,
        solve: points::ray,
        mistakes: &[
            Mistake::WrongWayUp,
            Mistake::DegreesForRadians,
            Mistake::WholeAngle,
            Mistake::UpAsGiven,
            Mistake::NotUnit,
            Mistake::HalfPixelAdded,
        ],
    },
    Exercise {
        name: "ray-triangle",
        title: "A ray against a triangle",
        task: "Give t, u and v such that origin + t direction = a + u (b - a) + v (c - a), or null if the ray misses the \
               triangle. Both of its sides count, and t is not negative.",
        form: Form::NumbersOrNull(3),
        make_case: points::ray_triangle_case,
        solve: points::ray_triangle,
        mistakes: &[Mistake::HitsBehind, Mistake::CullsBacks],
    },
];
