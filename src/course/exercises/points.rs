//! The exercises that follow a point or a ray through the pipeline.

use fastrand::Rng;
use glam::{DMat3, DVec2, DVec3, DVec4};
use serde_json::{Value, json};

use super::case::{Case, between, camera, point_within};
use super::matrices::{camera_axes, perspective_case, perspective_matrix};
use super::mistakes::{Method, Mistake};
use crate::space::{Convention, Plane};

pub fn project_case(rng: &mut Rng, place: usize) -> Value {
    let mut case = perspective_case(rng, place);
    case["point"] = json!([
        between(rng, -2.0, 2.0),
        between(rng, -2.0, 2.0),
        between(rng, -7.0, -3.5)
    ]);
    case
}

pub fn project(case: &Case, method: Method) -> Value {
    let clip = perspective_matrix(case, method) * case.vector("point").extend(1.0);
    let ndc = if method.makes(Mistake::NoDivide) {
        clip.truncate()
    } else {
        clip.truncate() / clip.w
    };
    json!(ndc.to_array())
}

pub fn viewport_case(rng: &mut Rng, _: usize) -> Value {
    let ndc = [between(rng, -1.0, 1.0), between(rng, -1.0, 1.0), between(rng, 0.0, 0.9)];
    json!({"ndc": ndc, "corner": [rng.u32(..200), rng.u32(..200)], "size": [rng.u32(200..1200), rng.u32(200..900)]})
}

pub fn viewport(case: &Case, method: Method) -> Value {
    let ndc = case.vector("ndc");
    let is_flipped = (method.convention == Convention::WebGpu) != method.makes(Mistake::WrongWayUp);
    let shares = (DVec2::new(ndc.x, if is_flipped { -ndc.y } else { ndc.y }) + 1.0) / 2.0;
    let corner = if method.makes(Mistake::NoCorner) {
        DVec2::ZERO
    } else {
        case.numbers("corner").into()
    };
    let depth = if method.depth_range() == Convention::OpenGl {
        (ndc.z + 1.0) / 2.0
    } else {
        ndc.z
    };
    json!(
        (corner + shares * DVec2::from(case.numbers("size")))
            .extend(depth)
            .to_array()
    )
}

/// What is left of the edge, as a range of its parameter. It is empty if the first is not below the last.
fn kept_range(case: &Case, convention: Convention) -> [f64; 2] {
    let mut first: f64 = 0.0;
    let mut last: f64 = 1.0;
    for (_, plane) in Plane::of_clip_volume(convention) {
        let [start, end] = ["from", "to"].map(|key| plane.dot(DVec4::from(case.numbers(key))));
        match (start < 0.0, end < 0.0) {
            (true, true) => return [1.0, 0.0],
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    [first, last]
}

/// One edge in four is wholly outside, and one in four is cut by the near plane. None only grazes the volume.
pub fn clip_case(rng: &mut Rng, place: usize) -> Value {
    loop {
        let [from, to] = [(); 2].map(|()| {
            DVec3::from(point_within(rng, 4.0))
                .extend(between(rng, 1.0, 5.0))
                .to_array()
        });
        let case = Case(json!({"from": from, "to": to}));
        let [webgpu, opengl] = [Convention::WebGpu, Convention::OpenGl].map(|convention| {
            let [first, last] = kept_range(&case, convention);
            last - first
        });
        let is_wanted = match place % 4 {
            0 => webgpu > 0.05 && opengl > webgpu + 0.05,
            3 => opengl < -0.05,
            _ => webgpu > 0.05,
        };
        if is_wanted {
            return case.0;
        }
    }
}

pub fn clip(case: &Case, method: Method) -> Value {
    let [first, last] = kept_range(case, method.depth_range());
    json!((first < last).then_some([first, last]))
}

pub fn ray_case(rng: &mut Rng, _: usize) -> Value {
    let size = [rng.u32(16..=80) * 10, rng.u32(12..=60) * 10];
    let mut case = camera(rng);
    case["fov_y_degrees"] = json!(rng.i32(20..=85));
    case["size"] = json!(size);
    case["pixel"] = json!(size.map(|side| f64::from(rng.u32(..side)) + 0.5));
    case
}

pub fn ray(case: &Case, method: Method) -> Value {
    let size = DVec2::from(case.numbers("size"));
    let pixel = DVec2::from(case.numbers("pixel"))
        + if method.makes(Mistake::HalfPixelAdded) {
            0.5
        } else {
            0.0
        };
    let mut on_plane = (2.0 * pixel - size) / size.y * method.half_height(case.number("fov_y_degrees"));
    if !method.makes(Mistake::WrongWayUp) {
        on_plane.y = -on_plane.y;
    }
    let direction = camera_axes(case, method) * on_plane.extend(-1.0);
    json!(
        if method.makes(Mistake::NotUnit) {
            direction
        } else {
            direction.normalize()
        }
        .to_array()
    )
}

struct PlaneHit {
    t: f64,
    weights: DVec3,
    is_front: bool,
}

/// Solves `origin + t direction = a + u (b - a) + v (c - a)`. `None` if the ray runs nearly along the plane.
fn plane_hit(case: &Case) -> Option<PlaneHit> {
    let [a, b, c] = ["a", "b", "c"].map(|corner| case.vector(corner));
    let system = DMat3::from_cols(-case.vector("direction"), b - a, c - a);
    (system.determinant().abs() > 1.0).then(|| {
        let [t, u, v] = (system.inverse() * (case.vector("origin") - a)).to_array();
        PlaneHit {
            t,
            weights: DVec3::new(1.0 - u - v, u, v),
            is_front: system.determinant() > 0.0,
        }
    })
}

/// In turn: a hit on the front, a hit on the back, a miss, and a triangle behind the origin.
pub fn ray_triangle_case(rng: &mut Rng, place: usize) -> Value {
    loop {
        let [origin, direction, a, b, c] = [4.0, 2.0, 3.0, 3.0, 3.0].map(|reach| point_within(rng, reach));
        let case = Case(json!({"origin": origin, "direction": direction, "a": a, "b": b, "c": c}));
        let Some(hit) = plane_hit(&case) else { continue };
        let is_inside = hit.weights.min_element() > 0.05;
        let is_wanted = match place % 4 {
            0 => is_inside && hit.t > 0.1 && hit.is_front,
            1 => is_inside && hit.t > 0.1 && !hit.is_front,
            2 => hit.weights.min_element() < -0.05 && hit.t > 0.1,
            _ => is_inside && hit.t < -0.1,
        };
        if is_wanted {
            return case.0;
        }
    }
}

pub fn ray_triangle(case: &Case, method: Method) -> Value {
    let hit = plane_hit(case)
        .filter(|hit| hit.weights.min_element() >= 0.0)
        .filter(|hit| hit.t >= 0.0 || method.makes(Mistake::HitsBehind))
        .filter(|hit| hit.is_front || !method.makes(Mistake::CullsBacks));
    json!(hit.map(|hit| [hit.t, hit.weights.y, hit.weights.z]))
}
