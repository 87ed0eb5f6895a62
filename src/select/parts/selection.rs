//! A part that is chosen by one click, and corrected by more.

use super::border::{self, Slack};
use super::cells::CELL_SLACK;
use super::drawings::Drawings;
use super::finder::Parts;
use super::graph::NONE;
use super::region::{Region, best_guess, weigh_by_click};

/// How likely a correction is to mean only a shift of the border, against any drawn part.
const SHIFT_WEIGHT: f32 = 0.3;
const SHIFT_SLACK: Slack = Slack { reach: 0.035, stiffness: 10.0, spares_cores: true };
/// And a part that does not touch the selection, or whose removal would divide it.
const APART_WEIGHT: f32 = 0.2;
/// Whoever has painted other parts is likelier to mean one more than all the rest.
const BOLDNESS_AMID_PAINT: f32 = 1.2;
/// A strip this narrow is beyond what patches can tell.
const THIN: f32 = 0.04;
/// What a part encloses is taken with it, up to this area.
const LARGEST_HOLE: f32 = 0.0015;

pub const OUTSIDE: u32 = 0;
pub const INSIDE: u32 = 1;

pub struct Selection<'a> {
    parts: &'a Parts,
    /// For each cell: inside, outside, or [`NONE`] if it may not be taken.
    pub sides: Vec<u32>,
    /// The cells that were clicked.
    clicks: Vec<u32>,
}

impl<'a> Selection<'a> {
    pub fn new(parts: &'a Parts, sides: Vec<u32>, clicks: Vec<u32>) -> Self {
        Self { parts, sides, clicks }
    }

    /// By most of the area that may be taken.
    fn patch_sides(&self) -> Vec<u32> {
        let mut areas = vec![[0.0; 2]; self.parts.patches.len()];
        for (cell, &side) in (0..).zip(&self.sides).filter(|(_, side)| **side != NONE) {
            areas[self.parts.patch_of(cell) as usize][side as usize] +=
                self.parts.cells.graph.node(cell).area.max(1e-20);
        }
        let side =
            |[outside, inside]: [f32; 2]| if outside + inside == 0.0 { NONE } else { u32::from(inside > outside) };
        areas.into_iter().map(side).collect()
    }

    /// Adds the part at a cell, or leaves it out. `size` steps to larger or smaller parts.
    pub fn click(&mut self, cell: u32, is_added: bool, size: i32) {
        let wanted = u32::from(is_added);
        if self.sides[cell as usize] == 1 - wanted {
            let patch_sides = self.patch_sides();
            let patch = self.parts.patch_of(cell);
            let region = (patch_sides[patch as usize] != wanted).then(|| self.meant_region(patch, &patch_sides));
            match region.flatten() {
                Some(region) => {
                    let patches = self.resized(region.patches, patch, size, &patch_sides);
                    self.change(&patches, cell, wanted, &patch_sides);
                }
                None => self.nudge(cell, wanted),
            }
        }
        self.clicks.push(cell);
    }

    /// `None` for a correction that is too fine for patches.
    fn meant_region(&self, click: u32, patch_sides: &[u32]) -> Option<Region> {
        let (graph, wrong) = (&self.parts.patches, patch_sides[click as usize]);
        let is_open: Vec<bool> = patch_sides.iter().map(|&side| side == wrong).collect();
        let earlier = self.clicks.iter().filter(|&&cell| self.sides[cell as usize] == wrong);
        let foreign: Vec<u32> = earlier.map(|&cell| self.parts.patch_of(cell)).collect();
        if foreign.contains(&click) {
            return None;
        }
        let selected: Vec<u32> = graph.ids().filter(|&patch| patch_sides[patch as usize] == INSIDE).collect();
        let boldness = if patch_sides.contains(&NONE) { BOLDNESS_AMID_PAINT } else { 0.0 };
        let mut regions = Drawings::new(graph, &self.parts.cuts, boldness).regions(&[click], &is_open, &foreign);
        if !selected.is_empty() {
            let shifts = self.shifts(click, patch_sides);
            regions.extend(shifts.filter(|shift| !foreign.iter().any(|patch| shift.patches.contains(patch))));
            for region in regions.iter_mut().filter(|region| !self.stays_whole(region, &selected, patch_sides)) {
                region.weight *= APART_WEIGHT;
            }
        }
        weigh_by_click(graph, &mut regions, click);
        let area = graph.area_of(&selected);
        let best = best_guess(graph, regions, |common, together| match wrong {
            OUTSIDE => (area + common) / (area + together).max(1e-12),
            _ => (area - together) / (area - common).max(1e-12),
        })?;
        let right = graph.ids().filter(|&patch| patch_sides[patch as usize] == 1 - wrong);
        let near = graph.distances(right.map(|patch| (patch, 0.0)), THIN, |_| true).distance;
        best.patches
            .iter()
            .any(|&patch| near[patch as usize].is_infinite())
            .then(|| self.without_holes(best, &is_open, &foreign))
    }

    fn without_holes(&self, mut region: Region, is_open: &[bool], foreign: &[u32]) -> Region {
        let graph = &self.parts.patches;
        let largest = LARGEST_HOLE.min(0.05 * graph.area_of(&region.patches));
        let mut reached = graph.mask(&region.patches);
        let around: Vec<u32> =
            region.patches.iter().flat_map(|&patch| graph.links(patch)).map(|link| link.node).collect();
        for start in around {
            if is_open[start as usize] && !reached[start as usize] {
                let hole = graph.flood(start, &mut reached, |link| is_open[link.node as usize]);
                if graph.area_of(&hole) < largest && !foreign.iter().any(|patch| hole.contains(patch)) {
                    region.patches.extend(hole);
                }
            }
        }
        region
    }

