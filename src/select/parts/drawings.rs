//! Many ways in which a person might draw the parts, all followed at once: each is one bit of a word.

use std::collections::VecDeque;

use rayon::prelude::*;
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::cuts::{Cut, logistic};
use super::graph::Graph;
use super::region::Region;

type Bits = u128;
const DRAWINGS: u32 = Bits::BITS;
/// Some people draw more parts than others: the scores of a drawing are shifted by up to this much either way.
const FINENESS: f32 = 1.0;
/// People draw few parts with less area than this.
const SMALLEST_PART: f32 = 0.004;
/// Of drawings. Rare cuts need many to be met at all.
const BATCHES: u32 = 4;

/// From 0 to 1, and the same on every run.
fn chance([what, seed]: [usize; 2], drawing: u32) -> f32 {
    (xxh3_64_with_seed(&drawing.to_le_bytes(), what as u64 | (seed as u64) << 32) >> 40) as f32 / (1 << 24) as f32
}

fn each_bit(bits: Bits) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(bits), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(Bits::trailing_zeros)
}

pub struct Drawings<'a> {
    graph: &'a Graph,
    cuts: &'a [Cut],
    /// For each batch and each edge, the drawings that cut it.
    batches: Vec<Vec<Bits>>,
    cuts_of_edge: Vec<SmallVec<[u32; 4]>>,
}

impl<'a> Drawings<'a> {
    /// `boldness` is added to every score.
    pub fn new(graph: &'a Graph, cuts: &'a [Cut], boldness: f32) -> Self {
        let mut batches = vec![vec![0; graph.edges.len()]; BATCHES as usize];
        let mut cuts_of_edge = vec![SmallVec::new(); graph.edges.len()];
        for (place, cut) in cuts.iter().enumerate() {
            let likelihoods: [f32; DRAWINGS as usize] = std::array::from_fn(|drawing| {
                logistic(cut.score + boldness + FINENESS * (2.0 * drawing as f32 / DRAWINGS as f32 - 1.0))
            });
            for (batch, is_cut) in (0..).zip(&mut batches) {
                let is_drawn = |&drawing: &u32| chance([place, batch], drawing) < likelihoods[drawing as usize];
                let bits: Bits = (0..DRAWINGS).filter(is_drawn).map(|drawing| 1 << drawing).sum();
                for &edge in &cut.edges {
                    is_cut[edge as usize] |= bits;
                }
            }
            for &edge in &cut.edges {
                cuts_of_edge[edge as usize].push(place as u32);
            }
        }
        Self { graph, cuts, batches, cuts_of_edge }
    }

    /// The part that the starts are in, in each drawing. It stays within the open patches, and a drawing in which it
    /// would reach a foreign one gets further cuts.
    pub fn regions(&self, starts: &[u32], is_open: &[bool], foreign: &[u32]) -> Vec<Region> {
        let of_batch = |batch| self.parts_in_batch(batch, starts, is_open, foreign);
        let mut parts: Vec<Vec<u32>> = (0..self.batches.len()).into_par_iter().flat_map_iter(of_batch).collect();
        parts.retain(|patches| !patches.is_empty());
        parts.par_sort_unstable();
        let region = |alike: &mut [Vec<u32>]| {
            let share = alike.len() as f32 / (BATCHES * DRAWINGS) as f32;
            let size = (self.graph.area_of(&alike[0]) / SMALLEST_PART).min(1.0);
            Region { patches: std::mem::take(&mut alike[0]), weight: share * size * size }
        };
        parts.chunk_by_mut(|a, b| a == b).map(region).collect()
    }

