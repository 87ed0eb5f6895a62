//! Growing seeds into the parts that they are in.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::finder::Parts;
use super::graphs::border::{Groups, parted_by};
use super::graphs::{Graph, PatchId, PerNode, Side};
use super::region::{Click, Origin, Region, belief_of, click_at_border};
use super::samples::{Query, Samples};
use crate::labels::Label;

/// A cut that no two seeds call for is less likely than it would be otherwise.
const BIAS: f32 = -1.0;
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
/// Such borders lie where the distances to two dabs have these ratios.
const PLAIN_RATIOS: [f32; 7] = [0.12, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0];
/// What the odds of the present border count, against those of a single cut.
const PRESENT_WEIGHT: f32 = 0.2;
/// A given spot is likelier to be dabbed in a small part than in a large one. This is the exponent of that.
const SIZE_EXPONENT: f32 = 0.7;
/// What the log odds of a border lose if a dab lies right on it.
const DAB_AT_BORDER: f32 = 3.0;
const SMALLEST_PART: f32 = 0.006;
/// Over every pair of neighbouring dabs.
const PASSES: usize = 3;

/// Connected patches of one label.
struct Seed {
    label: Label,
    patches: Vec<PatchId>,
}

impl Seed {
    /// Its middle, if it is small.
    fn dab(&self) -> Option<PatchId> {
        (self.patches.len() <= LARGEST_DAB).then(|| self.patches[self.patches.len() / 2])
    }
}

struct Growth<'a> {
    parts: &'a Parts,
    is_open: &'a PerNode<PatchId, bool>,
    seeds: Vec<Seed>,
    /// For each patch, the place of the seed that it belongs to.
    owners: Groups<PatchId, usize>,
}

impl Parts {
    /// Gives each open patch without a label that of a seed, if it is connected to one.
    pub fn grow(&self, labels: &mut Groups<PatchId, Label>, is_open: &PerNode<PatchId, bool>) {
        let mut growth = Growth::new(self, labels, is_open);
        if growth.seeds.len() <= MOST_SEEDS {
            growth.claim();
            growth.fill_by_distance();
            for _ in 0..PASSES {
                growth.redraw_borders_between_dabs();
            }
        } else {
            growth.fill_by_distance();
        }
        for (label, owner) in labels.iter_mut().zip(growth.owners) {
            *label = label.or(owner.map(|owner| growth.seeds[owner].label));
        }
    }
}

impl<'a> Growth<'a> {
    fn new(parts: &'a Parts, labels: &Groups<PatchId, Label>, is_open: &'a PerNode<PatchId, bool>) -> Self {
        let graph = &parts.patches;
        let mut seeds = Vec::new();
        let mut owners = graph.filled(None);
        let mut reached = graph.filled(false);
        for start in graph.ids() {
            if let Some(label) = labels[start]
                && !reached[start]
            {
                let patches = graph.flood(start, &mut reached, |link| labels[link.node] == Some(label));
                for &patch in &patches {
                    owners[patch] = Some(seeds.len());
                }
                seeds.push(Seed { label, patches });
            }
        }
        Self {
            parts,
            is_open,
            seeds,
            owners,
        }
    }

    /// Each patch goes to the seed whose part it is likeliest to be in.
    fn claim(&mut self) {
        let samples = Samples::new(&self.parts.patches, &self.parts.cuts, BIAS);
        let beliefs: Vec<_> = self
            .seeds
            .par_iter()
            .map(|seed| self.belief_in(seed, &samples))
            .collect();
        for (patch, owner) in self.owners.iter_mut_enumerated().filter(|(_, owner)| owner.is_none()) {
            let strongest = (0..beliefs.len()).max_by(|&a, &b| beliefs[a][patch].total_cmp(&beliefs[b][patch]));
            *owner = strongest.filter(|&seed| beliefs[seed][patch] > LEAST_BELIEF);
        }
    }

    /// For each patch, the probability that it is in the seed's part.
    fn belief_in(&self, seed: &Seed, samples: &Samples) -> PerNode<PatchId, f32> {
        let graph = &self.parts.patches;
        let mut is_open = self.is_open.clone();
        let mut foreign = Vec::new();
        for other in self.seeds.iter().filter(|other| other.label != seed.label) {
            match other.dab() {
                Some(dab) => foreign.push(dab),
                None => other.patches.iter().for_each(|&patch| is_open[patch] = false),
            }
        }
        let mut regions = samples.regions(&Query {
            starts: &seed.patches,
            is_open: &is_open,
            foreign: &foreign,
        });
        if let Some(patch) = seed.dab() {
            let sides = is_open.iter().map(|is_open| is_open.then_some(Side::Outside)).collect();
            let click = Click {
                parts: self.parts,
                sides,
                patch,
                wanted: Side::Inside,
                earlier_clicks: 0,
                foreign,
            };
            regions = click.weigh(click.describe(regions, Origin::Sample));
        }
        belief_of(graph, &regions)
    }

