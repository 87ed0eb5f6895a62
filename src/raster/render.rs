//! The pipeline in order: clip, cull, bin into bands of rows, and draw the bands on all cores.

use std::ops::Range;

use glam::Vec4;
use rayon::prelude::*;

use super::band::{Band, FanTriangle};
use super::coverage::Snapped;
use super::lines::Mark;
use super::shade::{Shader, Tint};
use super::{cloud, effects};
use crate::labels::{Rgba, TriangleId, rgba_from_unit};
use crate::mesh::{Alpha, BLOCK};
use crate::paint::Appearance;
use crate::scene::{Picture, Samples, Scene};
use crate::space::PixelPos;

const BAND_ROWS: usize = 32;

/// Draws a scene without a GPU.
pub fn render(scene: &Scene) -> Picture {
    render_tinted(scene, &|_, _| None)
}

pub(crate) fn render_tinted(scene: &Scene, tint: Tint) -> Picture {
    if scene.mesh.is_cloud() {
        return cloud::render(scene);
    }
    let shader = Shader::new(scene);
    let samples = scene.style.samples;
    let DrawList { solid, blended, marks } = DrawList::new(&shader, |_| true);
    let rows_of = |fan_triangle: &FanTriangle| fan_triangle.snapped.reach(samples).rows;
    let solid = bin(scene, solid.iter().flatten(), rows_of);
    let blended = bin(scene, &blended, rows_of);
    let marks = bin(scene, &marks, Mark::rows);
    let has_effects = scene.effects().any();
    let resolve = |per_sample: Vec<Vec4>| -> Vec<Rgba> { per_sample.chunks(samples as usize).map(average).collect() };
    let bands = draw_bands(&shader, samples, |index, mut band| {
        let colors = band.draw(&solid[index], &marks[index], &blended[index], tint);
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

/// The resolve: a pixel is the plain average of its samples.
pub(crate) fn average(samples: &[Vec4]) -> Rgba {
    rgba_from_unit(samples.iter().sum::<Vec4>() / samples.len() as f32)
}

/// Draws one pixel of the picture alone. Returns each sample's solid triangle and its colour.
pub(crate) fn samples_of(scene: &Scene, column: u32, row: u32) -> Vec<(Option<TriangleId>, Vec4)> {
    let shader = Shader::new(scene);
    let samples = scene.style.samples;
    let planes = scene.frame.planes_around(PixelPos::center_of(column, row), 1.0);
    let is_near = |block: usize| scene.mesh.extents.of_blocks[block].is_some_and(|bounds| bounds.reaches(&planes));
    let DrawList { solid, blended, marks } = DrawList::new(&shader, is_near);
    let mut band = Band::new(&shader, samples, row.into()..i64::from(row) + 1);
    let columns = &mut band.area.columns;
    *columns = columns.start.max(column.into())..columns.end.min(i64::from(column) + 1);
    let (solid, blended): (Vec<_>, Vec<_>) = (solid.iter().flatten().collect(), blended.iter().collect());
    let marks: Vec<_> = marks.iter().filter(|mark| mark.rows().contains(&row.into())).collect();
    let colors = band.draw(&solid, &marks, &blended, &|_, _| None);
    band.owners
        .into_iter()
        .zip(colors)
        .skip(column as usize * samples as usize)
        .take(samples as usize)
        .collect()
}

/// What is left to draw after clipping and culling.
struct DrawList {
    /// By block.
    solid: Vec<Vec<FanTriangle>>,
    /// In the order in which they blend.
    blended: Vec<FanTriangle>,
    marks: Vec<Mark>,
}

impl DrawList {
    fn new(shader: &Shader, takes_block: impl Fn(usize) -> bool + Sync) -> Self {
        let scene = shader.scene;
        let samples = shader.scene.style.samples;
        let back_then_front = |range: Range<usize>| {
            let mut fan_triangles: Vec<FanTriangle> = set_up(shader, samples, range, &takes_block).concat();
            fan_triangles.retain(|fan_triangle| shader.alpha_mode(fan_triangle.triangle) == Alpha::Blend);
            fan_triangles.sort_by_key(|fan_triangle| fan_triangle.is_front);
            fan_triangles
        };
        Self {
            solid: set_up(shader, samples, 0..scene.mesh.triangle_count(), &takes_block),
            blended: scene.blended_ranges().into_iter().flat_map(back_then_front).collect(),
            marks: Mark::all(scene, &shader.clipper),
        }
    }
}

/// The triangle at each pixel's centre, row by row from the top, or -1 for none. For a cloud, the point.
pub fn triangle_ids(scene: &Scene) -> Vec<i32> {
    if scene.mesh.is_cloud() {
        return cloud::ids(scene);
    }
    let shader = Shader::new(scene);
    let fan_triangles = set_up(&shader, Samples::One, 0..scene.mesh.triangle_count(), |_| true);
    let bins = bin(scene, fan_triangles.iter().flatten(), |fan_triangle| {
        fan_triangle.snapped.reach(Samples::One).rows
    });
    let bands: Vec<Vec<i32>> = draw_bands(&shader, Samples::One, |index, mut band| {
        for fan_triangle in &bins[index] {
            band.draw_solid(fan_triangle, Alpha::visible_from);
        }
        band.owners
            .into_iter()
            .map(|owner| owner.map_or(-1, |triangle| triangle.0 as i32))
            .collect()
    });
    bands.concat()
}

fn set_up(
    shader: &Shader,
    samples: Samples,
    triangles: Range<usize>,
    takes_block: impl Fn(usize) -> bool + Sync,
) -> Vec<Vec<FanTriangle>> {
    let scene = shader.scene;
    let mirrored = shader.scene.frame.is_mirrored();
    let set_up_block = |block: usize| {
        let mut fan_triangles = Vec::new();
        let block = (triangles.start.max(block * BLOCK)..triangles.end.min((block + 1) * BLOCK))
            .map(|index| TriangleId(index as u32));
        for triangle in block.filter(|&triangle| scene.appearance(triangle) != Appearance::Hidden) {
            let polygon = shader.clipper.clip(scene.mesh.corners(triangle));
            for last in 2..polygon.len() {
                let Some(snapped) = Snapped::new([0, last - 1, last].map(|c| shader.clipper.to_window(polygon[c])))
                else {
                    continue;
                };
                let reach = snapped.reach(samples);
                let is_front = snapped.is_counter_clockwise() != mirrored;
                if scene.frame.sides.shows(is_front) && !reach.columns.is_empty() && !reach.rows.is_empty() {
                    fan_triangles.push(FanTriangle {
                        snapped,
                        triangle,
                        is_front,
                    });
                }
            }
        }
        fan_triangles
    };
    let blocks = triangles.start / BLOCK..triangles.end.div_ceil(BLOCK);
    blocks
        .into_par_iter()
        .filter(|&block| takes_block(block))
        .map(set_up_block)
        .collect()
}

fn bin<'a, T>(
    scene: &Scene,
    items: impl IntoIterator<Item = &'a T>,
    rows_of: impl Fn(&T) -> Range<i64>,
) -> Vec<Vec<&'a T>> {
    let mut bins = vec![Vec::new(); (scene.frame.size.height as usize).div_ceil(BAND_ROWS)];
    for item in items {
        let rows = rows_of(item);
        let first = rows.start.max(0) as usize / BAND_ROWS;
        let end = (rows.end.max(0) as usize).div_ceil(BAND_ROWS);
        for bin in bins.iter_mut().take(end).skip(first) {
            bin.push(item);
        }
    }
    bins
}

fn draw_bands<T: Send>(shader: &Shader, samples: Samples, draw: impl Fn(usize, Band) -> T + Sync) -> Vec<T> {
    let height = shader.scene.frame.size.height as usize;
    let draw_band = |top: usize| {
        draw(
            top / BAND_ROWS,
            Band::new(shader, samples, top as i64..(top + BAND_ROWS).min(height) as i64),
        )
    };
    (0..height).into_par_iter().step_by(BAND_ROWS).map(draw_band).collect()
}
