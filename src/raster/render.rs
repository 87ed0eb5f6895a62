//! The pipeline in order: clip, cull, bin into bands of rows, and draw the bands on all cores.

use std::ops::Range;

use glam::{DVec2, DVec3, I64Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::coverage::{Area, Snapped};
use super::effects;
use super::lines::Mark;
use super::shade::Shader;
use crate::mesh::{Alpha, BLOCK, Rgba, TriangleId, rgba_from_unit};
use crate::paint::Appearance;
use crate::scene::{BACK_GIVES_WAY_PIXELS, Picture, SUBPIXELS, Samples, Scene};

const BAND_ROWS: usize = 32;

/// May replace a surface's colour at an object-space point.
pub(crate) type Tint<'a> = &'a (dyn Fn(TriangleId, DVec3) -> Option<Vec3> + Sync);

/// Draws a scene without a GPU.
pub fn render(scene: &Scene) -> Picture {
    render_tinted(scene, &|_, _| None)
}

pub(crate) fn render_tinted(scene: &Scene, tint: Tint) -> Picture {
    let (shader, samples) = (Shader::new(scene), scene.style.samples);
    let solid = set_up(&shader, samples, 0..scene.mesh.triangle_count());
    let back_then_front = |range: Range<usize>| {
        let mut pieces: Vec<Piece> = set_up(&shader, samples, range).concat();
        pieces.retain(|piece| shader.alpha_mode(piece.triangle) == Alpha::Blend);
        pieces.sort_by_key(|piece| piece.is_front);
        pieces
    };
    let blended: Vec<Piece> = scene.blended_ranges().into_iter().flat_map(back_then_front).collect();
    let marks = Mark::all(scene, &shader.clipper);
    let rows_of = |piece: &Piece| piece.snapped.reach(samples).rows;
    let (solid, blended) = (bin(scene, solid.iter().flatten(), rows_of), bin(scene, &blended, rows_of));
    let marks = bin(scene, &marks, Mark::rows);
    let has_effects = scene.style.effects().any();
    let resolve = |per_sample: Vec<Vec4>| -> Vec<Rgba> {
        let average = |pixel: &[Vec4]| rgba_from_unit(pixel.iter().sum::<Vec4>() / pixel.len() as f32);
        per_sample.chunks(samples as usize).map(average).collect()
    };
    let bands = draw_bands(&shader, samples, |index, mut band| {
        solid[index].iter().for_each(|piece| band.draw_solid(piece, Alpha::solid_from));
        let mut colors =
            band.shade(scene.style.clear_color(), |triangle, center| shader.color(triangle, center, tint).extend(1.0));
        marks[index].iter().for_each(|mark| band.draw_mark(mark, &mut colors));
        blended[index].iter().for_each(|piece| band.draw_blended(piece, &mut colors, tint));
        let guide = has_effects.then(|| band.shade(Vec4::ZERO, |triangle, center| shader.guide(triangle, center)));
        (resolve(colors), resolve(guide.unwrap_or_default()))
    });
    let (pixels, guide): (Vec<_>, Vec<_>) = bands.into_iter().unzip();
    let mut pixels = pixels.concat();
    if has_effects {
        effects::apply(scene, &mut pixels, &guide.concat());
    }
    Picture::from_rendered(scene.frame.size, pixels, scene.supersampling)
}

/// The triangle at each pixel's centre, row by row from the top, or -1 for none.
pub fn triangle_ids(scene: &Scene) -> Vec<i32> {
    let shader = Shader::new(scene);
    let pieces = set_up(&shader, Samples::One, 0..scene.mesh.triangle_count());
    let bins = bin(scene, pieces.iter().flatten(), |piece| piece.snapped.reach(Samples::One).rows);
    let bands: Vec<Vec<i32>> = draw_bands(&shader, Samples::One, |index, mut band| {
        bins[index].iter().for_each(|piece| band.draw_solid(piece, Alpha::visible_from));
        band.owners.into_iter().map(|owner| owner.map_or(-1, |triangle| triangle.0 as i32)).collect()
    });
    bands.concat()
}

/// A triangle, or one part of the fan that clipping made of it.
#[derive(Clone)]
struct Piece {
    snapped: Snapped,
    triangle: TriangleId,
    is_front: bool,
}

fn set_up(shader: &Shader, samples: Samples, triangles: Range<usize>) -> Vec<Vec<Piece>> {
    let (scene, mirrored) = (shader.scene, shader.scene.frame.is_mirrored());
    let set_up_block = |first: usize| {
        let mut pieces = Vec::new();
        let block = (first..triangles.end.min(first + BLOCK)).map(|index| TriangleId(index as u32));
        for triangle in block.filter(|&triangle| scene.appearance(triangle) != Appearance::Hidden) {
            let polygon = shader.clipper.clip(scene.mesh.corners(triangle));
            for last in 2..polygon.len() {
                let Some(snapped) = Snapped::new([0, last - 1, last].map(|c| shader.clipper.to_window(polygon[c])))
                else {
                    continue;
                };
                let (reach, is_front) = (snapped.reach(samples), snapped.is_counter_clockwise() != mirrored);
                if scene.frame.sides.shows(is_front) && !reach.columns.is_empty() && !reach.rows.is_empty() {
                    pieces.push(Piece { snapped, triangle, is_front });
                }
            }
        }
        pieces
    };
    triangles.clone().into_par_iter().step_by(BLOCK).map(set_up_block).collect()
}

fn bin<'a, T>(
    scene: &Scene,
    items: impl IntoIterator<Item = &'a T>,
    rows_of: impl Fn(&T) -> Range<i64>,
) -> Vec<Vec<&'a T>> {
    let mut bins = vec![Vec::new(); (scene.frame.size.height as usize).div_ceil(BAND_ROWS)];
    for item in items {
        let rows = rows_of(item);
        let (first, end) = (rows.start.max(0) as usize / BAND_ROWS, (rows.end.max(0) as usize).div_ceil(BAND_ROWS));
        bins.iter_mut().take(end).skip(first).for_each(|bin| bin.push(item));
    }
    bins
}

