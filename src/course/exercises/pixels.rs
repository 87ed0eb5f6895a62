//! The exercises whose answer is a set of pixels. The CPU renderer's own code gives it.

use fastrand::Rng;
use glam::{DVec2, I64Vec2};
use serde_json::{Value, json};

use super::case::Case;
use super::mistakes::{Method, Mistake};
use crate::raster::coverage::Snapped;
use crate::raster::lines::bresenham;
use crate::scene::SUBPIXELS;

const SIDE: i64 = 8;

/// One in each octant, in turn. An odd number of steps never puts the line exactly through a midpoint.
pub fn line_case(rng: &mut Rng, place: usize) -> Value {
    let long = 2 * rng.i64(2..=5) + 1;
    let mut offset = I64Vec2::new(long, rng.i64(1..long));
    if place & 1 != 0 {
        offset = I64Vec2::new(offset.y, offset.x);
    }
    offset *= I64Vec2::from([2, 4].map(|bit| if place & bit == 0 { 1 } else { -1 }));
    let from = I64Vec2::new(rng.i64(12..20), rng.i64(12..20));
    json!({"from": from.to_array(), "to": (from + offset).to_array()})
}

pub fn line(case: &Case, method: Method) -> Value {
    let [from, to] = ["from", "to"].map(|end| DVec2::from(case.numbers(end)).as_i64vec2());
    let mut pixels = Vec::new();
    bresenham(from, to, |pixel, _| pixels.push(pixel.to_array()));
    if method.makes(Mistake::LastPixelMissing) {
        pixels.pop();
    }
    json!(pixels)
}

/// The corners are pixel centres, so every case has centres that lie exactly on an edge.
pub fn coverage_case(rng: &mut Rng, _: usize) -> Value {
    loop {
        let [a, b, c] = [(); 3].map(|()| I64Vec2::new(rng.i64(0..SIDE), rng.i64(0..SIDE)).as_dvec2() + 0.5);
        if (b - a).perp_dot(c - a).abs() > 12.0 {
            return json!({"a": a.to_array(), "b": b.to_array(), "c": c.to_array()});
        }
    }
}

pub fn coverage(case: &Case, method: Method) -> Value {
    let corners = ["a", "b", "c"].map(|corner| DVec2::from(case.numbers(corner)).extend(0.0));
    let Some(edges) = Snapped::new(corners).map(|snapped| snapped.edges()) else {
        return json!([]);
    };
    let offset = if method.makes(Mistake::PixelCorners) {
        0
    } else {
        SUBPIXELS / 2
    };
    let is_covered = |&pixel: &[i64; 2]| {
        let values = edges.at(I64Vec2::from(pixel) * SUBPIXELS + offset);
        if method.makes(Mistake::NoTieRule) {
            values.min_element() >= 0
        } else {
            edges.covers(values)
        }
    };
    let pixels = (0..SIDE).flat_map(|y| (0..SIDE).map(move |x| [x, y]));
    pixels.filter(is_covered).map(|pixel| json!(pixel)).collect()
}
