//! A mesh as learning sees it: its patches, each with a row of features.

use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::table::Table;
use super::{context, geodesics};
use crate::labels::oklab::oklab_from_linear;
use crate::labels::{Palette, TriangleId, linear_from_rgba};
use crate::mesh::Mesh;
use crate::select::parts::cutting::thickness::log_thickness;
use crate::select::parts::graphs::border::Groups;
use crate::select::parts::graphs::{Graph, Node, NodeId, PatchId, PerNode};
use crate::select::parts::{PartFinder, Parts};

/// Rounds of averaging with the neighbours.
const BLURS: [usize; 3] = [1, 4, 16];
/// The forest draws features at random, and would seldom meet three among a hundred.
const COLOR_COPIES: usize = 8;

#[derive(PartialEq)]
pub struct Description {
    pub sites: Vec<Node>,
    pub site_of_triangle: Vec<u32>,
    /// Of its shape alone.
    pub features: Table,
}

/// A model that has been labelled, in part or whole.
pub struct Example {
    pub description: Arc<Description>,
    /// With the colours.
    pub features: Table,
    /// For each site.
    pub values: Vec<Option<i64>>,
    /// What the values are called.
    pub palette: Palette,
}

impl Description {
    pub fn of(finder: &PartFinder) -> Self {
        Self::of_parts(finder, finder.parts())
    }

    pub fn of_parts(finder: &PartFinder, parts: &Parts) -> Self {
        let graph = &parts.patches;
        let (mut rows, along_surface) =
            rayon::join(|| context::describe(&graph.nodes.raw), || geodesics::describe(graph));
        let centrality: PerNode<PatchId, f32> = along_surface.iter().map(|row| row[0]).collect();
        rows.iter_mut()
            .zip(along_surface)
            .for_each(|(row, more)| row.extend(more));

        let mut add =
            |column: &PerNode<PatchId, f32>| rows.iter_mut().zip(column).for_each(|(row, &value)| row.push(value));
        for mut column in [
            parts.log_thickness.clone(),
            log_clearance(finder, parts),
            concavity(graph),
        ] {
            for rounds in BLURS {
                (0..rounds).for_each(|_| column = blurred(graph, &column));
                add(&column);
                add(&ranks(graph, &column));
            }
        }
        add(&ranks(graph, &centrality));
        for count in [Some(4), None] {
            let part_of = parts.partition(&graph.filled(true), count);
            rows.iter_mut()
                .zip(describe_parts(parts, &part_of, &centrality))
                .for_each(|(row, more)| row.extend(more));
        }
        let site_of_triangle = parts
            .cells
            .of_triangle
            .iter()
            .map(|&cell| parts.patch_of[cell].index() as u32)
            .collect();
        Self {
            sites: graph.nodes.raw.clone(),
            site_of_triangle,
            features: Table::of_rows(&rows),
        }
    }

    /// Each site's mean colour follows its other features. Without colours that is the same everywhere, and unused.
    pub fn with_colors_of(&self, mesh: &Mesh) -> Table {
        let mut sums = vec![glam::Vec4::ZERO; self.sites.len()];
        if mesh.materials.has_own_colors() {
            for (triangle, &site) in mesh.triangle_ids().zip(&self.site_of_triangle) {
                let color = mesh.color_at(triangle, DVec3::splat(1.0 / 3.0));
                sums[site as usize] += oklab_from_linear(linear_from_rgba(color.opaque()).truncate()).extend(1.0);
            }
        }
        let row = |(shape, sum): (&[f32], glam::Vec4)| {
            [shape, &(sum.truncate() / sum.w).to_array().repeat(COLOR_COPIES)].concat()
        };
        Table::of_rows(&self.features.rows().zip(sums).map(row).collect::<Vec<_>>())
    }

    /// For each site, the value of most of those of its triangles that have one.
    pub fn values(&self, value_of: impl Fn(TriangleId) -> Option<i64>) -> Vec<Option<i64>> {
        let votes = (0..)
            .zip(&self.site_of_triangle)
            .map(|(triangle, &site)| (PatchId::from(site as usize), value_of(TriangleId(triangle))));
        crate::select::parts::cells::majorities(votes, self.sites.len()).raw
    }
}

