//! A groove divides a bump into lobes, such as the cusps of a crown. It may be as deep a crease as the bump's own
//! outline, but people take the bump whole.

use std::collections::BTreeMap;

use glam::Vec3;
use typed_index_collections::TiVec;

use super::cuts::{Cut, strengths_of};
use crate::select::parts::graphs::{EdgeId, Graph, PatchId};

/// Cuts of this probability divide the surface into the pieces that might be lobes.
const LIKELY_CUT: f32 = 0.2;
/// The length of the mean normal round a bump. Round a limb it is 0.
const LEAST_ONE_SIDED: f32 = 0.55;
const LEAST_CREASED: f32 = 0.6;
/// Two lobes are more compact together than alone, by this factor. Two bumps that only touch are not.
const LEAST_GAIN_IN_COMPACTNESS: f32 = 1.15;
const MOST_AREA_RATIO: f32 = 2.5;
/// A cut with this share of its length in grooves loses that much of its log odds.
const GROOVED_SHARE: f32 = 0.15;
const GROOVE_PENALTY: f32 = 4.0;
const BUMP_LOG_ODDS: f32 = 2.0;

/// Makes the cuts along grooves unlikely, and adds one round each bump that has a groove.
pub fn close_grooves(graph: &Graph<PatchId>, cuts: &mut Vec<Cut>) {
    let strengths = strengths_of(graph, cuts);
    let mut reached = graph.filled(false);
    let mut piece_of = graph.filled(0);
    let mut pieces: Vec<Piece> = Vec::new();
    for start in graph.ids() {
        if !reached[start] {
            let patches = graph.flood(start, &mut reached, |link| strengths[link.edge] < LIKELY_CUT);
            patches.iter().for_each(|&patch| piece_of[patch] = pieces.len());
            pieces.push(Piece {
                area: graph.area_of(&patches),
                ..Piece::default()
            });
        }
    }
    let mut borders: BTreeMap<[usize; 2], Border> = BTreeMap::new();
    for (id, edge) in graph.edges.iter_enumerated() {
        let [a, b] = edge.ends.map(|end| piece_of[end]);
        if a != b {
            pieces[a].outline.add(graph, id);
            pieces[b].outline.add(graph, id);
            borders.entry([a.min(b), a.max(b)]).or_default().add(graph, id);
        }
    }

    let mut is_groove: TiVec<EdgeId, bool> = vec![false; graph.edges.len()].into();
    let mut outlines = Vec::new();
    for (pair, between) in &borders {
        let [a, b] = pair.map(|piece| &pieces[piece]);
        if are_lobes(a, b, between) {
            between.edges.iter().for_each(|&edge| is_groove[edge] = true);
            outlines.push([&a.outline.edges[..], &b.outline.edges].concat());
        }
    }
    for cut in cuts.iter_mut() {
        let length_of = |edge: &EdgeId| graph.edges[*edge].length;
        let in_grooves: f32 = cut.edges.iter().filter(|&&edge| is_groove[edge]).map(length_of).sum();
        if in_grooves > GROOVED_SHARE * cut.edges.iter().map(length_of).sum::<f32>() {
            cut.log_odds -= GROOVE_PENALTY;
        }
    }
    for mut outline in outlines {
        outline.retain(|&edge| !is_groove[edge]);
        cuts.push(Cut::with_odds(outline, BUMP_LOG_ODDS));
    }
}

#[derive(Default)]
struct Piece {
    area: f32,
    outline: Border,
}

/// Some edges, and sums along them.
#[derive(Default)]
struct Border {
    edges: Vec<EdgeId>,
    length: f32,
    cost: f32,
    normal: Vec3,
}

impl Border {
    fn add(&mut self, graph: &Graph<PatchId>, id: EdgeId) {
        let edge = &graph.edges[id];
        let [a, b] = edge.ends.map(|end| graph.nodes[end].normal);
        self.edges.push(id);
        self.length += edge.length;
        self.cost += edge.cost;
        self.normal += edge.length * (a + b).normalize_or_zero();
    }
}

fn are_lobes(a: &Piece, b: &Piece, between: &Border) -> bool {
    // Along the outline of both together.
    let length = a.outline.length + b.outline.length - 2.0 * between.length;
    let cost = a.outline.cost + b.outline.cost - 2.0 * between.cost;
    let normal = a.outline.normal + b.outline.normal - 2.0 * between.normal;
    let is_bump = normal.length() > LEAST_ONE_SIDED * length && cost < (1.0 - LEAST_CREASED) * length;

    let compactness = |piece: &Piece| piece.area / piece.outline.length.powi(2);
    let gain = (a.area + b.area) / length.powi(2) / compactness(a).max(compactness(b));
    // What stands on top of a bump has no part in its outline.
    let both_reach_the_outline = between.length < 0.6 * a.outline.length.min(b.outline.length);
    let are_alike = a.area.max(b.area) < MOST_AREA_RATIO * a.area.min(b.area);
    is_bump && gain > LEAST_GAIN_IN_COMPACTNESS && both_reach_the_outline && are_alike
}
