//! Growing seeds into the parts that they are in.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::drawings::Drawings;
use super::finder::Parts;
use super::graph::{Edge, Graph, NONE};
use super::region::{appeal, weigh_by_click};

/// A cut that no two seeds call for is less likely than it would be otherwise.
const BOLDNESS: f32 = -1.0;
/// A patch that no seed claims with this much belief goes to the nearest that is claimed.
const LEAST_BELIEF: f32 = 0.15;
/// With more seeds, the parts are small enough for distance alone.
const MOST_SEEDS: usize = 200;
/// Crossing a certain cut counts as this distance.
const CUT_TOLL: f32 = 0.3;
/// In patches. A dab is somewhere in its part, whereas a larger seed has a border that its neighbours may reach.
const LARGEST_DAB: usize = 30;
/// Of a border that follows no cut.
const PLAIN_ODDS: f32 = 0.001;
/// The exponent of how well two dabs lie in their parts, against the odds of the border between them.
const DAB_WEIGHT: f32 = 1.8;
/// Over every pair of neighbouring dabs.
const PASSES: usize = 3;

/// Connected patches of one group.
struct Seed {
    group: u32,
    patches: Vec<u32>,
}

impl Seed {
    fn dab(&self) -> Option<u32> {
        (self.patches.len() <= LARGEST_DAB).then(|| self.patches[self.patches.len() / 2])
    }
}

impl Parts {
    /// Gives each open patch without a group that of a seed, if it is connected to one.
    pub fn grow(&self, groups: &mut [u32], is_open: &[bool]) {
        let graph = &self.patches;
        let mut seeds: Vec<Seed> = Vec::new();
        let mut owners = vec![NONE; graph.len()];
        let mut reached = vec![false; graph.len()];
        for (patch, &group) in (0..).zip(&*groups).filter(|(_, group)| **group != NONE) {
            if !reached[patch as usize] {
                let patches = graph.flood(patch, &mut reached, |link| groups[link.node as usize] == group);
                for &patch in &patches {
                    owners[patch as usize] = seeds.len() as u32;
                }
                seeds.push(Seed { group, patches });
            }
        }
        let are_few = seeds.len() <= MOST_SEEDS;
        if are_few {
            self.claim(&seeds, &mut owners, is_open);
        }
        let strengths = self.edge_strengths();
        fill_by_distance(graph, &mut owners, is_open, &strengths);
        for _ in 0..if are_few { PASSES } else { 0 } {
            let pair_at = |edge: &Edge| edge.ends.map(|end| owners[end as usize]);
            let pairs: BTreeSet<[u32; 2]> =
                graph.edges.iter().map(pair_at).map(|[a, b]| [a.max(b), a.min(b)]).collect();
            for pair in pairs.into_iter().filter(|pair| pair[0] != NONE) {
                let [a, b] = pair.map(|seed| &seeds[seed as usize]);
                if let Some(dabs) = a.dab().zip(b.dab()).filter(|_| a.group != b.group) {
                    self.share_out(dabs.into(), pair, &mut owners, &strengths);
                }
            }
        }
        for (group, owner) in groups.iter_mut().zip(owners).filter(|(group, owner)| **group == NONE && *owner != NONE) {
            *group = seeds[owner as usize].group;
        }
    }

    /// Each patch goes to the seed whose part it is likeliest to be in.
    fn claim(&self, seeds: &[Seed], owners: &mut [u32], is_open: &[bool]) {
        let graph = &self.patches;
        let drawings = Drawings::new(graph, &self.cuts, BOLDNESS);
        let belief_of = |seed: &Seed| {
            let others = || seeds.iter().filter(|other| other.group != seed.group);
            let mut is_open = is_open.to_vec();
            for &patch in others().filter(|other| other.dab().is_none()).flat_map(|other| &other.patches) {
                is_open[patch as usize] = false;
            }
            let mut regions =
                drawings.regions(&seed.patches, &is_open, &others().filter_map(Seed::dab).collect::<Vec<_>>());
            if let Some(dab) = seed.dab() {
                weigh_by_click(graph, &mut regions, dab);
            }
            let total = regions.iter().map(|region| region.weight).sum::<f32>().max(f32::MIN_POSITIVE);
            let mut belief = vec![0.0; graph.len()];
            for region in &regions {
                for &patch in &region.patches {
                    belief[patch as usize] += region.weight / total;
                }
            }
            belief
        };
        let beliefs: Vec<Vec<f32>> = seeds.par_iter().map(belief_of).collect();
        for (patch, owner) in owners.iter_mut().enumerate().filter(|(_, owner)| **owner == NONE) {
            let strongest = beliefs.iter().map(|belief| belief[patch]).zip(0..).max_by(|a, b| a.0.total_cmp(&b.0));
            *owner = strongest.filter(|(belief, _)| *belief > LEAST_BELIEF).map_or(NONE, |(_, seed)| seed);
        }
    }

