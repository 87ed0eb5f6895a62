//! A part that is chosen by one click, and corrected by more.

use super::cells::CELL_SLACK;
use super::finder::Parts;
use super::graphs::border::{self, Groups, Slack};
use super::graphs::{CellId, PatchId, PerNode, Side};
use super::region::{Region, best_guess, weigh_by_click};
use super::samples::{Query, Samples};

/// How likely a correction is to mean only a shift of the border, against any sampled part.
const SHIFT_WEIGHT: f32 = 0.3;
const SHIFT_SLACK: Slack = Slack {
    reach: 0.035,
    stiffness: 10.0,
    spares_cores: true,
};
/// How far a border may shift, and along how much of its length, both in distances from the click to the border.
const SHIFT_WIDTHS: [f32; 3] = [1.5, 2.0, 2.6];
const SHIFT_EXTENTS: [f32; 3] = [2.0, 4.0, 1e3];
/// How likely it is to mean a part that does not touch the selection, or whose removal would divide it.
const APART_WEIGHT: f32 = 0.2;
/// Whoever has painted other parts is likelier to mean one more than all the rest.
const BIAS_AMID_PAINT: f32 = 1.2;
/// A strip this narrow is beyond what patches can tell.
const THIN: f32 = 0.04;
/// What a part encloses is taken with it, up to this area and this share of the part.
const LARGEST_HOLE: f32 = 0.0015;
const LARGEST_HOLE_SHARE: f32 = 0.05;
/// A nudge reaches no further from its click.
const FURTHEST_NUDGE: f32 = 0.08;
const NUDGE_SLACK: Slack = Slack {
    reach: 0.06,
    ..CELL_SLACK
};

pub struct Selection<'a> {
    parts: &'a Parts,
    /// `None` for a cell that may not be taken.
    pub sides: Groups<CellId, Side>,
    clicks: Vec<CellId>,
}

/// One click, as the patches see it.
struct Correction<'a> {
    parts: &'a Parts,
    /// By most of the area that may be taken.
    sides: Groups<PatchId, Side>,
    click: PatchId,
    /// The side that the click's patch should be on.
    wanted: Side,
}

impl<'a> Selection<'a> {
    pub fn new(parts: &'a Parts, sides: Groups<CellId, Side>, earlier_clicks: Vec<CellId>) -> Self {
        Self {
            parts,
            sides,
            clicks: earlier_clicks,
        }
    }

    /// Puts the part at a cell on that side. `size` steps to larger or smaller parts.
    pub fn click(&mut self, cell: CellId, wanted: Side, size: i32) {
        if self.sides[cell] == Some(wanted.opposite()) {
            let correction = Correction {
                parts: self.parts,
                sides: self.patch_sides(),
                click: self.parts.patch_of[cell],
                wanted,
            };
            // What was clicked onto the other side stays there.
            let opposed = self
                .clicks
                .iter()
                .filter(|&&earlier| self.sides[earlier] == Some(wanted.opposite()));
            let foreign: Vec<PatchId> = opposed.map(|&earlier| self.parts.patch_of[earlier]).collect();
            match correction.meant_patches(&foreign) {
                Some(patches) => self.change(&correction.resized(patches, size), cell, &correction),
                None => self.nudge(cell, wanted),
            }
        }
        self.clicks.push(cell);
    }

    fn patch_sides(&self) -> Groups<PatchId, Side> {
        let mut areas = self.parts.patches.filled([0.0; 2]);
        for (cell, side) in self.sides.iter_enumerated() {
            if let Some(side) = side {
                areas[self.parts.patch_of[cell]][*side as usize] += self.parts.cells.graph.nodes[cell].area.max(1e-20);
            }
        }
        let side = |[outside, inside]: [f32; 2]| (outside + inside > 0.0).then_some(Side::inside_if(inside > outside));
        areas.into_iter().map(side).collect()
    }

