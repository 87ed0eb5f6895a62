//! Drawing a point cloud, and lighting it by its depths alone. `shaders/eye_dome.wgsl` is the twin of the lighting.
//!
//! See Boucheny, "Visualisation scientifique de grands volumes de données" (2009), on eye-dome lighting.

use glam::{IVec2, Vec3};
use rayon::prelude::*;

use crate::labels::{ElementId, Rgba, rgba_from_unit};
use crate::scene::{Overlay, Picture, PointBuffer, Scene};
use crate::space::clip::Clipper;

/// The neighbours that a pixel is compared with, in steps.
const NEIGHBOURS: [IVec2; 4] = [
    IVec2::new(2, 1),
    IVec2::new(-1, 2),
    IVec2::new(-2, -1),
    IVec2::new(1, -2),
];
/// A neighbour that is this many steps nearer gives half of its whole shadow.
const HALF_SHADOW_DEPTH: f32 = 6.0;
const STRENGTH: f32 = 2.0;

pub fn render(scene: &Scene) -> Picture {
    let points: Vec<Option<ElementId>> = PointBuffer::of_whole_cloud(scene).points().collect();
    let clipper = Clipper::new(&scene.frame);
    let color_of = |point: ElementId| match scene.style.overlay {
        Overlay::Depth => Some(Vec3::splat(
            clipper.to_window(clipper.to_clip(scene.mesh.position(point.0))).z as f32,
        )),
        _ => scene.point_color(point).map(|color| color.to_unit()),
    };
    let depths = scene.effects().eye_dome.then(|| Depths::of(scene, &points));
    let shade = |(index, point): (usize, &Option<ElementId>)| -> Rgba {
        let Some(color) = point.and_then(color_of) else {
            return rgba_from_unit(scene.style.clear_color());
        };
        let brightness = depths.as_ref().map_or(1.0, |depths| depths.brightness_at(index));
        rgba_from_unit((color * brightness).extend(1.0))
    };
    Picture::from_rendered(
        scene.frame.size,
        points.par_iter().enumerate().map(shade).collect(),
        scene.supersampling,
    )
}

pub fn ids(scene: &Scene) -> Vec<i32> {
    PointBuffer::of_whole_cloud(scene)
        .points()
        .map(|point| point.map_or(-1, |point| point.0 as i32))
        .collect()
}

/// Each pixel's depth, in pixels. A difference between two is then a slope, at any distance and in any unit.
struct Depths {
    values: Vec<Option<f32>>,
    size: IVec2,
    /// The pixels in one step.
    step: i32,
}

impl Depths {
    fn of(scene: &Scene, points: &[Option<ElementId>]) -> Self {
        let splatter = scene.splatter();
        let in_pixels = |point: &Option<ElementId>| {
            let depth = splatter.splat(scene.mesh.position((*point)?.0))?.depth;
            Some(scene.frame.depth_in_pixels(depth) as f32)
        };
        Self {
            values: points.par_iter().map(in_pixels).collect(),
            size: IVec2::new(scene.frame.size.width as i32, scene.frame.size.height as i32),
            step: scene.whole_pixels(1) as i32,
        }
    }

    /// A pixel is darkened by each neighbour that is nearer than it.
    fn brightness_at(&self, index: usize) -> f32 {
        let pixel = IVec2::new(index as i32 % self.size.x, index as i32 / self.size.x);
        let shadow_from = |steps: IVec2| {
            let other = (pixel + steps * self.step).clamp(IVec2::ZERO, self.size - 1);
            let nearer_by = self.values[index]? - self.values[(other.y * self.size.x + other.x) as usize]?;
            let nearer_by = nearer_by.max(0.0) / self.step as f32;
            Some(nearer_by / (nearer_by + HALF_SHADOW_DEPTH))
        };
        let shadow = NEIGHBOURS.into_iter().filter_map(shadow_from).sum::<f32>() / NEIGHBOURS.len() as f32;
        (-STRENGTH * shadow).exp()
    }
}
