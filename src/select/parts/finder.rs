//! What the part tools know about one mesh. Nothing is computed until one of them asks.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::cells::{Cells, majorities};
use super::cutting::{Candidates, Cut, close_grooves, find_candidates, find_rims, strengths_of, thickness, weigh_cuts};
use super::features::Weights;
use super::graphs::border::{Group, Groups};
use super::graphs::{CellId, EdgeId, Graph, PatchId, PerNode};
use super::patches::Patching;
use super::weights::FITTED;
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
    pub patches: Graph<PatchId>,
    pub patch_of: PerNode<CellId, PatchId>,
    /// A triangle in the middle of each patch.
    pub middles: PerNode<PatchId, TriangleId>,
    pub log_thickness: PerNode<PatchId, f32>,
    pub cuts: Vec<Cut>,
    /// For each edge between patches, the probability of the likeliest cut along it.
    pub strengths: TiVec<EdgeId, f32>,
    pub weights: Weights,
}

/// The cells and the patches that a tool may take some triangle of.
pub struct Openings {
    pub cells: PerNode<CellId, bool>,
    pub patches: PerNode<PatchId, bool>,
}

impl PartFinder {
    pub fn new(picker: Arc<Picker>) -> Self {
        Self {
            picker,
            cells: OnceLock::new(),
            parts: OnceLock::new(),
            percent: AtomicU8::new(0),
        }
    }

    pub fn mesh(&self) -> &Mesh {
        self.picker.mesh()
    }

    pub fn picker(&self) -> &Picker {
        &self.picker
    }

    /// How far the preparation is. It is 0 until that starts.
    pub fn percent(&self) -> u8 {
        self.percent.load(Ordering::Relaxed)
    }

    pub fn cells(&self) -> &Arc<Cells> {
        self.cells.get_or_init(|| Arc::new(Cells::new(self.mesh())))
    }

    pub fn parts(&self) -> &Parts {
        self.parts.get_or_init(|| self.prepare().0)
    }

    /// Also returns the loops that the cuts were chosen from.
    pub fn prepare(&self) -> (Parts, Vec<Candidates>) {
        let report = |percent| self.percent.store(percent, Ordering::Relaxed);
        report(1);
        rayon::join(|| self.mesh().adjacency.prepare(), || self.picker.prepare());
        report(35);
        let cells = self.cells().clone();
        report(65);
        let Patching { patch_of, middles } = Patching::of(&cells.graph);
        let patches = cells.graph.merged(&patch_of, middles.len());
        report(75);
        let (middles, log_thickness) = self.log_thicknesses(&cells, &middles);
        let candidates = find_candidates(&patches, &log_thickness);
        let mut parts = Parts {
            cells,
            patches,
            patch_of,
            middles,
            log_thickness,
            cuts: Vec::new(),
            strengths: TiVec::new(),
            weights: FITTED,
        };
        parts.weigh(&candidates, FITTED);
        report(100);
        (parts, candidates)
    }

    /// With the triangles that they are measured from.
    fn log_thicknesses(
        &self,
        cells: &Cells,
        middles: &PerNode<PatchId, CellId>,
    ) -> (PerNode<PatchId, TriangleId>, PerNode<PatchId, f32>) {
        let mut triangle_of = cells.graph.filled(TriangleId(0));
        for triangle in self.mesh().triangle_ids() {
            triangle_of[cells.cell_of(triangle)] = triangle;
        }
        let unit = cells.surface.unit_length();
        let at =
            |&cell: &CellId| thickness::log_thickness(&self.picker, triangle_of[cell], &cells.graph.nodes[cell], unit);
        (
            middles.iter().map(|&cell| triangle_of[cell]).collect(),
            middles.raw.par_iter().map(at).collect::<Vec<_>>().into(),
        )
    }
}

impl Parts {
    /// For each patch, the group of most of those of its cells that have one.
    pub fn patch_groups<G: Group>(&self, of_cell: &Groups<CellId, G>) -> Groups<PatchId, G> {
        majorities(
            self.patch_of.iter().copied().zip(of_cell.iter().copied()),
            self.patches.len(),
        )
    }

    /// Each open cell has the group of its patch.
    pub fn cell_groups<G: Group>(&self, of_patch: &Groups<PatchId, G>, open: &Openings) -> Groups<CellId, G> {
        let group_of = |cell: CellId| {
            if open.cells[cell] {
                of_patch[self.patch_of[cell]]
            } else {
                None
            }
        };
        self.cells.graph.ids().map(group_of).collect()
    }

    pub fn openings(&self, is_open: impl Fn(TriangleId) -> bool) -> Openings {
        let mut open = Openings {
            cells: self.cells.graph.filled(false),
            patches: self.patches.filled(false),
        };
        for (triangle, &cell) in (0..).map(TriangleId).zip(&self.cells.of_triangle) {
            if is_open(triangle) {
                open.cells[cell] = true;
                open.patches[self.patch_of[cell]] = true;
            }
        }
        open
    }

    pub fn weigh(&mut self, candidates: &[Candidates], weights: Weights) {
        self.weights = weights;
        self.cuts = weigh_cuts(candidates, &weights);
        close_grooves(&self.patches, &mut self.cuts);
        self.cuts.extend(find_rims(&self.patches));
        self.strengths = strengths_of(&self.patches, &self.cuts);
    }
}
