//! A surface as nodes and the borders between them. Lengths are scaled so that the whole model has area 1.

use glam::Vec3;
use typed_index_collections::TiVec;

use super::ids::{EdgeId, MemberId, NodeId, PerNode};

/// A loose component with less area than this is no part.
pub const SPECK: f32 = 1e-6;

/// What a unit of border costs however deep its crease, against 1 on a flat surface.
const LEAST_COST: f32 = 0.1;
/// How fast the cost falls, for each radian of a concave bend or of a sharp convex one.
const CONCAVE_GAIN: f32 = 5.0;
const CONVEX_GAIN: f32 = 1.0;
/// A convex fold is an edge only beyond this many radians.
const SHARP: f32 = 0.5;

#[derive(Clone, Copy, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Node {
    pub area: f32,
    pub center: Vec3,
    /// Outwards, and zero if there is no area.
    pub normal: Vec3,
}

/// A stretch of border, before those between the same two nodes are added up.
#[derive(Clone, Copy)]
pub struct Border<N> {
    /// The lower one comes first.
    pub ends: [N; 2],
    pub length: f32,
    /// The mean angle between the triangles on its two sides, positive where it is concave.
    pub fold: f32,
}

#[derive(Clone, Copy)]
pub struct Edge<N> {
    pub ends: [N; 2],
    pub length: f32,
    pub fold: f32,
    /// Between the centres.
    pub distance: f32,
    /// Of cutting here. People cut along concave creases: the minima rule of Hoffman and Richards (1984).
    pub cost: f32,
}

impl<N: NodeId> Edge<N> {
    fn new(Border { ends, length, fold }: Border<N>, nodes: &PerNode<N, Node>) -> Self {
        let [a, b] = ends.map(|end| nodes[end]);
        let distance = a.center.distance(b.center).max(1e-7);
        let mut edge = Self {
            ends,
            length,
            fold,
            distance,
            cost: 0.0,
        };

        // A rounded hollow has no fold, but the normals on its two sides lean towards each other.
        let bend = (a.normal - b.normal).dot((b.center - a.center).normalize_or_zero());
        let concavity = bend.max(fold).max(0.0);
        edge.cost = length * (LEAST_COST + (-CONCAVE_GAIN * concavity - CONVEX_GAIN * edge.sharpness()).exp());
        edge
    }

    /// Of a convex fold.
    pub fn sharpness(&self) -> f32 {
        (-self.fold - SHARP).max(0.0)
    }

    pub fn other_end(&self, end: N) -> N {
        if self.ends[0] == end {
            self.ends[1]
        } else {
            self.ends[0]
        }
    }
}

/// A step to a neighbour.
#[derive(Clone, Copy)]
pub struct Link<N> {
    pub node: N,
    pub edge: EdgeId,
}

pub struct Graph<N> {
    pub nodes: PerNode<N, Node>,
    pub edges: TiVec<EdgeId, Edge<N>>,
    /// Where each node's links begin, and then their count.
    first_link: Vec<u32>,
    links: Vec<Link<N>>,
}

impl<N: NodeId> Graph<N> {
    pub fn new(nodes: PerNode<N, Node>, mut borders: Vec<Border<N>>) -> Self {
        borders.sort_by_key(|border| border.ends);
        let join = |stretches: &[Border<N>]| {
            let length: f32 = stretches.iter().map(|border| border.length).sum::<f32>().max(1e-12);
            let fold = stretches.iter().map(|border| border.length * border.fold).sum::<f32>() / length;
            Edge::new(
                Border {
                    ends: stretches[0].ends,
                    length,
                    fold,
                },
                &nodes,
            )
        };
        let edges = borders.chunk_by(|a, b| a.ends == b.ends).map(join).collect();
        Self::of_edges(nodes, edges)
    }

    /// A counting sort puts the links of each node together.
    fn of_edges(nodes: PerNode<N, Node>, edges: TiVec<EdgeId, Edge<N>>) -> Self {
        let mut first_link = vec![0; nodes.len() + 1];
        for end in edges.iter().flat_map(|edge| edge.ends) {
            first_link[end.index()] += 1;
        }
        for node in 1..first_link.len() {
            first_link[node] += first_link[node - 1];
        }
        let mut links = vec![
            Link {
                node: N::from(0),
                edge: EdgeId::from(0)
            };
            2 * edges.len()
        ];
        for (edge, &Edge { ends: [a, b], .. }) in edges.iter_enumerated() {
            for (from, node) in [(a, b), (b, a)] {
                first_link[from.index()] -= 1;
                links[first_link[from.index()] as usize] = Link { node, edge };
            }
        }
        Self {
            nodes,
            edges,
            first_link,
            links,
        }
    }

    /// A node for each group.
    pub fn merged<G: NodeId>(&self, group_of: &PerNode<N, G>, group_count: usize) -> Graph<G> {
        let nodes = merge_nodes(self.nodes.iter().copied().zip(group_of.iter().copied()), group_count);
        let between_groups = |edge: &Edge<N>| {
            let [a, b] = edge.ends.map(|end| group_of[end]);
            (a != b).then_some(Border {
                ends: [a.min(b), a.max(b)],
                length: edge.length,
                fold: edge.fold,
            })
        };
        Graph::new(nodes, self.edges.iter().filter_map(between_groups).collect())
    }

