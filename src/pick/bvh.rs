//! An eight-wide bounding volume hierarchy, and its traversal with the widest SIMD that the processor has.

use std::cell::Cell;
use std::sync::Arc;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x8};
use glam::{DVec3, DVec4, Vec3};

use super::capsules::{Capsule, CapsuleTree};
use crate::labels::TriangleId;
use crate::mesh::Mesh;
use crate::space::{Bounds, Ray};

pub(super) const WIDTH: usize = 8;
/// Boxes are single precision, in a space where the model has radius 1. This outweighs every rounding on the way,
/// so a ray that touches a triangle is never turned away by a box, however flat.
const MARGIN: f32 = 1e-6;

/// A node's index, or a leaf's range of triangles.
#[derive(Clone, Copy, Default)]
pub(super) struct Child(u32);

impl Child {
    const COUNT_SHIFT: u32 = 28;

    pub fn node(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn leaf(first: usize, count: usize) -> Self {
        Self((count as u32) << Self::COUNT_SHIFT | first as u32)
    }

    /// The same child after `offset` nodes are put before its tree.
    pub fn shifted(self, offset: usize) -> Self {
        if self.triangles().is_empty() {
            Self(self.0 + offset as u32)
        } else {
            self
        }
    }

    #[inline(always)]
    fn triangles(self) -> std::ops::Range<usize> {
        let first = (self.0 & ((1 << Self::COUNT_SHIFT) - 1)) as usize;
        first..first + (self.0 >> Self::COUNT_SHIFT) as usize
    }
}

#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Node {
    /// Low x, y and z, then high x, y and z. An unused slot has low above high.
    pub sides: [[f32; WIDTH]; 6],
    pub children: [Child; WIDTH],
}

pub(super) enum LeafTriangles {
    /// Looking the vertex ids up would be a cache miss for every test.
    WithVertices(Vec<(TriangleId, [u32; 3])>),
    /// On a very large mesh, their memory matters more.
    Bare(Vec<TriangleId>, Arc<Mesh>),
}

impl LeafTriangles {
    fn is_empty(&self) -> bool {
        match self {
            Self::WithVertices(triangles) => triangles.is_empty(),
            Self::Bare(triangles, _) => triangles.is_empty(),
        }
    }

    #[inline(always)]
    fn of(&self, leaf: Child) -> impl Iterator<Item = (TriangleId, [u32; 3])> {
        leaf.triangles().map(move |place| match self {
            Self::WithVertices(triangles) => triangles[place],
            Self::Bare(triangles, mesh) => (triangles[place], mesh.vertices(triangles[place])),
        })
    }
}

pub(super) struct Bvh {
    pub nodes: Vec<Node>,
    pub root: Child,
    pub triangles: LeafTriangles,
    /// The triangles that boxes would fit badly, with their vertices. They are not among the others.
    pub slivers: CapsuleTree<(TriangleId, [u32; 3])>,
    pub bounds: Bounds,
    /// Box coordinates are `(position - center) * scale`.
    pub center: DVec3,
    pub scale: f64,
    pub level: Level,
}

/// Boxes still to visit, each with the distance at which the ray enters it.
type Pending = Vec<(f32, Child)>;

impl Bvh {
    /// Offers each triangle that the ray may touch, roughly near to far. `visit` returns the ray's new `t_max`.
    #[inline]
    pub fn along(&self, ray: &Ray, mut visit: impl FnMut(TriangleId, [u32; 3]) -> f64) {
        if !self.slivers.items.is_empty() {
            let entry_of = Capsule::entries_of(ray);
            self.slivers.search(
                ray.t_max,
                |capsule, _| entry_of(capsule),
                |&(triangle, vertices)| visit(triangle, vertices),
            );
        }
        thread_local!(static PENDING: Cell<Pending> = const { Cell::new(Vec::new()) });
        let margin = f64::from(MARGIN) / self.scale + 1e-15 * ray.origin.abs().element_sum();
        if !self.triangles.is_empty()
            && let Some((start, _)) = self.bounds.span(ray, margin)
        {
            // Taken, not borrowed, because `visit` may cast a ray of its own.
            let mut pending = PENDING.take();
            dispatch!(self.level, simd => self.walk(simd, ray, start, margin, &mut pending, visit));
            PENDING.set(pending);
        }
    }