    /// Only the border that is new may move afterwards.
    fn change(&mut self, patches: &[PatchId], click: CellId, correction: &Correction) {
        let parts = self.parts;
        let wanted = Some(correction.wanted);
        let mut is_taken = parts.patches.mask(patches);
        // The patches next to it that are mostly right already may have a few cells that are not.
        for neighbour in parts.patches.neighbours_of(patches) {
            is_taken[neighbour] |= correction.sides[neighbour] == wanted;
        }

        let wrong = Some(correction.wanted.opposite());
        let mut is_movable: PerNode<CellId, bool> = self.sides.iter().map(|&side| side == wrong).collect();
        for &cell in &self.clicks {
            is_movable[cell] = false;
        }
        let cells = &parts.cells.graph;
        for cell in cells.reachable_from(click, |link| {
            is_movable[link.node] && is_taken[parts.patch_of[link.node]]
        }) {
            self.sides[cell] = wanted;
        }
        is_movable[click] = false;
        border::settle(cells, &mut self.sides, CELL_SLACK, |cell| is_movable[cell]);
    }

    /// Takes the disc that reaches from the click to the border, or to an earlier click, and smooths the bulge.
    fn nudge(&mut self, click: CellId, wanted: Side) {
        let cells = &self.parts.cells.graph;
        let around = cells.distances([(click, 0.0)], 2.0 * FURTHEST_NUDGE, |cell| self.sides[cell].is_some());
        let limit = around
            .order
            .iter()
            .find(|&&cell| self.sides[cell] == Some(wanted) || self.clicks.contains(&cell));
        let gap = limit.map_or(f32::INFINITY, |&cell| around.distance[cell]);
        let radius = if gap <= FURTHEST_NUDGE { gap } else { 0.0 };

        let mut is_movable = cells.filled(false);
        for cell in around
            .order
            .into_iter()
            .filter(|&cell| cell == click || !self.clicks.contains(&cell))
        {
            if around.distance[cell] <= radius {
                self.sides[cell] = Some(wanted);
            }
            is_movable[cell] = self.sides[cell] != Some(wanted);
        }
        border::settle(cells, &mut self.sides, NUDGE_SLACK, |cell| is_movable[cell]);
    }
}

