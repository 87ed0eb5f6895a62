//! The mesh's triangles as nodes: scaled, and facing outwards however they are wound.

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::graphs::{Border, CellId, Graph, Node, NodeId, merge_nodes};
use crate::labels::TriangleId;
use crate::mesh::{DisjointSets, Mesh};

/// Up to this many triangles, each is a cell of its own.
const MOST_SINGLE_CELLS: usize = 60_000;
/// Cubes of this side make about 40,000 cells.
pub const CELL_SIDE: f32 = 0.0065;

pub struct Surface {
    center: DVec3,
    scale: f64,
    is_flipped: Vec<bool>,
}

impl Surface {
    pub fn new(mesh: &Mesh) -> Self {
        let scale = Some(mesh.area().sqrt().recip())
            .filter(|scale| scale.is_finite())
            .unwrap_or(1.0);
        Self {
            center: mesh.bounds().center(),
            scale,
            is_flipped: flipped_triangles(mesh),
        }
    }

    /// In the file's unit.
    pub fn unit_length(&self) -> f64 {
        self.scale.recip()
    }

    pub fn node(&self, mesh: &Mesh, triangle: TriangleId) -> Node {
        let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - self.center) * self.scale);
        let center = ((a + b + c) / 3.0).as_vec3();
        let doubled = (b - a).cross(c - a);
        let normal = doubled.normalize_or_zero().as_vec3();
        let node = Node {
            area: doubled.length() as f32 / 2.0,
            center,
            normal: if self.is_flipped[triangle.index()] {
                -normal
            } else {
                normal
            },
        };
        if center.is_finite() && node.area.is_finite() {
            node
        } else {
            Node::default()
        }
    }

    /// The borders from a triangle to the neighbours that `ends_with` has ends for.
    fn borders<'a, N: NodeId>(
        &'a self,
        mesh: &'a Mesh,
        triangle: TriangleId,
        ends_with: impl Fn(TriangleId) -> Option<[N; 2]> + 'a,
    ) -> impl Iterator<Item = Border<N>> + 'a {
        mesh.adjacency
            .neighbours_with_edge_length(triangle)
            .filter_map(move |(other, length)| {
                let ends = ends_with(other).filter(|[own, other]| own < other)?;
                let [a, b] = [triangle, other].map(|triangle| self.node(mesh, triangle));
                let angle = a.normal.cross(b.normal).length().atan2(a.normal.dot(b.normal));
                let fold = angle.copysign((a.normal - b.normal).dot(b.center - a.center));
                Some(Border {
                    ends,
                    length: (length * self.scale) as f32,
                    fold,
                })
            })
    }

    /// Of sorted triangles, which are numbered by their place.
    pub fn graph_of<N: NodeId>(&self, mesh: &Mesh, triangles: &[TriangleId]) -> Graph<N> {
        let nodes: Vec<Node> = triangles
            .par_iter()
            .map(|&triangle| self.node(mesh, triangle))
            .collect();
        let borders = triangles.par_iter().enumerate().flat_map_iter(|(place, &triangle)| {
            // Each border is listed by its earlier triangle.
            let ends_with = move |other: TriangleId| {
                if other < triangle {
                    return None;
                }
                let steps = triangles[place..].binary_search(&other).ok()?;
                Some([N::from(place), N::from(place + steps)])
            };
            self.borders(mesh, triangle, ends_with)
        });
        Graph::new(nodes.into(), borders.collect())
    }

    /// A graph whose size does not grow with the mesh, and each triangle's cell in it.
    pub fn cells(&self, mesh: &Mesh) -> (Graph<CellId>, Vec<CellId>) {
        let count = mesh.triangle_count();
        if count <= MOST_SINGLE_CELLS {
            let all: Vec<TriangleId> = mesh.triangle_ids().collect();
            return (self.graph_of(mesh, &all), (0..count).map(CellId::from).collect());
        }
        let (cell_of, cell_count) = self.cells_in_cubes(mesh);
        let members = mesh
            .triangle_ids()
            .map(|triangle| (self.node(mesh, triangle), cell_of[triangle.index()]));
        let borders = (0..count as u32)
            .into_par_iter()
            .map(TriangleId)
            .flat_map_iter(|triangle| {
                let cell_of = &cell_of;
                self.borders(mesh, triangle, move |other| {
                    Some([cell_of[triangle.index()], cell_of[other.index()]])
                })
            });
        let (nodes, borders) = rayon::join(|| merge_nodes(members, cell_count), || borders.collect());
        (Graph::new(nodes, borders), cell_of)
    }

    /// A cell is what is connected within one cube of a grid. Also returns how many there are.
    fn cells_in_cubes(&self, mesh: &Mesh) -> (Vec<CellId>, usize) {
        let cube_of = |triangle| {
            let center: Vec3 = ((mesh.geometry.centroid(TriangleId(triangle)) - self.center) * self.scale).as_vec3();
            let IVec3 { x, y, z } = (center / CELL_SIDE).floor().as_ivec3();
            // Only neighbours are compared, so the low bits are enough.
            (x as u32 & 1023) << 20 | (y as u32 & 1023) << 10 | z as u32 & 1023
        };
        let cubes: Vec<u32> = (0..mesh.triangle_count() as u32).into_par_iter().map(cube_of).collect();
        let mut sets = DisjointSets::new(mesh.triangle_count());
        for triangle in mesh.triangle_ids() {
            for other in mesh.neighbours(triangle).filter(|other| *other < triangle) {
                if cubes[other.index()] == cubes[triangle.index()] {
                    sets.join(triangle.0, other.0);
                }
            }
        }
        drop(cubes);

        // A set's root is its first triangle, so it has been numbered before the others.
        let mut cell_of: Vec<CellId> = Vec::with_capacity(mesh.triangle_count());
        let mut cell_count = 0;
        for root in sets.into_roots() {
            match cell_of.get(root as usize) {
                Some(&cell) => cell_of.push(cell),
                None => {
                    cell_of.push(CellId::from(cell_count));
                    cell_count += 1;
                }
            }
        }
        (cell_of, cell_count)
    }
}

