//! Builds the BVH by sorting triangles along a Morton curve and splitting where the codes differ (Lauterbach 2009).

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Level;
use glam::{DVec3, Vec3A};
use rayon::prelude::*;

use super::bvh::{Bvh, Child, LeafTriangles, Node, WIDTH};
use super::capsules::{Capsule, CapsuleTree, DEEPEST_SPATIAL_SPLIT};
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::space::Bounds;

const LEAF_SIZE: usize = 4;
const MOST_WITH_VERTICES: usize = 4_000_000;
const PARALLEL_FROM: usize = 1 << 15;

/// A Morton code above a triangle id, so that sorting numbers sorts both.
type Key = u64;

fn triangle_of(key: Key) -> TriangleId {
    TriangleId(key as u32)
}

struct Subtree {
    child: Child,
    min: Vec3A,
    max: Vec3A,
}

struct Builder<'a> {
    mesh: &'a Mesh,
    center: DVec3,
    scale: f64,
}

impl Bvh {
    pub fn new(mesh: &Arc<Mesh>) -> Self {
        let bounds = mesh.bounds();
        let builder = Builder {
            mesh,
            center: bounds.center(),
            scale: bounds.radius().recip(),
        };
        let slivers = slanted_slivers(mesh);
        let mut next_sliver = slivers.iter().peekable();
        let others = mesh
            .triangle_ids()
            .filter(|triangle| next_sliver.next_if_eq(&triangle).is_none());
        let mut keys: Vec<Key> = Vec::with_capacity(mesh.triangle_count());
        keys.extend(others.map(|triangle| Key::from(triangle.0)));
        let with_capsule = |triangle| {
            (
                Capsule::around_triangle(mesh.corners(triangle)),
                (triangle, mesh.vertices(triangle)),
            )
        };
        let slivers = CapsuleTree::new(slivers.iter().copied().map(with_capsule).collect());
        builder.sort(&mut keys, bounds);
        // Triangles with a NaN corner sort last, and stay out.
        keys.truncate(keys.partition_point(|key| key >> 63 == 0));
        let mut nodes = Vec::with_capacity(keys.len() / 8);
        let root = builder.subtree(&mut keys, 0, 0, &mut nodes).child;
        nodes.shrink_to_fit();
        let ids = keys.par_iter().map(|&key| triangle_of(key));
        let triangles = if keys.len() <= MOST_WITH_VERTICES {
            LeafTriangles::WithVertices(ids.map(|triangle| (triangle, mesh.vertices(triangle))).collect())
        } else {
            LeafTriangles::Bare(ids.collect(), mesh.clone())
        };
        Self {
            nodes,
            root,
            triangles,
            slivers,
            bounds,
            center: builder.center,
            scale: builder.scale,
            level: Level::new(),
        }
    }
}

/// The triangles whose box is far larger than they are, and than a typical triangle is. They are in order.
fn slanted_slivers(mesh: &Mesh) -> Vec<TriangleId> {
    const SAMPLES: usize = 255;
    const TIMES_LARGER: f64 = 64.0;
    let count = mesh.triangle_count();
    let sample = (0..count).step_by(count.div_ceil(SAMPLES).max(1));
    let mut areas: Vec<f64> = sample
        .map(|index| mesh.triangle_area(TriangleId(index as u32)))
        .collect();
    areas.sort_by(f64::total_cmp);
    let typical_area = areas.get(areas.len() / 2).copied().unwrap_or(0.0);
    let is_sliver = |&triangle: &TriangleId| {
        let [a, b, c] = mesh.corners(triangle);
        let size = a.max(b).max(c) - a.min(b).min(c);
        let box_area = size.x * size.y + size.y * size.z + size.z * size.x;
        box_area > TIMES_LARGER * typical_area
            && box_area > TIMES_LARGER * mesh.triangle_area(triangle)
            && (a + b + c).is_finite()
    };
    (0..count as u32)
        .into_par_iter()
        .with_min_len(4096)
        .map(TriangleId)
        .filter(is_sliver)
        .collect()
}

