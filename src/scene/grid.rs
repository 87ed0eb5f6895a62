//! The ground grid, on the plane under the model.

use glam::{DVec2, DVec3, Vec3};

use crate::labels::Rgba;
use crate::space::View;
use crate::space::clip::Clipper;

/// Lines fade towards the rim, in this many straight pieces.
const PIECES: i32 = 12;

/// How far the grid reaches from its centre: as far as the view, but never far beyond the model.
fn reach(view: &View) -> f64 {
    (1.5 * view.lens.height_at(view.camera.distance())).min(2.0 * view.world_bounds().radius())
}

/// 1, 2 or 5 times a power of ten, in the file's unit.
pub fn spacing(view: &View) -> f64 {
    let most = reach(view) / 8.0;
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0]
        .into_iter()
        .map(|step| step * power)
        .find(|&spacing| spacing <= most)
        .unwrap_or(power)
}

/// Pairs of line ends in NDC. A wide line is several side by side, because copies that overlap would blend twice.
pub fn line_ends(view: &View, on_light_background: bool, width_pixels: u32) -> Vec<(Vec3, Rgba)> {
    let bounds = view.world_bounds();
    let compass = view.compass();
    let spacing = spacing(view);
    let reach = reach(view);
    // A model that spins about a tilted axis needs the whole of its sphere above the ground.
    let depth = if view.spin_axis == view.world_up {
        (bounds.max - bounds.center()).dot(view.world_up.abs())
    } else {
        bounds.radius()
    };
    let height = bounds.center().dot(view.world_up) - depth;
    let focus = view.camera.target().clamp(bounds.min, bounds.max);
    let center = DVec2::new(focus.dot(compass.x_axis), focus.dot(compass.z_axis));
    let in_world = |flat: DVec2| compass * DVec3::new(flat.x, height, flat.y);

    let clipper = Clipper::new(&view.unbounded_frame());
    let ink = if on_light_background { 0 } else { 255 };

    let mut vertices = Vec::new();
    let count = (reach / spacing) as i32 + 1;
    for (axis, line) in (0..2).flat_map(|axis| (-count..=count).map(move |line| (axis, line))) {
        let number = (center[axis] / spacing).round() + f64::from(line);
        let point = |piece: i32| {
            DVec2::AXES[axis] * number * spacing
                + DVec2::AXES[1 - axis] * (center[1 - axis] + reach * f64::from(piece) / f64::from(PIECES))
        };
        let strength = if number % 5.0 == 0.0 { 60.0 } else { 30.0 };
        for piece in -PIECES..PIECES {
            let ends = [point(piece), point(piece + 1)];
            let fade = 1.0 - ((ends[0].midpoint(ends[1]) - center).length() / reach).powi(2);
            let is_visible = fade > 0.0;
            if !is_visible {
                continue;
            }
            let Some(pixels) = clipper.segment(ends.map(in_world)) else {
                continue;
            };
            let color = [ink, ink, ink, (strength * fade) as u8];
            let across = (pixels[1] - pixels[0]).perp().normalize_or_zero();
            for copy in 0..width_pixels {
                let shift = across * (f64::from(copy) - f64::from(width_pixels - 1) / 2.0);
                let in_ndc = pixels.map(|pixel| view.viewport.ndc_from_pixel((pixel + shift).into()));
                vertices.extend(in_ndc.map(|end| (end.extend(0.5).as_vec3(), color)));
            }
        }
    }
    vertices
}
