//! Lines by Bresenham's midpoint test, and points as small squares.

use glam::{DVec3, I64Vec2, Vec4};

use crate::labels::Color;
use crate::mesh::Primitive;
use crate::scene::Scene;
use crate::space::clip::Clipper;

/// Visits one pixel for each step along the longer axis, with how far along the line it is.
pub fn bresenham(from: I64Vec2, to: I64Vec2, mut visit: impl FnMut(I64Vec2, f64)) {
    let size = (to - from).abs();
    let direction = (to - from).signum();
    let (long, short) = if size.x >= size.y { (0, 1) } else { (1, 0) };
    let mut pixel = from;
    let mut past_midpoint = 2 * size[short] - size[long];
    for step in 0..=size[long] {
        visit(pixel, step as f64 / size[long].max(1) as f64);
        if past_midpoint > 0 {
            pixel[short] += direction[short];
            past_midpoint -= 2 * size[long];
        }
        pixel[long] += direction[long];
        past_midpoint += 2 * size[short];
    }
}

/// A clipped line or point in window coordinates.
pub struct Mark {
    ends: [DVec3; 2],
    colors: [Vec4; 2],
    /// The side of the square drawn at each step.
    width: i64,
}

impl Mark {
    pub fn all(scene: &Scene, clipper: &Clipper) -> Vec<Self> {
        let point_width = scene.splatter().size.most_pixels as i64;
        let lines = scene
            .mesh
            .geometry
            .lines
            .iter()
            .filter_map(|line| Self::new(scene, clipper, line, scene.whole_pixels(1).into()));
        lines
            .chain(
                scene
                    .mesh
                    .geometry
                    .points
                    .iter()
                    .filter_map(|point| Self::new(scene, clipper, point, point_width)),
            )
            .collect()
    }

    fn new<const N: usize>(scene: &Scene, clipper: &Clipper, primitive: &Primitive<N>, width: i64) -> Option<Self> {
        let corners = primitive.vertices.map(|vertex| scene.mesh.position(vertex));
        let start = clipper.to_clip(corners[0]);
        let span = clipper.to_clip(corners[N - 1]) - clipper.to_clip(corners[0]);
        let along = |&clip: &glam::DVec4| (clip - start).dot(span) / span.length_squared().max(f64::MIN_POSITIVE);
        // Clipped as a polygon, a line can come back with a corner twice, so its ends are the extremes.
        let kept = clipper.clip(corners);
        let order = |a: &&_, b: &&_| along(a).total_cmp(&along(b));
        let ends = [*kept.iter().min_by(order)?, *kept.iter().max_by(order)?];
        let colors = scene
            .mesh
            .materials
            .primitive_colors(primitive)
            .map(|color| Color::from_rgba(color).to_unit().extend(1.0));
        let color_at = |end| colors[0].lerp(colors[N - 1], along(&end) as f32);
        Some(Self {
            ends: ends.map(|end| clipper.to_window(end)),
            colors: ends.map(color_at),
            width,
        })
    }

    fn first_pixels(&self) -> [I64Vec2; 2] {
        self.ends
            .map(|end| (end.truncate() - (self.width - 1) as f64 / 2.0).floor().as_i64vec2())
    }

    pub fn rows(&self) -> std::ops::Range<i64> {
        let [from, to] = self.first_pixels();
        from.y.min(to.y)..from.y.max(to.y) + self.width
    }

    /// Visits each pixel with its reversed depth and colour.
    pub fn for_each_pixel(&self, mut visit: impl FnMut(I64Vec2, f64, Vec4)) {
        let [from, to] = self.first_pixels();
        bresenham(from, to, |pixel, along| {
            let depth = self.ends[0].lerp(self.ends[1], along).z;
            let color = self.colors[0].lerp(self.colors[1], along as f32);
            for step in 0..self.width * self.width {
                visit(pixel + I64Vec2::new(step % self.width, step / self.width), depth, color);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_stays_within_half_a_pixel_in_every_octant() {
        for to in (0..15 * 15).map(|index| I64Vec2::new(index % 15, index / 15) - 7) {
            let mut pixels = Vec::new();
            bresenham(I64Vec2::ZERO, to, |pixel, along| {
                assert!((pixel.as_dvec2() - to.as_dvec2() * along).abs().max_element() <= 0.5 + 1e-12);
                pixels.push(pixel);
            });
            assert_eq!(
                (pixels.len() as i64, pixels.last()),
                (to.abs().max_element() + 1, Some(&to))
            );
        }
    }
}