    /// Of sorted nodes. Also returns what each of its edges is in this graph.
    pub fn subgraph(&self, members: &[N]) -> (Graph<MemberId>, TiVec<EdgeId, EdgeId>) {
        let mut edges = TiVec::new();
        let mut origins = TiVec::new();
        for (place, &node) in members.iter().enumerate() {
            for link in self.links(node).iter().filter(|link| link.node > node) {
                if let Ok(other) = members.binary_search(&link.node) {
                    let Edge {
                        length,
                        fold,
                        distance,
                        cost,
                        ..
                    } = self.edges[link.edge];
                    edges.push(Edge {
                        ends: [place.into(), other.into()],
                        length,
                        fold,
                        distance,
                        cost,
                    });
                    origins.push(link.edge);
                }
            }
        }
        let nodes = members.iter().map(|&node| self.nodes[node]).collect();
        (Graph::of_edges(nodes, edges), origins)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = N> + Clone + use<N> {
        (0..self.len()).map(N::from)
    }

    /// The same value for each node.
    pub fn filled<T: Clone>(&self, value: T) -> PerNode<N, T> {
        vec![value; self.len()].into()
    }

    pub fn links(&self, node: N) -> &[Link<N>] {
        &self.links[self.first_link[node.index()] as usize..self.first_link[node.index() + 1] as usize]
    }

    /// With repeats, and with those of the nodes themselves that touch each other.
    pub fn neighbours_of(&self, nodes: &[N]) -> impl Iterator<Item = N> {
        nodes.iter().flat_map(|&node| self.links(node)).map(|link| link.node)
    }

    pub fn area_of(&self, nodes: &[N]) -> f32 {
        nodes.iter().map(|&node| self.nodes[node].area).sum()
    }

    /// For each node, whether it is one of these.
    pub fn mask(&self, nodes: &[N]) -> PerNode<N, bool> {
        let mut is_member = self.filled(false);
        for &node in nodes {
            is_member[node] = true;
        }
        is_member
    }

    /// Breadth first. Marks what it reaches, and does not enter what is marked.
    pub fn flood(&self, start: N, reached: &mut PerNode<N, bool>, may_follow: impl Fn(&Link<N>) -> bool) -> Vec<N> {
        let mut found = vec![start];
        reached[start] = true;
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            for link in self.links(node) {
                if !reached[link.node] && may_follow(link) {
                    reached[link.node] = true;
                    found.push(link.node);
                }
            }
        }
        found
    }

    pub fn reachable_from(&self, start: N, may_follow: impl Fn(&Link<N>) -> bool) -> Vec<N> {
        self.flood(start, &mut self.filled(false), may_follow)
    }

    /// The connected components of the nodes that are not marked.
    pub fn components(&self, mut is_left_out: PerNode<N, bool>) -> Vec<Vec<N>> {
        let mut components = Vec::new();
        for start in self.ids() {
            if !is_left_out[start] {
                components.push(self.flood(start, &mut is_left_out, |_| true));
            }
        }
        components
    }
}

/// Each member comes with its group. Centres and normals are averaged by area.
pub fn merge_nodes<G: NodeId>(members: impl Iterator<Item = (Node, G)>, group_count: usize) -> PerNode<G, Node> {
    let mut groups: PerNode<G, Node> = vec![Node::default(); group_count].into();
    for (node, group) in members {
        let weight = node.area.max(1e-20);
        groups[group].area += weight;
        groups[group].center += weight * node.center;
        groups[group].normal += weight * node.normal;
    }
    for group in groups.iter_mut().filter(|group| group.area > 0.0) {
        group.center /= group.area;
        group.normal = (group.normal / group.area).normalize_or_zero();
    }
    groups
}

/// A few nodes in a row, each of unit area, with borders of these lengths between them.
#[cfg(test)]
pub fn row_with_borders(lengths: &[f32]) -> Graph<super::ids::CellId> {
    let node = |x: usize| Node {
        area: 1.0,
        center: x as f32 * Vec3::X,
        normal: Vec3::Z,
    };
    let border = |(x, &length): (usize, &f32)| Border {
        ends: [x.into(), (x + 1).into()],
        length,
        fold: 0.0,
    };
    Graph::new(
        (0..=lengths.len()).map(node).collect(),
        lengths.iter().enumerate().map(border).collect(),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::select::parts::graphs::{CellId, PatchId};

    #[test]
    fn a_concave_crease_is_cheaper_to_cut_than_a_convex_one_and_that_than_a_plane() {
        let nodes = row_with_borders(&[1.0]).nodes;
        let cost = |fold| {
            Edge::new(
                Border {
                    ends: [0, 1].map(CellId::from),
                    length: 1.0,
                    fold,
                },
                &nodes,
            )
            .cost
        };
        assert!(cost(1.0) < cost(-1.0) && cost(-1.0) < cost(0.0));
        assert_eq!(cost(-SHARP), cost(0.0));
    }

    #[test]
    fn merging_adds_areas_and_keeps_the_borders_between_groups() {
        let group_of = [0, 0, 1, 0].into_iter().map(PatchId::from).collect();
        let merged = row_with_borders(&[1.0, 2.0, 3.0]).merged(&group_of, 2);
        assert_eq!(
            merged.nodes.iter().map(|node| node.area).collect::<Vec<_>>(),
            [3.0, 1.0]
        );
        assert_eq!(merged.edges.iter().map(|edge| edge.length).collect::<Vec<_>>(), [5.0]);
    }
}