impl Builder<'_> {
    fn centroid(&self, key: Key) -> DVec3 {
        self.mesh.geometry.centroid(triangle_of(key))
    }

    fn sort(&self, keys: &mut [Key], bounds: Bounds) {
        let spread = |cell: u32| {
            let steps = [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)];
            steps
                .into_iter()
                .fold(cell.min(1023), |bits, (shift, mask)| (bits | bits << shift) & mask)
        };
        let cells_per_unit = 1024.0 / (bounds.max - bounds.min).max_element();
        keys.par_iter_mut().with_min_len(4096).for_each(|key| {
            let centroid = self.centroid(*key);
            let cell = ((centroid - bounds.min) * cells_per_unit).as_uvec3();
            let code = if centroid.is_nan() {
                u32::MAX
            } else {
                spread(cell.x) << 2 | spread(cell.y) << 1 | spread(cell.z)
            };
            *key = Key::from(code) << 32 | Key::from(triangle_of(*key).0);
        });
        keys.par_sort_unstable();
    }

    /// Where to divide a range: at the highest bit in which its codes differ.
    fn split(&self, keys: &[Key], depth: usize) -> usize {
        let differing = (keys[0] ^ keys[keys.len() - 1]) >> 32;
        if differing == 0 || depth > DEEPEST_SPATIAL_SPLIT {
            return keys.len() / 2;
        }
        keys.partition_point(|key| key >> (32 + differing.ilog2()) & 1 == 0)
    }

    /// `first` is the place of `keys[0]` among all keys.
    fn subtree(&self, keys: &mut [Key], first: usize, depth: usize, nodes: &mut Vec<Node>) -> Subtree {
        let mut min = Vec3A::INFINITY;
        let mut max = Vec3A::NEG_INFINITY;
        if keys.len() <= LEAF_SIZE {
            for corner in keys.iter().flat_map(|&key| self.mesh.corners(triangle_of(key))) {
                let corner = ((corner - self.center) * self.scale).as_vec3a();
                min = min.min(corner);
                max = max.max(corner);
            }
            return Subtree {
                child: Child::leaf(first, keys.len()),
                min,
                max,
            };
        }
        // Fine detail in a large scene falls into one cell, and gets a grid of its own.
        if (keys[0] ^ keys[keys.len() - 1]) >> 32 == 0
            && keys.len() > WIDTH * LEAF_SIZE
            && let Some(bounds) = Bounds::around(keys.iter().map(|&key| self.centroid(key)))
        {
            self.sort(keys, bounds);
        }

        let mut ranges = smallvec::SmallVec::<[Range<usize>; WIDTH]>::from_elem(0..keys.len(), 1);
        while ranges.len() < WIDTH {
            let largest = (0..ranges.len()).max_by_key(|&slot| ranges[slot].len());
            // A node tests eight boxes for the price of one, so spare slots go to making leaves smaller.
            let Some(largest) = largest.filter(|&slot| ranges[slot].len() > 2) else {
                break;
            };
            let range = ranges[largest].clone();
            let middle = range.start + self.split(&keys[range.clone()], depth);
            ranges[largest].end = middle;
            ranges.insert(largest + 1, middle..range.end);
        }
        let is_large = keys.len() >= PARALLEL_FROM;
        let mut rest = keys;
        let parts = ranges
            .iter()
            .filter_map(|range| Some((rest.split_off_mut(..range.len())?, first + range.start)));
        let mut node = Node {
            sides: [0, 1, 2, 3, 4, 5].map(|side| [if side < 3 { f32::MAX } else { f32::MIN }; WIDTH]),
            children: Default::default(),
        };
        let mut adopt = |slot: usize, subtree: Subtree| {
            node.children[slot] = subtree.child;
            for axis in 0..3 {
                (node.sides[axis][slot], node.sides[axis + 3][slot]) = (subtree.min[axis], subtree.max[axis]);
            }
            min = min.min(subtree.min);
            max = max.max(subtree.max);
        };
        if is_large && depth < 2 {
            let build = |(keys, first): (&mut [Key], usize)| {
                let mut own = Vec::with_capacity(keys.len() / 8);
                (self.subtree(keys, first, depth + 1, &mut own), own)
            };
            let built: Vec<_> = parts.collect::<Vec<_>>().into_par_iter().map(build).collect();
            for (slot, (subtree, own)) in built.into_iter().enumerate() {
                let offset = nodes.len();
                nodes.extend(own.into_iter().map(|node| Node {
                    children: node.children.map(|child| child.shifted(offset)),
                    ..node
                }));
                adopt(
                    slot,
                    Subtree {
                        child: subtree.child.shifted(offset),
                        ..subtree
                    },
                );
            }
        } else {
            for (slot, (keys, first)) in parts.enumerate() {
                adopt(slot, self.subtree(keys, first, depth + 1, nodes));
            }
        }
        nodes.push(node);
        Subtree {
            child: Child::node(nodes.len() - 1),
            min,
            max,
        }
    }
}
