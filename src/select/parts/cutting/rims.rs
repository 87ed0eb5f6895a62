//! The sharp rim of a flat cap, as at the end of a tube. Other convex edges seldom part anything: a box is one part.

use glam::Vec3;

use super::cuts::Cut;
use crate::select::parts::graphs::{Edge, Graph, PatchId};

/// Radians, for an edge within a smooth piece and for one of a rim.
const SMOOTH: f32 = 0.7;
const SHARP: f32 = 1.2;
/// The length of a cap's mean normal.
const FLAT: f32 = 0.99;
const RIM_LOG_ODDS: f32 = 6.0;

pub fn find_rims(graph: &Graph<PatchId>) -> Vec<Cut> {
    let mut reached = graph.filled(false);
    let mut piece_of = graph.filled(0);
    let mut pieces = Vec::new();
    for start in graph.ids() {
        if !reached[start] {
            let piece = graph.flood(start, &mut reached, |link| graph.edges[link.edge].fold.abs() < SMOOTH);
            piece.iter().for_each(|&patch| piece_of[patch] = pieces.len());
            pieces.push(piece);
        }
    }
    let rim_of = |piece: &Vec<PatchId>| {
        let normal: Vec3 = piece
            .iter()
            .map(|&patch| graph.nodes[patch].normal * graph.nodes[patch].area)
            .sum();
        let links = piece.iter().flat_map(|&patch| graph.links(patch));
        let rim: Vec<_> = links.filter(|link| piece_of[link.node] != piece_of[piece[0]]).collect();
        let wall = piece_of[rim.first()?.node];
        let is_sharp = |edge: &Edge<PatchId>| edge.fold < -SHARP;
        let is_cap = normal.length() > FLAT * graph.area_of(piece)
            && rim
                .iter()
                .all(|link| is_sharp(&graph.edges[link.edge]) && piece_of[link.node] == wall);
        is_cap.then(|| Cut::with_odds(rim.iter().map(|link| link.edge).collect(), RIM_LOG_ODDS))
    };
    pieces.iter().filter_map(rim_of).collect()
}
