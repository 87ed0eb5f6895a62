//! All parts at once: the surface is cut along every loop, and the clusters are joined again, weakest border first.

use std::collections::BTreeMap;

use super::finder::Parts;
use super::graphs::border::Groups;
use super::graphs::{NodeId, PatchId, PerNode, Queue, SPECK};
use crate::mesh::DisjointSets;

/// A border is kept if this share of people would draw it.
const LIKELY: f32 = 0.2;
/// A part with less area than this has its borders weakened in proportion.
const SMALL_PART: f32 = 0.01;
/// Likewise one that has less than this times the square of the border's length, which is about what a hemisphere has.
/// Such a strip mostly lies between two loops that mean the same border.
const SLIVER: f32 = 0.15;

#[derive(Clone, Copy, Default)]
struct SharedBorder {
    length: f32,
    /// The sum of length times strength.
    weight: f32,
}

/// Patches that have been joined.
struct Cluster {
    area: f32,
    neighbours: BTreeMap<PatchId, SharedBorder>,
}

/// By the patch that each began as.
struct Clusters(PerNode<PatchId, Cluster>);

impl Parts {
    /// For each open patch, the first patch of its part. Components stay apart, so there may be more than `count`.
    pub fn partition(&self, is_open: &PerNode<PatchId, bool>, count: Option<usize>) -> Groups<PatchId, PatchId> {
        let graph = &self.patches;
        let mut clusters = Clusters::of_single_patches(self, is_open);
        let mut part_count = graph
            .ids()
            .filter(|&patch| is_open[patch] && clusters.is_a_part(patch))
            .count();
        let mut sets = DisjointSets::new(graph.len());

        // Each cluster waits with the strength that its weakest border had when that was last looked at.
        let mut queue = Queue::new();
        for patch in graph.ids() {
            queue.push(0.0, patch);
        }
        while part_count > count.unwrap_or(1)
            && let Some((queued_strength, own)) = queue.pop()
        {
            let Some((strength, other)) = clusters.weakest_border(own) else {
                continue;
            };
            if strength > queued_strength {
                queue.push(strength, own);
                continue;
            }
            if count.is_none() && strength > LIKELY {
                break;
            }
            clusters.join(own, other);
            sets.join(own.index() as u32, other.index() as u32);
            queue.push(0.0, own);
            part_count -= 1;
        }
        let roots = sets.into_roots().into_iter().map(|root| PatchId::from(root as usize));
        roots
            .zip(is_open)
            .map(|(root, is_open)| is_open.then_some(root))
            .collect()
    }
}

impl Clusters {
    fn of_single_patches(parts: &Parts, is_open: &PerNode<PatchId, bool>) -> Self {
        let graph = &parts.patches;
        let mut clusters: PerNode<PatchId, Cluster> = graph
            .nodes
            .iter()
            .map(|node| Cluster {
                area: node.area,
                neighbours: BTreeMap::new(),
            })
            .collect();
        for (edge, strength) in graph.edges.iter().zip(&parts.strengths) {
            let [a, b] = edge.ends;
            if is_open[a] && is_open[b] {
                // Where there is no cut at all, creases and then size decide.
                let strength = strength + 1e-3 * (1.2 - edge.cost / edge.length);
                let shared = SharedBorder {
                    length: edge.length,
                    weight: edge.length * strength,
                };
                clusters[a].neighbours.insert(b, shared);
                clusters[b].neighbours.insert(a, shared);
            }
        }
        Self(clusters)
    }

    fn is_a_part(&self, cluster: PatchId) -> bool {
        self.0[cluster].area > SPECK || !self.0[cluster].neighbours.is_empty()
    }

    /// Its strength, and the cluster beyond it.
    fn weakest_border(&self, own: PatchId) -> Option<(f32, PatchId)> {
        let strength = |(&other, shared): (&PatchId, &SharedBorder)| {
            let smaller = self.0[own].area.min(self.0[other].area);
            let size = (smaller / SMALL_PART.max(SLIVER * shared.length.powi(2))).min(1.0);
            (
                (shared.weight / shared.length * size * (1.0 + 0.1 * smaller)).max(0.0),
                other,
            )
        };
        self.0[own]
            .neighbours
            .iter()
            .map(strength)
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn join(&mut self, kept: PatchId, absorbed: PatchId) {
        let clusters = &mut self.0;
        clusters[kept].area += clusters[absorbed].area;
        for (other, shared) in std::mem::take(&mut clusters[absorbed].neighbours) {
            clusters[other].neighbours.remove(&absorbed);
            if other == kept {
                continue;
            }
            for (from, to) in [(kept, other), (other, kept)] {
                let sum = clusters[from].neighbours.entry(to).or_default();
                sum.length += shared.length;
                sum.weight += shared.weight;
            }
        }
    }
}