fn draw_bands<T: Send>(shader: &Shader, samples: Samples, draw: impl Fn(usize, Band) -> T + Sync) -> Vec<T> {
    let (size, viewport) = (shader.scene.frame.size, shader.scene.frame.viewport);
    let draw_band = |top: usize| {
        let (rows, width) = (top as i64..(top + BAND_ROWS).min(size.height as usize) as i64, i64::from(size.width));
        let count = ((rows.end - rows.start) * width) as usize * samples as usize;
        let area = Area {
            columns: viewport.x.into()..(viewport.x + viewport.width).into(),
            rows: rows.start.max(viewport.y.into())..rows.end.min((viewport.y + viewport.height).into()),
        };
        let (depths, owners) = (vec![f64::NEG_INFINITY; count], vec![None; count]);
        draw(top / BAND_ROWS, Band { shader, samples, top: rows.start, width, area, depths, owners })
    };
    (0..size.height as usize).into_par_iter().step_by(BAND_ROWS).map(draw_band).collect()
}

/// A few rows of the picture, with a depth and a triangle for each sample.
struct Band<'a> {
    shader: &'a Shader<'a>,
    samples: Samples,
    top: i64,
    width: i64,
    /// The part inside the viewport.
    area: Area,
    depths: Vec<f64>,
    owners: Vec<Option<TriangleId>>,
}

impl Band<'_> {
    /// Visits each covered sample with its index, its pixel's centre and its depth.
    fn cover(&self, piece: &Piece) -> impl FnOnce(&mut dyn FnMut(usize, DVec2, f64)) + use<> {
        let (snapped, samples, top, width) = (piece.snapped, self.samples, self.top, self.width);
        let overlap = |a: Range<i64>, b: &Range<i64>| a.start.max(b.start)..a.end.min(b.end);
        let reach = snapped.reach(samples);
        let area =
            Area { columns: overlap(reach.columns, &self.area.columns), rows: overlap(reach.rows, &self.area.rows) };
        // Lines must win against the faces that they lie on, so faces give way by a pixel's worth of slope.
        let gives_way = self.shader.scene.mesh.line_count() + self.shader.scene.mesh.point_count() > 0;
        // So must a front against a back that lies on it, whose corners may have snapped differently.
        let is_back = !piece.is_front && self.shader.has_back_to_back_faces;
        move |visit| {
            let edges = snapped.edges();
            let per_value = snapped.depths / edges.at(I64Vec2::ZERO).element_sum() as f64;
            let slope =
                |step: I64Vec2| (edges.at(step * SUBPIXELS) - edges.at(I64Vec2::ZERO)).as_dvec3().dot(per_value).abs();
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
                    visit(index, I64Vec2::new(column, row).as_dvec2() + 0.5, values.as_dvec3().dot(per_value) - bias);
                });
            }
        }
    }

    fn draw_solid(&mut self, piece: &Piece, least_alpha: fn(Alpha) -> f32) {
        let least_alpha = least_alpha(self.shader.alpha_mode(piece.triangle));
        self.cover(piece)(&mut |index, center, depth| {
            if depth > self.depths[index]
                && (least_alpha <= 0.0 || self.shader.alpha(piece.triangle, center) >= least_alpha)
            {
                (self.depths[index], self.owners[index]) = (depth, Some(piece.triangle));
            }
        });
    }

    /// MSAA: each triangle is shaded once per pixel, at the centre, however many of its samples it owns.
    fn shade(&self, background: Vec4, shade: impl Fn(TriangleId, DVec2) -> Vec4) -> Vec<Vec4> {
        let mut colors = vec![background; self.owners.len()];
        let pixels = self.owners.chunks(self.samples as usize).zip(colors.chunks_mut(self.samples as usize));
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

    fn draw_blended(&self, piece: &Piece, colors: &mut [Vec4], tint: Tint) {
        self.cover(piece)(&mut |index, center, depth| {
            if depth > self.depths[index] {
                let color = self.shader.color(piece.triangle, center, tint).extend(1.0);
                colors[index] = colors[index].lerp(color, self.shader.alpha(piece.triangle, center));
            }
        });
    }
}
