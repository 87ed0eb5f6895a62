//! How many people's borders follow each loop.

use super::regression::Example;
use super::shape::Shape;
use crate::select::parts::features::{CutFeatures, LoopFeatures};
use crate::select::parts::graphs::border::parted_by;
use crate::select::parts::graphs::{EdgeId, Graph, PatchId, PerNode};

/// A loop follows a border if its mean distance from it is less than this.
const NEAR_FOR_LOOPS: f32 = 0.008;
const NEAR_FOR_CUTS: f32 = 0.02;
/// Of two cuts that are this close along most of their length, only the nearer counts as drawn.
const SAME_BORDER: f32 = 0.04;

/// One person's borders between patches.
struct Borders<'a> {
    graph: &'a Graph<PatchId>,
    edges: Vec<EdgeId>,
    distance: PerNode<PatchId, f32>,
}

impl<'a> Borders<'a> {
    fn of_each_person(shape: &'a Shape) -> Vec<Self> {
        let graph = &shape.parts.patches;
        let of_person = |person| {
            let groups = shape.parts.patch_groups(person);
            let edges: Vec<EdgeId> = graph
                .edges
                .keys()
                .filter(|&edge| parted_by(&graph.edges[edge], &groups).is_some())
                .collect();
            Self {
                graph,
                distance: graph.distances(graph.beside(&edges), f32::INFINITY, |_| true).distance,
                edges,
            }
        };
        shape.people.iter().map(of_person).collect()
    }

    fn mean_distance(&self, edges: &[EdgeId]) -> f32 {
        mean_along(self.graph, edges, |edge| {
            let [a, b] = self.graph.edges[edge].ends.map(|end| self.distance[end]);
            if self.edges.binary_search(&edge).is_ok() {
                0.0
            } else {
                a.min(b)
            }
        })
    }
}

fn mean_along(graph: &Graph<PatchId>, edges: &[EdgeId], value: impl Fn(EdgeId) -> f32) -> f32 {
    let length = |edge: &EdgeId| graph.edges[*edge].length;
    edges.iter().map(|edge| length(edge) * value(*edge)).sum::<f32>() / edges.iter().map(length).sum::<f32>()
}

pub fn loop_examples(shape: &Shape) -> Vec<Example<LoopFeatures>> {
    let people = Borders::of_each_person(shape);
    let mut examples = Vec::new();
    for component in &shape.candidates {
        for candidate in &component.list {
            let edges: Vec<EdgeId> = candidate
                .found
                .edges
                .iter()
                .map(|&edge| component.origins[edge])
                .collect();
            let following = people
                .iter()
                .filter(|borders| borders.mean_distance(&edges) < NEAR_FOR_LOOPS)
                .count();
            examples.extend(Example::yes_and_no(
                candidate.features,
                following as f32 / people.len() as f32,
            ));
        }
    }
    examples
}

pub fn cut_examples(shape: &Shape) -> Vec<Example<CutFeatures>> {
    let (graph, cuts) = (&shape.parts.patches, &shape.parts.cuts);
    let mut shares = vec![0.0; cuts.len()];
    for borders in Borders::of_each_person(shape) {
        let mut near: Vec<(f32, usize)> = cuts
            .iter()
            .map(|cut| borders.mean_distance(&cut.edges))
            .zip(0..)
            .collect();
        near.retain(|&(distance, _)| distance < NEAR_FOR_CUTS);
        near.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_claimed = graph.filled(false);
        for (_, place) in near {
            let edges = &cuts[place].edges;
            if mean_along(graph, edges, |edge| f32::from(is_claimed[graph.edges[edge].ends[0]])) < 0.7 {
                shares[place] += 1.0 / shape.people.len() as f32;
                graph
                    .distances(graph.beside(edges), SAME_BORDER, |_| true)
                    .order
                    .into_iter()
                    .for_each(|patch| is_claimed[patch] = true);
            }
        }
    }
    cuts.iter()
        .zip(shares)
        .flat_map(|(cut, share)| Example::yes_and_no(cut.features, share.min(1.0)))
        .collect()
}
