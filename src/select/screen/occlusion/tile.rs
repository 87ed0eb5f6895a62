//! One tile's triangles, filed by cell from near to far.

use glam::{DVec2, IVec2};

use super::footprint::{Footprint, Subject};
use super::grid::{Grid, Occlusion, TILE_CELLS, Verdicts};
use crate::labels::TriangleId;
use crate::select::screen::visibility::{middle, sees_any_of};
use crate::space::clip::Polygon;

/// The cells around a tile, into which its own triangles may reach.
pub const APRON_CELLS: i32 = 3;
const SIDE: i32 = TILE_CELLS + 2 * APRON_CELLS;
/// Where in a cell its layers are counted. No regular mesh has an edge there.
const PROBE: DVec2 = DVec2::new(0.513_274_1, 0.478_931_7);

/// A cell's nearest triangles, as far as their depths run on without a gap.
#[derive(Clone, Copy)]
struct Front {
    /// Whatever begins beyond this is hidden. Infinite if they leave some of the cell open.
    hides_beyond: f64,
    /// They cover the cell just once, so each of them can be seen there.
    is_single: bool,
}

pub struct Tile<'a> {
    occlusion: &'a Occlusion<'a>,
    grid: Grid,
    /// In the grid, with the apron.
    first_cell: IVec2,
    footprints: &'a [Footprint],
    /// For each footprint, its first and its last cell in the grid.
    spans: Vec<[IVec2; 2]>,
    /// Each cell's part of `filed`.
    starts: Vec<u32>,
    filed: Vec<u32>,
    fronts: Vec<Front>,
}

impl<'a> Tile<'a> {
    pub fn new(occlusion: &'a Occlusion<'a>, grid: Grid, position: IVec2, footprints: &'a [Footprint]) -> Self {
        let spans = footprints
            .iter()
            .map(|footprint| [grid.cell_of(footprint.bounds[0]), grid.cell_of(footprint.bounds[1])])
            .collect();
        let first_cell = position * TILE_CELLS - APRON_CELLS;
        let mut tile = Self {
            occlusion,
            grid,
            first_cell,
            footprints,
            spans,
            starts: Vec::new(),
            filed: Vec::new(),
            fronts: Vec::new(),
        };
        tile.file_by_cell();
        tile.fronts = (0..SIDE * SIDE).map(|cell| tile.front_of(cell as usize)).collect();
        tile
    }

    /// Visits the places of those of its cells that are in this tile.
    #[inline(always)]
    fn for_each_cell(&self, footprint: usize, mut visit: impl FnMut(usize)) {
        let [first, last] = self.spans[footprint];
        let first = (first - self.first_cell).max(IVec2::ZERO);
        let last = (last - self.first_cell).min(IVec2::splat(SIDE - 1));
        for row in first.y..last.y + 1 {
            for column in first.x..last.x + 1 {
                visit((row * SIDE + column) as usize);
            }
        }
    }

