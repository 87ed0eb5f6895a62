//! A part that is chosen by one click, and corrected by more.

use super::cells::CELL_SLACK;
use super::finder::Parts;
use super::graphs::border::{self, Groups, Slack};
use super::graphs::{CellId, PatchId, PerNode, Side};
use super::region::{Choice, Click, best_guess};

/// A strip this narrow is beyond what patches can tell.
const THIN: f32 = 0.04;
/// What a part encloses is taken with it, up to this area and this share of the part.
const LARGEST_HOLE: f32 = 0.0015;
const LARGEST_HOLE_SHARE: f32 = 0.05;
/// A nudge reaches no further from its click.
const FURTHEST_NUDGE: f32 = 0.08;
/// How far it moves the border, and along how much of it, both in distances from the click to the border.
const NUDGE_WIDTH: f32 = 1.5;
const NUDGE_EXTENT: f32 = 2.0;
const SETTLE_REACH: f32 = 0.025;
const SETTLE_STIFFNESS: f32 = 2.5;
const NUDGE_REACH: f32 = 0.06;
const NUDGE_STIFFNESS: f32 = 2.5;
/// A click on paint seldom means nearly all of that: there are Fill and Undo for it.
const NEARLY_ALL: f32 = 0.7;
const NEARLY_ALL_WEIGHT: f32 = 0.01;

pub struct Selection<'a> {
    parts: &'a Parts,
    /// `None` for a cell that may not be taken.
    pub sides: Groups<CellId, Side>,
    clicks: Vec<CellId>,
    /// Whether the clicks are on the paint of some label.
    pub is_on_paint: bool,
}

/// What one click might mean.
pub struct Question<'a> {
    cell: CellId,
    pub click: Click<'a>,

    /// There are none for a correction that is too fine for patches.
    pub choices: Vec<Choice>,
}

impl<'a> Selection<'a> {
    pub fn new(parts: &'a Parts, sides: Groups<CellId, Side>, earlier_clicks: Vec<CellId>) -> Self {
        Self {
            parts,
            sides,
            clicks: earlier_clicks,
            is_on_paint: false,
        }
    }

    /// Puts the part at a cell on that side. `size` steps to larger or smaller parts.
    pub fn click(&mut self, cell: CellId, wanted: Side, size: i32) {
        if self.sides[cell] == Some(wanted.opposite()) {
            self.answer(self.ask(cell, wanted), size);
        } else {
            self.clicks.push(cell);
        }
    }

    pub fn ask(&self, cell: CellId, wanted: Side) -> Question<'a> {
        let parts = self.parts;