    /// Draws the border between two dabs again, so that each lies well inside its own part.
    fn share_out(&self, dabs: [u32; 2], pair: [u32; 2], owners: &mut [u32], strengths: &[f32]) {
        let graph = &self.patches;
        let is_in = |patch: u32| pair.contains(&owners[patch as usize]);
        let [from_a, from_b] = dabs.map(|dab| graph.distances([(dab, 0.0)], f32::INFINITY, is_in));
        let both = &from_a.order;
        if !both.contains(&dabs[1]) {
            return;
        }
        let way = std::iter::successors(Some(dabs[1]), |&patch| graph.previous(&from_a, patch));
        let way: Vec<u32> = way.map(|patch| from_a.back[patch as usize]).collect();
        let crossing = self.cuts.par_iter().filter(|cut| way.iter().any(|edge| cut.edges.binary_search(edge).is_ok()));
        // Each is the first dab's share, with its odds.
        let mut shares: Vec<(Vec<u32>, f32)> =
            crossing.map(|cut| (cut.side(graph, dabs[0], is_in), cut.score.exp())).collect();
        shares.retain(|(share, _)| !share.contains(&dabs[1]));
        let present = both.iter().copied().filter(|&patch| owners[patch as usize] == pair[0]);
        shares.push((present.collect(), 0.2 * border_odds(graph, pair, owners, strengths)));
        for ratio in [0.12, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0] {
            let is_nearer = |&patch: &u32| from_a.distance[patch as usize] < ratio * from_b.distance[patch as usize];
            shares.push((both.iter().copied().filter(is_nearer).collect(), PLAIN_ODDS));
        }
        shares.par_iter_mut().for_each(|(share, odds)| {
            let is_first = graph.mask(share);
            let rest: Vec<u32> = both.iter().copied().filter(|&patch| !is_first[patch as usize]).collect();
            *odds *= (appeal(graph, share, dabs[0]).0 * appeal(graph, &rest, dabs[1]).0).powf(DAB_WEIGHT);
        });
        let total: f32 = shares.iter().map(|(_, odds)| odds).sum();
        let mut belief = vec![0.0; graph.len()];
        for (share, odds) in &shares {
            for &patch in share {
                belief[patch as usize] += odds;
            }
        }
        for &patch in both {
            owners[patch as usize] = pair[usize::from(belief[patch as usize] < total / 2.0)];
        }
    }
}

/// The geometric mean along the border between two owners.
fn border_odds(graph: &Graph, pair: [u32; 2], owners: &[u32], strengths: &[f32]) -> f32 {
    let (mut sum, mut length) = (0.0, 1e-12);
    for (edge, strength) in graph.edges.iter().zip(strengths) {
        let [a, b] = edge.ends.map(|end| owners[end as usize]);
        if [a, b] == pair || [b, a] == pair {
            sum += edge.length * (strength.max(1e-3) / (1.0 - strength).max(1e-3)).ln();
            length += edge.length;
        }
    }
    (sum / length).exp()
}

fn fill_by_distance(graph: &Graph, owners: &mut [u32], is_open: &[bool], strengths: &[f32]) {
    let starts = graph.ids().filter(|&patch| owners[patch as usize] != NONE).map(|patch| (patch, 0.0));
    let paths = graph.paths(starts, f32::INFINITY, |_, link| {
        let toll = if is_open[link.node as usize] { CUT_TOLL * strengths[link.edge as usize] } else { f32::INFINITY };
        graph.edge(link.edge).distance + toll
    });
    for &patch in &paths.order {
        if let Some(previous) = graph.previous(&paths, patch) {
            owners[patch as usize] = owners[previous as usize];
        }
    }
}

/// Gives each open piece without a group that of the nearest node in space that has one.
pub fn fill_loose_pieces(graph: &Graph, groups: &mut [u32], is_open: &[bool]) {
    let mut anchors: Vec<_> = graph
        .nodes
        .iter()
        .zip(&*groups)
        .filter(|(_, group)| **group != NONE)
        .map(|(node, &group)| (node.center, group))
        .collect();
    anchors.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let nearest = |node: &u32| {
        let center = graph.node(*node).center;
        let (before, after) = anchors.split_at(anchors.partition_point(|anchor| anchor.0.x < center.x));
        let mut best = (f32::INFINITY, NONE);
        for outwards in [&mut before.iter().rev() as &mut dyn Iterator<Item = _>, &mut after.iter()] {
            for &(anchor, group) in outwards {
                if (anchor.x - center.x).abs() >= best.0 {
                    break;
                }
                if anchor.distance(center) < best.0 {
                    best = (anchor.distance(center), group);
                }
            }
        }
        best
    };
    let mut reached: Vec<bool> =
        groups.iter().zip(is_open).map(|(&group, &is_open)| group != NONE || !is_open).collect();
    for start in graph.ids() {
        if !reached[start as usize] {
            let piece = graph.flood(start, &mut reached, |_| true);
            let group = piece.iter().map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(NONE, |(_, group)| group);
            for &node in &piece {
                groups[node as usize] = group;
            }
        }
    }
}