    /// Empty for a drawing that cannot keep the foreign patches out.
    fn parts_in_batch(&self, batch: usize, starts: &[u32], is_open: &[bool], foreign: &[u32]) -> Vec<Vec<u32>> {
        const MOST_ROUNDS: usize = 5;
        let mut is_cut = self.batches[batch].clone();
        let mut reach = self.flood(starts, is_open, &is_cut);
        let spoilt = |reach: &[Bits]| foreign.iter().fold(0, |bits, &patch| bits | reach[patch as usize]);
        for round in 0..MOST_ROUNDS {
            if spoilt(&reach) == 0 {
                break;
            }
            self.cut_off(starts, foreign, &reach, &mut is_cut, self.batches.len() + batch * MOST_ROUNDS + round);
            reach = self.flood(starts, is_open, &is_cut);
        }
        let mut members = vec![Vec::new(); DRAWINGS as usize];
        let usable = !spoilt(&reach);
        for (patch, bits) in (0..).zip(reach) {
            for drawing in each_bit(bits & usable) {
                members[drawing as usize].push(patch);
            }
        }
        members
    }

    fn flood(&self, starts: &[u32], is_open: &[bool], is_cut: &[Bits]) -> Vec<Bits> {
        let mut reach = vec![0; self.graph.len()];
        let mut is_queued = vec![false; self.graph.len()];
        for &start in starts {
            reach[start as usize] = Bits::MAX;
        }
        let mut queue: VecDeque<u32> = starts.iter().copied().collect();
        while let Some(node) = queue.pop_front() {
            is_queued[node as usize] = false;
            for link in self.graph.links(node).iter().filter(|link| is_open[link.node as usize]) {
                let new = reach[node as usize] & !is_cut[link.edge as usize] & !reach[link.node as usize];
                reach[link.node as usize] |= new;
                if new != 0 && !std::mem::replace(&mut is_queued[link.node as usize], true) {
                    queue.push_back(link.node);
                }
            }
        }
        reach
    }

    /// Adds a cut, chosen by its odds, across the way to each foreign patch that a drawing reaches.
    fn cut_off(&self, starts: &[u32], foreign: &[u32], reach: &[Bits], is_cut: &mut [Bits], seed: usize) {
        let graph = self.graph;
        let spoilt = foreign.iter().fold(0, |bits, &patch| bits | reach[patch as usize]);
        // The way that most of those drawings leave open.
        let paths = graph.paths(starts.iter().map(|&start| (start, 0.0)), f32::INFINITY, |node, link| {
            let open = reach[node as usize] & reach[link.node as usize] & !is_cut[link.edge as usize] & spoilt;
            graph.edge(link.edge).distance / (open.count_ones() as f32).powi(2)
        });
        let mut foreign = foreign.to_vec();
        foreign.sort_by(|&a, &b| paths.distance[a as usize].total_cmp(&paths.distance[b as usize]));
        for patch in foreign {
            let way = std::iter::successors(Some(patch), |&node| graph.previous(&paths, node));
            let way: Vec<usize> =
                way.map(|node| paths.back[node as usize] as usize).filter(|&edge| edge < is_cut.len()).collect();
            let open = way.iter().fold(reach[patch as usize], |bits, &edge| bits & !is_cut[edge]);
            let mut crossed: Vec<u32> = way.iter().flat_map(|&edge| self.cuts_of_edge[edge].iter().copied()).collect();
            crossed.sort_unstable();
            let parting = crossed.chunk_by(|a, b| a == b).filter(|times| times.len() % 2 == 1);
            let parting: Vec<&Cut> = parting.map(|times| &self.cuts[times[0] as usize]).collect();
            let odds = |cut: &Cut| cut.score.exp();
            let total: f32 = parting.iter().map(|cut| odds(cut)).sum();
            for drawing in each_bit(open) {
                let mut left = total * chance([patch as usize, seed], drawing);
                let chosen = parting.iter().find(|cut| {
                    left -= odds(cut);
                    left <= 0.0
                });
                for &edge in chosen.iter().flat_map(|cut| &cut.edges) {
                    is_cut[edge as usize] |= 1 << drawing;
                }
            }
        }
    }
}