        let opposed = self
            .clicks
            .iter()
            .filter(|&&earlier| earlier != cell && self.sides[earlier] == Some(wanted.opposite()));
        let foreign: Vec<PatchId> = opposed.map(|&earlier| parts.patch_of[earlier]).collect();
        let click = Click {
            parts,
            sides: self.patch_sides(),
            patch: parts.patch_of[cell],
            wanted,
            earlier_clicks: self.clicks.len(),
            foreign,
        };
        let is_too_fine = !click.is_wrong(click.patch) || click.foreign.contains(&click.patch);
        let choices = if is_too_fine { Vec::new() } else { click.choices() };
        Question { cell, click, choices }
    }

    pub fn answer(&mut self, Question { cell, click, choices }: Question, size: i32) {
        match self.meant_patches(&click, choices) {
            Some(patches) => self.change(&resized(&click, with_holes_filled(&click, patches), size), cell, &click),
            None => self.nudge(cell, click.wanted),
        }
        self.clicks.push(cell);
    }

    /// By most of the area that may be taken.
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

    /// `None` for a correction that is too fine for patches.
    fn meant_patches(&self, click: &Click, choices: Vec<Choice>) -> Option<Vec<PatchId>> {
        let graph = &self.parts.patches;
        let mut regions = click.weigh(choices);
        if self.is_on_paint {
            let all = graph.area_of(&graph.reachable_from(click.patch, |link| click.is_wrong(link.node)));
            for region in regions
                .iter_mut()
                .filter(|region| graph.area_of(&region.patches) > NEARLY_ALL * all)
            {
                region.weight *= NEARLY_ALL_WEIGHT;
            }
        }
        // The IoU of the whole selection, if one region is taken and another was meant.
        let area = graph.area_of(&click.patches_on(Side::Inside));
        let best = best_guess(graph, click.patch, regions, |intersection, union| match click.wanted {
            Side::Inside => (area + intersection) / (area + union).max(1e-12),
            Side::Outside => (area - union) / (area - intersection).max(1e-12),
        })?;
        let right = click.patches_on(click.wanted).into_iter().map(|patch| (patch, 0.0));
        let from_right = graph.distances(right, THIN, |_| true).distance;
        let is_thin = best.patches.iter().all(|&patch| from_right[patch].is_finite());
        (!is_thin).then_some(best.patches)
    }

    /// Only the border that is new may move afterwards.
    fn change(&mut self, patches: &[PatchId], clicked: CellId, click: &Click) {
        let parts = self.parts;
        let wanted = Some(click.wanted);
        let mut is_taken = parts.patches.mask(patches);
        // The patches next to it that are mostly right already may have a few cells that are not.
        for neighbour in parts.patches.neighbours_of(patches) {
            is_taken[neighbour] |= click.sides[neighbour] == wanted;
        }
        let wrong = Some(click.wanted.opposite());
        let mut is_movable: PerNode<CellId, bool> = self.sides.iter().map(|&side| side == wrong).collect();
        for &cell in &self.clicks {
            is_movable[cell] = false;
        }
        let cells = &parts.cells.graph;
        for cell in cells.reachable_from(clicked, |link| {
            is_movable[link.node] && is_taken[parts.patch_of[link.node]]
        }) {
            self.sides[cell] = wanted;
        }
        is_movable[clicked] = false;
        border::settle(
            cells,
            &mut self.sides,
            Slack {
                reach: SETTLE_REACH,
                stiffness: SETTLE_STIFFNESS,
                ..CELL_SLACK
            },
            |cell| is_movable[cell],
        );
    }

    /// Moves the border past the click, but not past an earlier one, and smooths the bulge.
    fn nudge(&mut self, click: CellId, wanted: Side) {
        let cells = &self.parts.cells.graph;
        let around = cells.distances([(click, 0.0)], 2.0 * FURTHEST_NUDGE, |cell| self.sides[cell].is_some());
        let right = around
            .order
            .iter()
            .filter(|&&cell| self.sides[cell] == Some(wanted))
            .map(|&cell| (cell, 0.0));
        let from_border = cells
            .distances(right, f32::INFINITY, |cell| around.distance[cell].is_finite())
            .distance;
        let gap = if from_border[click] <= FURTHEST_NUDGE {
            from_border[click]
        } else {
            0.0
        };
        let is_opposed = |cell: &&CellId| **cell != click && self.sides[**cell] != Some(wanted);
        let to_opposed = self
            .clicks
            .iter()
            .filter(is_opposed)
            .map(|&cell| around.distance[cell])
            .fold(f32::INFINITY, f32::min);
        let extent = (NUDGE_EXTENT * gap).min(0.7 * to_opposed);

        let mut is_movable = cells.filled(false);
        for &cell in around
            .order
            .iter()
            .filter(|&&cell| cell == click || !self.clicks.contains(&cell))
        {
            if cell == click || around.distance[cell] <= extent && from_border[cell] <= NUDGE_WIDTH * gap {
                self.sides[cell] = Some(wanted);
            }
            is_movable[cell] = self.sides[cell] != Some(wanted);
        }
        let slack = Slack {
            reach: NUDGE_REACH,
            stiffness: NUDGE_STIFFNESS,
            ..CELL_SLACK
        };
        border::settle(cells, &mut self.sides, slack, |cell| is_movable[cell]);
    }
}

fn with_holes_filled(click: &Click, mut patches: Vec<PatchId>) -> Vec<PatchId> {
    let graph = &click.parts.patches;
    let largest = LARGEST_HOLE.min(LARGEST_HOLE_SHARE * graph.area_of(&patches));
    let mut reached = graph.mask(&patches);
    let around: Vec<PatchId> = graph.neighbours_of(&patches).collect();
    for start in around {
        if click.is_wrong(start) && !reached[start] {
            let hole = graph.flood(start, &mut reached, |link| click.is_wrong(link.node));
            if graph.area_of(&hole) < largest && !click.foreign.iter().any(|patch| hole.contains(patch)) {
                patches.extend(hole);
            }
        }
    }
    patches
}

fn resized(click: &Click, mut patches: Vec<PatchId>, steps: i32) -> Vec<PatchId> {
    for _ in 0..steps.unsigned_abs() {
        patches = if steps > 0 {
            click
                .parts
                .next_larger(patches, click.patch, |patch| click.is_wrong(patch))
        } else {
            click.parts.next_smaller(patches, click.patch)
        };
    }
    patches
}
