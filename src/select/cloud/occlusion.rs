//! Which points lie behind a nearer surface. It goes by the cloud's spacing, and not by the window's pixels.
//!
//! The view is divided into cells that are a few spacings wide, so that a surface leaves none of them empty. A point is
//! behind if its own cell and all eight around it hold a nearer one. On a slope, the cells on its far side do not.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use crate::pick::{Splat, Splatter};
use crate::space::Viewport;

/// The least side of a cell, in spacings. Near points need larger cells than far ones, so there is a grid for each
/// power of two.
pub const CELL_SPACINGS: f64 = 3.0;
const FINEST_CELLS_IN_THE_HEIGHT: f64 = 1024.0;
const LEVELS: usize = 8;

pub struct Occlusion {
    grids: Vec<Grid>,
    splatter: Splatter,
    /// The view's centre, in pixels.
    origin: DVec2,
    finest_pixels: f64,
    /// In the model's unit.
    least_cell: f64,
}

/// For each cell, the depth beyond which a point is behind what lies in it.
struct Grid {
    first: IVec2,
    size: IVec2,
    /// The bits of floats that are not negative, which sort as the floats do.
    depths: Vec<AtomicU32>,
}

impl Grid {
    fn cell(&self, cell: IVec2) -> Option<&AtomicU32> {
        let place = cell.wrapping_sub(self.first);
        let is_inside = place.cmpge(IVec2::ZERO).all() && place.cmplt(self.size).all();
        is_inside.then(|| &self.depths[(place.y * self.size.x + place.x) as usize])
    }

    fn depth_at(&self, cell: IVec2) -> u32 {
        self.cell(cell).map_or(u32::MAX, |depth| depth.load(Relaxed))
    }

    /// Each cell gets the greatest depth among itself and its neighbours.
    fn eroded(&self) -> Self {
        let around = |index: usize| {
            let cell = self.first + IVec2::new(index as i32 % self.size.x, index as i32 / self.size.x);
            let nine = (0..9).map(|step| self.depth_at(cell + IVec2::new(step % 3, step / 3) - 1));
            AtomicU32::new(if self.depth_at(cell) == u32::MAX {
                u32::MAX
            } else {
                nine.fold(0, u32::max)
            })
        };
        Self {
            depths: (0..self.depths.len()).into_par_iter().map(around).collect(),
            ..*self
        }
    }
}

impl Occlusion {
    pub fn finest_pixels(viewport: Viewport) -> f64 {
        viewport.extent().y / FINEST_CELLS_IN_THE_HEIGHT
    }

    /// Of the points between two pixels. `occluders` must reach two cells beyond those.
    pub fn new(
        splatter: Splatter,
        viewport: Viewport,
        spacing: f64,
        corners: [DVec2; 2],
        occluders: impl ParallelIterator<Item = Splat>,
    ) -> Self {
        let mut occlusion = Self {
            grids: Vec::new(),
            splatter,
            origin: viewport.corner() + viewport.extent() / 2.0,
            finest_pixels: Self::finest_pixels(viewport),
            least_cell: CELL_SPACINGS * spacing,
        };
        let [low, high] = corners.map(|corner| occlusion.finest_cell_at(corner));
        for level in 0..LEVELS as i32 {
            let first = (low >> level) - 1;
            let size = (high >> level) + 2 - first;
            let depths = (0..size.element_product()).map(|_| AtomicU32::new(u32::MAX)).collect();
            occlusion.grids.push(Grid { first, size, depths });
        }
        occluders.for_each(|splat| occlusion.add(&splat));
        for grid in &mut occlusion.grids {
            if grid.depths.iter().any(|depth| depth.load(Relaxed) != u32::MAX) {
                *grid = grid.eroded();
            } else {
                grid.size = IVec2::ZERO;
            }
        }
        occlusion
    }

    #[inline]
    fn finest_cell_at(&self, pixel: DVec2) -> IVec2 {
        // The shift makes truncating the same as rounding down.
        const SHIFT: i32 = 1 << 20;
        ((pixel - self.origin) / self.finest_pixels + f64::from(SHIFT))
            .as_ivec2()
            .saturating_sub(IVec2::splat(SHIFT))
    }

    #[inline]
    fn add(&self, splat: &Splat) {
        let pixels_per_unit = self.splatter.pixels_per_unit * self.splatter.shrinking_at(splat.depth);
        let finest_cells_wide = self.least_cell * pixels_per_unit / self.finest_pixels;
        let level = (u32::BITS - (finest_cells_wide as u32).leading_zeros()).min(LEVELS as u32 - 1);
        // A surface is about as thick as a cell is wide.
        let thickness = (f64::from(1 << level) * self.finest_pixels / pixels_per_unit).max(self.least_cell);
        let behind = self.bits_of(splat.depth + self.splatter.model_scale * thickness);
        if let Some(cell) = self.grids[level as usize].cell(self.finest_cell_at(splat.center) >> level)
            && behind < cell.load(Relaxed)
        {
            cell.fetch_min(behind, Relaxed);
        }
    }

    #[inline]
    fn bits_of(&self, depth: f64) -> u32 {
        ((depth - self.splatter.near) as f32).to_bits()
    }

    #[inline]
    pub fn hides(&self, splat: &Splat) -> bool {
        let finest = self.finest_cell_at(splat.center);
        let depth = self.bits_of(splat.depth);
        (0u32..)
            .zip(&self.grids)
            .any(|(level, grid)| grid.size.x > 0 && grid.depth_at(finest >> level) < depth)
    }
}