/// Sums over one component, with each triangle wound like its first. Only their signs and ratios matter.
#[derive(Default)]
struct WindingSums {
    volume: f64,
    area: f64,
    /// The area that the file winds like the first triangle, less the area that it does not.
    agreeing_area: f64,
    is_open: bool,
}

impl WindingSums {
    /// A component faces away from its volume. One that is open and consistently wound stays as the file has it,
    /// because a room faces inwards.
    fn is_inside_out(&self) -> bool {
        let trusts_winding = self.is_open && self.agreeing_area.abs() > 0.8 * self.area;
        if trusts_winding {
            self.agreeing_area < 0.0
        } else {
            self.volume < 0.0
        }
    }
}

fn flipped_triangles(mesh: &Mesh) -> Vec<bool> {
    let mut is_flipped = vec![false; mesh.triangle_count()];
    let mut reached = vec![false; mesh.triangle_count()];
    let mut component = Vec::new();
    for start in mesh.triangle_ids() {
        if reached[start.index()] {
            continue;
        }
        reached[start.index()] = true;
        component.clear();
        component.push(start);
        let origin = mesh.geometry.centroid(start);

        let mut sums = WindingSums::default();
        let mut next = 0;
        while let Some(&triangle) = component.get(next) {
            next += 1;
            let is_own_flipped = is_flipped[triangle.index()];
            let sign = if is_own_flipped { -1.0 } else { 1.0 };
            let [a, b, c] = mesh.corners(triangle).map(|corner| corner - origin);
            let area = (b - a).cross(c - a).length();
            sums.volume += sign * a.dot(b.cross(c));
            sums.area += area;
            sums.agreeing_area += sign * area;

            let mut neighbour_count = 0;
            // Where solids touch, more than two triangles meet at an edge, and their windings say nothing of each other.
            let across = mesh
                .adjacency
                .neighbours_by_edge(triangle)
                .zip(mesh.adjacency.neighbours_with_winding(triangle));
            for (_, (other, is_against)) in
                across.filter(|&((half, other), _)| mesh.adjacency.are_alone_on_edge(half, other))
            {
                neighbour_count += 1;
                if !reached[other.index()] {
                    reached[other.index()] = true;
                    is_flipped[other.index()] = is_own_flipped != is_against;
                    component.push(other);
                }
            }
            sums.is_open |= neighbour_count < 3;
        }

        if sums.is_inside_out() {
            for triangle in &component {
                is_flipped[triangle.index()] ^= true;
            }
        }
    }
    is_flipped
}
