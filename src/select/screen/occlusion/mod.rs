//! Which of very many small triangles can be seen, with the answers of `visibility.rs` but mostly without its rays.
//!
//! The screen is cut into tiles, and a tile into cells of about a triangle's size. Where the nearest triangles of a
//! cell leave no edge open in it, they cover it, and all behind them is hidden. Near a silhouette the same is asked of
//! one triangle's outline. Only what is left gets the exact test, whose rays then need no BVH.

mod footprint;
mod grid;
mod tile;

use glam::{DVec2, IVec2};
use rayon::prelude::*;

use super::visibility::{bounds_of, sees_any_of};
use crate::labels::TriangleId;
use crate::space::clip::Polygon;
use footprint::{Footprint, screen_bounds};
pub use grid::Occlusion;
use grid::{Grid, TILE_CELLS, Verdicts};
use tile::{APRON_CELLS, Tile};

/// A cell's side, in sizes of a typical triangle.
const CELL_SIZE: f64 = 1.1;
const SAMPLES: usize = 512;
/// With more, the triangles are too unequal in size for a grid.
const MOST_CELLS_PER_TRIANGLE: u64 = 64;
const LEAST_TRIANGLES_PER_TILE: f64 = 32.0;

/// With more undecided triangles than one in this many, a BVH is the cheaper way to them.
const CANDIDATES_PER_SCANNED: usize = 4000;

/// The triangles of each tile.
type Bins = Vec<Vec<TriangleId>>;

impl Occlusion<'_> {
    /// `part_for` gives the piece of a triangle that must be visible, if the tool wants it at all. `None` if the
    /// triangles do not suit a grid.
    pub fn judge(
        &self,
        candidates: &[TriangleId],
        part_for: impl Fn(TriangleId) -> Option<Polygon<DVec2>> + Sync,
    ) -> Option<Verdicts> {
        let grid = self.grid_for(candidates)?;
        let share = candidates.len().div_ceil(2 * rayon::current_num_threads());
        let bins: Vec<_> = candidates
            .par_chunks(share)
            .map(|some| self.bin(&grid, some))
            .collect::<Option<_>>()?;
        let judge_tile = |mut verdicts: Verdicts, place: i32| {
            let triangles = bins.iter().flat_map(|bins| &bins[place as usize]);
            let mut footprints = Vec::with_capacity(bins.iter().map(|bins| bins[place as usize].len()).sum());
            for &triangle in triangles {
                if let Some(footprint) = Footprint::new(&self.screen, self.clipper, triangle) {
                    footprints.push(footprint);
                }
            }
            if !footprints.is_empty() {
                let position = IVec2::new(place % grid.tile_counts.x, place / grid.tile_counts.x);
                Tile::new(self, grid, position, &footprints).judge(&part_for, &mut verdicts);
            }
            verdicts
        };
        let parts: Vec<Verdicts> = (0..grid.tile_counts.element_product())
            .into_par_iter()
            .fold(Verdicts::default, judge_tile)
            .collect();
        let mut all = Verdicts::default();
        for Verdicts { seen, undecided } in parts {
            all.seen.extend(seen);
            all.undecided.extend(undecided);
        }
        all.undecided.sort_unstable();
        all.undecided.dedup();
        if !self.screen.picker.is_prepared() && all.undecided.len() < candidates.len() / CANDIDATES_PER_SCANNED {
            let verdict_of = |&triangle: &TriangleId| {
                (
                    triangle,
                    part_for(triangle).map_or(Some(false), |part| self.sees(&grid, &bins, triangle, part)),
                )
            };
            let verdicts: Vec<_> = all.undecided.par_iter().map(verdict_of).collect();
            all.undecided.clear();
            for (triangle, verdict) in verdicts {
                match verdict {
                    Some(true) => all.seen.push(triangle),
                    Some(false) => {}
                    None => all.undecided.push(triangle),
                }
            }
        }
        Some(all)
    }

    /// The exact test, with rays among a whole tile's triangles. `None` if the part leaves the area.
    fn sees(&self, grid: &Grid, bins: &[Bins], triangle: TriangleId, part: Polygon<DVec2>) -> Option<bool> {
        if part
            .iter()
            .any(|corner| corner.cmplt(self.area[0]).any() || corner.cmpgt(self.area[1]).any())
        {
            return None;
        }
        let around = bounds_of(part.iter().copied());
        let [first, last] = around.map(|corner| grid.cell_of(corner) / TILE_CELLS);
        let tiles = (first.y..=last.y).flat_map(|row| (first.x..=last.x).map(move |x| row * grid.tile_counts.x + x));
        let in_tiles = tiles.flat_map(|tile| bins.iter().flat_map(move |bins| &bins[tile as usize]));
        let with_bounds =
            in_tiles.filter_map(|&other| Some((other, screen_bounds(&self.screen, self.clipper, other)?)));
        let near: Vec<_> = with_bounds
            .filter(|(_, [low, high])| low.cmple(around[1]).all() && high.cmpge(around[0]).all())
            .collect();
        Some(sees_any_of(&self.screen, self.clipper, triangle, part, |at| {
            let there = near
                .iter()
                .filter(|(_, [low, high])| low.cmple(at).all() && high.cmpge(at).all());
            self.screen.nearest_among(at.into(), there.map(|&(other, _)| other))
        }))
    }

    fn grid_for(&self, candidates: &[TriangleId]) -> Option<Grid> {
        let sample = candidates.iter().step_by(candidates.len().div_ceil(SAMPLES));
        let size_of = |&triangle: &TriangleId| {
            screen_bounds(&self.screen, self.clipper, triangle).map(|[low, high]| (high - low).max_element())
        };
        let mut sizes: Vec<f64> = sample.filter_map(size_of).collect();
        sizes.sort_by(f64::total_cmp);
        let extent = self.area[1] - self.area[0];
        let least_tile_side = (extent.element_product() * LEAST_TRIANGLES_PER_TILE / candidates.len() as f64).sqrt();
        let cell_side = (CELL_SIZE * sizes.get(sizes.len() / 2)?).max(least_tile_side / f64::from(TILE_CELLS));
        let tile_counts = (extent / cell_side / f64::from(TILE_CELLS)).ceil().as_ivec2();
        (tile_counts.min_element() > 0).then_some(Grid {
            corner: self.area[0],
            cell_side,
            tile_counts,
        })
    }

    /// For each tile, the triangles that reach it or its apron. `None` if they reach too many cells.
    fn bin(&self, grid: &Grid, triangles: &[TriangleId]) -> Option<Bins> {
        let mut bins = vec![Vec::new(); grid.tile_counts.element_product() as usize];
        let mut cell_count = 0;
        for &triangle in triangles {
            let Some([low, high]) = screen_bounds(&self.screen, self.clipper, triangle) else {
                continue;
            };
            if low.cmpgt(self.area[1]).any() || high.cmplt(self.area[0]).any() {
                continue;
            }
            let first = grid.cell_of(low);
            let last = grid.cell_of(high);
            cell_count += (last - first + 1).as_u64vec2().element_product();
            if cell_count > MOST_CELLS_PER_TRIANGLE * triangles.len() as u64 {
                return None;
            }
            let first = (first - APRON_CELLS).max(IVec2::ZERO) / TILE_CELLS;
            let last = ((last + APRON_CELLS) / TILE_CELLS).min(grid.tile_counts - 1);
            for row in first.y..=last.y {
                for column in first.x..=last.x {
                    bins[(row * grid.tile_counts.x + column) as usize].push(triangle);
                }
            }
        }
        Some(bins)
    }
}