impl Correction<'_> {
    fn is_wrong(&self, patch: PatchId) -> bool {
        self.sides[patch] == Some(self.wanted.opposite())
    }

    fn patches_on(&self, side: Side) -> Vec<PatchId> {
        self.parts
            .patches
            .ids()
            .filter(|&patch| self.sides[patch] == Some(side))
            .collect()
    }

    /// `None` for a correction that is too fine for patches.
    fn meant_patches(&self, foreign: &[PatchId]) -> Option<Vec<PatchId>> {
        if !self.is_wrong(self.click) || foreign.contains(&self.click) {
            return None;
        }
        let graph = &self.parts.patches;
        let selected = self.patches_on(Side::Inside);
        let mut regions = self.candidates(&selected, foreign);
        weigh_by_click(graph, &mut regions, self.click);

        // The IoU of the whole selection, if one region is taken and another was meant.
        let area = graph.area_of(&selected);
        let best = best_guess(graph, regions, |intersection, union| match self.wanted {
            Side::Inside => (area + intersection) / (area + union).max(1e-12),
            Side::Outside => (area - union) / (area - intersection).max(1e-12),
        })?;

        let right = self.patches_on(self.wanted).into_iter().map(|patch| (patch, 0.0));
        let from_right = graph.distances(right, THIN, |_| true).distance;
        let is_thin = best.patches.iter().all(|&patch| from_right[patch].is_finite());
        if is_thin {
            None
        } else {
            Some(self.with_holes_filled(best.patches, foreign))
        }
    }

    /// With their prior weights.
    fn candidates(&self, selected: &[PatchId], foreign: &[PatchId]) -> Vec<Region> {
        let graph = &self.parts.patches;
        let is_open = graph.ids().map(|patch| self.is_wrong(patch)).collect();
        let bias = if self.sides.contains(&None) {
            BIAS_AMID_PAINT
        } else {
            0.0
        };
        let query = Query {
            starts: &[self.click],
            is_open: &is_open,
            foreign,
        };
        let mut regions = Samples::new(graph, &self.parts.cuts, bias).regions(&query);
        if selected.is_empty() {
            return regions;
        }

        let spares_foreign = |shift: &Region| !foreign.iter().any(|patch| shift.patches.contains(patch));
        regions.extend(self.shifts().into_iter().filter(spares_foreign));
        for region in &mut regions {
            if !self.leaves_selection_whole(region, selected) {
                region.weight *= APART_WEIGHT;
            }
        }
        regions
    }

    fn with_holes_filled(&self, mut patches: Vec<PatchId>, foreign: &[PatchId]) -> Vec<PatchId> {
        let graph = &self.parts.patches;
        let largest = LARGEST_HOLE.min(LARGEST_HOLE_SHARE * graph.area_of(&patches));
        let mut reached = graph.mask(&patches);
        let around: Vec<PatchId> = graph.neighbours_of(&patches).collect();
        for start in around {
            if self.is_wrong(start) && !reached[start] {
                let hole = graph.flood(start, &mut reached, |link| self.is_wrong(link.node));
                if graph.area_of(&hole) < largest && !foreign.iter().any(|patch| hole.contains(patch)) {
                    patches.extend(hole);
                }
            }
        }
        patches
    }

    /// An addition must touch the selection. After a removal, nine tenths of the rest must hang together.
    fn leaves_selection_whole(&self, region: &Region, selected: &[PatchId]) -> bool {
        let graph = &self.parts.patches;
        let is_inside = |patch: PatchId| self.sides[patch] == Some(Side::Inside);
        if self.wanted == Side::Inside {
            return graph.neighbours_of(&region.patches).any(is_inside);
        }
        let mut reached = graph.mask(&region.patches);
        let mut largest = 0.0f32;
        let mut all = 0.0;
        for &patch in selected {
            if !reached[patch] {
                let area = graph.area_of(&graph.flood(patch, &mut reached, |link| is_inside(link.node)));
                largest = largest.max(area);
                all += area;
            }
        }
        largest >= 0.9 * all
    }

    fn resized(&self, mut patches: Vec<PatchId>, steps: i32) -> Vec<PatchId> {
        for _ in 0..steps.unsigned_abs() {
            patches = if steps > 0 {
                self.parts
                    .next_larger(patches, self.click, |patch| self.is_wrong(patch))
            } else {
                self.parts.next_smaller(patches, self.click)
            };
        }
        patches
    }

    /// The strips that the border would pass over if it moved beyond the click, along some or all of its length.
    fn shifts(&self) -> Vec<Region> {
        let graph = &self.parts.patches;
        let is_wrong = |patch: PatchId| self.is_wrong(patch);
        let from_click = graph.distances([(self.click, 0.0)], f32::INFINITY, is_wrong).distance;
        let borders = graph
            .edges
            .iter()
            .filter(|edge| border::parted_by(edge, &self.sides).is_some());
        let rim = borders.map(|edge| (edge.ends[usize::from(is_wrong(edge.ends[1]))], edge.distance / 2.0));
        let from_border = graph.distances(rim, f32::INFINITY, is_wrong).distance;

        let mut shifts = Vec::new();
        let depth = from_border[self.click];
        if depth.is_infinite() {
            return shifts;
        }
        for width in SHIFT_WIDTHS {
            for extent in SHIFT_EXTENTS {
                let is_passed =
                    |patch: PatchId| from_border[patch] <= width * depth && from_click[patch] <= extent * depth;
                shifts.push(self.settled_shift(&graph.reachable_from(self.click, |link| is_passed(link.node))));
            }
        }
        shifts
    }

    /// A shift is likelier if it ends in a crease.
    fn settled_shift(&self, strip: &[PatchId]) -> Region {
        let graph = &self.parts.patches;
        let mut sides: Groups<PatchId, Side> = graph
            .ids()
            .map(|patch| self.is_wrong(patch).then_some(Side::Outside))
            .collect();
        for &patch in strip {
            sides[patch] = Some(Side::Inside);
        }
        border::settle(graph, &mut sides, SHIFT_SLACK, |patch| patch != self.click);

        let patches = graph.reachable_from(self.click, |link| sides[link.node] == Some(Side::Inside));
        let crease_bonus = (4.0 * (border::creased_share(graph, &sides) - 0.3)).exp();
        let shift_count = SHIFT_WIDTHS.len() * SHIFT_EXTENTS.len();
        Region {
            patches,
            weight: SHIFT_WEIGHT / shift_count as f32 * crease_bonus,
        }
    }
}