    fn fill_by_distance(&mut self) {
        let graph = &self.parts.patches;
        let starts = graph
            .ids()
            .filter(|&patch| self.owners[patch].is_some())
            .map(|patch| (patch, 0.0));
        let paths = graph.paths(starts, f32::INFINITY, |_, link| {
            let toll = if self.is_open[link.node] {
                CUT_TOLL * self.parts.strengths[link.edge]
            } else {
                f32::INFINITY
            };
            graph.edges[link.edge].distance + toll
        });
        for &patch in &paths.order {
            if let Some(previous) = graph.previous(&paths, patch) {
                self.owners[patch] = self.owners[previous];
            }
        }
    }

    fn redraw_borders_between_dabs(&mut self) {
        let borders = self
            .parts
            .patches
            .edges
            .iter()
            .filter_map(|edge| parted_by(edge, &self.owners));
        let pairs: BTreeSet<[usize; 2]> = borders.map(|[earlier, later]| [later, earlier]).collect();
        for pair in pairs {
            let [a, b] = pair.map(|seed| &self.seeds[seed]);
            if a.label != b.label
                && let (Some(first), Some(second)) = (a.dab(), b.dab())
            {
                self.share_out([first, second], pair);
            }
        }
    }

    /// Draws the border between two dabs again, so that each lies well inside its own part.
    fn share_out(&mut self, dabs: [PatchId; 2], pair: [usize; 2]) {
        let graph = &self.parts.patches;
        let is_theirs = |patch: PatchId| self.owners[patch].is_some_and(|owner| pair.contains(&owner));
        let [from_first, from_second] = dabs.map(|dab| graph.distances([(dab, 0.0)], f32::INFINITY, is_theirs));
        let both = &from_first.order;
        if !both.contains(&dabs[1]) {
            return;
        }

        // What the first dab might get: its side of a cut, what it has now, or what is nearest to it.
        let way = graph.way_back(&from_first, dabs[1]);
        let crossing = self
            .parts
            .cuts
            .par_iter()
            .filter(|cut| way.iter().any(|&edge| cut.has(edge)));
        let mut shares: Vec<Region> = crossing
            .map(|cut| Region {
                patches: cut.side(graph, dabs[0], is_theirs),
                weight: cut.log_odds.exp(),
            })
            .collect();
        shares.retain(|share| !share.patches.contains(&dabs[1]));
        let present = both
            .iter()
            .copied()
            .filter(|&patch| self.owners[patch] == Some(pair[0]));
        shares.push(Region {
            patches: present.collect(),
            weight: PRESENT_WEIGHT * self.odds_of_border(pair),
        });
        for ratio in PLAIN_RATIOS {
            let is_nearer = |&patch: &PatchId| from_first.distance[patch] < ratio * from_second.distance[patch];
            shares.push(Region {
                patches: both.iter().copied().filter(is_nearer).collect(),
                weight: PLAIN_ODDS,
            });
        }

        shares.par_iter_mut().for_each(|share| {
            let is_first = graph.mask(&share.patches);
            let rest: Vec<PatchId> = both.iter().copied().filter(|&patch| !is_first[patch]).collect();
            share.weight *= dab_likelihood(graph, &share.patches, dabs[0]) * dab_likelihood(graph, &rest, dabs[1]);
        });

        // Each patch goes by the weighted majority of the shares.
        let belief = belief_of(graph, &shares);
        for &patch in both {
            self.owners[patch] = Some(if belief[patch] < 0.5 { pair[1] } else { pair[0] });
        }
    }

    /// The geometric mean of the odds along the border between two seeds' parts.
    fn odds_of_border(&self, [a, b]: [usize; 2]) -> f32 {
        let mut sum = 0.0;
        let mut length = 1e-12;
        for (edge, strength) in self.parts.patches.edges.iter().zip(&self.parts.strengths) {
            if parted_by(edge, &self.owners) == Some([a.min(b), a.max(b)]) {
                sum += edge.length * (strength.max(1e-3) / (1.0 - strength).max(1e-3)).ln();
                length += edge.length;
            }
        }
        (sum / length).exp()
    }
}

/// For a person who means these patches. It is not normalised.
fn dab_likelihood(graph: &Graph<PatchId>, members: &[PatchId], dab: PatchId) -> f32 {
    let at_border = click_at_border(graph, members, &graph.mask(members), dab);
    (-DAB_AT_BORDER * at_border).exp() / (graph.area_of(members) + SMALLEST_PART).powf(SIZE_EXPONENT)
}
