//! A surface as pieces and the borders between them. Lengths are scaled so that the whole model has area 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::Vec3;

pub const NONE: u32 = u32::MAX;
/// A loose piece with less area than this is no part.
pub const SPECK: f32 = 1e-6;

/// What a unit of border costs however deep its crease, against 1 on a flat surface.
const LEAST_COST: f32 = 0.1;
/// How fast the cost falls, for each radian of a concave bend or of a sharp convex one.
const CONCAVE_GAIN: f32 = 5.0;
const CONVEX_GAIN: f32 = 1.0;
/// A convex fold is an edge only beyond this many radians.
const SHARP: f32 = 0.5;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub area: f32,
    pub center: Vec3,
    /// Outwards, and zero if there is no area.
    pub normal: Vec3,
}

/// A stretch of border, before those between the same two nodes are added up.
#[derive(Clone, Copy)]
pub struct Border {
    pub ends: [u32; 2],
    pub length: f32,
    /// The mean angle between the triangles on its two sides, positive where it is concave.
    pub fold: f32,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [u32; 2],
    pub length: f32,
    pub fold: f32,
    /// Between the centres.
    pub distance: f32,
    /// In radians: the fold, or the bend from one node's normal to the other's if that is more.
    pub concavity: f32,
    /// Of cutting here.
    pub cost: f32,
}

impl Edge {
    fn new(Border { ends, length, fold }: Border, nodes: &[Node]) -> Self {
        let [a, b] = ends.map(|end| nodes[end as usize]);
        let bend = (a.normal - b.normal).dot((b.center - a.center).normalize_or_zero());
        let distance = a.center.distance(b.center).max(1e-7);
        let mut edge = Self { ends, length, fold, distance, concavity: bend.max(fold).max(0.0), cost: 0.0 };
        edge.cost = length * (LEAST_COST + (-CONCAVE_GAIN * edge.concavity - CONVEX_GAIN * edge.sharpness()).exp());
        edge
    }

    /// Of a convex fold.
    pub fn sharpness(&self) -> f32 {
        (-self.fold - SHARP).max(0.0)
    }
}

#[derive(Clone, Copy, Default)]
pub struct Link {
    pub node: u32,
    pub edge: u32,
}

pub struct Graph {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    first_link: Vec<u32>,
    links: Vec<Link>,
}

impl Graph {
    /// The lower end of a border comes first.
    pub fn new(nodes: Vec<Node>, mut borders: Vec<Border>) -> Self {
        borders.sort_by_key(|border| border.ends);
        let join = |stretches: &[Border]| {
            let length: f32 = stretches.iter().map(|border| border.length).sum::<f32>().max(1e-12);
            let fold = stretches.iter().map(|border| border.length * border.fold).sum::<f32>() / length;
            Edge::new(Border { ends: stretches[0].ends, length, fold }, &nodes)
        };
        let edges = borders.chunk_by(|a, b| a.ends == b.ends).map(join).collect();
        Self::of_edges(nodes, edges)
    }

    fn of_edges(nodes: Vec<Node>, edges: Vec<Edge>) -> Self {
        let mut first_link = vec![0; nodes.len() + 1];
        for end in edges.iter().flat_map(|edge| edge.ends) {
            first_link[end as usize] += 1;
        }
        for node in 1..first_link.len() {
            first_link[node] += first_link[node - 1];
        }
        let mut links = vec![Link::default(); 2 * edges.len()];
        for (edge, &Edge { ends: [a, b], .. }) in (0..).zip(&edges) {
            for (from, node) in [(a, b), (b, a)] {
                first_link[from as usize] -= 1;
                links[first_link[from as usize] as usize] = Link { node, edge };
            }
        }
        Self { nodes, edges, first_link, links }
    }

    /// A node for each group.
    pub fn merged(&self, group_of: &[u32], group_count: usize) -> Self {
        let nodes = merge_nodes(self.nodes.iter().copied().zip(group_of.iter().copied()), group_count);
        let between_groups = |edge: &Edge| {
            let [a, b] = edge.ends.map(|end| group_of[end as usize]);
            (a != b).then_some(Border { ends: [a.min(b), a.max(b)], length: edge.length, fold: edge.fold })
        };
        Self::new(nodes, self.edges.iter().filter_map(between_groups).collect())
    }