impl Example {
    pub fn new(
        description: Arc<Description>,
        mesh: &Mesh,
        palette: Palette,
        value_of: impl Fn(TriangleId) -> Option<i64>,
    ) -> Self {
        Self {
            palette,
            features: description.with_colors_of(mesh),
            values: description.values(value_of),
            description,
        }
    }

    pub fn labelled_area(&self) -> f32 {
        self.description
            .sites
            .iter()
            .zip(&self.values)
            .filter(|(_, value)| value.is_some())
            .map(|(site, _)| site.area)
            .sum()
    }
}

/// In Oklab, from a row of features. `None` for a model without colours.
pub fn color_in(row: &[f32]) -> Option<glam::Vec3> {
    row.last_chunk()
        .copied()
        .map(glam::Vec3::from)
        .filter(|&color| color != glam::Vec3::ZERO)
}

/// How far one can see outwards, which tells the inside of a cup from its outside.
fn log_clearance(finder: &PartFinder, parts: &Parts) -> PerNode<PatchId, f32> {
    let unit = parts.cells.surface.unit_length();
    let outwards = |(&triangle, node): (&TriangleId, &Node)| {
        log_thickness(
            finder.picker(),
            triangle,
            &Node {
                normal: -node.normal,
                ..*node
            },
            unit,
        )
    };
    parts
        .middles
        .raw
        .par_iter()
        .zip(&parts.patches.nodes.raw)
        .map(outwards)
        .collect::<Vec<_>>()
        .into()
}

fn concavity(graph: &Graph<PatchId>) -> PerNode<PatchId, f32> {
    let at = |patch: PatchId| {
        let edges = || graph.links(patch).iter().map(|link| &graph.edges[link.edge]);
        1.0 - edges().map(|edge| edge.cost).sum::<f32>() / edges().map(|edge| edge.length).sum::<f32>().max(1e-9)
    };
    graph.ids().map(at).collect()
}

fn blurred(graph: &Graph<PatchId>, column: &PerNode<PatchId, f32>) -> PerNode<PatchId, f32> {
    let at = |patch: PatchId| {
        let around = || graph.links(patch).iter().map(|link| link.node).chain([patch]);
        around().map(|near| graph.nodes[near].area * column[near]).sum::<f32>()
            / around().map(|near| graph.nodes[near].area).sum::<f32>().max(1e-20)
    };
    graph.ids().map(at).collect()
}

/// The share of the area that has a lower value. The thinnest part of a stout model is then like that of a slim one.
fn ranks(graph: &Graph<PatchId>, column: &PerNode<PatchId, f32>) -> PerNode<PatchId, f32> {
    let mut order: Vec<PatchId> = graph.ids().collect();
    order.sort_by(|&a, &b| column[a].total_cmp(&column[b]));
    let mut ranks = graph.filled(0.0);
    let mut below = 0.0;
    for equals in order.chunk_by(|&a, &b| column[a] == column[b]) {
        equals.iter().for_each(|&patch| ranks[patch] = below);
        below += graph.area_of(equals);
    }
    ranks
}

/// For each patch, what the part that it is in is like as a whole.
fn describe_parts(
    parts: &Parts,
    part_of: &Groups<PatchId, PatchId>,
    centrality: &PerNode<PatchId, f32>,
) -> PerNode<PatchId, [f32; 6]> {
    let graph = &parts.patches;
    let mut order: Vec<PatchId> = graph.ids().collect();
    order.sort_by_key(|&patch| part_of[patch]);
    let centrality = ranks(graph, centrality);
    let mut rows = graph.filled([0.0; 6]);
    for members in order.chunk_by(|&a, &b| part_of[a] == part_of[b]) {
        let area = graph.area_of(members);
        let mean = |column: &PerNode<PatchId, f32>| {
            members
                .iter()
                .map(|&patch| graph.nodes[patch].area * column[patch])
                .sum::<f32>()
                / area
        };
        let [long, wide, thin] = context::moments_of(members.iter().map(|&patch| graph.nodes[patch]))
            .principal_axes()
            .map(|(deviation, _)| deviation as f32);
        let row = [
            area.sqrt(),
            long,
            wide / long,
            thin / wide,
            mean(&parts.log_thickness),
            mean(&centrality),
        ];
        members.iter().for_each(|&patch| rows[patch] = row);
    }
    rows
}
