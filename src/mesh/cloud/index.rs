//! Finding a cloud's points by where they are. Each of its parts is built when it is first needed.

use std::sync::{Arc, OnceLock};

use glam::{DVec3, DVec4, Vec3};
use rayon::prelude::*;

use super::links::Links;
use super::spacing::Spacing;
use crate::labels::{ElementId, TriangleId};
use crate::mesh::shape::geometry::{Extents, Geometry};
use crate::space::Bounds;
use crate::space::kd_tree::KdTree;

pub(crate) struct CloudIndex {
    geometry: Arc<Geometry>,
    bounds: Bounds,
    spacing: OnceLock<Spacing>,
    tree: OnceLock<KdTree>,
    links: OnceLock<Links>,
}

impl std::fmt::Debug for CloudIndex {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("CloudIndex")
    }
}

/// Not `get_or_init`: a pool thread that waited in it could be the one that the work needs.
fn built<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = build();
        cell.get_or_init(|| value)
    })
}

impl CloudIndex {
    pub fn new(geometry: Arc<Geometry>, bounds: Bounds) -> Self {
        Self {
            geometry,
            bounds,
            spacing: OnceLock::new(),
            tree: OnceLock::new(),
            links: OnceLock::new(),
        }
    }

    /// Single precision is enough near the cloud's centre, with its radius as the unit.
    #[inline]
    fn local(&self, position: DVec3) -> Vec3 {
        ((position - self.bounds.center()) / self.bounds.radius()).as_vec3()
    }

    pub fn spacing(&self) -> Spacing {
        *built(&self.spacing, || {
            let local = Spacing::of(self.geometry.vertex_count(), |point| {
                self.local(self.geometry.position(point))
            });
            Spacing {
                typical: local.typical * self.bounds.radius(),
                sparse: local.sparse * self.bounds.radius(),
            }
        })
    }

    fn tree(&self) -> &KdTree {
        let center = self.bounds.center();
        let radius = self.bounds.radius();
        let local = |point| ((self.geometry.position(point) - center) / radius).as_vec3();
        built(&self.tree, || {
            KdTree::new((0..self.geometry.vertex_count() as u32).map(local))
        })
    }

    pub fn prepare_to_search(&self) {
        self.tree();
    }

    fn links(&self) -> &Links {
        built(&self.links, || Links::new(self.tree(), self.geometry.vertex_count()))
    }

    pub fn prepare_neighbours(&self) {
        self.links();
    }

    pub fn neighbours(&self, point: ElementId) -> impl Iterator<Item = ElementId> {
        self.links().of(point.0).map(TriangleId)
    }

    pub fn nearest_that(&self, to: DVec3, reach: f64, is_wanted: impl Fn(ElementId) -> bool) -> Option<ElementId> {
        let nearest = self
            .tree()
            .nearest_within(self.local(to), (reach / self.bounds.radius()) as f32, |id| {
                is_wanted(TriangleId(id))
            })?;
        Some(TriangleId(nearest.id))
    }

    /// At least the points on the positive side of all the planes, in order. It is for a narrow region, and uses the tree
    /// if that has been built.
    pub fn near(&self, planes: &[DVec4], extents: &Extents) -> Vec<ElementId> {
        const ROUNDING: f64 = 1e-6;
        let Some(tree) = self.tree.get() else {
            return self.within(planes, extents);
        };
        let local_plane = |plane: &DVec4| {
            let unit = *plane / plane.truncate().length();
            let height_of_center = unit.dot(self.bounds.center().extend(1.0)) / self.bounds.radius();
            unit.truncate().extend(height_of_center + ROUNDING).as_vec4()
        };
        let planes: Vec<_> = planes.iter().map(local_plane).collect();
        let mut found = tree.within(
            &planes,
            [self.bounds.min, self.bounds.max].map(|corner| self.local(corner)),
        );
        found.par_sort_unstable();
        found.into_iter().map(TriangleId).collect()
    }

    /// Just those points, by a scan on all cores.
    pub fn within(&self, planes: &[DVec4], extents: &Extents) -> Vec<ElementId> {
        let of_block = |(block, bounds): (usize, &Option<Bounds>)| {
            let Some(bounds) = bounds.filter(|bounds| bounds.reaches(planes)) else {
                return Vec::new();
            };
            let may_cut = |plane: &DVec4| {
                bounds
                    .corners()
                    .iter()
                    .any(|corner| plane.dot(corner.extend(1.0)) < 0.0)
            };
            let cutting: Vec<DVec4> = planes.iter().copied().filter(may_cut).collect();
            let is_inside = |point: &ElementId| {
                let position = self.geometry.position(point.0).extend(1.0);
                !position.x.is_nan() && cutting.iter().all(|plane| plane.dot(position) >= 0.0)
            };
            self.geometry.element_block(block).filter(is_inside).collect()
        };
        extents
            .of_point_blocks
            .par_iter()
            .enumerate()
            .map(of_block)
            .collect::<Vec<_>>()
            .concat()
    }
}
