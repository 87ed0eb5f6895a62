//! What the tiles share: the question, the grid of cells that they are cut from, and the answers.

use glam::{DVec2, IVec2};

use crate::labels::TriangleId;
use crate::paint::ScreenPicker;
use crate::space::clip::Clipper;

pub const TILE_CELLS: i32 = 64;

pub struct Occlusion<'a> {
    pub screen: ScreenPicker<'a>,
    pub clipper: &'a Clipper,
    /// In pixels. Every triangle that reaches into it is among the candidates.
    pub area: [DVec2; 2],
}

#[derive(Default)]
pub struct Verdicts {
    pub seen: Vec<TriangleId>,
    /// In order.
    pub undecided: Vec<TriangleId>,
}

#[derive(Clone, Copy)]
pub struct Grid {
    pub corner: DVec2,
    pub cell_side: f64,
    pub tile_counts: IVec2,
}

impl Grid {
    pub fn cell_of(&self, at: DVec2) -> IVec2 {
        ((at - self.corner) / self.cell_side)
            .clamp(DVec2::ZERO, (self.tile_counts * TILE_CELLS - 1).as_dvec2())
            .as_ivec2()
    }
}
