//! Many samples of the cuts that a person might draw, all followed at once: each sample is one bit of a word.
//!
//! Sampling segmentations follows Golovinskiy and Funkhouser, "Randomized cuts for 3D mesh analysis" (2008).

use std::collections::VecDeque;

use rayon::prelude::*;
use smallvec::SmallVec;
use typed_index_collections::TiVec;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::cutting::{Cut, logistic};
use super::graphs::{EdgeId, Graph, NodeId, PatchId, PerNode};
use super::region::Region;

/// A set of the samples of one batch.
type SampleSet = u128;
/// For each edge, the samples that cut it.
type CutEdges = TiVec<EdgeId, SampleSet>;
/// For each patch, the samples in which it is reached.
type Reach = PerNode<PatchId, SampleSet>;

const SAMPLES_PER_BATCH: u32 = SampleSet::BITS;
/// Rare cuts need many samples to be met at all.
const BATCHES: usize = 4;
/// Some people draw more parts than others, so the log odds of a sample are shifted by up to this much either way.
const BIAS_SPREAD: f32 = 1.0;
/// Of the parts that only a few samples give, about this many stand for all.
const MOST_RARE_PARTS: usize = 48;
/// How often a sample gets further cuts, to keep a foreign patch out, before it is given up.
const MOST_ROUNDS: usize = 5;

/// From 0 to 1, and the same on every run.
fn random_share(subject: usize, seed: usize, sample: u32) -> f32 {
    let hash = xxh3_64_with_seed(&sample.to_le_bytes(), subject as u64 | (seed as u64) << 32);
    (hash >> 40) as f32 / (1 << 24) as f32
}

fn each_sample(set: SampleSet) -> impl Iterator<Item = u32> {
    // Clearing the lowest bit, until none is left.
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(SampleSet::trailing_zeros)
}

/// Which part is asked for.
pub struct Query<'a> {
    /// The patches that it must hold.
    pub starts: &'a [PatchId],
    /// It stays within these.
    pub is_open: &'a PerNode<PatchId, bool>,
    /// A sample in which it would reach one of these gets further cuts.
    pub foreign: &'a [PatchId],
}

impl Query<'_> {
    fn spoilt_samples(&self, reach: &Reach) -> SampleSet {
        self.foreign.iter().fold(0, |set, &patch| set | reach[patch])
    }
}

pub struct Samples<'a> {
    graph: &'a Graph<PatchId>,
    cuts: &'a [Cut],
    batches: Vec<CutEdges>,
    /// By their places in `cuts`.
    cuts_of_edge: TiVec<EdgeId, SmallVec<[u32; 4]>>,
}

impl<'a> Samples<'a> {
    /// `bias` is added to the log odds of every cut.
    pub fn new(graph: &'a Graph<PatchId>, cuts: &'a [Cut], bias: f32) -> Self {
        let mut batches: Vec<CutEdges> = vec![vec![0; graph.edges.len()].into(); BATCHES];
        let mut cuts_of_edge: TiVec<EdgeId, _> = vec![SmallVec::new(); graph.edges.len()].into();
        for (place, cut) in cuts.iter().enumerate() {
            let probabilities: [f32; SAMPLES_PER_BATCH as usize] = std::array::from_fn(|sample| {
                let from_coarse_to_fine = 2.0 * sample as f32 / SAMPLES_PER_BATCH as f32 - 1.0;
                logistic(cut.log_odds + bias + BIAS_SPREAD * from_coarse_to_fine)
            });
            for (batch, is_cut) in batches.iter_mut().enumerate() {
                let is_drawn = |&sample: &u32| random_share(place, batch, sample) < probabilities[sample as usize];
                let drawn: SampleSet = (0..SAMPLES_PER_BATCH).filter(is_drawn).map(|sample| 1 << sample).sum();
                for &edge in &cut.edges {
                    is_cut[edge] |= drawn;
                }
            }
            for &edge in &cut.edges {
                cuts_of_edge[edge].push(place as u32);
            }
        }
        Self {
            graph,
            cuts,
            batches,
            cuts_of_edge,
        }
    }

