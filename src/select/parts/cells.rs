//! The mesh as cells, and the way back from them to triangles.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::graphs::border::{self, Group, Groups, Slack};
use super::graphs::{CellId, Graph, MemberId, NodeId, PerNode};
use super::surface::{CELL_SIDE, Surface};
use crate::labels::TriangleId;
use crate::mesh::Mesh;

/// For a border that came from patches.
pub const CELL_SLACK: Slack = Slack {
    reach: 0.025,
    stiffness: 2.5,
    spares_cores: true,
};
const TRIANGLE_SLACK: Slack = Slack {
    reach: 0.7 * CELL_SIDE,
    stiffness: 20.0,
    spares_cores: true,
};

/// What is known of a triangle's group before the borders are settled.
#[derive(Clone, Copy, PartialEq)]
pub enum Constraint<G> {
    Free,
    Fixed(Option<G>),
}

pub struct Cells {
    pub surface: Surface,
    pub graph: Graph<CellId>,
    pub of_triangle: Vec<CellId>,
}

impl Cells {
    pub fn new(mesh: &Mesh) -> Self {
        let surface = Surface::new(mesh);
        let (graph, of_triangle) = surface.cells(mesh);
        Self {
            surface,
            graph,
            of_triangle,
        }
    }

    pub fn cell_of(&self, triangle: TriangleId) -> CellId {
        self.of_triangle[triangle.index()]
    }

    /// For each cell, the group of most of those of its triangles that have one.
    pub fn groups<G: Group>(&self, group_of: impl Fn(TriangleId) -> Option<G>) -> Groups<CellId, G> {
        let votes = (0..)
            .zip(&self.of_triangle)
            .map(|(triangle, &cell)| (cell, group_of(TriangleId(triangle))));
        majorities(votes, self.graph.len())
    }

    /// Each triangle's group. The cells' borders are settled once more, among the triangles along them.
    pub fn refine<G: Group>(
        &self,
        mesh: &Mesh,
        groups: &Groups<CellId, G>,
        constraint: impl Fn(TriangleId) -> Constraint<G> + Sync,
    ) -> Vec<Option<G>> {
        let all_triangles = || (0..mesh.triangle_count() as u32).into_par_iter().map(TriangleId);
        let first_group = |triangle: TriangleId| match constraint(triangle) {
            Constraint::Fixed(group) => group,
            Constraint::Free => groups[self.cell_of(triangle)],
        };
        let mut of_triangle: Vec<Option<G>> = all_triangles().map(first_group).collect();
        let are_cells_triangles = self.graph.len() == mesh.triangle_count();
        if are_cells_triangles {
            return of_triangle;
        }

        let is_near = self.cells_near_borders(groups);
        let strip: Vec<TriangleId> = all_triangles()
            .filter(|&triangle| is_near[self.cell_of(triangle)])
            .collect();
        let graph: Graph<MemberId> = self.surface.graph_of(mesh, &strip);
        let mut in_strip = strip.iter().map(|triangle| of_triangle[triangle.index()]).collect();
        border::settle(&graph, &mut in_strip, TRIANGLE_SLACK, |member| {
            let triangle = strip[member.index()];
            let is_on_rim_of_strip = graph.links(member).len() < mesh.neighbours(triangle).count();
            constraint(triangle) == Constraint::Free && !is_on_rim_of_strip
        });
        for (triangle, group) in strip.iter().zip(in_strip) {
            of_triangle[triangle.index()] = group;
        }
        of_triangle
    }

    fn cells_near_borders<G: Group>(&self, groups: &Groups<CellId, G>) -> PerNode<CellId, bool> {
        let borders = self
            .graph
            .edges
            .iter()
            .filter(|edge| border::parted_by(edge, groups).is_some());
        let on_border: Vec<CellId> = borders.flat_map(|edge| edge.ends).collect();
        let mut is_near = self.graph.mask(&on_border);
        // A cell may be a mere sliver of its cube, so its neighbours are taken too.
        for neighbour in self.graph.neighbours_of(&on_border) {
            is_near[neighbour] = true;
        }
        is_near
    }
}

/// For each of `count` nodes, the group with most votes.
pub fn majorities<N: NodeId, G: Group>(votes: impl Iterator<Item = (N, Option<G>)>, count: usize) -> Groups<N, G> {
    let mut leaders: Groups<N, G> = vec![None; count].into();
    let mut totals: PerNode<N, u32> = vec![0; count].into();
    // Most nodes only ever hear of one group, and need no table.
    let mut others = BTreeMap::<(N, G), u32>::new();
    for (node, group) in votes {
        let Some(group) = group else { continue };
        if *leaders[node].get_or_insert(group) == group {
            totals[node] += 1;
        } else {
            *others.entry((node, group)).or_default() += 1;
        }
    }
    for ((node, group), total) in others {
        if total > totals[node] {
            leaders[node] = Some(group);
            totals[node] = total;
        }
    }
    leaders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn most_votes_win_and_the_first_group_wins_a_tie() {
        let ballots = ["abb", "ba", "--a", "-"];
        let votes = ballots.iter().enumerate().flat_map(|(cell, ballot)| {
            ballot
                .chars()
                .map(move |vote| (CellId::from(cell), (vote != '-').then_some(vote)))
        });
        assert_eq!(majorities(votes, 4).raw, [Some('b'), Some('b'), Some('a'), None]);
    }
}
