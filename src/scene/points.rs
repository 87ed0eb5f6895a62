//! What a picture shows of a cloud: each point's colour, and which point is in front at each pixel.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::IVec2;
use rayon::prelude::*;

use super::content::Scene;
use super::style::Overlay;
use super::underlay;
use crate::labels::{Color, ElementId, TriangleId};
use crate::paint::Appearance;
use crate::pick::Splatter;

impl Scene<'_> {
    pub(crate) fn splatter(&self) -> Splatter {
        Splatter::new(&self.frame, self.style.point_size(self.mesh, self.supersampling))
    }

    /// Unlit. `None` for a point that is hidden.
    #[inline]
    pub(crate) fn point_color(&self, point: ElementId) -> Option<Color> {
        let own = || Color::from_rgba(self.mesh.materials.point_color(point.index()));
        match self.appearance(point) {
            Appearance::Hidden => None,
            Appearance::Unpainted if self.style.overlay == Overlay::Unpainted => Some(underlay::DIFFERENCE),
            Appearance::Unpainted => Some(own()),
            Appearance::Painted(color) if self.style.paint_cover() < 1.0 => {
                Some(underlay::mixed(own(), color, self.style.paint_cover()))
            }
            Appearance::Painted(color) => Some(color),
        }
    }

    /// The blocks of a cloud's points that may show.
    pub(crate) fn point_blocks_in_view(&self) -> impl Iterator<Item = usize> {
        let splatter = self.splatter();
        let corner = self.frame.viewport.corner();
        let margin = splatter.size.most_pixels;
        let planes = splatter.planes_between([corner - margin, corner + self.frame.viewport.extent() + margin]);
        let blocks = self.mesh.extents.of_point_blocks.iter().enumerate();
        blocks
            .filter(move |(_, bounds)| bounds.is_some_and(|bounds| bounds.reaches(&planes)))
            .map(|(block, _)| block)
    }
}

/// A depth buffer that also holds the point at each pixel, so that all cores can draw into it at once.
pub(crate) struct PointBuffer {
    width: i32,
    /// The depth above the inverted id, so that the least is the nearest, and of equals the last.
    pixels: Vec<AtomicU64>,
}

const EMPTY: u64 = u64::MAX;

impl PointBuffer {
    pub fn new(scene: &Scene) -> Self {
        let size = scene.frame.size;
        let count = size.width as usize * size.height as usize;
        Self {
            width: size.width as i32,
            pixels: (0..count).map(|_| AtomicU64::new(EMPTY)).collect(),
        }
    }

    pub fn of_whole_cloud(scene: &Scene) -> Self {
        let buffer = Self::new(scene);
        let blocks: Vec<usize> = scene.point_blocks_in_view().collect();
        let splatter = scene.splatter();
        blocks
            .into_par_iter()
            .for_each(|block| buffer.draw_block(scene, &splatter, block));
        buffer
    }

    pub fn draw(&self, scene: &Scene, blocks: Range<usize>) {
        let splatter = scene.splatter();
        blocks
            .into_par_iter()
            .for_each(|block| self.draw_block(scene, &splatter, block));
    }

    fn draw_block(&self, scene: &Scene, splatter: &Splatter, block: usize) {
        let viewport_start = scene.frame.viewport.corner().as_ivec2();
        let viewport_end = viewport_start + scene.frame.viewport.extent().as_ivec2();
        for point in scene.mesh.geometry.element_block(block) {
            let Some(splat) = splatter.splat(scene.mesh.position(point.0)) else {
                continue;
            };
            if scene.paint.appearance(scene.source(point)) == Appearance::Hidden {
                continue;
            }
            let key = u64::from(ordered_bits(splat.depth as f32)) << 32 | u64::from(!point.0);
            let start = splat.first_pixel().max(viewport_start);
            let end = splat
                .first_pixel()
                .saturating_add(IVec2::splat(splat.side))
                .min(viewport_end);
            for row in start.y..end.y {
                for column in start.x..end.x {
                    let pixel = &self.pixels[(row * self.width + column) as usize];
                    // Most points lose, and reading is far cheaper than a locked write.
                    if key < pixel.load(Relaxed) {
                        pixel.fetch_min(key, Relaxed);
                    }
                }
            }
        }
    }

    /// Row by row from the top.
    pub fn points(&self) -> impl IndexedParallelIterator<Item = Option<ElementId>> {
        let point_of = |key: u64| (key != EMPTY).then_some(TriangleId(!(key as u32)));
        self.pixels.par_iter().map(move |pixel| point_of(pixel.load(Relaxed)))
    }
}

/// Bits that sort as the numbers do. An orthographic depth may be negative.
fn ordered_bits(number: f32) -> u32 {
    if number.is_sign_negative() {
        !number.to_bits()
    } else {
        number.to_bits() | 1 << 31
    }
}