    /// Of sorted nodes, which are numbered by their place. Also returns what each of its edges is here.
    pub fn subgraph(&self, members: &[u32]) -> (Self, Vec<u32>) {
        let (mut edges, mut origins) = (Vec::new(), Vec::new());
        for (place, &node) in (0..).zip(members) {
            for link in self.links(node).iter().filter(|link| link.node > node) {
                if let Ok(other) = members.binary_search(&link.node) {
                    edges.push(Edge { ends: [place, other as u32], ..*self.edge(link.edge) });
                    origins.push(link.edge);
                }
            }
        }
        (Self::of_edges(members.iter().map(|&node| *self.node(node)).collect(), edges), origins)
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn ids(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn node(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }

    pub fn edge(&self, edge: u32) -> &Edge {
        &self.edges[edge as usize]
    }

    pub fn links(&self, node: u32) -> &[Link] {
        &self.links[self.first_link[node as usize] as usize..self.first_link[node as usize + 1] as usize]
    }

    pub fn area_of(&self, nodes: &[u32]) -> f32 {
        nodes.iter().map(|&node| self.node(node).area).sum()
    }

    pub fn mask(&self, nodes: &[u32]) -> Vec<bool> {
        let mut is_member = vec![false; self.len()];
        for &node in nodes {
            is_member[node as usize] = true;
        }
        is_member
    }

    /// Breadth first. Marks what it reaches, and does not enter what is marked.
    pub fn flood(&self, start: u32, reached: &mut [bool], may_follow: impl Fn(&Link) -> bool) -> Vec<u32> {
        let mut found = vec![start];
        reached[start as usize] = true;
        let mut next = 0;
        while let Some(&node) = found.get(next) {
            next += 1;
            for link in self.links(node) {
                if !reached[link.node as usize] && may_follow(link) {
                    reached[link.node as usize] = true;
                    found.push(link.node);
                }
            }
        }
        found
    }

    /// Each node's group, and how many there are, when only some edges join their ends.
    pub fn components(&self, is_joined: impl Fn(u32, &Edge) -> bool) -> (Vec<u32>, usize) {
        let (mut group_of, mut reached, mut count) = (vec![0; self.len()], vec![false; self.len()], 0);
        for start in self.ids() {
            if !reached[start as usize] {
                for node in self.flood(start, &mut reached, |link| is_joined(link.edge, self.edge(link.edge))) {
                    group_of[node as usize] = count;
                }
                count += 1;
            }
        }
        (group_of, count as usize)
    }

    /// Shortest paths from nodes that each start at some distance. `step` gives the length of a link from a node,
    /// which is infinite if it may not be taken.
    pub fn paths(
        &self,
        starts: impl IntoIterator<Item = (u32, f32)>,
        limit: f32,
        step: impl Fn(u32, &Link) -> f32,
    ) -> Paths {
        let mut paths =
            Paths { distance: vec![f32::INFINITY; self.len()], back: vec![NONE; self.len()], order: Vec::new() };
        let mut queue = Queue::default();
        for (node, distance) in starts {
            if distance < paths.distance[node as usize] {
                paths.distance[node as usize] = distance;
                queue.push(distance, node);
            }
        }
        while let Some((distance, node)) = queue.pop() {
            if distance > paths.distance[node as usize] {
                continue;
            }
            paths.order.push(node);
            for link in self.links(node) {
                let further = distance + step(node, link);
                if further < paths.distance[link.node as usize] && further <= limit {
                    paths.distance[link.node as usize] = further;
                    paths.back[link.node as usize] = link.edge;
                    queue.push(further, link.node);
                }
            }
        }
        paths
    }

    /// The nodes on both sides of some edges, each with its distance from its edge.
    pub fn beside(&self, edges: &[u32]) -> impl Iterator<Item = (u32, f32)> {
        edges.iter().map(|&edge| self.edge(edge)).flat_map(|edge| edge.ends.map(|end| (end, edge.distance / 2.0)))
    }

    /// Along the surface, through the nodes that pass.
    pub fn distances(
        &self,
        starts: impl IntoIterator<Item = (u32, f32)>,
        limit: f32,
        may_enter: impl Fn(u32) -> bool,
    ) -> Paths {
        self.paths(
            starts,
            limit,
            |_, link| if may_enter(link.node) { self.edge(link.edge).distance } else { f32::INFINITY },
        )
    }

    /// The node before this one on its path.
    pub fn previous(&self, paths: &Paths, node: u32) -> Option<u32> {
        let [a, b] = self.edges.get(paths.back[node as usize] as usize)?.ends;
        Some(if a == node { b } else { a })
    }
}

pub struct Paths {
    pub distance: Vec<f32>,
    /// The edge by which each node was reached.
    pub back: Vec<u32>,
    /// The nodes that were reached, nearest first.
    pub order: Vec<u32>,
}

/// Nodes by a key that is not negative, lowest first. Such floats sort like their bits.
#[derive(Default)]
pub struct Queue(BinaryHeap<Reverse<u64>>);

impl Queue {
    pub fn push(&mut self, key: f32, node: u32) {
        self.0.push(Reverse(u64::from(key.to_bits()) << 32 | u64::from(node)));
    }

    pub fn pop(&mut self) -> Option<(f32, u32)> {
        self.0.pop().map(|Reverse(both)| (f32::from_bits((both >> 32) as u32), both as u32))
    }
}

pub fn merge_nodes(members: impl Iterator<Item = (Node, u32)>, group_count: usize) -> Vec<Node> {
    let mut groups = vec![Node::default(); group_count];
    for (node, group) in members {
        let (sum, weight) = (&mut groups[group as usize], node.area.max(1e-20));
        sum.area += weight;
        sum.center += weight * node.center;
        sum.normal += weight * node.normal;
    }
    for group in groups.iter_mut().filter(|group| group.area > 0.0) {
        group.center /= group.area;
        group.normal = (group.normal / group.area).normalize_or_zero();
    }
    groups
}
