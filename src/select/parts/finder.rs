//! What the part tools know about one mesh. Nothing is computed until one of them asks.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::cells::{Cells, majorities};
use super::cuts::{self, Cut, logistic};
use super::graph::Graph;
use super::{patches, thickness};
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::pick::Picker;

pub struct PartFinder {
    picker: Arc<Picker>,
    cells: OnceLock<Arc<Cells>>,
    parts: OnceLock<Parts>,
    percent: AtomicU8,
}

pub struct Parts {
    pub cells: Arc<Cells>,
    pub patches: Graph,
    pub patch_of_cell: Vec<u32>,
    pub cuts: Vec<Cut>,
}

impl PartFinder {
    pub fn new(picker: Arc<Picker>) -> Self {
        Self { picker, cells: OnceLock::new(), parts: OnceLock::new(), percent: AtomicU8::new(0) }
    }

    pub fn mesh(&self) -> &Mesh {
        self.picker.mesh()
    }

    /// How far the preparation is. It is 0 until that starts.
    pub fn percent(&self) -> u8 {
        self.percent.load(Ordering::Relaxed)
    }

    pub fn cells(&self) -> &Arc<Cells> {
        self.cells.get_or_init(|| Arc::new(Cells::new(self.mesh())))
    }

    pub fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| {
            let reach = |percent| self.percent.store(percent, Ordering::Relaxed);
            reach(1);
            rayon::join(|| self.mesh().adjacency.prepare(), || self.picker.prepare());
            reach(35);
            let cells = self.cells().clone();
            reach(65);
            let (patch_of_cell, middles) = patches::patches(&cells.graph);
            let patches = cells.graph.merged(&patch_of_cell, middles.len());
            reach(75);
            let cuts = cuts::find(&patches, &self.log_thicknesses(&cells, &middles));
            reach(100);
            Parts { cells, patches, patch_of_cell, cuts }
        })
    }

    fn log_thicknesses(&self, cells: &Cells, at: &[u32]) -> Vec<f32> {
        let mut triangle_of_cell = vec![TriangleId(0); cells.graph.len()];
        for triangle in self.mesh().triangle_ids() {
            triangle_of_cell[cells.cell_of(triangle) as usize] = triangle;
        }
        let unit = cells.surface.unit_length();
        let of = |&cell: &u32| {
            thickness::log_thickness(&self.picker, triangle_of_cell[cell as usize], cells.graph.node(cell), unit)
        };
        at.par_iter().map(of).collect()
    }
}

impl Parts {
    pub fn patch_of(&self, cell: u32) -> u32 {
        self.patch_of_cell[cell as usize]
    }

    /// For each patch, the group of most of those of its cells that have one.
    pub fn patch_groups(&self, of_cell: &[u32]) -> Vec<u32> {
        majorities(self.patch_of_cell.iter().copied().zip(of_cell.iter().copied()), self.patches.len())
    }

    /// For each cell, and then for each patch, whether any of its triangles is open.
    pub fn open_cells_and_patches(&self, is_open: impl Fn(TriangleId) -> bool) -> (Vec<bool>, Vec<bool>) {
        let (mut cells, mut patches) = (vec![false; self.cells.graph.len()], vec![false; self.patches.len()]);
        for (_, &cell) in (0..).zip(&self.cells.of_triangle).filter(|(triangle, _)| is_open(TriangleId(*triangle))) {
            cells[cell as usize] = true;
            patches[self.patch_of(cell) as usize] = true;
        }
        (cells, patches)
    }

    /// For each edge between patches, how likely the likeliest cut along it is.
    pub(super) fn edge_strengths(&self) -> Vec<f32> {
        let mut strengths = vec![0.0f32; self.patches.edges.len()];
        for cut in &self.cuts {
            for &edge in &cut.edges {
                strengths[edge as usize] = strengths[edge as usize].max(logistic(cut.score));
            }
        }
        strengths
    }
}
