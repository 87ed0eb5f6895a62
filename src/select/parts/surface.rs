//! The mesh's triangles as nodes: scaled, and facing outwards however they are wound.

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::graph::{Border, Graph, Node, merge_nodes};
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
        let scale = Some(mesh.area().sqrt().recip()).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        Self { center: mesh.bounds().center(), scale, is_flipped: flipped_triangles(mesh) }
    }

    /// In the file's unit.
    pub fn unit_length(&self) -> f64 {
        self.scale.recip()
    }

    pub fn node(&self, mesh: &Mesh, triangle: TriangleId) -> Node {
        let [a, b, c] = mesh.corners(triangle).map(|corner| (corner - self.center) * self.scale);
        let (center, doubled) = (((a + b + c) / 3.0).as_vec3(), (b - a).cross(c - a));
        let normal = doubled.normalize_or_zero().as_vec3();
        let node = Node {
            area: doubled.length() as f32 / 2.0,
            center,
            normal: if self.is_flipped[triangle.index()] { -normal } else { normal },
        };
        if center.is_finite() && node.area.is_finite() { node } else { Node::default() }
    }

    /// The borders from a triangle to the neighbours that `ends_with` has ends for.
    fn borders<'a>(
        &'a self,
        mesh: &'a Mesh,
        triangle: TriangleId,
        ends_with: impl Fn(TriangleId) -> Option<[u32; 2]> + 'a,
    ) -> impl Iterator<Item = Border> + 'a {
        mesh.adjacency.neighbours_with_edge_length(triangle).filter_map(move |(other, length)| {
            let ends = ends_with(other).filter(|[own, other]| own < other)?;
            let [a, b] = [triangle, other].map(|triangle| self.node(mesh, triangle));
            let angle = a.normal.cross(b.normal).length().atan2(a.normal.dot(b.normal));
            let fold = angle.copysign((a.normal - b.normal).dot(b.center - a.center));
            Some(Border { ends, length: (length * self.scale) as f32, fold })
        })
    }

    /// Of sorted triangles, which are numbered by their place.
    pub fn graph_of(&self, mesh: &Mesh, triangles: &[TriangleId]) -> Graph {
        let nodes = triangles.par_iter().map(|&triangle| self.node(mesh, triangle)).collect();
        let borders = triangles.par_iter().enumerate().flat_map_iter(|(place, &triangle)| {
            let later = &triangles[place..];
            let ends_with = move |other| {
                (other > triangle)
                    .then(|| later.binary_search(&other).ok())?
                    .map(|step| [place as u32, (place + step) as u32])
            };
            self.borders(mesh, triangle, ends_with)
        });
        Graph::new(nodes, borders.collect())
    }

    /// A graph whose size does not grow with the mesh, and each triangle's cell in it. A cell is what is connected
    /// within one cube of a grid.
    pub fn cells(&self, mesh: &Mesh) -> (Graph, Vec<u32>) {
        let count = mesh.triangle_count() as u32;
        if count as usize <= MOST_SINGLE_CELLS {
            return (self.graph_of(mesh, &mesh.triangle_ids().collect::<Vec<_>>()), (0..count).collect());
        }
        let cube_of = |triangle| {
            let center: Vec3 = ((mesh.geometry.centroid(TriangleId(triangle)) - self.center) * self.scale).as_vec3();
            let IVec3 { x, y, z } = (center / CELL_SIDE).floor().as_ivec3();
            // Only neighbours are compared, so the low bits are enough.
            (x as u32 & 1023) << 20 | (y as u32 & 1023) << 10 | z as u32 & 1023
        };
        let cubes: Vec<u32> = (0..count).into_par_iter().map(cube_of).collect();
        let mut sets = DisjointSets::new(count as usize);
        for triangle in mesh.triangle_ids() {
            for other in mesh.neighbours(triangle).filter(|other| *other < triangle) {
                if cubes[other.index()] == cubes[triangle.index()] {
                    sets.join(triangle.0, other.0);
                }
            }
        }
        let mut cell_of = sets.into_roots();
        let mut cell_count = 0;
        for triangle in 0..cell_of.len() {
            let root = cell_of[triangle] as usize;
            cell_of[triangle] = if root == triangle { cell_count } else { cell_of[root] };
            cell_count += u32::from(root == triangle);
        }
        let members = mesh.triangle_ids().map(|triangle| (self.node(mesh, triangle), cell_of[triangle.index()]));
        let borders = (0..count).into_par_iter().map(TriangleId).flat_map_iter(|triangle| {
            let cell_of = &cell_of;
            self.borders(mesh, triangle, move |other| Some([cell_of[triangle.index()], cell_of[other.index()]]))
        });
        let (nodes, borders) = rayon::join(|| merge_nodes(members, cell_count as usize), || borders.collect());
        (Graph::new(nodes, borders), cell_of)
    }
}

/// A piece faces away from its volume. One that is open and consistently wound stays so, because a room faces inwards.
fn flipped_triangles(mesh: &Mesh) -> Vec<bool> {
    let mut is_flipped = vec![false; mesh.triangle_count()];
    let mut reached = vec![false; mesh.triangle_count()];
    let mut piece = Vec::new();
    for start in mesh.triangle_ids() {
        if std::mem::replace(&mut reached[start.index()], true) {
            continue;
        }
        piece.clear();
        piece.push(start);
        let origin = mesh.geometry.centroid(start);
        let (mut volume, mut area, mut agreeing_area, mut is_closed) = (0.0, 0.0, 0.0, true);
        let mut next = 0;
        while let Some(&triangle) = piece.get(next) {
            next += 1;
            let own = is_flipped[triangle.index()];
            let [a, b, c] = mesh.corners(triangle).map(|corner| corner - origin);
            let sign = if own { -1.0 } else { 1.0 };
            volume += sign * a.dot(b.cross(c));
            let own_area = (b - a).cross(c - a).length();
            area += own_area;
            agreeing_area += sign * own_area;
            let mut neighbour_count = 0;
            for (other, is_against) in mesh.adjacency.neighbours_with_winding(triangle) {
                neighbour_count += 1;
                if !std::mem::replace(&mut reached[other.index()], true) {
                    is_flipped[other.index()] = own != is_against;
                    piece.push(other);
                }
            }
            is_closed &= neighbour_count >= 3;
        }
        let trusts_winding = !is_closed && agreeing_area.abs() > 0.8 * area;
        if (if trusts_winding { agreeing_area } else { volume }) < 0.0 {
            for triangle in &piece {
                is_flipped[triangle.index()] ^= true;
            }
        }
    }
    is_flipped
}
