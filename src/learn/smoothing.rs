//! From each patch's probabilities to classes whose borders are short, and lie in creases and along the wand's cuts.
//!
//! Each class in turn takes over whatever patches lower the whole cost: the expansion moves of Boykov, Veksler and
//! Zabih, "Fast approximate energy minimization via graph cuts" (2001).

use super::table::{Table, likeliest};
use crate::select::parts::Parts;
use crate::select::parts::graphs::border::Groups;
use crate::select::parts::graphs::{EdgeId, NodeId, PatchId, PerNode, Side, minimum_cut};

/// Of a unit of border on a flat surface, against a unit of area that is e times less likely.
const BORDER_COST: f32 = 0.1;
/// The share of that which a certain cut saves.
const CUT_RELIEF: f32 = 0.9;
const LEAST_PROBABILITY: f32 = 0.05;
const ROUNDS: usize = 2;

/// A patch that has a class in `fixed` keeps it.
pub fn smooth_classes(parts: &Parts, probabilities: &Table, fixed: &Groups<PatchId, usize>) -> PerNode<PatchId, usize> {
    let graph = &parts.patches;
    let border_cost =
        |edge: EdgeId| BORDER_COST * graph.edges[edge].cost * (1.0 - CUT_RELIEF * parts.strengths[edge].sqrt());
    let fit = |patch: PatchId, class: usize| {
        graph.nodes[patch].area * (probabilities.row(patch.index())[class] + LEAST_PROBABILITY).ln()
    };
    let mut classes: PerNode<PatchId, usize> = fixed
        .iter()
        .zip(probabilities.rows())
        .map(|(fixed, row)| fixed.unwrap_or(likeliest(row)))
        .collect();
    let present: std::collections::BTreeSet<usize> = classes.iter().copied().collect();

    for &growing in present.iter().cycle().take(ROUNDS * present.len()) {
        let may_change = |patch: PatchId| fixed[patch].is_none() && classes[patch] != growing;
        let gain = |patch: PatchId| {
            let mut gain = fit(patch, growing) - fit(patch, classes[patch]);
            for link in graph.links(patch) {
                let is_border = classes[link.node] != classes[patch];
                gain += border_cost(link.edge)
                    * match (may_change(link.node), is_border) {
                        // The border between two that may change goes only if both do.
                        (true, true) => 0.5,
                        (false, true) if classes[link.node] == growing => 1.0,
                        (false, false) => -1.0,
                        (true, false) | (false, true) => 0.0,
                    };
            }
            gain
        };
        let band: Vec<PatchId> = graph.ids().filter(|&patch| may_change(patch)).collect();
        let sides = minimum_cut(graph, &band, gain, |patch, link| {
            border_cost(link.edge) * if classes[link.node] == classes[patch] { 1.0 } else { 0.5 }
        });
        for (patch, _) in band.into_iter().zip(sides).filter(|&(_, side)| side == Side::Inside) {
            classes[patch] = growing;
        }
    }
    classes
}
