//! The depth test and the shading of a few rows of the picture.

use std::ops::Range;

use glam::{DVec2, I64Vec2, Vec4};

use super::coverage::{Area, Snapped};
use super::lines::Mark;
use super::shade::{Shader, Tint};
use crate::labels::TriangleId;
use crate::mesh::Alpha;
use crate::scene::{BACK_GIVES_WAY_PIXELS, SUBPIXELS, Samples};

/// A triangle, or one part of the fan that clipping made of it.
#[derive(Clone)]
pub struct FanTriangle {
    pub snapped: Snapped,
    pub triangle: TriangleId,
    pub is_front: bool,
}

/// A few rows of the picture, with a depth and a triangle for each sample.
pub struct Band<'a> {
    shader: &'a Shader<'a>,
    samples: Samples,
    top: i64,
    width: i64,
    /// The part inside the viewport.
    pub area: Area,
    depths: Vec<f64>,
    pub owners: Vec<Option<TriangleId>>,
}

impl<'a> Band<'a> {
    pub fn new(shader: &'a Shader<'a>, samples: Samples, rows: Range<i64>) -> Self {
        let width = i64::from(shader.scene.frame.size.width);
        let viewport = shader.scene.frame.viewport;
        let count = ((rows.end - rows.start) * width) as usize * samples as usize;
        let area = Area {
            columns: viewport.x.into()..(viewport.x + viewport.width).into(),
            rows: rows.start.max(viewport.y.into())..rows.end.min((viewport.y + viewport.height).into()),
        };
        let depths = vec![f64::NEG_INFINITY; count];
        let owners = vec![None; count];
        Self {
            shader,
            samples,
            top: rows.start,
            width,
            area,
            depths,
            owners,
        }
    }

    /// Returns the colour of each sample.
    pub fn draw(&mut self, solid: &[&FanTriangle], marks: &[&Mark], blended: &[&FanTriangle], tint: Tint) -> Vec<Vec4> {
        for fan_triangle in solid {
            self.draw_solid(fan_triangle, Alpha::solid_from);
        }
        let background = self.shader.scene.style.clear_color();
        let mut colors = self.shade(background, |triangle, center| {
            self.shader.color(triangle, center, tint).extend(1.0)
        });
        for mark in marks {
            self.draw_mark(mark, &mut colors);
        }
        for fan_triangle in blended {
            self.draw_blended(fan_triangle, &mut colors, tint);
        }
        colors
    }

    /// Visits each covered sample with its index, its pixel's centre and its depth.
    fn cover(&self, fan_triangle: &FanTriangle) -> impl FnOnce(&mut dyn FnMut(usize, DVec2, f64)) + use<> {
        let snapped = fan_triangle.snapped;
        let samples = self.samples;
        let top = self.top;
        let width = self.width;
        let overlap = |a: Range<i64>, b: &Range<i64>| a.start.max(b.start)..a.end.min(b.end);
        let reach = snapped.reach(samples);
        let area = Area {
            columns: overlap(reach.columns, &self.area.columns),
            rows: overlap(reach.rows, &self.area.rows),
        };
        // Lines must win against the faces that they lie on, so faces give way by a pixel's worth of slope.
        let gives_way = self.shader.scene.mesh.line_count() + self.shader.scene.mesh.point_count() > 0;
        // So must a front against a back that lies on it, whose corners may have snapped differently.
        let is_back = !fan_triangle.is_front && self.shader.has_back_to_back_faces;
        move |visit| {
            let edges = snapped.edges();
            let per_value = snapped.depths / edges.at(I64Vec2::ZERO).element_sum() as f64;
            let slope = |step: I64Vec2| {
                (edges.at(step * SUBPIXELS) - edges.at(I64Vec2::ZERO))
                    .as_dvec3()
                    .dot(per_value)
                    .abs()
            };
            let pixels = match (gives_way, is_back) {
                (false, false) => 0.0,
                (false, true) => BACK_GIVES_WAY_PIXELS,
                (true, false) => 1.0,
                (true, true) => 1.0 + BACK_GIVES_WAY_PIXELS,
            };
            let bias = pixels * (slope(I64Vec2::X) + slope(I64Vec2::Y) + 1e-9 * snapped.depths.x);
            for (sample, &offset) in samples.offsets().iter().enumerate() {
                edges.for_each_tiled(&area, offset, |column, row, values| {
                    let index = ((row - top) * width + column) as usize * samples as usize + sample;
                    visit(
                        index,
                        I64Vec2::new(column, row).as_dvec2() + 0.5,
                        values.as_dvec3().dot(per_value) - bias,
                    );
                });
            }
        }
    }

    pub fn draw_solid(&mut self, fan_triangle: &FanTriangle, least_alpha: fn(Alpha) -> f32) {
        let least_alpha = least_alpha(self.shader.alpha_mode(fan_triangle.triangle));
        let is_all_solid = least_alpha <= 0.0 && !self.shader.scene.has_hidden_pieces(fan_triangle.triangle);
        self.cover(fan_triangle)(&mut |index, center, depth| {
            if depth > self.depths[index]
                && (is_all_solid
                    || self
                        .shader
                        .alpha(fan_triangle.triangle, center)
                        .is_some_and(|alpha| alpha >= least_alpha))
            {
                self.depths[index] = depth;
                self.owners[index] = Some(fan_triangle.triangle);
            }
        });
    }

    /// MSAA: each triangle is shaded once per pixel, at the centre, however many of its samples it owns.
    pub fn shade(&self, background: Vec4, shade: impl Fn(TriangleId, DVec2) -> Vec4) -> Vec<Vec4> {
        let mut colors = vec![background; self.owners.len()];
        let pixels = self
            .owners
            .chunks(self.samples as usize)
            .zip(colors.chunks_mut(self.samples as usize));
        for (pixel, (owners, colors)) in (0..).zip(pixels) {
            let center = I64Vec2::new(pixel % self.width, self.top + pixel / self.width).as_dvec2() + 0.5;
            for (sample, &owner) in owners.iter().enumerate() {
                let Some(triangle) = owner else { continue };
                let shaded_before = owners[..sample].iter().position(|&other| other == owner);
                colors[sample] = shaded_before.map_or_else(|| shade(triangle, center), |same| colors[same]);
            }
        }
        colors
    }

    fn draw_mark(&mut self, mark: &Mark, colors: &mut [Vec4]) {
        mark.for_each_pixel(|pixel, depth, color| {
            if self.area.columns.contains(&pixel.x) && self.area.rows.contains(&pixel.y) {
                let first = ((pixel.y - self.top) * self.width + pixel.x) as usize * self.samples as usize;
                for (index, shown) in (first..).zip(&mut colors[first..first + self.samples as usize]) {
                    if depth >= self.depths[index] {
                        self.depths[index] = depth;
                        self.owners[index] = None;
                        *shown = color;
                    }
                }
            }
        });
    }

    fn draw_blended(&self, fan_triangle: &FanTriangle, colors: &mut [Vec4], tint: Tint) {
        self.cover(fan_triangle)(&mut |index, center, depth| {
            if depth > self.depths[index] {
                let color = self.shader.color(fan_triangle.triangle, center, tint).extend(1.0);
                colors[index] =
                    colors[index].lerp(color, self.shader.alpha(fan_triangle.triangle, center).unwrap_or(0.0));
            }
        });
    }
}
