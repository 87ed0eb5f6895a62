//! The exercises whose answer is a matrix.

use fastrand::Rng;
use glam::{DMat3, DMat4, DVec3};
use serde_json::{Value, json};

use super::case::{Case, angle, between, point_within, rows_of};
use super::mistakes::{Method, Mistake};
use crate::space::ViewVolume;

/// The first step is applied first.
fn in_order<const N: usize>(mut steps: [DMat4; N], method: Method) -> Value {
    if !method.makes(Mistake::WrongOrder) {
        steps.reverse();
    }
    rows_of(steps.into_iter().product())
}

pub fn model_case(rng: &mut Rng, _: usize) -> Value {
    let scale = [(); 3].map(|()| between(rng, 0.5, 3.0));
    json!({"scale": scale, "degrees": angle(rng), "offset": point_within(rng, 5.0)})
}

pub fn model(case: &Case, method: Method) -> Value {
    let scale = DMat4::from_scale(case.vector("scale"));
    let turn = DMat4::from_rotation_z(method.radians(case.number("degrees")));
    in_order([scale, turn, DMat4::from_translation(case.vector("offset"))], method)
}

pub fn rotate_line_case(rng: &mut Rng, _: usize) -> Value {
    loop {
        let [from, to] = [(); 2].map(|()| point_within(rng, 4.0));
        if DVec3::from(from).distance(to.into()) > 1.0 {
            return json!({"from": from, "to": to, "degrees": angle(rng)});
        }
    }
}

pub fn rotate_line(case: &Case, method: Method) -> Value {
    let from = case.vector("from");
    let turn = DMat4::from_axis_angle(
        (case.vector("to") - from).normalize(),
        method.radians(case.number("degrees")),
    );
    in_order(
        [DMat4::from_translation(-from), turn, DMat4::from_translation(from)],
        method,
    )
}

/// The camera's right, up and backward directions, as columns.
pub fn camera_axes(case: &Case, method: Method) -> DMat3 {
    let sight = (case.vector("target") - case.vector("eye")).normalize();
    let right = sight.cross(case.vector("up")).normalize();
    let up = if method.makes(Mistake::UpAsGiven) {
        case.vector("up").normalize()
    } else {
        right.cross(sight)
    };
    DMat3::from_cols(
        right,
        up,
        if method.makes(Mistake::LeftHanded) {
            sight
        } else {
            -sight
        },
    )
}

pub fn look_at(case: &Case, method: Method) -> Value {
    let turn = DMat4::from_mat3(camera_axes(case, method).transpose());
    in_order([DMat4::from_translation(-case.vector("eye")), turn], method)
}

pub fn perspective_case(rng: &mut Rng, _: usize) -> Value {
    json!({"fov_y_degrees": rng.i32(20..=85), "aspect": between(rng, 0.6, 2.4), "near": between(rng, 0.5, 3.0), "far": rng.i32(8..=40)})
}

pub fn perspective_matrix(case: &Case, method: Method) -> DMat4 {
    let near = case.number("near");
    let top = near * method.half_height(case.number("fov_y_degrees"));
    let right = top * case.number("aspect");
    let volume = ViewVolume {
        window: [-right, right, -top, top],
        near,
        far: case.number("far"),
        perspective: true,
    };
    volume.clip_from_camera(method.depth_range())
}

pub fn perspective(case: &Case, method: Method) -> Value {
    rows_of(perspective_matrix(case, method))
}

pub fn orthographic_case(rng: &mut Rng, _: usize) -> Value {
    json!({
        "left": between(rng, -6.0, -1.0), "right": between(rng, 1.0, 6.0),
        "bottom": between(rng, -4.0, -1.0), "top": between(rng, 1.0, 4.0),
        "near": between(rng, 0.5, 3.0), "far": rng.i32(8..=40),
    })
}

pub fn orthographic(case: &Case, method: Method) -> Value {
    let window = ["left", "right", "bottom", "top"].map(|side| case.number(side));
    let volume = ViewVolume {
        window,
        near: case.number("near"),
        far: case.number("far"),
        perspective: false,
    };
    rows_of(volume.clip_from_camera(method.depth_range()))
}