    /// The ray restarts where it enters the model, so that its origin too is small enough for single precision.
    #[inline(always)]
    fn walk<S: Simd>(
        &self,
        simd: S,
        ray: &Ray,
        start: f64,
        margin: f64,
        pending: &mut Pending,
        mut visit: impl FnMut(TriangleId, [u32; 3]) -> f64,
    ) {
        let longest = ray.direction.abs().max_element();
        let distance_at = |t: f64| ((t - start) * longest * self.scale) as f32;
        let origin = ((ray.at(start) - self.center) * self.scale).as_vec3();
        let direction = (ray.direction * longest.recip()).as_vec3();
        // A finite inverse keeps 0 times infinity out of the slab test.
        let inverse = direction.abs().max(Vec3::splat(1e-20)).copysign(direction).recip();
        let margin = Vec3::splat((margin * self.scale) as f32).copysign(direction);
        let splat = |values: Vec3| {
            [
                f32x8::splat(simd, values.x),
                f32x8::splat(simd, values.y),
                f32x8::splat(simd, values.z),
            ]
        };
        let near_origin = splat(origin + margin);
        let far_origin = splat(origin - margin);
        let scale = splat(inverse);
        let near_side = [0, 1, 2].map(|axis| axis + 3 * usize::from(inverse[axis] < 0.0));

        let mut limit = distance_at(ray.t_max);
        let mut current = self.root;
        pending.clear();
        loop {
            if current.triangles().is_empty() {
                let node = &self.nodes[current.0 as usize];
                let mut enter = f32x8::splat(simd, 0.0);
                let mut leave = f32x8::splat(simd, limit);
                for axis in 0..3 {
                    let near = f32x8::from_slice(simd, &node.sides[near_side[axis]]);
                    let far = f32x8::from_slice(simd, &node.sides[2 * axis + 3 - near_side[axis]]);
                    enter = enter.max((near - near_origin[axis]) * scale[axis]);
                    leave = leave.min((far - far_origin[axis]) * scale[axis]);
                }
                let mut hits = enter.simd_le(leave).to_bitmask() as u8;
                let enter = enter.to_array();
                if hits != 0 {
                    let slot = |hits: u8| hits.trailing_zeros() as usize % WIDTH;
                    let mut nearest = (enter[slot(hits)], node.children[slot(hits)]);
                    loop {
                        hits &= hits - 1;
                        if hits == 0 {
                            break;
                        }
                        let other = (enter[slot(hits)], node.children[slot(hits)]);
                        let farther;
                        (nearest, farther) = if other.0 < nearest.0 {
                            (other, nearest)
                        } else {
                            (nearest, other)
                        };
                        pending.push(farther);
                    }
                    current = nearest.1;
                    continue;
                }
            } else {
                for (triangle, vertices) in self.triangles.of(current) {
                    limit = distance_at(visit(triangle, vertices));
                }
            }
            current = loop {
                match pending.pop() {
                    Some((distance, child)) if distance <= limit => break child,
                    Some(_) => {}
                    None => return,
                }
            };
        }
    }

    /// Offers triangles roughly near to far. `visit` returns how far from the point the search still needs to go.
    pub fn around(&self, point: DVec3, mut reach: f64, mut visit: impl FnMut(TriangleId, [u32; 3]) -> f64) {
        self.slivers.search(
            reach,
            |capsule, _| Some(capsule.distance_to(point)),
            |&(triangle, vertices)| {
                reach = visit(triangle, vertices);
                reach
            },
        );
        let point = ((point - self.center) * self.scale).as_vec3();
        let mut pending = smallvec::SmallVec::<[(f32, Child); 64]>::from_slice(&[(0.0, self.root)]);
        while !self.triangles.is_empty()
            && let Some((distance, child)) = pending.pop()
        {
            if f64::from(distance * (1.0 - MARGIN) - MARGIN) > reach * self.scale {
                continue;
            }
            if !child.triangles().is_empty() {
                for (triangle, vertices) in self.triangles.of(child) {
                    reach = visit(triangle, vertices);
                }
                continue;
            }
            let node = &self.nodes[child.0 as usize];
            let first = pending.len();
            for slot in (0..WIDTH).filter(|&slot| node.sides[0][slot] <= node.sides[3][slot]) {
                let [low, high] = [0, 3].map(|first| Vec3::from([0, 1, 2].map(|axis| node.sides[first + axis][slot])));
                pending.push((point.distance(point.max(low).min(high)), node.children[slot]));
            }
            pending[first..].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        }
    }

    /// Every triangle that may be on the positive side of all the planes.
    pub fn within(&self, planes: &[DVec4]) -> Vec<TriangleId> {
        let mut slivers = Vec::new();
        self.slivers.collect_within(planes, &mut slivers);
        let mut found: Vec<TriangleId> = slivers.into_iter().map(|(triangle, _)| triangle).collect();
        let mut pending = vec![self.root];
        while !self.triangles.is_empty()
            && let Some(child) = pending.pop()
        {
            if !child.triangles().is_empty() {
                found.extend(self.triangles.of(child).map(|(triangle, _)| triangle));
                continue;
            }
            let node = &self.nodes[child.0 as usize];
            for slot in (0..WIDTH).filter(|&slot| node.sides[0][slot] <= node.sides[3][slot]) {
                let corner = |first: usize, margin: f32| {
                    (Vec3::from([0, 1, 2].map(|axis| node.sides[first + axis][slot])) + margin).as_dvec3() / self.scale
                        + self.center
                };
                if (Bounds {
                    min: corner(0, -MARGIN),
                    max: corner(3, MARGIN),
                })
                .reaches(planes)
                {
                    pending.push(node.children[slot]);
                }
            }
        }
        found
    }
}