    /// The parts that the samples give, each weighted by how many give it.
    pub fn regions(&self, query: &Query) -> Vec<Region> {
        let of_batch = |batch| self.parts_in_batch(batch, query);
        let mut parts: Vec<Vec<PatchId>> = (0..BATCHES).into_par_iter().flat_map_iter(of_batch).collect();
        parts.retain(|patches| !patches.is_empty());
        parts.par_sort_unstable();

        // Systematic sampling: a rare part is kept whenever the rare ones so far add up to one more step.
        let step = parts.len().div_ceil(MOST_RARE_PARTS);
        let mut passed_over = 0;
        let mut regions = Vec::new();
        for alike in parts.chunk_by_mut(|a, b| a == b) {
            let mut count = alike.len();
            if count < step {
                passed_over += count;
                if passed_over < step {
                    continue;
                }
                passed_over -= step;
                count = step;
            }
            let weight = count as f32 / (BATCHES as u32 * SAMPLES_PER_BATCH) as f32;
            regions.push(Region {
                patches: std::mem::take(&mut alike[0]),
                weight,
            });
        }
        regions
    }

    /// Empty for a sample that cannot keep the foreign patches out.
    fn parts_in_batch(&self, batch: usize, query: &Query) -> Vec<Vec<PatchId>> {
        let mut is_cut = self.batches[batch].clone();
        let mut reach = self.flood(query, &is_cut);
        for round in 0..MOST_ROUNDS {
            if query.spoilt_samples(&reach) == 0 {
                break;
            }
            let seed = BATCHES + batch * MOST_ROUNDS + round;
            self.cut_off_foreign(query, &reach, &mut is_cut, seed);
            reach = self.flood(query, &is_cut);
        }

        let mut parts = vec![Vec::new(); SAMPLES_PER_BATCH as usize];
        let usable = !query.spoilt_samples(&reach);
        for (patch, &samples) in reach.iter_enumerated() {
            for sample in each_sample(samples & usable) {
                parts[sample as usize].push(patch);
            }
        }
        parts
    }

    /// A patch is visited again whenever more samples reach it.
    fn flood(&self, query: &Query, is_cut: &CutEdges) -> Reach {
        let mut reach = self.graph.filled(0);
        let mut is_queued = self.graph.filled(false);
        for &start in query.starts {
            reach[start] = SampleSet::MAX;
        }
        let mut queue: VecDeque<PatchId> = query.starts.iter().copied().collect();
        while let Some(patch) = queue.pop_front() {
            is_queued[patch] = false;
            for link in self.graph.links(patch).iter().filter(|link| query.is_open[link.node]) {
                let newly_reached = reach[patch] & !is_cut[link.edge] & !reach[link.node];
                reach[link.node] |= newly_reached;
                if newly_reached != 0 && !is_queued[link.node] {
                    is_queued[link.node] = true;
                    queue.push_back(link.node);
                }
            }
        }
        reach
    }

    /// Adds a cut, chosen by its odds, across the way to each foreign patch that a sample reaches.
    fn cut_off_foreign(&self, query: &Query, reach: &Reach, is_cut: &mut CutEdges, seed: usize) {
        let graph = self.graph;
        let spoilt = query.spoilt_samples(reach);
        // The ways that most of those samples leave open.
        let paths = graph.paths(
            query.starts.iter().map(|&start| (start, 0.0)),
            f32::INFINITY,
            |patch, link| {
                let open = reach[patch] & reach[link.node] & !is_cut[link.edge] & spoilt;
                graph.edges[link.edge].distance / (open.count_ones() as f32).powi(2)
            },
        );

        let mut nearest_first = query.foreign.to_vec();
        nearest_first.sort_by(|&a, &b| paths.distance[a].total_cmp(&paths.distance[b]));
        for patch in nearest_first {
            let way = graph.way_back(&paths, patch);
            let still_open = way.iter().fold(reach[patch], |set, &edge| set & !is_cut[edge]);
            let parting = self.cuts_that_part(&way);
            let total_odds: f32 = parting.iter().map(|cut| cut.log_odds.exp()).sum();
            for sample in each_sample(still_open) {
                let mut odds_left = total_odds * random_share(patch.index(), seed, sample);
                let chosen = parting.iter().find(|cut| {
                    odds_left -= cut.log_odds.exp();
                    odds_left <= 0.0
                });
                for &edge in chosen.iter().flat_map(|cut| &cut.edges) {
                    is_cut[edge] |= 1 << sample;
                }
            }
        }
    }

    /// A loop lies between the two ends of a way if the way crosses it an odd number of times.
    fn cuts_that_part(&self, way: &[EdgeId]) -> Vec<&Cut> {
        let mut crossed: Vec<u32> = way
            .iter()
            .flat_map(|&edge| self.cuts_of_edge[edge].iter().copied())
            .collect();
        crossed.sort_unstable();
        let odd = crossed.chunk_by(|a, b| a == b).filter(|times| times.len() % 2 == 1);
        odd.map(|times| &self.cuts[times[0] as usize]).collect()
    }
}
