//! Where each patch lies along the surface: at a tip or in the middle. A limb that is bent stays the same in these.

use rayon::prelude::*;

use crate::select::parts::graphs::{Graph, PatchId, PerNode};

const LANDMARKS: usize = 96;
/// From one piece of a model to another, the way is taken to be this much longer than the straight line.
const DETOUR: f32 = 1.4;
const QUANTILES: [f32; 6] = [0.03, 0.1, 0.25, 0.5, 0.8, 0.99];

/// A row of features for each patch.
pub fn describe(graph: &Graph<PatchId>) -> Vec<Vec<f32>> {
    let (distances, weights) = from_landmarks(graph);
    let row = |patch: usize| {
        let mut around: Vec<(f32, f32)> = distances
            .iter()
            .map(|from| from.raw[patch])
            .zip(weights.iter().copied())
            .collect();
        around.sort_by(|a, b| a.0.total_cmp(&b.0));
        let within = |share: f32| {
            let mut left = share;
            around
                .iter()
                .find(|(_, weight)| {
                    left -= weight;
                    left <= 0.0
                })
                .or(around.last())
                .map_or(0.0, |found| found.0)
        };
        let mut features = vec![around.iter().map(|(distance, weight)| distance * weight).sum()];
        features.extend(QUANTILES.map(within));
        features
    };
    let mut rows: Vec<Vec<f32>> = (0..graph.len()).into_par_iter().map(row).collect();

    // The mean distance to all else is least in the middle, and has a peak on each tip.
    let mean: PerNode<PatchId, f32> = rows.iter().map(|row| row[0]).collect();
    let (least, most) = mean.iter().fold((f32::INFINITY, 0.0f32), |(least, most), &own| {
        (least.min(own), most.max(own))
    });
    let is_peak = |&patch: &PatchId| graph.links(patch).iter().all(|link| mean[link.node] <= mean[patch]);
    let tips = graph
        .ids()
        .filter(is_peak)
        .filter(|&patch| mean[patch] > least + 0.3 * (most - least));
    let from_tip = graph.distances(tips.map(|patch| (patch, 0.0)), f32::INFINITY, |_| true);
    let mut tip_height = mean.clone();
    for &patch in &from_tip.order {
        tip_height[patch] = graph
            .previous(&from_tip, patch)
            .map_or(mean[patch], |previous| tip_height[previous]);
    }
    for (patch, row) in graph.ids().zip(&mut rows) {
        let height = |mean: f32| (mean - least) / (most - least);
        row.extend([
            height(mean[patch]),
            mean[patch] / least,
            from_tip.distance[patch].min(2.0),
            height(tip_height[patch]),
        ]);
    }
    rows
}

/// The distances from each of some patches that are spread evenly, and the share of the area that is nearest to each.
fn from_landmarks(graph: &Graph<PatchId>) -> (Vec<PerNode<PatchId, f32>>, Vec<f32>) {
    let mut nearest = graph.filled((f32::INFINITY, 0));
    let mut all = Vec::new();
    for number in 0..LANDMARKS.min(graph.len()) {
        let Some(landmark) = graph.ids().max_by(|&a, &b| nearest[a].0.total_cmp(&nearest[b].0)) else {
            break;
        };
        let mut distances = graph.distances([(landmark, 0.0)], f32::INFINITY, |_| true).distance;
        for (patch, distance) in distances.iter_mut_enumerated() {
            if distance.is_infinite() {
                *distance = DETOUR * graph.nodes[patch].center.distance(graph.nodes[landmark].center);
            }
            if *distance < nearest[patch].0 {
                nearest[patch] = (*distance, number);
            }
        }
        all.push(distances);
    }
    let mut weights = vec![0.0; all.len()];
    for (node, &(_, number)) in graph.nodes.iter().zip(&nearest) {
        weights[number] += node.area;
    }
    (all, weights)
}
