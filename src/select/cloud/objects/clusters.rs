//! Joining patches into objects, across the least concave borders first.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use glam::Vec3;

use super::ground::Ground;
use super::patches::Patches;

/// What a unit of Oklab between two patches adds to their border.
const COLOR_WEIGHT: f32 = 0.3;
/// Between two patches that are rougher than this, as in a tree, the normals say nothing.
const ROUGH: f32 = 0.45;
/// A cluster with fewer points has its borders weakened in proportion.
const SMALL_CLUSTER: f32 = 100.0;
/// Only what is tiny, or a much larger size, joins the ground.
const GROUND_STRENGTH: f32 = 0.8;
/// Every border counts as if it had these links as well, so that a few chance links join nothing.
const DOUBTFUL_LINKS: f32 = 2.0;
const DOUBTFUL_STRENGTH: f32 = 0.3;

#[derive(Clone, Copy, Default)]
pub struct Border {
    links: f32,
    /// The sum of the links' strengths.
    weight: f32,
}

/// For each patch, its border with each neighbour.
pub type Borders = Vec<BTreeMap<usize, Border>>;

/// A border's strength is the sine of the angle by which one patch rises above the other's plane. So it is 0 where the
/// surface is flat or convex, and large in a hollow or at a step.
pub fn borders_of(patches: &Patches, normals: &[Vec3], ground: Option<&Ground>) -> Borders {
    let is_ground = |patch: usize| ground.is_some_and(|ground| ground.has_patch[patch]);
    let mut borders = vec![BTreeMap::new(); patches.list.len()];
    for (&[a, b], &links) in &patches.borders {
        let [first, second] = [a, b].map(|patch| &patches.list[patch]);
        let across = (second.plane.center - first.plane.center).normalize_or_zero();
        let rise = normals[a].dot(across).max(-normals[b].dot(across)).max(0.0);
        let strength = match (is_ground(a), is_ground(b)) {
            (true, true) => 0.0,
            (true, false) | (false, true) => GROUND_STRENGTH,
            _ if first.plane.roughness.min(second.plane.roughness) > ROUGH => 0.1 * rise,
            _ => rise + COLOR_WEIGHT * first.color.distance(second.color),
        };
        let border = Border {
            links,
            weight: links * strength,
        };
        borders[a].insert(b, border);
        borders[b].insert(a, border);
    }
    borders
}

/// For each patch, the number of its cluster. Borders up to `threshold` are crossed, but never so that two of the
/// `clicks` that want different things come together.
pub fn clusters(patches: &Patches, borders: &Borders, clicks: &[(usize, bool)], threshold: f32) -> Vec<usize> {
    let mut borders = borders.clone();
    let mut sizes: Vec<f32> = patches.list.iter().map(|patch| patch.size as f32).collect();
    let mut members: Vec<Vec<usize>> = (0..sizes.len()).map(|patch| vec![patch]).collect();
    let mut wishes = vec![None; sizes.len()];
    clicks
        .iter()
        .for_each(|&(patch, is_wanted)| wishes[patch] = Some(is_wanted));

    // Small clusters are helped over their borders only once all others have been decided.
    for helps_the_small in [false, true] {
        let strength_of = |border: &Border, smaller: f32| {
            let mean = (border.weight + DOUBTFUL_LINKS * DOUBTFUL_STRENGTH) / (border.links + DOUBTFUL_LINKS);
            if helps_the_small {
                mean * (smaller / SMALL_CLUSTER).min(1.0)
            } else {
                mean
            }
        };
        let mut queue = BinaryHeap::new();
        for (a, own) in borders.iter().enumerate() {
            queue.extend(own.keys().filter(|&&b| b > a).map(|&b| Reverse((0, a, b))));
        }
        while let Some(Reverse((queued, a, b))) = queue.pop() {
            let Some(border) = borders[a].get(&b) else { continue };
            let strength = strength_of(border, sizes[a].min(sizes[b]));
            if strength > threshold || wishes[a].zip(wishes[b]).is_some_and(|(a, b)| a != b) {
                continue;
            }
            if strength.to_bits() > queued {
                queue.push(Reverse((strength.to_bits(), a, b)));
                continue;
            }
            let [kept, absorbed] = if sizes[a] >= sizes[b] { [a, b] } else { [b, a] };
            sizes[kept] += sizes[absorbed];
            wishes[kept] = wishes[kept].or(wishes[absorbed]);
            let absorbed_members = std::mem::take(&mut members[absorbed]);
            members[kept].extend(absorbed_members);
            for (other, more) in std::mem::take(&mut borders[absorbed]) {
                borders[other].remove(&absorbed);
                if other != kept {
                    let old = borders[kept].get(&other).copied().unwrap_or_default();
                    let sum = Border {
                        links: old.links + more.links,
                        weight: old.weight + more.weight,
                    };
                    borders[kept].insert(other, sum);
                    borders[other].insert(kept, sum);
                    queue.push(Reverse((0, kept, other)));
                }
            }
        }
    }
    let mut cluster_of = vec![0; sizes.len()];
    for (cluster, members) in members.iter().enumerate() {
        members.iter().for_each(|&patch| cluster_of[patch] = cluster);
    }
    cluster_of
}