    /// Whether the selection would be no more divided than it is.
    fn stays_whole(&self, region: &Region, selected: &[u32], patch_sides: &[u32]) -> bool {
        let graph = &self.parts.patches;
        let is_inside = |patch: u32| patch_sides[patch as usize] == INSIDE;
        if !is_inside(region.patches[0]) {
            return region.patches.iter().flat_map(|&patch| graph.links(patch)).any(|link| is_inside(link.node));
        }
        let mut reached = graph.mask(&region.patches);
        let (mut largest, mut all) = (0.0f32, 0.0);
        for &patch in selected {
            if !reached[patch as usize] {
                let area = graph.area_of(&graph.flood(patch, &mut reached, |link| is_inside(link.node)));
                (largest, all) = (largest.max(area), all + area);
            }
        }
        largest >= 0.9 * all
    }

    fn resized(&self, mut patches: Vec<u32>, click: u32, steps: i32, patch_sides: &[u32]) -> Vec<u32> {
        let is_open = |patch: u32| patch_sides[patch as usize] == patch_sides[click as usize];
        for _ in 0..steps.unsigned_abs() {
            patches = if steps > 0 {
                self.parts.next_larger(patches, click, is_open)
            } else {
                self.parts.next_smaller(patches, click)
            };
        }
        patches
    }

    /// The strips that the border would pass over if it moved beyond the click, along some or all of its length.
    fn shifts(&self, click: u32, patch_sides: &[u32]) -> impl Iterator<Item = Region> {
        let (graph, wrong) = (&self.parts.patches, patch_sides[click as usize]);
        let is_wrong = move |patch: u32| patch_sides[patch as usize] == wrong;
        let from_click = graph.distances([(click, 0.0)], f32::INFINITY, is_wrong).distance;
        let rim = graph.edges.iter().filter_map(|edge| {
            let sides = edge.ends.map(|end| patch_sides[end as usize]);
            (sides[0] != sides[1] && !sides.contains(&NONE))
                .then(|| (edge.ends[usize::from(sides[1] == wrong)], edge.distance / 2.0))
        });
        let from_border = graph.distances(rim, f32::INFINITY, is_wrong).distance;
        let depth = from_border[click as usize];
        let shapes = [1.5, 2.0, 2.6].into_iter().flat_map(|width| [2.0, 4.0, 1e3].map(|extent| (width, extent)));
        shapes.filter(move |_| depth.is_finite()).map(move |(width, extent): (f32, f32)| {
            let is_passed = |patch: usize| from_border[patch] <= width * depth && from_click[patch] <= extent * depth;
            let patches = graph.flood(click, &mut vec![false; graph.len()], |link| is_passed(link.node as usize));
            let mut groups: Vec<u32> = graph.ids().map(|patch| if is_wrong(patch) { 0 } else { NONE }).collect();
            for &patch in &patches {
                groups[patch as usize] = 1;
            }
            border::settle(graph, &mut groups, SHIFT_SLACK, |patch| patch != click);
            let patches = graph.flood(click, &mut vec![false; graph.len()], |link| groups[link.node as usize] == 1);
            let crease_bonus = (4.0 * (border::creased_share(graph, &groups) - 0.3)).exp();
            Region { patches, weight: SHIFT_WEIGHT / 9.0 * crease_bonus }
        })
    }

    /// Only the border that is new may move afterwards.
    fn change(&mut self, patches: &[u32], click: u32, wanted: u32, patch_sides: &[u32]) {
        let parts = self.parts;
        let mut is_taken = parts.patches.mask(patches);
        // The patches next to it that are mostly right already may have a few cells that are not.
        for link in patches.iter().flat_map(|&patch| parts.patches.links(patch)) {
            is_taken[link.node as usize] |= patch_sides[link.node as usize] == wanted;
        }
        let mut is_movable: Vec<bool> = self.sides.iter().map(|&side| side == 1 - wanted).collect();
        for &cell in &self.clicks {
            is_movable[cell as usize] = false;
        }
        let taken = parts.cells.graph.flood(click, &mut vec![false; self.sides.len()], |link| {
            is_movable[link.node as usize] && is_taken[parts.patch_of(link.node) as usize]
        });
        for cell in taken {
            self.sides[cell as usize] = wanted;
        }
        is_movable[click as usize] = false;
        border::settle(&parts.cells.graph, &mut self.sides, CELL_SLACK, |cell| is_movable[cell as usize]);
    }

    /// Takes the disc that reaches from the click to the border, or to an earlier click, and smooths the bulge.
    fn nudge(&mut self, click: u32, wanted: u32) {
        const FURTHEST: f32 = 0.08;
        let cells = &self.parts.cells.graph;
        let around = cells.distances([(click, 0.0)], 2.0 * FURTHEST, |cell| self.sides[cell as usize] != NONE);
        let limit =
            around.order.iter().find(|&&cell| self.sides[cell as usize] == wanted || self.clicks.contains(&cell));
        let radius = limit.map(|&cell| around.distance[cell as usize]).filter(|&gap| gap <= FURTHEST).unwrap_or(0.0);
        let mut is_movable = vec![false; cells.len()];
        for cell in around.order.into_iter().filter(|&cell| cell == click || !self.clicks.contains(&cell)) {
            if around.distance[cell as usize] <= radius {
                self.sides[cell as usize] = wanted;
            }
            is_movable[cell as usize] = self.sides[cell as usize] != wanted;
        }
        border::settle(cells, &mut self.sides, Slack { reach: 0.06, ..CELL_SLACK }, |cell| is_movable[cell as usize]);
    }
}
