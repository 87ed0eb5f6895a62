//! Labels for the components that share no edge with any label.

use glam::Vec3;

use super::graphs::border::Groups;
use super::graphs::{Graph, PatchId, PerNode};
use crate::labels::Label;

/// A patch that has a label.
struct Anchor {
    center: Vec3,
    label: Label,
}

/// Gives each open component without a label that of the nearest patch in space that has one.
pub fn label_loose_components(
    graph: &Graph<PatchId>,
    labels: &mut Groups<PatchId, Label>,
    is_open: &PerNode<PatchId, bool>,
) {
    let anchor_at = |patch: PatchId| {
        Some(Anchor {
            center: graph.nodes[patch].center,
            label: labels[patch]?,
        })
    };
    let mut anchors: Vec<Anchor> = graph.ids().filter_map(anchor_at).collect();
    anchors.sort_by(|a, b| a.center.x.total_cmp(&b.center.x));

    let is_left_out = graph
        .ids()
        .map(|patch| labels[patch].is_some() || !is_open[patch])
        .collect();
    for component in graph.components(is_left_out) {
        let nearest_to_each = component
            .iter()
            .filter_map(|&patch| nearest(&anchors, graph.nodes[patch].center));
        let label = nearest_to_each
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, label)| label);
        for patch in component {
            labels[patch] = label;
        }
    }
}

/// The distance to the nearest anchor, and its label. They are sorted by x, so the search goes outwards from the
/// point's own x, until that alone is too far.
fn nearest(anchors: &[Anchor], point: Vec3) -> Option<(f32, Label)> {
    let mut least_distance = f32::INFINITY;
    let mut label = None;
    let mut search = |outwards: &mut dyn Iterator<Item = &Anchor>| {
        for anchor in outwards {
            if (anchor.center.x - point.x).abs() >= least_distance {
                break;
            }
            if anchor.center.distance(point) < least_distance {
                least_distance = anchor.center.distance(point);
                label = Some(anchor.label);
            }
        }
    };
    let (before, after) = anchors.split_at(anchors.partition_point(|anchor| anchor.center.x < point.x));
    search(&mut before.iter().rev());
    search(&mut after.iter());
    Some((least_distance, label?))
}
