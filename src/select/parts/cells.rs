//! The mesh as cells, and the way back from them to triangles.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::border::{self, Slack};
use super::graph::{Graph, NONE};
use super::surface::{CELL_SIDE, Surface};
use crate::labels::TriangleId;
use crate::mesh::Mesh;

/// For a border that came from patches.
pub const CELL_SLACK: Slack = Slack { reach: 0.025, stiffness: 2.5, spares_cores: true };
const TRIANGLE_SLACK: Slack = Slack { reach: 0.7 * CELL_SIDE, stiffness: 20.0, spares_cores: true };

pub struct Cells {
    pub surface: Surface,
    pub graph: Graph,
    pub of_triangle: Vec<u32>,
}

impl Cells {
    pub fn new(mesh: &Mesh) -> Self {
        let surface = Surface::new(mesh);
        let (graph, of_triangle) = surface.cells(mesh);
        Self { surface, graph, of_triangle }
    }

    pub fn cell_of(&self, triangle: TriangleId) -> u32 {
        self.of_triangle[triangle.index()]
    }

    /// For each cell, the group of most of those of its triangles that have one.
    pub fn groups(&self, group_of: impl Fn(TriangleId) -> u32) -> Vec<u32> {
        let votes = (0..).zip(&self.of_triangle).map(|(triangle, &cell)| (cell, group_of(TriangleId(triangle))));
        majorities(votes, self.graph.len())
    }

    /// Each triangle's group. The cells' borders are settled once more among the triangles along them. A triangle for
    /// which `fixed` gives a group has that one.
    pub fn refine(&self, mesh: &Mesh, groups: &[u32], fixed: impl Fn(TriangleId) -> Option<u32> + Sync) -> Vec<u32> {
        let own_group =
            |(triangle, &cell): (usize, &u32)| fixed(TriangleId(triangle as u32)).unwrap_or(groups[cell as usize]);
        let mut of_triangle: Vec<u32> = self.of_triangle.par_iter().enumerate().map(own_group).collect();
        if self.graph.len() == mesh.triangle_count() {
            return of_triangle;
        }
        let mut is_near = vec![false; self.graph.len()];
        for edge in &self.graph.edges {
            let [a, b] = edge.ends.map(|end| groups[end as usize]);
            if a != b && a.max(b) != NONE {
                for end in edge.ends {
                    is_near[end as usize] = true;
                }
            }
        }
        // A cell may be a mere sliver of its cube, so its neighbours are taken too.
        let on_border: Vec<u32> = self.graph.ids().filter(|&cell| is_near[cell as usize]).collect();
        for link in on_border.iter().flat_map(|&cell| self.graph.links(cell)) {
            is_near[link.node as usize] = true;
        }
        let triangles = (0..mesh.triangle_count() as u32).into_par_iter().map(TriangleId);
        let strip: Vec<TriangleId> = triangles.filter(|&triangle| is_near[self.cell_of(triangle) as usize]).collect();
        let graph = self.surface.graph_of(mesh, &strip);
        let mut in_strip: Vec<u32> = strip.iter().map(|triangle| of_triangle[triangle.index()]).collect();
        border::settle(&graph, &mut in_strip, TRIANGLE_SLACK, |node| {
            let triangle = strip[node as usize];
            fixed(triangle).is_none() && graph.links(node).len() >= mesh.neighbours(triangle).count()
        });
        for (triangle, group) in strip.iter().zip(in_strip) {
            of_triangle[triangle.index()] = group;
        }
        of_triangle
    }
}

/// For each place, the group with most votes. A vote for [`NONE`] does not count.
pub fn majorities(votes: impl Iterator<Item = (u32, u32)>, count: usize) -> Vec<u32> {
    let mut leaders = vec![(NONE, 0u32); count];
    // Most places only ever hear of one group, and need no table.
    let mut others = BTreeMap::<(u32, u32), u32>::new();
    for (place, group) in votes.filter(|(_, group)| *group != NONE) {
        match &mut leaders[place as usize] {
            (first, total) if *total == 0 || *first == group => (*first, *total) = (group, *total + 1),
            _ => *others.entry((place, group)).or_default() += 1,
        }
    }
    for ((place, group), total) in others {
        if total > leaders[place as usize].1 {
            leaders[place as usize] = (group, total);
        }
    }
    leaders.into_iter().map(|(group, _)| group).collect()
}
