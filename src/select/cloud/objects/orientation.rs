//! Turning each patch's normal outwards, without which concave cannot be told from convex.
//!
//! Neighbours vote by the reflection test of Xie and others, "Piecewise C1 continuous surface reconstruction of noisy
//! point clouds" (2003), which also holds across a sharp edge. The surest votes are counted first.

use std::collections::{BTreeMap, BinaryHeap};

use glam::Vec3;

use super::ground::Ground;
use super::patches::Patches;

/// The foot of a thing lies this share of the way from its middle down to the ground.
const FOOT_DEPTH: f32 = 0.7;

pub fn outward_normals(patches: &Patches, ground: Option<&Ground>) -> Vec<Vec3> {
    let list = &patches.list;
    let is_ground = |patch: usize| ground.is_some_and(|ground| ground.has_patch[patch]);
    let mut normals: Vec<Vec3> = list.iter().map(|patch| patch.plane.normal).collect();

    // For each group that agrees within itself, how strongly each other one agrees with it. Below 0, it is opposed.
    let mut votes = vec![BTreeMap::<usize, f32>::new(); list.len()];
    let mut queue = BinaryHeap::new();
    for (&[a, b], &links) in patches
        .borders
        .iter()
        .filter(|([a, b], _)| !is_ground(*a) && !is_ground(*b))
    {
        let across = (list[b].plane.center - list[a].plane.center).normalize_or_zero();
        let agreement = normals[a].reflect(across).dot(normals[b]);
        let steepness = normals[a].dot(across).abs().max(normals[b].dot(across).abs());
        let vote = links * agreement.powi(3) * (1.0 - steepness * steepness);
        votes[a].insert(b, vote);
        votes[b].insert(a, vote);
        queue.push((vote.abs().to_bits(), a, b));
    }
    let mut groups: Vec<Vec<usize>> = (0..list.len()).map(|patch| vec![patch]).collect();
    while let Some((queued, a, b)) = queue.pop() {
        let Some(&vote) = votes[a].get(&b).filter(|vote| vote.abs().to_bits() == queued) else {
            continue;
        };
        let [kept, absorbed] = if groups[a].len() >= groups[b].len() {
            [a, b]
        } else {
            [b, a]
        };
        let members = std::mem::take(&mut groups[absorbed]);
        members.iter().for_each(|&patch| normals[patch] *= vote.signum());
        groups[kept].extend(members);
        for (other, more) in std::mem::take(&mut votes[absorbed]) {
            votes[other].remove(&absorbed);
            if other != kept {
                let sum = votes[kept].get(&other).unwrap_or(&0.0) + vote.signum() * more;
                votes[kept].insert(other, sum);
                votes[other].insert(kept, sum);
                queue.push((sum.abs().to_bits(), kept, other));
            }
        }
    }

    // A heap of things faces away from the middle of its foot.
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let mut middle = group.iter().map(|&patch| list[patch].plane.center).sum::<Vec3>() / group.len() as f32;
        if let Some(Ground { plane, .. }) = ground {
            middle -= FOOT_DEPTH * plane.normal * plane.height_of(middle);
        }
        let outwardness =
            |&patch: &usize| list[patch].size as f32 * normals[patch].dot(list[patch].plane.center - middle);
        let sign = group.iter().map(outwardness).sum::<f32>().signum();
        group.iter().for_each(|&patch| normals[patch] *= sign);
    }
    normals
}
