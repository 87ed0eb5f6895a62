//! Grouping cells into a few thousand patches, smaller where the surface turns, whose borders follow its creases.
//!
//! It is Lloyd's relaxation with region growing, as in Cohen-Steiner, Alliez and Desbrun, "Variational shape
//! approximation" (2004).

use super::graphs::{CellId, Graph, Node, NodeId, PatchId, PerNode, Queue, merge_nodes};

/// Of a patch on a flat surface.
const PATCH_RADIUS: f32 = 0.026;
/// A turn of the normal by one radian counts as this many radii.
const TURN_WEIGHT: f32 = 1.0;
/// A rough surface would make more; its patches are then let grow.
const MOST_PATCHES: usize = 4500;
const RELAXATIONS: usize = 3;

fn unlikeness(a: &Node, b: &Node) -> f32 {
    a.center.distance(b.center) / PATCH_RADIUS + TURN_WEIGHT * a.normal.distance(b.normal)
}

pub struct Patching {
    pub patch_of: PerNode<CellId, PatchId>,
    /// The cell that is most like each patch as a whole.
    pub middles: PerNode<PatchId, CellId>,
}

impl Patching {
    pub fn of(cells: &Graph<CellId>) -> Self {
        let component_count = cells.components(cells.filled(false)).len();
        let mut reach = 1.0;
        let mut middles = scatter(cells, reach);
        while middles.len() > MOST_PATCHES + component_count {
            reach *= 1.2;
            middles = scatter(cells, reach);
        }

        let mut means: PerNode<PatchId, Node> = middles.iter().map(|&cell| cells.nodes[cell]).collect();
        let mut patch_of = PerNode::new();
        for _ in 0..RELAXATIONS {
            patch_of = grow(cells, &middles, &means);
            means = merge_nodes(cells.nodes.iter().copied().zip(patch_of.iter().copied()), middles.len());
            for (cell, &patch) in patch_of.iter_enumerated() {
                let from_mean = |cell: CellId| unlikeness(&cells.nodes[cell], &means[patch]);
                if from_mean(cell) < from_mean(middles[patch]) {
                    middles[patch] = cell;
                }
            }
        }
        Self { patch_of, middles }
    }
}

/// Every cell that no earlier seed covers becomes one.
fn scatter(cells: &Graph<CellId>, reach: f32) -> PerNode<PatchId, CellId> {
    // In no order of the file's, which may run in rows.
    let mut order: Vec<CellId> = cells.ids().collect();
    order.sort_by_key(|cell| (cell.index() as u32).wrapping_mul(0x9e37_79b9));

    let mut seeds = PerNode::new();
    let mut is_covered = cells.filled(false);
    let mut reached = cells.filled(false);
    for seed in order {
        if is_covered[seed] {
            continue;
        }
        seeds.push(seed);
        let is_within_reach = |cell: CellId| unlikeness(&cells.nodes[cell], &cells.nodes[seed]) < reach;
        for cell in cells.flood(seed, &mut reached, |link| is_within_reach(link.node)) {
            is_covered[cell] = true;
            // The next flood may pass over it again.
            reached[cell] = false;
        }
    }
    seeds
}

/// All patches grow at once, and the cell that is most like a patch beside it is taken next. Every component has a
/// seed, so every cell is reached.
fn grow(
    cells: &Graph<CellId>,
    seeds: &PerNode<PatchId, CellId>,
    means: &PerNode<PatchId, Node>,
) -> PerNode<CellId, PatchId> {
    let mut patch_of = cells.filled(PatchId::from(0));
    let mut best = cells.filled(f32::INFINITY);
    let mut is_settled = cells.filled(false);
    let mut queue = Queue::new();
    for (patch, &seed) in seeds.iter_enumerated() {
        patch_of[seed] = patch;
        best[seed] = 0.0;
        queue.push(0.0, seed);
    }
    while let Some((_, cell)) = queue.pop() {
        if is_settled[cell] {
            continue;
        }
        is_settled[cell] = true;
        let patch = patch_of[cell];
        for next in cells
            .links(cell)
            .iter()
            .map(|link| link.node)
            .filter(|&next| !is_settled[next])
        {
            let key = unlikeness(&cells.nodes[next], &means[patch]).min(f32::MAX);
            if key < best[next] {
                patch_of[next] = patch;
                best[next] = key;
                queue.push(key, next);
            }
        }
    }
    patch_of
}
