//! The loops of each connected component, with what each is like by itself.

use glam::Vec3;
use rayon::prelude::*;
use typed_index_collections::TiVec;

use super::loops::{self, Component, Loop};
use crate::select::parts::features::{LoopFeatures, tininess};
use crate::select::parts::graphs::border::cost_per_length;
use crate::select::parts::graphs::{Edge, EdgeId, Graph, MemberId, PatchId, PerNode, Side};
use crate::space::linear::Moments;

/// How far to either side a loop's surroundings are measured.
pub const SURROUNDINGS: f32 = 0.06;
/// A component with less area is one part.
const SMALLEST_DIVISIBLE: f32 = 0.0005;

pub struct Candidates {
    pub graph: Component,
    /// What each edge of that graph is among all the patches.
    pub origins: TiVec<EdgeId, EdgeId>,
    pub list: Vec<Candidate>,
}

pub struct Candidate {
    pub found: Loop,
    pub length: f32,
    /// Of its smaller side.
    pub area: f32,
    pub center: Vec3,
    pub features: LoopFeatures,
}

pub fn find_candidates(patches: &Graph<PatchId>, log_thickness: &PerNode<PatchId, f32>) -> Vec<Candidates> {
    let mut components = patches.components(patches.filled(false));
    components.retain(|members| members.len() > 2 && patches.area_of(members) > SMALLEST_DIVISIBLE);
    let of_component = |mut members: Vec<PatchId>| {
        members.sort_unstable();
        let (graph, origins) = patches.subgraph(&members);
        let log_thickness = members.iter().map(|&patch| log_thickness[patch]).collect();
        let list = loops::find(&graph)
            .into_par_iter()
            .map(|found| measure(&graph, &log_thickness, found))
            .collect();
        Candidates { graph, origins, list }
    };
    components.into_par_iter().map(of_component).collect()
}

pub fn protrusion(area: f32, loop_length: f32) -> f32 {
    (area / (loop_length * loop_length)).ln().min(0.0)
}

/// The surface on one side of a loop.
struct Bank {
    area: f32,
    log_thickness: f32,
    /// Positive if its normals lean towards the loop.
    lean: f32,
}

fn measure(graph: &Component, log_thickness: &PerNode<MemberId, f32>, found: Loop) -> Candidate {
    let edges = || found.edges.iter().map(|&edge| &graph.edges[edge]);
    let total = |of: fn(&Edge<MemberId>) -> f32| edges().map(of).sum::<f32>();
    let length = total(|edge| edge.length).max(1e-6);
    let area = smaller_side(graph, &found);
    let creased = 1.0 - total(|edge| edge.cost) / length;

    let ends_of = |edge: &Edge<MemberId>| edge.ends.map(|end| graph.nodes[end]);
    let course = Moments::of(edges().map(|edge| {
        let [a, b] = ends_of(edge);
        (a.center.midpoint(b.center).as_dvec3(), f64::from(edge.length))
    }));
    let [(long, _), (wide, _), (high, axis)] = course.principal_axes();
    let radius = (long.hypot(wide) as f32).max(1e-3);
    let normal: Vec3 = edges()
        .flat_map(|edge| ends_of(edge).map(|end| end.normal * edge.length))
        .sum();
    let across = |(edge, &inner): (&Edge<MemberId>, &MemberId)| {
        graph.nodes[edge.other_end(inner)].center - graph.nodes[inner].center
    };
    let outwards = axis.as_vec3()
        * edges()
            .zip(&found.inner_ends)
            .map(across)
            .sum::<Vec3>()
            .dot(axis.as_vec3())
            .signum();

    let (sides, around) = found.surroundings(graph, SURROUNDINGS);
    let links_around = around.order.iter().flat_map(|&node| graph.links(node));
    let bank = |side: Side, towards_loop: Vec3| {
        let members = || {
            around
                .order
                .iter()
                .copied()
                .filter(|&node| sides[node].unwrap_or(Side::Outside) == side)
        };
        let sum = |of: &dyn Fn(MemberId) -> f32| members().map(|node| graph.nodes[node].area * of(node)).sum::<f32>();
        let area = sum(&|_| 1.0).max(1e-9);
        Bank {
            area,
            log_thickness: sum(&|node| log_thickness[node]) / area,
            lean: sum(&|node| graph.nodes[node].normal.dot(towards_loop)) / area,
        }
    };
    let [outer, inner] = [bank(Side::Outside, -outwards), bank(Side::Inside, outwards)];
    let widening = |bank_area: f32| (bank_area / SURROUNDINGS / length).max(0.05).ln();

    let features = LoopFeatures {
        constant: 1.0,
        creased,
        creased_squared: creased * creased,
        creased_around: 1.0 - cost_per_length(links_around.map(|link| &graph.edges[link.edge])),
        convex: total(|edge| edge.length * edge.sharpness().min(1.0)) / length,
        protrusion: protrusion(area, length),
        log_length: length.ln(),
        log_area: area.ln(),
        tininess: tininess(area),
        thickness_step: (outer.log_thickness - inner.log_thickness).abs().min(1.5),
        log_greater_thickness: outer.log_thickness.max(inner.log_thickness),
        widening: widening(outer.area.max(inner.area)),
        widening_of_other_side: widening(outer.area.min(inner.area)),
        warp: (high as f32 / radius).min(1.0),
        detour: (length / (std::f32::consts::TAU * radius)).clamp(0.5, 3.0).ln(),
        one_sidedness: normal.length() / (2.0 * length),
        flare: outer.lean + inner.lean,
    };
    Candidate {
        found,
        length,
        area,
        center: course.mean().as_vec3(),
        features,
    }
}

fn smaller_side(graph: &Component, found: &Loop) -> f32 {
    /// For a loop round a handle, which parts nothing by itself.
    const USUAL_AREA: f32 = 0.1;
    let mut reached = graph.filled(false);
    let inner = graph.flood(found.inner_ends[0], &mut reached, |link| {
        found.edges.binary_search(&link.edge).is_err()
    });
    let outer: Vec<MemberId> = graph.ids().filter(|&node| !reached[node]).collect();
    if outer.is_empty() {
        USUAL_AREA
    } else {
        graph.area_of(&inner).min(graph.area_of(&outer)).max(1e-5)
    }
}
