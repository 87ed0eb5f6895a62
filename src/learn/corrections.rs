//! What a dab of paint on a mistake means: the region that the wand would add to that class there.

use super::table::Table;
use crate::select::parts::Parts;
use crate::select::parts::graphs::border::Groups;
use crate::select::parts::graphs::{NodeId, PatchId, PerNode, Side};
use crate::select::parts::region::{Click, belief_of};

/// In patches. Larger paint has been drawn to its border, and says nothing of what lies beyond.
const LARGEST_DAB: usize = 30;
const MOST_DABS: usize = 40;
/// A mistake seldom spans two of the classes that were proposed. This much of a region counts beyond the dab's.
const BEYOND_THE_CLASS: f32 = 0.6;
/// What a region weighs for each unit of the mean logarithm of the class's probability in it.
const PLAUSIBILITY: f32 = 1.0;
/// The mistakes of a proposal are smaller than those of the wand.
const SMALLNESS: f32 = 0.4;
/// What it costs a region to overrule the examples, for each unit of area times log odds. Without it, a dab at the root
/// of a fin can turn the whole fish into fin.
const EVIDENCE: f32 = 30.0;

/// A patch of one dab, and its class.
#[derive(Clone, Copy)]
pub struct Dab {
    pub patch: PatchId,
    pub class: usize,
}

pub fn dabs_in(parts: &Parts, painted: &Groups<PatchId, usize>) -> Vec<Dab> {
    let graph = &parts.patches;
    let mut reached = graph.filled(false);
    let mut dabs = Vec::new();
    for start in graph.ids() {
        if let Some(class) = painted[start]
            && !reached[start]
        {
            let patches = graph.flood(start, &mut reached, |link| painted[link.node] == Some(class));
            dabs.extend((patches.len() <= LARGEST_DAB).then(|| Dab {
                patch: patches[patches.len() / 2],
                class,
            }));
        }
    }
    dabs.truncate(MOST_DABS);
    dabs
}

/// For each patch, the probability that the dab is meant to change it.
pub fn reach_of(
    dab: Dab,
    all: &[Dab],
    parts: &Parts,
    classes: &PerNode<PatchId, usize>,
    probabilities: &Table,
) -> PerNode<PatchId, f32> {
    let graph = &parts.patches;
    let sides = classes
        .iter()
        .map(|&class| Some(Side::inside_if(class == dab.class)))
        .collect();
    let foreign = all
        .iter()
        .filter(|other| other.class != dab.class)
        .map(|other| other.patch)
        .collect();
    let click = Click {
        parts,
        sides,
        patch: dab.patch,
        wanted: Side::Inside,
        earlier_clicks: 1,
        foreign,
    };
    let mut regions = click.weigh(click.choices());
    let log_probability_of = |patch: PatchId, class: usize| (probabilities.row(patch.index())[class] + 0.03).ln();
    let log_probability = |patch: PatchId| log_probability_of(patch, dab.class);
    // The examples say nothing against a class that none of them has.
    let is_taught = probabilities.rows().any(|row| row[dab.class] > 0.0);
    for region in &mut regions {
        let sum: f32 = region
            .patches
            .iter()
            .map(|&patch| graph.nodes[patch].area * log_probability(patch))
            .sum();
        let mean = sum / graph.area_of(&region.patches).max(1e-12);
        region.weight *= (PLAUSIBILITY * (mean - log_probability(dab.patch)).min(0.0)).exp()
            / (graph.area_of(&region.patches) + 1e-3).powf(SMALLNESS);
        if is_taught {
            let against = |&patch: &PatchId| {
                graph.nodes[patch].area * (log_probability_of(patch, classes[patch]) - log_probability(patch)).max(0.0)
            };
            region.weight *= (-EVIDENCE * region.patches.iter().map(against).sum::<f32>()).exp();
        }
    }
    let mut belief = belief_of(graph, &regions);
    for patch in graph.ids().filter(|&patch| classes[patch] != classes[dab.patch]) {
        belief[patch] *= BEYOND_THE_CLASS;
    }
    belief
}