    fn file_by_cell(&mut self) {
        // Depths are negative, and the bits of positive numbers sort as the numbers do.
        let mut far_to_near: Vec<(u64, u32)> = self
            .footprints
            .iter()
            .zip(0..)
            .map(|(footprint, place)| ((-footprint.near).to_bits(), place))
            .collect();
        far_to_near.sort_unstable_by_key(|&(key, _)| key);
        let mut starts = vec![0; (SIDE * SIDE + 1) as usize];
        for place in 0..self.footprints.len() {
            self.for_each_cell(place, |cell| starts[cell] += 1);
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut filed = vec![0; starts[starts.len() - 1] as usize];
        for (_, place) in far_to_near {
            self.for_each_cell(place as usize, |cell| {
                starts[cell] -= 1;
                filed[starts[cell] as usize] = place;
            });
        }
        self.starts = starts;
        self.filed = filed;
    }

    #[inline(always)]
    fn places_in(&self, cell: usize) -> &[u32] {
        &self.filed[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    #[inline(always)]
    fn footprints_in(&self, cell: usize) -> impl Iterator<Item = &Footprint> {
        self.places_in(cell)
            .iter()
            .map(|&place| &self.footprints[place as usize])
    }

    fn cell_at(&self, point: DVec2) -> usize {
        let cell = (self.grid.cell_of(point) - self.first_cell).clamp(IVec2::ZERO, IVec2::splat(SIDE - 1));
        (cell.y * SIDE + cell.x) as usize
    }

    fn front_of(&self, cell: usize) -> Front {
        const OPEN: Front = Front {
            hides_beyond: f64::INFINITY,
            is_single: false,
        };
        let position = (self.first_cell + IVec2::new(cell as i32 % SIDE, cell as i32 / SIDE)).as_dvec2();
        let low = self.grid.corner + position * self.grid.cell_side;
        let high = low + self.grid.cell_side;
        let probe = low + PROBE * self.grid.cell_side;
        let Some(nearest) = self.footprints_in(cell).next() else {
            return OPEN;
        };
        let mut far = nearest.far;
        let mut open_edges = 0u64;
        let mut layer_count = 0;
        for footprint in self.footprints_in(cell) {
            if footprint.near > far {
                break;
            }
            // A fold has triangles of both facings, and an open edge where they meet.
            if !footprint.is_plain || footprint.is_flipped != nearest.is_flipped {
                return OPEN;
            }
            far = far.max(footprint.far);
            for edge in 0..3 {
                let (from, to) = footprint.edge(edge);
                let reaches_cell = from.min(to).cmple(high).all() & from.max(to).cmpge(low).all();
                open_edges = open_edges.wrapping_add(if reaches_cell { footprint.edge_number(edge) } else { 0 });
            }
            if footprint.bounds[0].cmple(probe).all() & footprint.bounds[1].cmpge(probe).all() {
                let Some(is_over_probe) = footprint.contains(probe) else {
                    return OPEN;
                };
                layer_count += u32::from(is_over_probe);
            }
        }
        if open_edges == 0 && layer_count > 0 {
            Front {
                hides_beyond: far,
                is_single: layer_count == 1,
            }
        } else {
            OPEN
        }
    }

    /// A triangle is judged by the tile that has the middle of its cells. If it reaches beyond that tile's apron, it is
    /// undecided unless every tile hides its own share of it.
    pub fn judge(&self, part_for: &impl Fn(TriangleId) -> Option<Polygon<DVec2>>, verdicts: &mut Verdicts) {
        let [area_low, area_high] = self.occlusion.area;
        for (place, (footprint, &[first, last])) in self.footprints.iter().zip(&self.spans).enumerate() {
            let home = (first + last) / 2 / TILE_CELLS * TILE_CELLS - APRON_CELLS;
            let fits_home = (first - home).min_element() >= 0 && (last - home).max_element() < SIDE;
            if fits_home && home != self.first_cell {
                continue;
            }
            let is_in_area = footprint.bounds[0].cmpge(area_low).all() && footprint.bounds[1].cmple(area_high).all();
            let mut is_hidden = is_in_area;
            self.for_each_cell(place, |cell| {
                is_hidden &= footprint.near > self.fronts[cell].hides_beyond
            });
            if is_hidden {
                continue;
            }
            let Some(part) = part_for(footprint.triangle) else {
                continue;
            };
            if !(fits_home && is_in_area) {
                verdicts.undecided.push(footprint.triangle);
            } else if self.sees(place, part) {
                verdicts.seen.push(footprint.triangle);
            }
        }
    }

    fn sees(&self, place: usize, part: Polygon<DVec2>) -> bool {
        let footprint = &self.footprints[place];
        let center = middle(&part);
        if footprint.is_plain && footprint.contains(center) == Some(true) {
            let cell = self.cell_at(center);
            if self.fronts[cell].is_single && footprint.near <= self.fronts[cell].hides_beyond {
                return true;
            }
            let subject = Subject::new(footprint);
            let mut rivals = self.footprints_in(cell).take_while(|other| other.near <= footprint.far);
            let is_in_the_way = |other: &&Footprint| {
                other.triangle != footprint.triangle && other.may_contain(center) && !subject.is_before(other)
            };
            let Some(blocker) = rivals.find(is_in_the_way) else {
                return true;
            };
            let is_whole = part.len() == 3 && footprint.corners.iter().all(|corner| part.contains(&corner.truncate()));
            if is_whole && self.is_covered(place, &subject, blocker.is_flipped, center) {
                return false;
            }
        }
        let Occlusion { screen, clipper, .. } = self.occlusion;
        sees_any_of(screen, clipper, footprint.triangle, part, |at| {
            let there = self
                .footprints_in(self.cell_at(at))
                .filter(|other| other.may_contain(at));
            screen.nearest_among(at.into(), there.map(|other| other.triangle))
        })
    }

    /// Whether the triangles of one facing that lie in front of it reach into it, and leave no edge open there.
    fn is_covered(&self, place: usize, subject: &Subject, is_flipped: bool, center: DVec2) -> bool {
        let own = &self.footprints[place];
        let [first, last] = self.spans[place];
        let mut open_edges = 0u64;
        let mut is_reached = false;
        for cell in
            (first.y..last.y + 1).flat_map(|row| (first.x..last.x + 1).map(move |column| IVec2::new(column, row)))
        {
            let local = cell - self.first_cell;
            for &other_place in self.places_in((local.y * SIDE + local.x) as usize) {
                let other = &self.footprints[other_place as usize];
                if other.near > own.far {
                    break;
                }
                let overlaps = other.bounds[0].cmple(own.bounds[1]).all() & other.bounds[1].cmpge(own.bounds[0]).all();
                // It counts in the first cell that the two share.
                let is_new = self.spans[other_place as usize][0].max(first) == cell;
                if !(overlaps & is_new & other.is_plain & (other.is_flipped == is_flipped)) || !subject.is_behind(other)
                {
                    continue;
                }
                for edge in (0..3).filter(|&edge| subject.is_crossed_by(other.edge(edge))) {
                    open_edges = open_edges.wrapping_add(other.edge_number(edge));
                    is_reached = true;
                }
                is_reached = is_reached || other.contains(center) == Some(true);
            }
        }
        is_reached && open_edges == 0
    }
}
