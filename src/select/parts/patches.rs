//! Grouping cells into a few thousand patches, smaller where the surface turns, whose borders follow its creases.

use super::graph::{Graph, NONE, Node, Queue, merge_nodes};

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

/// Each cell's patch, and the cell at the middle of each patch.
pub fn patches(cells: &Graph) -> (Vec<u32>, Vec<u32>) {
    let piece_count = cells.components(|_, _| true).1;
    let mut reach = 1.0;
    let mut seeds = scatter(cells, reach);
    while seeds.len() > MOST_PATCHES + piece_count {
        reach *= 1.2;
        seeds = scatter(cells, reach);
    }
    let mut means: Vec<Node> = seeds.iter().map(|&seed| *cells.node(seed)).collect();
    let mut patch_of = Vec::new();
    for _ in 0..RELAXATIONS {
        patch_of = grow(cells, &seeds, &means);
        means = merge_nodes(cells.nodes.iter().copied().zip(patch_of.iter().copied()), seeds.len());
        for (cell, &patch) in (0..).zip(&patch_of) {
            let (seed, mean) = (&mut seeds[patch as usize], &means[patch as usize]);
            if unlikeness(cells.node(cell), mean) < unlikeness(cells.node(*seed), mean) {
                *seed = cell;
            }
        }
    }
    (patch_of, seeds)
}

/// Every cell that no earlier seed covers becomes one.
fn scatter(cells: &Graph, reach: f32) -> Vec<u32> {
    let mut seeds = Vec::new();
    let mut is_covered = vec![false; cells.len()];
    let mut reached = vec![false; cells.len()];
    // In no order of the file's, which may run in rows.
    let mut order: Vec<u32> = cells.ids().collect();
    order.sort_by_key(|cell| cell.wrapping_mul(0x9e37_79b9));
    for seed in order {
        if !is_covered[seed as usize] {
            seeds.push(seed);
            for cell in
                cells.flood(seed, &mut reached, |link| unlikeness(cells.node(link.node), cells.node(seed)) < reach)
            {
                is_covered[cell as usize] = true;
                reached[cell as usize] = false;
            }
        }
    }
    seeds
}

fn grow(cells: &Graph, seeds: &[u32], means: &[Node]) -> Vec<u32> {
    let mut patch_of = vec![NONE; cells.len()];
    let mut best = vec![f32::INFINITY; cells.len()];
    let mut is_settled = vec![false; cells.len()];
    let mut queue = Queue::default();
    for (patch, &seed) in (0..).zip(seeds) {
        (patch_of[seed as usize], best[seed as usize]) = (patch, 0.0);
        queue.push(0.0, seed);
    }
    while let Some((_, cell)) = queue.pop() {
        if std::mem::replace(&mut is_settled[cell as usize], true) {
            continue;
        }
        let patch = patch_of[cell as usize];
        for next in cells.links(cell).iter().map(|link| link.node).filter(|&next| !is_settled[next as usize]) {
            let key = unlikeness(cells.node(next), &means[patch as usize]).min(f32::MAX);
            if key < best[next as usize] {
                (patch_of[next as usize], best[next as usize]) = (patch, key);
                queue.push(key, next);
            }
        }
    }
    patch_of
}
