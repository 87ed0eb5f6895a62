//! Points with their normals and their neighbours.

use glam::Vec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::space::kd_tree::KdTree;
use crate::space::linear::Moments;

const FOR_A_NORMAL: usize = 12;
const LINKED: usize = 8;
/// In the spacings of the end that has the closer neighbours.
const LONGEST_LINK: f32 = 4.0;

pub struct Surfels {
    pub positions: Vec<Vec3>,
    pub planes: Vec<Plane>,
    pub spacings: Vec<f32>,
    /// If one is among another's, that one is among its own too.
    pub neighbours: Vec<SmallVec<[u32; 12]>>,
    pub tree: KdTree,
}

/// The one that fits some points best.
#[derive(Clone, Copy, Default)]
pub struct Plane {
    pub center: Vec3,
    /// It may point to either side.
    pub normal: Vec3,
    /// From 0 for points that are flat to 1 for a ball of them.
    pub roughness: f32,
}

impl Plane {
    pub fn through(mut points: impl Iterator<Item = Vec3>) -> Self {
        let Some(first) = points.next() else {
            return Self::default();
        };
        let moments = Moments::of(points.chain([first]).map(|point| ((point - first).as_dvec3(), 1.0)));
        let [_, (wide, _), (thin, normal)] = moments.principal_axes();
        Self {
            center: first + moments.mean().as_vec3(),
            normal: normal.as_vec3(),
            roughness: if wide > 0.0 { (thin / wide) as f32 } else { 1.0 },
        }
    }

    pub fn height_of(&self, point: Vec3) -> f32 {
        self.normal.dot(point - self.center)
    }
}

impl Surfels {
    /// The positions must be finite.
    pub fn new(positions: Vec<Vec3>) -> Self {
        let tree = KdTree::new(positions.iter().copied());
        let around = |found: &mut Vec<_>, &position: &Vec3| {
            tree.nearest(position, FOR_A_NORMAL + 1, found);
            let plane = Plane::through(found.iter().map(|near| positions[near.id as usize]));
            let disc = std::f32::consts::PI * found.last().map_or(0.0, |last| last.squared_distance);
            let spacing = (disc / FOR_A_NORMAL as f32).sqrt().max(1e-9);
            let nearest: SmallVec<[u32; 12]> = found.iter().take(LINKED + 1).map(|near| near.id).collect();
            (plane, (spacing, nearest))
        };
        let (planes, (spacings, nearest)): (Vec<_>, (Vec<f32>, Vec<_>)) =
            positions.par_iter().map_init(Vec::new, around).unzip();

        let mut neighbours = vec![SmallVec::<[u32; 12]>::new(); positions.len()];
        for (own, nearest) in nearest.iter().enumerate() {
            for other in nearest.iter().map(|&other| other as usize) {
                let is_short =
                    positions[own].distance(positions[other]) <= LONGEST_LINK * spacings[own].min(spacings[other]);
                if other != own && is_short && !neighbours[own].contains(&(other as u32)) {
                    neighbours[own].push(other as u32);
                    neighbours[other].push(own as u32);
                }
            }
        }
        Self {
            positions,
            planes,
            spacings,
            neighbours,
            tree,
        }
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn neighbours_of(&self, point: usize) -> impl Iterator<Item = usize> {
        self.neighbours[point].iter().map(|&other| other as usize)
    }

    /// Ring by ring from the starts, each point with the number of its ring.
    pub fn rings(
        &self,
        starts: impl IntoIterator<Item = usize>,
        may_enter: impl Fn(usize, u32) -> bool,
    ) -> Vec<(usize, u32)> {
        let mut reached = vec![false; self.len()];
        let mut order: Vec<(usize, u32)> = starts.into_iter().map(|start| (start, 0)).collect();
        order.iter().for_each(|&(start, _)| reached[start] = true);
        let mut next = 0;
        while let Some(&(point, ring)) = order.get(next) {
            for other in self.neighbours_of(point) {
                if !reached[other] && may_enter(other, ring + 1) {
                    reached[other] = true;
                    order.push((other, ring + 1));
                }
            }
            next += 1;
        }
        order
    }
}
